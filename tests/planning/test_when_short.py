"""`when_short` and part-cut fields, on requests that can be worked out on paper."""

import pytest

from app.planning.baseline import compare_with_nearest
from app.planning.to_problem import prepare_problem
from app.planning.to_result import build_result
from solver import Plan, Stop
from tests.planning.support import (
    HOUR_S,
    first_stop,
    harvester,
    job,
    parsed,
    solved,
    ten_hours,
    week,
    with_options,
)


def standing(result):
    return {
        entry["field"]: (pytest.approx(entry["share"]), entry["reason"]) for entry in result["unassigned"]
    }


def test_a_field_that_does_not_fit_is_part_cut():
    result = solved(ten_hours([job(20, area_ha=40)]))
    assert first_stop(result)["share"] == pytest.approx(0.5)
    assert standing(result) == {"1": (0.5, "no_time")}
    assert "20 of its 40 ha stay standing" in result["unassigned"][0]["detail"]
    assert result["shortfall"]["left_out"] == pytest.approx(20)
    assert result["makespan_s"] == result["mean_standing_s"] == pytest.approx(10 * HOUR_S)


@pytest.mark.parametrize(
    ("options", "left_out"), [({"when_short": "most_fields"}, 3), ({"min_split_ha": 21}, 3 * 30)]
)
def test_without_a_part_cut_all_of_its_rest_stays_standing(options, left_out):
    result = solved(with_options(ten_hours([job(20, area_ha=40, share_done=0.25, priority=3)]), **options))
    assert standing(result) == {"1": (0.75, "no_time")}
    assert (result["shortfall"]["left_out"], result["mean_standing_s"]) == (left_out, 0)


def test_most_fields_keeps_two_small_fields_and_most_area_one_large():
    request = ten_hours([job(10, "large", area_ha=30), job(5, "2", area_ha=5), job(5, "3", area_ha=5)])
    assert list(standing(solved(request))) == ["2", "3"]
    assert list(standing(solved(with_options(request, when_short="most_fields")))) == ["large"]


def test_a_part_cut_ends_in_time_for_the_drive_home_across_a_night():
    machine = harvester(available_until="2027-06-11T12:00", setup_time_s=1800)
    hours = [{"from": "10:00", "to": "20:00"}]
    request = week([job(19, x=3600, area_ha=40)], [machine], {"when_short": "most_area"}, working_hours=hours)
    result = solved(request)
    assert first_stop(result)["share"] == pytest.approx(0.5)
    assert result["finish_at"] == "2027-06-11T12:00:00+02:00"


def test_a_field_that_nobody_can_cut_is_no_shortfall():
    result = solved(ten_hours([job(1, area_ha=2), job(1, "narrow", area_ha=2, max_header_width_m=0.5)]))
    assert (standing(result), result["shortfall"]) == ({"narrow": (1, "too_narrow")}, None)


def test_a_part_cut_is_not_compared_with_a_plan_that_finishes_the_field():
    prepared = prepare_problem(parsed(ten_hours([job(8, area_ha=40)])))
    for share, is_compared in ((1, True), (0.5, False)):
        result = build_result(prepared, Plan(((Stop(0, share),),)), [])
        assert (compare_with_nearest(prepared, result, lambda: False) is not None) == is_compared


def test_an_exact_plan_proves_that_no_more_can_be_saved():
    shortfall = solved(ten_hours([job(20, area_ha=40)]))["shortfall"]
    assert shortfall == pytest.approx({"left_out": 20, "lower_bound": 20, "gap": 0})


def test_the_search_fills_every_shift_with_a_part_cut():
    result = solved(ten_hours([job(3, str(row), area_ha=6) for row in range(20)], "abc"))
    assert result["shortfall"]["left_out"] == pytest.approx(120 - 3 * 20)
