"""What each section of `make bench` runs. A new kind of request needs instances, and an entry in SECTIONS."""

from collections.abc import Callable

from benchmarks import peers
from benchmarks.instances import SHARED_SUFFIX, best_known_harvests, mtsp_records, shared_folder
from benchmarks.trial import NEAREST, REPLAN, Trial

RIVALS = (*peers.MODULES, NEAREST, "mwoa-paper", "woa")

LIMIT_S, QUICK_S = 10, 1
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
THREAD_LIMIT_S, THREAD_TARGET_S, THREAD_HALF_S = 6, 3.9, 3
SCALE_FIELDS = (1000, 2500, 5000, 10_000)
SCALE_INSTANCES = tuple(f"uniform-{fields}x200" for fields in SCALE_FIELDS)
SCALE_FIRST_S, SCALE_SHORT_S, SCALE_LONG_S = 3, 20, 60
WEEK_INSTANCES, WEEK_LIMIT_S = ("week-40x3", "week-150x6", "week-400x12"), 5
REPLAN_INSTANCE, REPLAN_RUN_S = "parcels-500", 22
"""The parent's solve, the replan and the fresh solve together."""


def _contest(instances: list[str], limit_s: float, quick_s: float, rivals: tuple[str, ...]) -> list[Trial]:
    entries = [("mwoa", limit_s), ("mwoa", quick_s), *((rival, limit_s) for rival in rivals)]
    return [Trial(instance, *entry) for instance in instances for entry in entries]


def _threads() -> list[Trial]:
    public = ["parcels-1491", "pcb1173/5"] if shared_folder().is_dir() else []
    runs = [(THREAD_LIMIT_S, 1), (THREAD_TARGET_S, 1), (THREAD_TARGET_S, 2), (THREAD_HALF_S, 2)]
    return [
        Trial(instance, "mwoa", limit_s, threads=threads)
        for instance in [*public, "clusters-500x12"]
        for limit_s, threads in runs
    ]


def _scale() -> list[Trial]:
    long_runs = [Trial(SCALE_INSTANCES[-1], "mwoa", limit_s) for limit_s in (SCALE_LONG_S, SCALE_SHORT_S)]
    return long_runs + [Trial(instance, "mwoa", SCALE_FIRST_S) for instance in SCALE_INSTANCES]


SECTIONS: dict[str, Callable[[], list[Trial]]] = {
    "peers": lambda: _contest([*best_known_harvests()], LIMIT_S, QUICK_S, RIVALS),
    "kinds": lambda: _contest([*KIND_INSTANCES], KIND_LIMIT_S, KIND_QUICK_S, RIVALS[:-2]),
    "mtsp-small": lambda: [Trial(name, "mwoa", LIMIT_S) for name in mtsp_records(SMALL_MTSP)],
    "mtsp-large": lambda: [Trial(name, "mwoa", LARGE_MTSP_S) for name in mtsp_records(LARGE_MTSP)],
    "threads": _threads,
    "scale": _scale,
    "week": lambda: [
        Trial(name, one, WEEK_LIMIT_S) for name in WEEK_INSTANCES for one in ("mwoa", *peers.MODULES)
    ],
    "sharing": lambda: [Trial(name + SHARED_SUFFIX, "mwoa", LIMIT_S) for name in best_known_harvests()],
    "replan": lambda: [Trial(REPLAN_INSTANCE, REPLAN, REPLAN_RUN_S)] if shared_folder().is_dir() else [],
}


def seeded_trials(section: str, seeds: int, peer_seeds: int) -> list[Trial]:
    """The longest first, and like thread counts together, so that few cores stand idle."""
    counts = {"mwoa": seeds, REPLAN: seeds, NEAREST: min(peer_seeds, 1)}
    if section == "week":
        counts |= dict.fromkeys(peers.SEEDLESS, min(peer_seeds, 1))
    trials = [
        trial._replace(seed=seed)
        for trial in SECTIONS[section]()
        for seed in range(counts.get(trial.solver, peer_seeds))
    ]
    return sorted(trials, key=lambda trial: (trial.threads, -trial.limit_s))
