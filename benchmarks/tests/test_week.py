import math

import pytest

from app.planning.to_problem import prepare_problem
from app.schemas.request import ScheduleRequest
from benchmarks import week
from benchmarks.peers import MODULES
from benchmarks.peers.windows import WindowModel, read_dates
from benchmarks.store import Results
from benchmarks.week_generator import generate_week
from tests.referee.scoring import rank_routes


@pytest.mark.parametrize(("fields", "harvesters"), [(10, 2), (40, 3), (150, 6)])
def test_a_generated_week_has_a_plan_that_is_on_time(fields, harvesters):
    request, routes = generate_week(fields, harvesters, 1)
    ScheduleRequest.model_validate(request)
    assert rank_routes(request, routes)[:2] == (0, 0)
    assert rank_routes(request, [route[::-1] for route in routes]).weighted_late_s > 0


def test_the_plan_behind_the_dates_fits_the_peers_windows():
    request, routes = generate_week(40, 3, 1)
    harvest = prepare_problem(ScheduleRequest.model_validate(request))
    fields = [field.id for field in harvest.fields]
    model = WindowModel(harvest.problem, read_dates(request, fields))
    for harvester, route in enumerate(routes):
        arcs, node, clock = model.drives_and_work(harvester), 0, 0
        for field in map(fields.index, route):
            node, clock = field + 1, clock + arcs[node, field + 1]
            assert model.windows[field, 0] - 100 <= clock <= model.windows[field, 1]


@pytest.mark.parametrize(
    ("ours", "theirs", "over"),
    [((0, 110), (0, 100), 0.1), ((1, 50), (0, 100), math.inf), ((0, 110), (1, 100), 0)],
)
def test_lateness_counts_before_the_makespan(ours, theirs, over):
    rows = [
        {"instance": "one", "solver": solver, "weighted_late_s": late_s, "working_s": working_s}
        for solver, (late_s, working_s) in (dict.fromkeys(MODULES, theirs) | {"mwoa": ours}).items()
    ]
    assert week.over_best_peer(Results(rows=rows), "one") == pytest.approx(over)


def test_sharing_is_compared_on_the_same_seeds():
    def runs(instance, *makespans_s):
        run = {"instance": instance, "solver": "mwoa", "threads": 1, "limit_s": 10}
        return Results(rows=[run | {"seed": seed, "makespan_s": one} for seed, one in enumerate(makespans_s)])

    sections = {"peers": runs("one", 10, 20, 30), "sharing": runs("one+shared", 9)}
    assert week.whole_and_shared_s(sections, "one") == (10, 9)
