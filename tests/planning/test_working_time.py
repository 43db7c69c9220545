"""Working hours, pauses and times, on cases small enough to check on paper."""

import pytest

from app.planning import plan_harvest
from tests.planning.support import HOUR_S, field, first_stop, harvester, job, parsed, solved, week

DAYS = [{"from": "10:00", "to": "20:00"}]


@pytest.mark.parametrize("algorithm", ["mwoa", "mwoa-paper", "woa"])
def test_work_carries_over_the_night(algorithm):
    result = solved(week([job(12, x=1800)], options={"algorithm": algorithm}, working_hours=DAYS))
    stop, route = first_stop(result), result["routes"][0]
    assert (stop["arrival_at"], stop["end_at"]) == ("2027-06-10T10:30:00+02:00", "2027-06-11T12:30:00+02:00")
    assert route["completion_at"] == result["finish_at"] == "2027-06-11T13:00:00+02:00"
    assert (route["completion_s"], route["wait_s"]) == (104_400, 16 * HOUR_S)


@pytest.mark.parametrize(
    ("start_at", "hours", "work_h", "finish_at"),
    [
        ("2027-03-27T12:00", ["22:00-06:00"], 7, "2027-03-28T06:00:00+02:00"),
        ("2027-03-27T12:00", ["22:00-06:00"], 8, "2027-03-28T23:00:00+02:00"),
        ("2027-10-30T12:00", ["22:00-06:00"], 9, "2027-10-31T06:00:00+01:00"),
        ("2027-03-28", ["02:30-04:00"], 1, "2027-03-28T04:00:00+02:00"),
        ("2027-10-31", ["02:00-02:30"], 1, "2027-10-31T02:30:00+01:00"),
        ("2027-06-10T03:00", ["22:00-06:00"], 3, "2027-06-10T06:00:00+02:00"),
        ("2027-06-10", ["10:00-14:00", "08:00-12:00", "20:00-24:00"], 7, "2027-06-10T21:00:00+02:00"),
        ("2027-06-10", ["12:00-12:06"], 36.6, "2028-06-09T12:06:00+02:00"),
    ],
)
def test_working_hours_follow_the_wall_clock(start_at, hours, work_h, finish_at):
    spans = [dict(zip(("from", "to"), span.split("-"), strict=True)) for span in hours]
    assert solved(week([job(work_h)], start_at=start_at, working_hours=spans))["finish_at"] == finish_at


@pytest.mark.parametrize(
    ("start_at", "ready_at", "begins_at"),
    [
        ("2027-06-10", "2027-06-12", "2027-06-12T00:00:00+02:00"),
        ("2027-06-10", "2027-06-12T06:00:00.25Z", "2027-06-12T08:00:00.250+02:00"),
        ("2027-06-10", "2020-01-01", "2027-06-10T00:00:00+02:00"),
        ("2027-03-28", "2027-03-28T02:30", "2027-03-28T03:30:00+02:00"),
        ("2027-10-31", "2027-10-31T02:30", "2027-10-31T02:30:00+02:00"),
    ],
)
def test_how_a_time_is_read(start_at, ready_at, begins_at):
    assert first_stop(solved(week([job(1, ready_at=ready_at)], start_at=start_at)))["start_at"] == begins_at


@pytest.mark.parametrize(("due_at", "late_h"), [("2027-06-10", 4), ("2027-06-09", 28), ("2027-06-11", 0)])
def test_a_bare_due_date_lasts_to_its_end(due_at, late_h):
    assert first_stop(solved(week([job(20, due_at=due_at)])))["late_s"] == late_h * HOUR_S


def test_pauses_overlap_in_any_order_and_the_zone_defaults_to_the_offset():
    pauses = [
        {"from": "2027-06-10T12:00", "to": "2027-06-11"},
        {"from": "2027-06-10T09:00", "to": "2027-06-10T13:00"},
    ]
    request = week([job(2)], start_at="2027-06-10T08:00-05:00", timezone=None, pauses=pauses)
    assert solved(request)["finish_at"] == "2027-06-11T01:00:00-05:00"


@pytest.mark.parametrize(
    "request_",
    [
        week([field(area_ha=1e6)], [harvester(harvest_speed_kmh=0.01)], working_hours=DAYS),
        week([job(1, ready_at="9999-12-31", due_at="9999-12-31")], working_hours=DAYS),
        week([job(1)], working_hours=DAYS, pauses=[{"from": "1900-01-01", "to": "9999-12-31T23:59"}]),
    ],
)
def test_an_absurd_plan_outlasts_the_calendar_with_a_warning(request_):
    result = plan_harvest(parsed(request_), threads=1)
    assert [warning.code for warning in result.warnings] == ["beyond_calendar"]
    assert len(result.routes[0].stops) == 1
