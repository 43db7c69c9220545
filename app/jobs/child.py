"""A worker process that another process starts and looks after."""

import logging
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress

from app.jobs.guard import FreezeWatch

logger = logging.getLogger(__name__)

STOP_TIMEOUT_S = 5
RELIEF = "relief"

_LOOK_INTERVAL_S = 0.1
_LOOKS_PER_FREEZE_CHECK = 10
# A worker's job goes to another long before this. A relief's job has nobody else to go to.
_FROZEN_PATIENCE_S, _FROZEN_RELIEF_PATIENCE_S = 60, 8


def run_child(
    worker_id: str,
    sqlite_path: str | None,
    stopping: threading.Event,
    is_migrated: Callable[[], bool] = lambda: True,
    *,
    is_relief: bool = False,
) -> int:
    """Returns its exit code. It leaves when `stopping` is set, and when this process ends in any way."""
    # -P keeps a folder named `app` in the working directory from shadowing ours.
    command = [sys.executable, "-P", "-m", "app.jobs", worker_id, *[RELIEF] * is_relief]
    # In a process group of its own it misses the terminal's Ctrl-C, and is stopped in order from here.
    with subprocess.Popen(command, stdin=subprocess.PIPE, bufsize=0, process_group=0) as process:
        patience_s = _FROZEN_RELIEF_PATIENCE_S if is_relief else _FROZEN_PATIENCE_S
        watch = FreezeWatch(process.pid, sqlite_path, patience_s)
        go_ahead, looks = process.stdin, 0
        while process.poll() is None:
            if go_ahead is not None and is_migrated():
                with suppress(BrokenPipeError):
                    go_ahead.write(b"\n")
                go_ahead = None
            looks += 1
            if stopping.wait(_LOOK_INTERVAL_S):
                _stop(process)
            elif looks % _LOOKS_PER_FREEZE_CHECK == 0 and (reason := watch.reason_to_kill()):
                logger.warning("Killing worker %s, as %s.", worker_id, reason)
                process.kill()
    return process.returncode


def _stop(process: "subprocess.Popen[bytes]") -> None:
    process.terminate()
    try:
        process.wait(STOP_TIMEOUT_S)
    except subprocess.TimeoutExpired:
        process.kill()
