"""Runs the released commit beside the present code, from a copy that Git exports."""

import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.instances import Request, load_request
from benchmarks.store import ROOT, Row

COMMIT = "887706b"


def folder() -> Path:
    """It stays in one place, as Numba would compile the kernels again in another."""
    cache = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
    return cache / "harvest-scheduler" / f"commit-{COMMIT}"


def prepare() -> None:
    """Exports the commit and compiles its kernels, the first time."""
    if folder().exists():
        return
    command = ["git", "archive", COMMIT, "app", "solver", "examples"]
    archive = subprocess.run(command, cwd=ROOT, capture_output=True)
    if archive.returncode:
        sys.exit(f"Git cannot export commit {COMMIT}. Fetch the whole history, or pass --peer-seeds 0.")
    folder().parent.mkdir(parents=True, exist_ok=True)
    draft = Path(tempfile.mkdtemp(dir=folder().parent))
    subprocess.run(["tar", "-x", "-C", draft], input=archive.stdout, check=True)
    draft.rename(folder())
    list(timed_plan(load_request("uniform-30x3") | {"options": {"max_evaluations": 100}}))


def timed_plan(body: Request) -> Iterator[Row]:
    """As `product.timed_plan`, on one thread."""
    command = [sys.executable, "-m", "benchmarks.product"]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(map(str, (folder(), ROOT)))}
    pipe = subprocess.PIPE
    with subprocess.Popen(command, cwd=folder(), env=environment, stdin=pipe, stdout=pipe) as child:
        assert child.stdin
        assert child.stdout
        child.stdin.write(json.dumps(body).encode())
        child.stdin.close()
        yield from map(json.loads, child.stdout)
    if child.returncode:
        raise RuntimeError(f"commit {COMMIT} ended with exit code {child.returncode}")
