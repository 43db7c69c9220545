"""What holds for any mix of the week's rules. `solved` has the referee check every result."""

import random

import pytest
from hypothesis import given, settings

from tests.planning.support import SEEDED, is_no_worse, solved, with_options
from tests.planning.weeks import larger_weeks, matrix_order, tiny_weeks
from tests.referee import rank_result


@pytest.mark.parametrize("max_evaluations", [1, 300])
@settings(SEEDED, max_examples=60)
@given(week=tiny_weeks(sharing=True) | larger_weeks())
def test_every_plan_passes_the_referee(week, max_evaluations):
    result = solved(with_options(week, max_evaluations=max_evaluations))
    assert rank_result(week, result).total_time_s == pytest.approx(result["total_time_s"])


@settings(SEEDED, max_examples=40)
@given(week=tiny_weeks(sharing=True) | larger_weeks())
def test_neither_the_order_of_the_lists_nor_threads_change_the_plan(week):
    assert plan_of(solved(shuffled(week), threads=2)) == plan_of(solved(week))


@settings(SEEDED, max_examples=30)
@given(week=tiny_weeks(sharing=False))
def test_allowing_sharing_is_never_worse(week):
    whole = with_options(week, max_evaluations=1500, use_all_harvesters=False)
    shared = with_options(whole, max_harvesters_per_field=3)
    # The tie on total time is settled only as well as the budget allows.
    assert is_no_worse(rank_result(shared, solved(shared))[:3], rank_result(whole, solved(whole))[:3])


def plan_of(result):
    stops = {route["harvester"]: route["stops"] for route in result["routes"]}
    return stops, {entry["field"]: entry["reason"] for entry in result["unassigned"]}


def shuffled(request):
    rng = random.Random(0)
    other = request | {key: rng.sample(request[key], len(request[key])) for key in ("fields", "harvesters")}
    if "travel" not in request:
        return other
    rows, before = request["travel"]["distances_m"], matrix_order(request)
    order = [before.index(place) for place in matrix_order(other)]
    return other | {"travel": {"mode": "matrix", "distances_m": [[rows[a][b] for b in order] for a in order]}}
