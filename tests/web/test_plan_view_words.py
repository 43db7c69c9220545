"""The page's own reading of a calendar, and the claims that it makes of a plan."""

from app.planning.working_time import working_calendar
from app.schemas.calendar import Calendar
from tests.web.plans import HOUR_S, MACHINE, field, two_days

DAYS_S = 5 * 24 * HOUR_S
CALENDARS = [
    ("2027-03-26T08:00", "Europe/Berlin", ["22:00-06:00"], []),
    ("2027-03-27", "Europe/Berlin", ["02:30-9:00"], [("2027-03-28T02:30", "2027-03-28T04:15:30")]),
    ("2027-10-29T23:00", "Europe/Berlin", ["02:30-12:00"], [("2027-10-31T02:45", "2027-10-31T05:00")]),
    ("2027-09-03T12:00", "America/Santiago", ["18:00-24:00", "00:00-01:00"], [("2027-09-05", "2027-09-06")]),
    ("2027-10-01T00:00:00.25Z", "Australia/Lord_Howe", ["01:00-12:00", "11:00-13:00", "15:00-16:00:30"], []),
    ("20270610T0800-0330", None, ["10:00-20:00"], [("2027-W23-5T12", "2027-06-12 24:00")]),
    ("2027-06-10T08:00+05:45", None, [], [("2027-06-01", "2027-06-11"), ("2027-06-10", "2027-06-11T01:00Z")]),
]
WORKING_SPANS = """async ([calendar, untilS]) => {
    const { Clock } = await import("./static/plan/clock.js");
    const { WorkingTime } = await import("./static/plan/working-time.js");
    return new WorkingTime(calendar, new Clock(calendar), untilS).pieces(0, untilS);
}"""
SUMMARY = """async ([schedule, request]) => {
    const { showPlan } = await import("./static/plan/view.js");
    const container = document.body.appendChild(document.createElement("div"));
    const remove = showPlan(container, { schedule, request, tiles: null });
    const text = container.querySelector(".plan-summary").textContent;
    remove();
    return text;
}"""


def test_the_pages_working_time_equals_the_services(page, sqlite_server):
    page.goto(sqlite_server.url)
    for start_at, timezone, hours, pauses in CALENDARS:
        calendar = {
            "start_at": start_at,
            "timezone": timezone,
            "working_hours": [dict(zip(("from", "to"), span.split("-"), strict=True)) for span in hours]
            or None,
            "pauses": [{"from": begins, "to": ends} for begins, ends in pauses],
        }
        theirs, _ = working_calendar(Calendar.model_validate(calendar), 0, DAYS_S)
        spans = zip(theirs.opens_s, theirs.closes_s, strict=True)
        expected = [
            (round(opens, 2), round(min(closes, DAYS_S), 2)) for opens, closes in spans if opens < DAYS_S
        ]
        found = page.evaluate(WORKING_SPANS, [calendar, DAYS_S])
        assert [(round(opens, 2), round(closes, 2)) for opens, closes in found] == expected, calendar


def test_claims_never_round_in_the_plans_favour(page, sqlite_server):
    page.goto(sqlite_server.url)
    # One field at the depot, so the map has a single point to show.
    lone = {
        "depot": {"x": 0, "y": 0},
        "fields": [field("a", 0, 0, 10)],
        "harvesters": [MACHINE | {"id": "a"}],
    }
    schedule = sqlite_server.solve(lone)

    def summary(request=lone, status="succeeded", **result):
        changed = schedule | {"status": status, "result": schedule["result"] | result}
        return page.evaluate(SUMMARY, [changed, request])

    def baseline(objective_s):
        return {"objective_s": objective_s, "saving": 1 - 36_000 / objective_s}

    text = summary()
    assert "The harvest is done in 10 h" in text
    assert "Proven best" in text
    assert "This plan ends no sooner than sending each machine to the nearest field" in text

    text = summary(lower_bound_s=32_399, gap=3601 / 36_000, baseline=baseline(39_659))
    assert "more than 1 h 1 min sooner It is proven that none ends in under 8 h 59 min" in text
    assert "The difference is 10.1%" in text
    assert "This plan ends 1 h sooner than" in text
    assert "more than 1 s sooner" in summary(lower_bound_s=35_999.99, gap=3e-7)
    assert "This plan ends 1 h 1 min later than" in summary(baseline=baseline(32_399))

    text = summary(objective="total_time", lower_bound_s=35_000, gap=1 / 36, baseline=baseline(40_000))
    assert "No plan could save more than 16 min 40 s of this plan's 10 h of driving and cutting" in text
    assert "This plan takes 1 h 6 min less than" in text

    text = summary(status="cancelled", baseline=None)
    assert "The search was stopped early" in text
    assert "nearest field" not in text
    assert "Proven best" not in summary(lower_bound_s=None, gap=None)

    def short(bound, when_short="most_area", priority=1):
        request = lone | {"options": {"when_short": when_short}}
        request["fields"] = [field("a", 0, 0, 10, priority=priority)]
        return summary(request, shortfall={"left_out": 20, "lower_bound": bound, "gap": 1 - bound / 20})

    assert "This is the most that can be saved No plan leaves less standing, counted in hectares" in short(20)
    assert "could save more than 2.1 ha of what this plan leaves standing" in short(17.99)
    assert "could save more than 1 field of" in short(19, "most_fields")
    assert "more than 25% of what this plan leaves standing, counted in hectares, weighted" in short(
        15, priority=2
    )
    assert "standing" not in short(0)


def test_a_night_between_the_bound_and_the_finish_does_not_count(page, sqlite_server):
    page.goto(sqlite_server.url)
    schedule = sqlite_server.solve(two_days())
    # From Thursday 19:00 to Friday 15:00, less the night and two hours of rain.
    schedule["result"] |= {"lower_bound_s": 11 * HOUR_S, "gap": 4 / 13}
    text = page.evaluate(SUMMARY, [schedule, two_days()])
    assert "more than 4 h sooner It is proven that none ends before Thu 10 Jun, 19:00" in text
    assert "30.8%, in working time" in text
