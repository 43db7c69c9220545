"""Ripe and important fields are cut sooner, where that costs no makespan and little total time."""

import json
from pathlib import Path

import pytest

from tests.planning.support import HOUR_S, harvester, job, solved, week, with_options


def fault(name):
    return json.loads((Path(__file__).parent / "faults" / f"{name}.json").read_text())


def end_days(result):
    return {stop["field"]: stop["end_at"][:10] for route in result["routes"] for stop in route["stops"]}


def test_a_ripe_field_is_cut_at_once_when_that_costs_nothing():
    result = solved(fault("ripe-field-left-standing"))
    assert end_days(result) == {"ripe": "2027-07-10", "late": "2027-07-20", "later": "2027-07-24"}
    # 10 km at 25 km/h, and three fields of 3,000 s. The last is 3 km from home.
    assert result["total_time_s"] == pytest.approx(1440 + 3 * 3000)
    assert result["makespan_s"] == pytest.approx(14 * 24 * HOUR_S + 3000 + 432)


def test_idle_machines_take_the_ripe_fields():
    days = end_days(solved(fault("machines-idle")))
    assert days == dict.fromkeys(["ripe1", "ripe2", "ripe3"], "2027-07-10") | {"late": "2027-07-24"}


@pytest.mark.parametrize("options", [{"promptness": 0}, {"promptness": 1, "objective": "total_time"}])
def test_with_no_time_to_spend_one_machine_cuts_them_all(options):
    result = solved(with_options(fault("machines-idle"), **options))
    assert max(len(route["stops"]) for route in result["routes"]) == 4


def test_the_mean_is_over_hectares_from_ripeness_and_a_field_with_no_area_is_one():
    fields = [job(1, "ripe", area_ha=3), job(2, "green", ready_at="2027-06-10T12:00", priority=9)]
    result = solved(week(fields, [harvester()]))
    assert result["mean_standing_s"] == pytest.approx((3 * 1 + 1 * 2) / 4 * HOUR_S)


def test_the_more_important_field_comes_first():
    for first, second in ("12", "21"):
        result = solved(week([job(1, first, x=100, priority=2), job(1, second, x=-100)]))
        assert list(end_days(result)) == [first, second]


def test_the_search_cuts_ripe_fields_at_once_too():
    request = fault("machines-idle")
    ripe, late = request["fields"][0], request["fields"][-1]
    strips = [
        ripe | {"id": str(row), "location": {"x": 1000, "y": 20 * row}, "area_ha": 6} for row in range(18)
    ]
    days = end_days(solved(with_options(request | {"fields": [*strips, late]}, max_evaluations=5000)))
    assert (days.pop("late"), set(days.values())) == ("2027-07-24", {"2027-07-10"})


def test_priorities_count_on_a_plain_request_that_is_too_large_to_enumerate():
    for urgent in ("0", "10"):
        fields = [job(1, str(row), priority=9 if str(row) == urgent else 1) for row in range(11)]
        assert next(iter(end_days(solved(week(fields, options={"max_evaluations": 5000}))))) == urgent
