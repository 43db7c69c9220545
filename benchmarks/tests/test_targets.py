import math

import pytest

from benchmarks import sections as plan
from benchmarks import store
from benchmarks.report import rules, search
from benchmarks.report.figures import Rank, best_peer, middle, overrun, rank
from benchmarks.report.targets import targets
from benchmarks.report.verdicts import as_good, bounded, significantly_better
from benchmarks.sections import SECTIONS, seeded_trials
from benchmarks.store import Results
from benchmarks.trial import RELEASED


def runs(solver, *makespans_s, **keys):
    run = {"instance": "one", "solver": solver, "threads": 1} | keys
    return [run | {"seed": seed, "makespan_s": value} for seed, value in enumerate(makespans_s)]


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
    assert bounded("", dict(enumerate(values)), 0.01, by_mean=by_mean).outcome == verdict


def test_a_least_value_is_held_against_the_lowest():
    verdict = bounded("", {"a": 0.9, "b": 0.5}, 0.6, ".1f", at_least=True)
    assert verdict[1:] == ("at least 0.6", "0.5 (b)", "**missed**")


@pytest.mark.parametrize(
    ("overs", "p_value", "outcome"),
    [
        ([-1, -2, -3, -4, -5, -6, -7, -8, 0], "0.0078", "met"),
        ([-1, -2, -3, -4, -5, -6, -7, 0, 0], "0.016", "**missed**"),
        ([1, 2, 3, 4, 5, 6, 7, 8], "0.0078", "**missed**"),
        ([0, 0], "1", "**missed**"),
    ],
)
def test_wilcoxons_test_is_two_sided_and_drops_ties(overs, p_value, outcome):
    verdict = significantly_better("", {name: over / 100 for name, over in enumerate(overs)})
    assert (verdict.measured.partition("p = ")[2], verdict.outcome) == (p_value, outcome)


@pytest.mark.parametrize(
    ("overs", "outcome"),
    [
        ([-0.001, 0.001] * 10, "met"),
        ([-0.001, 0.001], "**too few seeds to tell**"),
        ([0.002, 0.004] * 10, "**missed**"),
        ([0, 0, math.inf], "**missed**"),
    ],
)
def test_as_good_needs_enough_pairs(overs, outcome):
    assert as_good("", dict(enumerate(overs))).outcome == outcome


@pytest.mark.parametrize(
    ("ours", "theirs", "over"),
    [
        ((0, 0, 110), (0, 0, 100), 0.1),
        ((0, 1, 50), (0, 0, 100), math.inf),
        ((0, 5, 110), (0, 10, 100), -0.5),
        ((6, 0, 50), (5, 9, 100), 0.2),
        ((5, 9, 100), (5, 9, 100), 0),
    ],
)
def test_plans_are_compared_by_the_first_figure_that_differs(ours, theirs, over):
    assert Rank(*ours).over(Rank(*theirs)) == pytest.approx(over)


def test_a_plan_that_leaves_fields_out_has_a_rank_but_no_makespan_to_compare():
    results = Results(rows=runs("mwoa", 10, left_out=2))
    assert (rank(results, "one"), middle(results, "one")) == ((2, 0, 10), math.inf)


def test_rules_are_judged_against_the_release_and_the_peers_that_can_state_them():
    late = {"instance": "parcels-late-160"}
    rows = runs("mwoa", 1, limit_s=2, weighted_late_s=110, evaluations=70, **late)
    rows += runs("mwoa", 1, limit_s=10, weighted_late_s=90, **late)
    rows += runs(RELEASED, 1, weighted_late_s=100, **late) + runs("OR-Tools", 1, weighted_late_s=180, **late)
    rows += runs("mwoa", 1, instance="parcels-late-160+plain", limit_s=2, evaluations=100)
    released, peers, steps, _ = rules.verdicts(Results(rows=rows))
    assert released[2:] == ("+10.00% (parcels-late-160)", "**missed** on the 1 of 5 that ran")
    assert peers[2:] == ("-50.00% (parcels-late-160)", "met on the 1 of 4 that ran")
    assert steps[2:] == ("0.70 (parcels-late-160)", "met on the 1 of 5 that ran")


def test_sharing_is_judged_by_its_worst_seed():
    budget = {"max_evaluations": plan.SHARING_EVALUATIONS}
    rows = runs("mwoa", 100, 200, 50, instance="paper-60", **budget)
    rows += runs("mwoa", 90, 202, instance="paper-60+shared", **budget)
    (verdict,) = search.sharing_verdicts(Results(rows=rows))
    assert verdict.measured == "+1.000% (paper-60)"


def test_no_target_is_met_without_runs():
    assert {verdict.outcome for verdict, _ in targets(dict.fromkeys(SECTIONS, Results()))} == {"not run"}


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


def test_peers_without_a_seed_run_once():
    seeds = {(trial.solver, trial.seed) for trial in seeded_trials("week", 2, 2)}
    assert {solver for solver, seed in seeds if seed == 1} == {"mwoa", "PyVRP"}


def test_results_survive_storage(tmp_path):
    results = Results(store.circumstances(seeds=2), runs("mwoa", 1.5, None))
    store.save(tmp_path, "section", results)
    assert store.load(tmp_path, "section") == results
