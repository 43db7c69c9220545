"""What each section of `make bench` runs. A new kind of request needs instances, and an entry in SECTIONS."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from benchmarks import peers
from benchmarks.instances import (
    PLAIN_SUFFIX,
    SHARED_SUFFIX,
    SPLIT_SUFFIX,
    best_known_harvests,
    is_available,
    mtsp_records,
    top_scores,
    tsptw_optima,
)
from benchmarks.trial import COMPILE, LOCAL_SEARCH, NEAREST, RELEASED, REPLAN, Trial

OWN = ("mwoa", LOCAL_SEARCH, REPLAN, COMPILE)
"""What `--seeds` counts. All other solvers are counted by `--peer-seeds`."""
RIVALS = (*peers.MODULES, NEAREST, "mwoa-paper", "woa")
RULE_PEERS = ("PyVRP", "OR-Tools")

LIMIT_S, QUICK_S, INSTANT_S = 10, 1, 0.1
PUBLIC_LIMIT_S = 4
RULES_QUICK_S, RULES_RELEASED_S = 2, 20
RULE_INSTANCES = (
    "parcels-rain-250",
    "parcels-late-160",
    "parcels-windows-300",
    "villages-yards-240",
    "prairie-50",
)
CANNOT_STATE = {
    ("parcels-late-160", "PyVRP"): "its windows are hard, and not all of these can be met",
    ("prairie-50", "PyVRP"): "it cannot divide a field's work between machines",
    ("prairie-50", "OR-Tools"): "it cannot divide a field's work between machines",
}
VILLAGES, MANY_VILLAGES, MANY_VILLAGES_S = "villages-400", "villages-10000x200", 60
RECORD_INSTANCES = ("kroa200/10", "kroa200/20")
INSTANT_MTSP, OVER_1000_FIELDS = range(1001), ("parcels-1491",)
# Fixed before any run. None of the mTSP has a proven record, which both searches would simply reach.
ABLATION_INSTANCES = (
    *("paper-60", "plots-120", "parcels-150", "parcels-500", VILLAGES),
    *("uniform-200x8", "uniform-400x5", "clusters-100x5", "clusters-300x10", "strips-150x6"),
    *("far_depot-250x12", "huge_fields-80x8", "all_different-120x10", "all_different-350x16"),
    *("villages-200x6", "mtsp100/5", "gtsp150/3", "mtsp150/10", "kroa200/3", "kroa200/5"),
)
THREAD_INSTANCES = ("parcels-150", "clusters-500x12", "parcels-1491", "pcb1173/5")
THREAD_LIMIT_S, THREAD_SHORT_S = 2, 1.2
SHARING_INSTANCES = (
    *("paper-60", "plots-120", "parcels-40", "parcels-150", "parcels-500"),
    *("huge_fields-80x8", "prairie-50" + PLAIN_SUFFIX),
)
SHARING_EVALUATIONS, SHARING_EXPECTED_S = 200_000, 2
COMPILE_EXPECTED_S = 60
KIND_LIMIT_S, KIND_QUICK_S = 5, 0.5
KIND_INSTANCES = (
    "uniform-200x8",
    "clusters-300x10",
    "strips-150x6",
    "far_depot-100x6",
    "huge_fields-80x8",
    "many_harvesters-24x30",
    "all_different-120x10",
)
SMALL_MTSP, LARGE_MTSP, LARGE_MTSP_S = range(201), range(201, 5000), 60
SCALE_FIELDS = (1000, 2500, 5000, 10_000)
SCALE_INSTANCES = tuple(f"uniform-{fields}x200" for fields in SCALE_FIELDS)
SCALE_FIRST_S, SCALE_SHORT_S, SCALE_LONG_S = 3, 20, 60
WEEK_INSTANCES, WEEK_LIMIT_S = ("week-40x3", "week-150x6", "week-400x12"), 5
REPLAN_INSTANCE, REPLAN_RUN_S = "parcels-500", 22
"""The parent's solve, the replan and the fresh solve together."""


class Section(NamedTuple):
    trials: Callable[[], list[Trial]]
    seeds: int = 3


def plain_instances() -> list[str]:
    return [*best_known_harvests(), VILLAGES]


def instant_harvests() -> list[str]:
    return [name for name in plain_instances() if name not in OVER_1000_FIELDS]


def _each(instances: Iterable[str], solvers: Iterable[str], *limits_s: float) -> list[Trial]:
    entries = [(solver, limit_s) for solver in solvers for limit_s in limits_s]
    return [Trial(instance, *entry) for instance in instances for entry in entries]


