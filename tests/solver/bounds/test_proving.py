"""The bound as a part of a solve: how close it comes, when it stops the search, and its budget."""

import math
from itertools import repeat

import numpy as np
import pytest

from app.planning.to_problem import prepare_problem
from solver import Options, Problem, StraightTravel
from solver.bounds import prove_bound
from solver.run import LEAST_PROOF_WORK, PROOF_WORK_PER_EVALUATION, ProofStep, Run
from tests.planning.support import example, field, harvest, harvester, parsed, solved

ALGORITHMS = ["mwoa", "mwoa-paper", "woa"]


def bound_s(problem, **options):
    run = Run(Options(max_evaluations=10**9, **options), None, None)
    for step in prove_bound(problem, run):
        run.bound_s = max(run.bound_s, step.bound_s)
    return run.bound_s


def equal_fleet(places_m, work_s, harvesters):
    """They drive 1 m/s from the origin."""
    count, depot = len(places_m), np.zeros(harvesters, dtype=np.int64)
    return Problem(
        travel=StraightTravel(np.vstack([[0.0, 0.0], places_m])),
        field_point=np.arange(1, count + 1),
        cut_s=np.broadcast_to(np.reshape(work_s, (-1, 1)), (count, harvesters)).astype(float),
        start_point=depot,
        end_point=depot,
        speed_m_s=np.ones(harvesters),
        setup_s=np.zeros(harvesters),
    )


def test_one_of_three_harvesters_must_take_eleven_of_31_fields():
    assert bound_s(equal_fleet(np.zeros((31, 2)), 100, 3)) == pytest.approx(1100, rel=0.005)


def test_the_whole_fleet_must_drive_to_a_far_block():
    assert bound_s(equal_fleet(np.full((60, 2), [5000, 0]), 100, 4)) == pytest.approx(11_500, rel=0.005)


def test_a_circle_through_the_depot_is_proven():
    angles = np.linspace(0, 2 * math.pi, 41)[1:-1]
    problem = equal_fleet(1000 * np.column_stack([1 - np.cos(angles), np.sin(angles)]), 0, 1)
    assert bound_s(problem, objective="total_time") == pytest.approx(
        80_000 * math.sin(math.pi / 40), rel=0.005
    )


@pytest.mark.parametrize(("name", "best_known_s"), [("paper-60", 2576.4), ("plots-120", 4895.3)])
def test_the_examples_are_proven_within_six_percent(name, best_known_s):
    assert 0.94 * best_known_s < bound_s(prepare_problem(parsed(example(name))).problem) < best_known_s


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_the_search_stops_at_a_proven_optimum(algorithm):
    fields = [field(f"f{index}", x=index, harvest_time_s=0) for index in range(25)]
    fleet = [harvester(name) for name in "abcd"]
    far = field("far", x=9000, harvest_time_s=0)
    result = solved(harvest([*fields, far], fleet, algorithm=algorithm, max_evaluations=500_000))
    assert (result["solver"]["stopped_by"], result["gap"]) == ("optimal", 0)
    assert result["lower_bound_s"] == result["makespan_s"] == pytest.approx(18_000)
    assert result["solver"]["evaluations"] < 250_000


@pytest.mark.parametrize(("algorithm", "target_gap"), [("mwoa", 0.1), ("mwoa-paper", 0.6), ("woa", 0.6)])
def test_the_search_stops_at_the_target_gap(algorithm, target_gap):
    result = solved(example("paper-60", algorithm=algorithm, target_gap=target_gap, max_evaluations=500_000))
    assert result["solver"]["stopped_by"] == "target_gap"
    assert 0 < result["gap"] <= target_gap
    assert result["solver"]["evaluations"] < 250_000


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_a_job_that_is_cancelled_at_once_has_a_bound(algorithm):
    assert solved(example("paper-60", algorithm=algorithm), stop=lambda: True)["lower_bound_s"] > 0


def test_a_work_budget_gives_the_same_bound():
    request = example("plots-120", max_evaluations=40_000)
    assert solved(request)["lower_bound_s"] == solved(request, threads=2)["lower_bound_s"]


def test_an_endless_proof_keeps_to_its_work_budget():
    run = Run(Options(max_evaluations=10_000), None, None)
    run.begin_proof(ProofStep(step, 1000) for step in range(1, 10**9))
    run.evaluations = 9_999
    run.prove()
    assert run.bound_s * 1000 == LEAST_PROOF_WORK + 10_000 * PROOF_WORK_PER_EVALUATION


def test_an_endless_proof_obeys_the_stop_flag():
    answers = iter([False, False, True])
    run = Run(Options(time_limit_s=3600), lambda: next(answers), None)
    run.begin_proof(repeat(ProofStep(1.0, 0)))
    run.prove()
    assert next(answers, "all asked") == "all asked"


def test_a_long_proof_leaves_the_search_its_turns():
    class RunOnOurClock(Run):
        elapsed_s = 0.0

    def proof():
        while True:
            run.elapsed_s += 1
            yield ProofStep(run.bound_s + 1, 0)

    run = RunOnOurClock(Options(time_limit_s=1000), None, None)
    run.begin_proof(proof())
    for searched_s, steps in [(0, 1), (10, 11), (500, 150)]:
        run.elapsed_s += searched_s
        run.prove()
        assert run.bound_s == steps
