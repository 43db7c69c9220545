import pytest
from rich.cells import cell_len

from app.cli.report import RequestFacts, duration, print_result, summary_lines
from app.schemas.result import Result
from tests.planning.support import field, harvest, harvester, job, solved, week
from tests.planning.test_baseline import ZIGZAG


def test_long_and_wide_text_fits_80_columns_and_none_is_lost(capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    result = Result.model_validate(solved(week([job(300, "7")], [harvester("机" * 200)])))
    print_result(result, RequestFacts({"7": "[red]\x1b[2J" + "麦" * 300}))
    report = capsys.readouterr().out
    assert max(map(cell_len, report.splitlines())) <= 80
    assert (report.count("机"), report.count("麦"), "…" in report) == (400, 300, False)
    assert r"[red]\x1b[2J" in report


@pytest.mark.parametrize(
    ("changes", "sentence"),
    [
        ({}, "Proven optimal: no plan could finish sooner."),
        ({}, "It saves 12.5% over sending each machine to the nearest field, which would take 2 min 40 s."),
        ({"gap": 0.01201}, "No plan could finish more than 1.3% sooner."),
        ({"gap": 0.5, "objective": "total_time"}, "No plan could take more than 50% less time."),
        (
            {"baseline": {"objective_s": 140, "saving": 0}},
            "Sending each machine to the nearest field would take as long.",
        ),
        (
            {"baseline": {"objective_s": 70, "saving": -1}},
            "Sending each machine to the nearest field would take 1 min 10 s, "
            "but that rule heeds no due times.",
        ),
    ],
)
def test_the_gap_and_the_saving_in_plain_words(changes, sentence):
    assert sentence in summary_lines(
        Result.model_validate(solved(harvest(ZIGZAG)) | changes), RequestFacts({})
    )


def test_durations_round_into_the_next_unit():
    expected = ["0 s", "0.4 s", "1 min", "1 h", "2 h", "25 h 1 min"]
    assert list(map(duration, (0, 0.4, 59.6, 3599.6, 7199, 90_060))) == expected


def test_the_report_shows_clock_times_shares_and_lateness(capsys):
    fields = [job(4, "mill", due_at="2027-06-10T09:00", max_harvesters=2)]
    print_result(
        Result.model_validate(solved(week(fields, [harvester("a"), harvester("b")]))), RequestFacts({})
    )
    report = capsys.readouterr().out
    assert "Thu 10 Jun 08:00 to Thu 10 Jun 10:00  mill (50% of it, 1 h late)" in report
    assert "Done Thu 10 Jun 10:00: 1 field planned, 1 late." in report
    assert report.count("Late by 1 h: mill") == 1


def report_of(request, capsys, **changes):
    print_result(Result.model_validate(solved(request) | changes), RequestFacts.of(request))
    return capsys.readouterr().out.splitlines()


@pytest.fixture
def wide(monkeypatch):
    monkeypatch.setenv("COLUMNS", "300")


@pytest.mark.usefixtures("wide")
def test_a_warning_of_each_kind_stands_under_the_finish(capsys):
    fields = [field(index, 300_000, area_ha=1) for index in range(5)]
    lines = report_of(harvest(fields, [harvester(harvest_speed_kmh=60)]), capsys)
    finish = next(at for at, line in enumerate(lines) if line.startswith("Done after"))
    far, fast, rest = lines[finish + 1 : finish + 4]
    assert far.startswith('Warning: Field "0" is 300 km')
    assert fast.startswith('Warning: Harvester "a" cuts')
    assert rest == "See above for 4 more warnings."
    assert sum(line.startswith("Warning") for line in lines[:finish]) == 4


@pytest.mark.usefixtures("wide")
@pytest.mark.parametrize(
    ("when_short", "priority", "bound", "sentence"),
    [
        ("most_area", 1, 20, "This is the most that can be saved, counted in hectares."),
        ("most_fields", 2, 20, "This is the most that can be saved, counted in fields by priority."),
        ("most_area", 1, 17.99, "No plan could save more than another 2.1 ha."),
        ("most_fields", 1, 19, "No plan could save more than another 1 field."),
        ("most_area", 2, 15, "No plan could save more than 25% of what stays standing, counted by priority."),
    ],
)
def test_how_near_a_plan_is_to_the_most_that_can_be_saved(capsys, when_short, priority, bound, sentence):
    request = harvest([job(1, area_ha=1, priority=priority)], when_short=when_short)
    shortfall = {"left_out": 20, "lower_bound": bound, "gap": 1 - bound / 20}
    assert sentence in report_of(request, capsys, shortfall=shortfall)


@pytest.mark.usefixtures("wide")
@pytest.mark.parametrize(("ready_at", "is_shown"), [("2027-06-11", True), ("2027-06-10", False)])
def test_the_wait_of_ripe_crop_is_shown_only_if_it_is_ranked(capsys, ready_at, is_shown):
    lines = report_of(week([job(2, ready_at=ready_at)]), capsys)
    assert ("Ripe crop stands for 2 h on average until it is cut." in lines) == is_shown


@pytest.mark.usefixtures("wide")
def test_a_part_cut_field_is_planned_and_not_left_out(capsys):
    fleet = [harvester(available_until="2027-06-10T18:00")]
    report = "\n".join(report_of(week([job(20, area_ha=40)], fleet, {"when_short": "most_area"}), capsys))
    assert 'Part cut (no_time): Field "1" is part cut: 20 of its 40 ha stay standing' in report
    assert "1 field planned, 1 only in part.\n" in report
