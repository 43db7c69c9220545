"""Measures the product beside its peers and writes docs/benchmarks.md."""

import argparse
import re
from pathlib import Path

from benchmarks import boundaries, store
from benchmarks.runner import run_trials, usable_cores
from benchmarks.sections import SECTIONS, seeded_trials
from benchmarks.trial import NEAREST, REPLAN, Trial
from solver import warm_up

_START_UP_S = 1.0
_NAMES = [*SECTIONS, boundaries.SECTION]


def main() -> None:
    arguments = _parse_arguments()
    if not arguments.render:
        boundary_repeats = arguments.sections.pop(boundaries.SECTION, 0)
        plans = {name: _trials(name, seeds, arguments) for name, seeds in arguments.sections.items()}
        minutes = {name: _estimate_s(trials, arguments) / 60 for name, trials in plans.items()}
        for name, trials in plans.items():
            print(f"{name:11} {len(trials):4} runs, about {minutes[name]:.1f} min")
        print(f"In all about {sum(minutes.values()):.1f} min, if every run takes its limit.", flush=True)
        if arguments.estimate:
            return
        warm_up()
        for name, trials in plans.items():
            _run_section(name, trials, arguments)
        if boundary_repeats and arguments.only.search(boundaries.SECTION):
            boundaries.measure(arguments.results, boundary_repeats)

    from benchmarks.page import write_page

    write_page(arguments.results, arguments.docs)


def _parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    add = parser.add_argument
    add("sections", nargs="*", metavar="SECTION[:SEEDS]", help=f"of {', '.join(_NAMES)}; default all")
    add("--seeds", type=int, default=3, help="of mwoa, where a section names no number; default 3")
    add("--peer-seeds", type=int, help="of all others; default as mwoa; 0 keeps their stored runs")
    add("--jobs", type=int, default=1, help="one-thread runs side by side; default 1")
    add("--only", type=re.compile, default="", metavar="REGEX", help="run the instances that match")
    add("--time-factor", type=float, default=1.0, help="multiplies every time limit, for a quick check")
    add("--estimate", action="store_true", help="only say how long it would take")
    add("--render", action="store_true", help="only write the page, from the stored results")
    add("--results", type=Path, default=store.RESULTS, help="the folder of results")
    add("--docs", type=Path, default=store.DOCS, help="the folder of the page")
    arguments = parser.parse_args()
    if not 1 <= arguments.jobs <= len(usable_cores()):
        parser.error(f"--jobs must be from 1 to {len(usable_cores())}, as each run has a core of its own")
    if arguments.seeds < 1 or (arguments.peer_seeds or 0) < 0 or not arguments.time_factor > 0:
        parser.error("--seeds and --time-factor must be above 0, and --peer-seeds 0 or more")
    sections = {}
    for wanted in arguments.sections or _NAMES:
        if not (parts := re.fullmatch(rf"({'|'.join(_NAMES)})(?::([1-9]\d*))?", wanted)):
            parser.error(f"there is no section {wanted}; choose from {', '.join(_NAMES)}, as in peers:3")
        sections[parts[1]] = int(parts[2] or arguments.seeds)
    arguments.sections = sections
    return arguments


def _trials(section: str, seeds: int, arguments: argparse.Namespace) -> list[Trial]:
    trials = seeded_trials(section, seeds, seeds if arguments.peer_seeds is None else arguments.peer_seeds)
    cores = len(usable_cores())
    return [trial for trial in trials if arguments.only.search(trial.instance) and trial.threads <= cores]


def _estimate_s(trials: list[Trial], arguments: argparse.Namespace) -> float:
    total_s = 0.0
    for trial in trials:
        run_s = _START_UP_S + (0 if trial.solver == NEAREST else trial.limit_s * arguments.time_factor)
        total_s += run_s / max(1, arguments.jobs // trial.threads)
    return total_s


def _run_section(name: str, trials: list[Trial], arguments: argparse.Namespace) -> None:
    if not trials:
        print(f"{name} is skipped: --only matches nothing, or HARVEST_SHARED does not name the public data")
        return
    seeds = arguments.sections[name]
    about = store.circumstances(seeds=seeds, jobs=arguments.jobs, time_factor=arguments.time_factor)
    results, stored = store.Results(about), store.load(arguments.results, name)
    if arguments.peer_seeds == 0 and stored.about.get("time_factor") == arguments.time_factor:
        results.rows = [row for row in stored.rows if row["solver"] not in ("mwoa", REPLAN)]
        if results.rows:
            about["peer_seeds"] = stored.about["peer_seeds"]
            about["peers_kept_from"] = stored.about.get("peers_kept_from", stored.about["commit"])
    elif any(trial.solver not in ("mwoa", REPLAN) for trial in trials):
        about["peer_seeds"] = arguments.peer_seeds or seeds
    for row in run_trials(trials, arguments.jobs, arguments.time_factor):
        results.rows.append(row)
        store.save(arguments.results, name, results)
        outcome = row.get("error") or f"{row['makespan_s']:.1f} in {row['wall_s']:.2f} s"
        print(name, *(f"{key}={row[key]}" for key in Trial._fields), "->", outcome, flush=True)


if __name__ == "__main__":
    main()
