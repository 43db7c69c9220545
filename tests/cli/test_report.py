import pytest
from rich.cells import cell_len

from app.cli.report import duration, print_result, summary_lines
from app.schemas.result import Result
from tests.planning.support import harvest, harvester, job, solved, week
from tests.planning.test_baseline import ZIGZAG


def test_long_and_wide_text_fits_80_columns_and_none_is_lost(capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    result = Result.model_validate(solved(week([job(300, "7")], [harvester("机" * 200)])))
    print_result(result, {"7": "[red]\x1b[2J" + "麦" * 300})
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
    assert sentence in summary_lines(Result.model_validate(solved(harvest(ZIGZAG)) | changes))


def test_durations_round_into_the_next_unit():
    expected = ["0 s", "0.4 s", "1 min", "1 h", "2 h", "25 h 1 min"]
    assert list(map(duration, (0, 0.4, 59.6, 3599.6, 7199, 90_060))) == expected


def test_the_report_shows_clock_times_shares_and_lateness(capsys):
    fields = [job(4, "mill", due_at="2027-06-10T09:00", max_harvesters=2)]
    print_result(Result.model_validate(solved(week(fields, [harvester("a"), harvester("b")]))), {})
    report = capsys.readouterr().out
    assert "Thu 10 Jun 08:00 to Thu 10 Jun 10:00  mill (50% of it, 1 h late)" in report
    assert "Done Thu 10 Jun 10:00: 1 field planned, 1 late." in report
    assert report.count("Late by 1 h: mill") == 1
