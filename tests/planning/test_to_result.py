"""A result's keys, and its reasons for leaving a field out."""

import json

from app.planning.to_problem import prepare_problem
from app.planning.to_result import build_result
from app.schemas.result import Result
from solver import Plan, Stop
from tests.planning.support import (
    HOUR_S,
    field,
    harvest,
    harvester,
    job,
    parsed,
    solved,
    week,
)


def test_without_a_calendar_there_are_no_dates_and_the_result_reads_back():
    result = solved(harvest([job(1)]))
    assert '_at"' not in json.dumps(result)
    assert "changes" not in result
    assert Result.model_validate(result).model_dump(mode="json") == result


def test_each_reason_for_leaving_a_field_out():
    fields = [
        job(1, "too_narrow", max_header_width_m=0.5),
        job(1, "crop", crop="maize"),
        job(1, "not_allowed", max_header_width_m=1, allowed_harvesters=["wide"]),
        job(1, "unreachable"),
        job(2, "no_time", allowed_harvesters=["a"]),
        job(2, "urgent", allowed_harvesters=["a"], priority=2),
    ]
    fleet = [
        harvester("a", crops=["rye"], available_until="2027-06-10T11:00"),
        harvester("wide", crops=["rye"], header_width_m=9),
    ]
    distances_m = [[None if destination == 4 else 1 for destination in range(7)]] * 7
    result = solved(week(fields, fleet) | {"travel": {"mode": "matrix", "distances_m": distances_m}})
    assert [entry["reason"] for entry in result["unassigned"]] == [one["id"] for one in fields[:-1]]


def test_a_given_plan_is_timed_with_no_bound():
    result = build_result(prepare_problem(parsed(harvest([job(2)]))), Plan(((Stop(0, 0.5),),)), [])
    assert (result.makespan_s, result.lower_bound_s, result.gap, result.solver) == (HOUR_S, None, None, None)


def test_a_field_left_out_names_the_narrowest_header():
    fleet = [harvester("tiny"), harvester("huge", header_width_m=9), harvester("big", header_width_m=6)]
    strip = field("strip", harvest_time_s={"big": 5, "huge": 5}, max_header_width_m=2)
    [entry] = solved(harvest([strip, field(area_ha=1)], fleet))["unassigned"]
    assert (
        'at most 2 m, and the narrowest among those in its harvest_time_s is 6 m (harvester "big")'
        in entry["detail"]
    )
