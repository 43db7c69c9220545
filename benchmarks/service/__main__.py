"""Measures the running service and writes docs/service-benchmarks.md."""

import argparse
import sys
import time
from dataclasses import asdict
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest

from benchmarks import store
from benchmarks.service.measurement import Setup
from benchmarks.service.page import DATABASES, PARTS, shown, write_page


def main() -> int:
    arguments = _parse_arguments()
    try:
        missed = sum(_run(name, arguments) for name in (() if arguments.render else arguments.parts or PARTS))
    except (pytest.skip.Exception, pytest.fail.Exception) as missing:
        sys.exit(f"Cannot measure: {missing}. With --database sqlite, no Postgres is needed.")
    write_page(arguments.results, arguments.docs)
    return 1 if missed else 0


def _run(name: str, arguments: argparse.Namespace) -> int:
    """Returns the number of targets missed."""
    results, missed, began = store.Results(store.circumstances(scale=arguments.scale)), 0, time.monotonic()
    databases = [arguments.database] if arguments.database else list(DATABASES)
    # Compiling and drawing are the same on either database.
    for database in databases[:1] if name in ("start", "drawing") else databases:
        with TemporaryDirectory(prefix="harvest-bench-") as folder:
            for figure in PARTS[name][1](Setup(database, Path(folder), arguments.scale)):
                print(f"{name:9}{database:9}{figure.measure}: {shown(figure)}", flush=True)
                results.rows.append({"database": database, **asdict(figure)})
                missed += figure.is_missed
    results.about["took_s"] = round(time.monotonic() - began)
    store.save(arguments.results, f"service-{name}", results)
    return missed


def _parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.service", description=__doc__)
    add = parser.add_argument
    add("parts", nargs="*", metavar="PART", help=f"of {', '.join(PARTS)}; default all")
    add("--database", choices=DATABASES, help="default both")
    add("--scale", type=float, default=1.0, help="multiplies every count and duration, for a quick check")
    add("--render", action="store_true", help="only write the page, from the stored results")
    add("--results", type=Path, default=store.RESULTS, help="the folder of results")
    add("--docs", type=Path, default=store.DOCS, help="the folder of the page")
    arguments = parser.parse_args()
    if unknown := [name for name in arguments.parts if name not in PARTS]:
        parser.error(f"there is no part {unknown[0]}; choose from {', '.join(PARTS)}")
    if not 0 < arguments.scale <= 100:
        parser.error("--scale must be above 0, and at most 100")
    return arguments


if __name__ == "__main__":
    sys.exit(main())
