"""Measures the product beside its peers and writes docs/benchmarks.md."""

import argparse
import re
from pathlib import Path
from typing import NamedTuple

from app.jobs.warmup import warm_up
from benchmarks import boundaries, released, store
from benchmarks.runner import estimate_s, run_trials, usable_cores
from benchmarks.sections import OWN, SECTIONS, seeded_trials
from benchmarks.trial import RELEASED, Trial

_LOADING_S = 10
_NAMES = [*SECTIONS, boundaries.SECTION]


class _Seeds(NamedTuple):
    own: int
    peers: int


def main() -> None:
    arguments = _parse_arguments()
    if not arguments.render:
        boundary_seeds = arguments.sections.pop(boundaries.SECTION, None)
        plans = {name: _trials(name, seeds, arguments) for name, seeds in arguments.sections.items()}
        queue = _announced_queue(plans, arguments)
        if arguments.estimate:
            return
        if queue:
            _run(queue, plans, arguments)
        if boundary_seeds and arguments.only.search(boundaries.SECTION):
            boundaries.measure(arguments.results, boundary_seeds.own)

    from benchmarks.report.page import write_page

    write_page(arguments.results, arguments.docs)


def _parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    add = parser.add_argument
    add(
        "sections",
        nargs="*",
        metavar="SECTION[:SEEDS[:PEER_SEEDS]]",
        help=f"of {', '.join(_NAMES)}; default all",
    )
    add("--seeds", type=int, help="of mwoa, where a section names no number; default 3 for most sections")
    add("--peer-seeds", type=int, help="of all others; default as mwoa; 0 keeps their stored runs")
    add("--jobs", type=int, default=1, help="one-thread runs side by side; default 1")
    add("--only", type=re.compile, default="", metavar="REGEX", help="run the instances that match")
    add("--time-factor", type=float, default=1.0, help="multiplies every limit and budget, for a quick check")
    add("--estimate", action="store_true", help="only say how long it would take")
    add("--render", action="store_true", help="only write the page, from the stored results")
    add("--results", type=Path, default=store.RESULTS, help="the folder of results")
    add("--docs", type=Path, default=store.DOCS, help="the folder of the page")
    arguments = parser.parse_args()
    if not 1 <= arguments.jobs <= len(usable_cores()):
        parser.error(f"--jobs must be from 1 to {len(usable_cores())}, as each run has a core of its own")
    seeds, peer_seeds = arguments.seeds, arguments.peer_seeds
    if (seeds is not None and seeds < 1) or (peer_seeds or 0) < 0 or not arguments.time_factor > 0:
        parser.error("--seeds and --time-factor must be above 0, and --peer-seeds 0 or more")
    sections = {}
    for wanted in arguments.sections or _NAMES:
        if not (parts := re.fullmatch(rf"({'|'.join(_NAMES)})(?::([1-9]\d*)(?::(\d+))?)?", wanted)):
            parser.error(f"there is no section {wanted}; choose from {', '.join(_NAMES)}, as in peers:3:1")
        name = parts[1]
        own = int(parts[2] or seeds or (SECTIONS[name].seeds if name in SECTIONS else boundaries.REPEATS))
        sections[name] = _Seeds(own, int(parts[3] or (own if peer_seeds is None else peer_seeds)))
    arguments.sections = sections
    return arguments


def _trials(section: str, seeds: _Seeds, arguments: argparse.Namespace) -> list[Trial]:
    trials, cores = seeded_trials(section, *seeds), len(usable_cores())
    return [trial for trial in trials if arguments.only.search(trial.instance) and trial.threads <= cores]


def _announced_queue(plans: dict[str, list[Trial]], arguments: argparse.Namespace) -> list[Trial]:
    """A trial that several sections need runs once, with the first of them."""
    queue: dict[Trial, None] = {}
    total_s = 0.0
    for name, trials in plans.items():
        count, before_s = len(queue), total_s
        queue |= dict.fromkeys(trials)
        total_s = estimate_s([*queue], arguments.jobs, arguments.time_factor)
        if trials:
            print(f"{name:11} {len(queue) - count:4} runs, about {(total_s - before_s) / 60:.1f} min")
        else:
            print(
                f"{name} is skipped: nothing matches --only, or it lacks cores or the data in HARVEST_SHARED"
            )
    minutes = (total_s + _LOADING_S) / 60
    print(f"In all about {minutes:.1f} min once compiled, if every run takes its limit.", flush=True)
    return [*queue]


def _run(queue: list[Trial], plans: dict[str, list[Trial]], arguments: argparse.Namespace) -> None:
    warm_up()
    if any(trial.solver == RELEASED for trial in queue):
        released.prepare()
    sections = {name: _new_results(name, trials, arguments) for name, trials in plans.items()}
    for trial, row in run_trials(queue, arguments.jobs, arguments.time_factor):
        for name, results in sections.items():
            if trial in plans[name]:
                results.rows.append(row)
                store.save(arguments.results, name, results)
        keys = ("error", "left_out", "weighted_late_s", "makespan_s", "wall_s")
        print(*trial[:5], "->", *(f"{key}={row[key]}" for key in keys if row.get(key)), flush=True)


def _new_results(name: str, trials: list[Trial], arguments: argparse.Namespace) -> store.Results:
    seeds = arguments.sections[name]
    about = store.circumstances(seeds=seeds.own, jobs=arguments.jobs, time_factor=arguments.time_factor)
    results, stored = store.Results(about), store.load(arguments.results, name)
    if seeds.peers == 0 and stored.about.get("time_factor") == arguments.time_factor:
        results.rows = [row for row in stored.rows if row["solver"] not in OWN]
        if results.rows:
            about["peer_seeds"] = stored.about["peer_seeds"]
            about["peers_kept_from"] = stored.about.get("peers_kept_from", stored.about["commit"])
    elif any(trial.solver not in OWN for trial in trials):
        about["peer_seeds"] = seeds.peers
    return results


if __name__ == "__main__":
    main()
