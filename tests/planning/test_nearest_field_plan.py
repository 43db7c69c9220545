"""The nearest-field plan keeps the rules of a week, or a saving over it would mean nothing."""

import pytest

from app.planning.to_problem import prepare_problem
from app.planning.to_result import build_result
from solver import Stop
from solver.construction import nearest_field_plan
from tests.planning.support import harvester, job, parsed, week
from tests.planning.weeks import random_week
from tests.referee.coverage import check_shares, check_start_fields
from tests.referee.driving import Farm


def routes_of(fields, fleet, **options):
    return nearest_field_plan(prepare_problem(parsed(week(fields, fleet, options))).problem).routes


def test_it_cuts_a_ripe_field_before_it_waits_at_a_nearer_one():
    fields = [job(1, "1", x=10, ready_at="2027-06-11"), job(1, "2", x=500, share_done=0.5)]
    assert routes_of(fields, [harvester()]) == ((Stop(1, 0.5), Stop(0)),)


def test_it_leaves_time_for_the_way_home_unless_the_end_is_open():
    fields, until = [job(1, x=3000)], "2027-06-10T10:00"
    fleet = [harvester("a", available_until=until), harvester("b", available_until=until, end=None)]
    assert routes_of(fields, fleet) == ((), (Stop(0),))


def test_those_who_stand_in_a_field_share_it_unless_they_have_no_time():
    fleet = [harvester(name, start_field="1") for name in "abc"]
    fleet[2]["available_until"] = "2027-06-10T08:00:01"
    assert routes_of([job(4)], fleet, max_harvesters_per_field=3) == ((Stop(0, 0.5),), (Stop(0, 0.5),), ())


@pytest.mark.parametrize("seed", range(60))
def test_the_referee_passes_it(seed):
    request = random_week(seed, sharing=False, most_fields=12)
    prepared = prepare_problem(parsed(request))
    result = build_result(prepared, nearest_field_plan(prepared.problem), []).model_dump(mode="json")
    farm = Farm(request)
    routes = [[(stop["field"], stop["share"]) for stop in route["stops"]] for route in result["routes"]]
    check_shares(farm, routes, [entry["field"] for entry in result["unassigned"]])
    check_start_fields(farm, routes)
    for driver, stops in zip(farm.drivers, routes, strict=True):
        assert not stops or driver.surely_manages(stops)
