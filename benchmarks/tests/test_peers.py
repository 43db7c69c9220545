import importlib
import time
from itertools import permutations

import pytest

from app.planning.to_problem import prepare_problem
from app.schemas.request import ScheduleRequest
from benchmarks.generator import generate
from benchmarks.peers import MODULES
from benchmarks.peers.model import Model
from benchmarks.public_formats import top_request, tsptw_request
from benchmarks.runner import score
from benchmarks.week_generator import generate_week
from tests.referee.scoring import rank_routes

PACKAGES = {"OR-Tools": "ortools", "PyVRP": "pyvrp"}


def model_of(request):
    """Also the fields' ids, in the model's order."""
    harvest = prepare_problem(ScheduleRequest.model_validate(request))
    by_area = harvest.request.options.when_short == "most_area"
    return Model(harvest.problem, by_area), [field.id for field in harvest.fields]


def solved_by(peer, request):
    pytest.importorskip(PACKAGES[peer], reason="the peers come with the extra `bench`")
    search = importlib.import_module(MODULES[peer]).search
    model, fields = model_of(request)
    plans = search(model, time.perf_counter() + 1, 0)
    return score(request, [[[fields[one] for one in route] for route in routes] for routes in plans])


@pytest.mark.parametrize(("fields", "harvesters"), [(10, 2), (40, 3), (150, 6)])
def test_a_generated_week_has_a_plan_that_is_on_time(fields, harvesters):
    request, routes = generate_week(fields, harvesters, 1)
    ScheduleRequest.model_validate(request)
    assert rank_routes(request, routes)[:2] == (0, 0)
    assert rank_routes(request, [route[::-1] for route in routes]).weighted_late_s > 0


def test_the_plan_behind_the_dates_fits_the_peers_windows():
    request, routes = generate_week(40, 3, 1)
    model, fields = model_of(request)
    routes = [[*map(fields.index, route)] for route in routes]
    assert model.is_on_time(routes)
    assert not model.is_on_time([route[::-1] for route in routes])
    for timed_at_end in (False, model.ready == 0):
        windows = model.windows(timed_at_end)
        for harvester, route in enumerate(routes):
            arcs, node, clock = model.drives_and_work(harvester, timed_at_end), 0, 0
            for field in route:
                node, clock = field + 1, clock + arcs[node, field + 1]
                assert windows[field, 0] - 1 <= clock <= windows[field, 1]


def test_arcs_begin_at_each_harvesters_own_start_and_end_at_its_own_end():
    request = generate("uniform", 4, 2, 1)
    request["harvesters"][0] |= {"start": {"x": 9000, "y": 0}, "end": None}
    request["harvesters"][1] |= {"end": {"x": 0, "y": -7000}}
    model, _ = model_of(request)
    for harvester in range(2):
        routes = [[0, 1, 2, 3] * (one == harvester) for one in range(2)]
        ticks = model.drives_and_work(harvester)[[0, 1, 2, 3, 4], [1, 2, 3, 4, 0]].sum()
        assert ticks == pytest.approx(model.makespan(routes), abs=10)


def test_the_model_refuses_shared_fields():
    with pytest.raises(ValueError, match="only dates"):
        model_of(generate("huge_fields", 4, 2, 1) | {"options": {"max_harvesters_per_field": 2}})


@pytest.mark.parametrize("peer", PACKAGES)
def test_a_peer_meets_windows_that_leave_no_slack(peer):
    request = tsptw_request("3\n0 1 5\n5 0 9\n1 1 0\n0 99\n0 6\n0 7\n")
    row = solved_by(peer, request)
    assert (row["weighted_late_s"], row["makespan_s"]) == (0, 11)


@pytest.mark.parametrize("peer", PACKAGES)
def test_a_peer_gives_up_a_near_field_for_a_larger_one(peer):
    request = top_request("n;4\nm;1\ntmax;6\n0;0;0\n1;0;2\n-3;0;5\n0;0;0\n")
    assert solved_by(peer, request)["cut_ha"] == 5


def test_or_tools_finds_the_least_lateness_with_unlike_machines():
    request = generate("uniform", 4, 2, 3) | {"calendar": {"start_at": "2027-07-01T00:00+00:00"}}
    for hour, field in enumerate(request["fields"]):
        dates = {"ready_at": f"2027-07-01T0{hour % 2}:00", "due_at": f"2027-07-01T0{hour % 2}:30"}
        field |= dates | {"priority": hour + 1}
    orders = permutations(field["id"] for field in request["fields"])
    best = score(request, [[order[:cut], order[cut:]] for order in orders for cut in range(5)])
    assert solved_by("OR-Tools", request)["weighted_late_s"] == best["weighted_late_s"] > 0