def _contest(instances: Iterable[str], limit_s: float, quick_s: float, rivals: Iterable[str]) -> list[Trial]:
    return _each(instances, ["mwoa"], limit_s, quick_s) + _each(instances, rivals, limit_s)


def _top() -> list[Trial]:
    split = _each([name + SPLIT_SUFFIX for name in top_scores()], ["mwoa"], PUBLIC_LIMIT_S)
    return _each(top_scores(), ["mwoa", *RULE_PEERS], PUBLIC_LIMIT_S) + split


def _rules() -> list[Trial]:
    return [
        *_contest(RULE_INSTANCES, LIMIT_S, RULES_QUICK_S, RULE_PEERS),
        *_each(RULE_INSTANCES, [RELEASED], RULES_RELEASED_S),
        *_each([name + PLAIN_SUFFIX for name in RULE_INSTANCES], ["mwoa"], RULES_QUICK_S),
    ]


def _plain() -> list[Trial]:
    return [
        *_each(plain_instances(), ["mwoa", RELEASED], LIMIT_S),
        *_each(RECORD_INSTANCES, ["mwoa"], LIMIT_S),
        *_each([*instant_harvests(), *mtsp_records(INSTANT_MTSP)], ["mwoa"], INSTANT_S),
    ]


def _threads() -> list[Trial]:
    alone = _each(THREAD_INSTANCES, ["mwoa"], THREAD_LIMIT_S, THREAD_SHORT_S)
    return alone + [Trial(instance, "mwoa", THREAD_SHORT_S, threads=2) for instance in THREAD_INSTANCES]


def _sharing() -> list[Trial]:
    return [
        Trial(name + suffix, "mwoa", SHARING_EXPECTED_S, max_evaluations=SHARING_EVALUATIONS)
        for name in SHARING_INSTANCES
        for suffix in ("", SHARED_SUFFIX)
    ]


def _scale() -> list[Trial]:
    trials = _each(SCALE_INSTANCES[-1:], ["mwoa"], SCALE_LONG_S, SCALE_SHORT_S)
    trials += _each(SCALE_INSTANCES, ["mwoa"], SCALE_FIRST_S)
    return [trial._replace(measures_memory=True) for trial in trials]


SECTIONS = {
    "tsptw": Section(lambda: _each(tsptw_optima(), ["mwoa", *RULE_PEERS], PUBLIC_LIMIT_S)),
    "top": Section(_top),
    "rules": Section(_rules),
    "villages": Section(lambda: [Trial(MANY_VILLAGES, "mwoa", MANY_VILLAGES_S, measures_memory=True)], 1),
    "plain": Section(_plain),
    "ablation": Section(lambda: _each(ABLATION_INSTANCES, ["mwoa", LOCAL_SEARCH], LIMIT_S), seeds=1),
    "sharing": Section(_sharing),
    "threads": Section(_threads, seeds=8),
    "compile": Section(lambda: [Trial("kernels", COMPILE, COMPILE_EXPECTED_S, threads=2)], seeds=1),
    "peers": Section(lambda: _contest(best_known_harvests(), LIMIT_S, QUICK_S, RIVALS)),
    "kinds": Section(lambda: _contest(KIND_INSTANCES, KIND_LIMIT_S, KIND_QUICK_S, RIVALS[:-2])),
    "week": Section(lambda: _each(WEEK_INSTANCES, ["mwoa", *peers.MODULES], WEEK_LIMIT_S)),
    "replan": Section(lambda: [Trial(REPLAN_INSTANCE, REPLAN, REPLAN_RUN_S)]),
    "mtsp-small": Section(lambda: _each(mtsp_records(SMALL_MTSP), ["mwoa"], LIMIT_S)),
    "mtsp-large": Section(lambda: _each(mtsp_records(LARGE_MTSP), ["mwoa"], LARGE_MTSP_S), seeds=1),
    "scale": Section(_scale, seeds=1),
}


def seeded_trials(section: str, seeds: int, peer_seeds: int) -> list[Trial]:
    """The longest first, and like thread counts together, so that few cores stand idle."""
    counts = dict.fromkeys(OWN, seeds) | dict.fromkeys((NEAREST, *peers.SEEDLESS), min(peer_seeds, 1))
    trials = [
        trial._replace(seed=seed)
        for trial in SECTIONS[section].trials()
        if (trial.solver == COMPILE or is_available(trial.instance)) and trial[:2] not in CANNOT_STATE
        for seed in range(counts.get(trial.solver, peer_seeds))
    ]
    return sorted(trials, key=lambda trial: (trial.threads, -trial.limit_s))
