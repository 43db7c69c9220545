"""Runs the paper's experiments and writes docs/paper.md."""

import argparse
import time
from pathlib import Path

from benchmarks import store
from benchmarks.paper.experiments import SECTIONS


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.paper", description=__doc__)
    parser.add_argument("sections", nargs="*", metavar="SECTION", help=f"of {', '.join(SECTIONS)}")
    parser.add_argument("--runs", type=int, help="runs of each case, in place of the section's own number")
    parser.add_argument("--resume", action="store_true", help="keep the stored cases, and run the others")
    parser.add_argument("--render", action="store_true", help="only write the page, from the stored results")
    parser.add_argument("--results", type=Path, default=store.RESULTS, help="the folder of results")
    parser.add_argument("--docs", type=Path, default=store.DOCS, help="the folder of the page")
    arguments = parser.parse_args()
    if unknown := set(arguments.sections) - set(SECTIONS):
        parser.error(f"there is no section {min(unknown)}; choose from {', '.join(SECTIONS)}")
    if arguments.runs is not None and arguments.runs < 1:
        parser.error("--runs must be 1 or more")
    for name in [] if arguments.render else arguments.sections or SECTIONS:
        _run_section(name, arguments.runs or SECTIONS[name].runs, arguments.resume, arguments.results)

    from benchmarks.paper.page import write_page

    write_page(arguments.results, arguments.docs)


def _run_section(name: str, runs: int, resume: bool, folder: Path) -> None:
    section, results = SECTIONS[name], store.load(folder, f"paper-{name}")
    if not resume or results.about.get("runs") != runs:
        results = store.Results(store.circumstances(runs=runs))
    for case in section.cases:
        if not results.where(**case):
            began = time.process_time()
            results.rows.append(case | section.measure(runs, **case))
            store.save(folder, f"paper-{name}", results)
            print(name, *case.values(), f"{time.process_time() - began:.1f} s of CPU", flush=True)


if __name__ == "__main__":
    main()
