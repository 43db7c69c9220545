import math

import pytest

from benchmarks import store
from benchmarks.figures import best_peer, middle, overrun
from benchmarks.sections import SECTIONS, seeded_trials
from benchmarks.store import Results
from benchmarks.targets import Target, targets


def runs(solver, *makespans_s):
    return [{"instance": "one", "solver": solver, "threads": 1, "makespan_s": value} for value in makespans_s]


@pytest.mark.parametrize(
    ("values", "by_mean", "verdict"),
    [
        ([0.0, 0.01], False, "met"),
        ([0.0, 0.011], False, "**missed**"),
        ([0.0, 0.011], True, "met"),
        ([0.0, math.inf], True, "**missed**"),
        ([0.0, math.nan], False, "met on the 1 of 2 that ran"),
        ([math.nan, math.nan], False, "not run"),
    ],
)
def test_verdicts(values, by_mean, verdict):
    assert Target("", dict(zip("ab", values, strict=True)), 0.01, by_mean=by_mean).row()[-1] == verdict


def test_no_target_is_met_without_runs():
    assert {target.row()[-1] for target in targets(dict.fromkeys(SECTIONS, Results()))} == {"not run"}


def test_a_failed_run_counts_against_the_median():
    assert middle(Results(rows=runs("mwoa", 1, None, 3)), "one") == 3


def test_the_best_peer_needs_all_peers():
    rows = runs("OR-Tools", 5) + runs("PyVRP", 4)
    assert best_peer(Results(rows=rows + runs("VROOM", 6)), "one") == 4
    assert math.isnan(best_peer(Results(rows=rows + runs("VROOM", None)), "one"))


@pytest.mark.parametrize(("limit_s", "wall_s"), [(1, 1.5), (60, 66)])
def test_a_run_may_overrun_by_half_a_second_or_a_tenth(limit_s, wall_s):
    assert overrun({"limit_s": limit_s, "wall_s": wall_s}, 1) == pytest.approx(1)


def test_the_peers_have_seeds_of_their_own():
    seeds = {(trial.solver, trial.seed) for trial in seeded_trials("kinds", 2, 1)}
    assert {solver for solver, seed in seeds if seed == 1} == {"mwoa"}
    assert ("PyVRP", 0) in seeds


def test_results_survive_storage(tmp_path):
    results = Results(store.circumstances(seeds=2), runs("mwoa", 1.5, None))
    store.save(tmp_path, "section", results)
    assert store.load(tmp_path, "section") == results
