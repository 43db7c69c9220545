"""Kills a frozen worker that blocks all others by holding SQLite's write lock.

A supervisor uses `FreezeDetector` on its child. A worker with no supervisor runs this module as a child of
its own, so it must stay small. Frozen means stopped by a signal, a state that Windows does not have.
"""

import json
import math
import os
import signal
import sqlite3
import subprocess
import sys
import time
from contextlib import closing, suppress
from datetime import UTC, datetime
from pathlib import Path

from app.processes import Child, stop_with_parent

_GRACE_S = 2
_LOCK_WAIT_S = 3


class FreezeDetector:
    def __init__(self, pid: int, sqlite_path: str | None, timeout_s: float = math.inf) -> None:
        self._pid = pid
        self._sqlite_path = sqlite_path
        self._timeout_s = timeout_s
        self._last_seen_running = time.monotonic()

    def reason_to_kill(self) -> str | None:
        """Call about once a second. A frozen process that blocks nobody gets `timeout_s` to resume."""
        if not _is_stopped(self._pid):
            self._last_seen_running = time.monotonic()
            return None
        frozen_s = time.monotonic() - self._last_seen_running
        if frozen_s >= self._timeout_s:
            return f"it has been frozen for {frozen_s:.0f} s"
        if frozen_s >= _GRACE_S and self._is_database_locked() and _is_stopped(self._pid):
            return "it is frozen, and the database is locked"
        return None

    def _is_database_locked(self) -> bool:
        if self._sqlite_path is None:
            return False
        try:
            with closing(sqlite3.connect(self._sqlite_path, timeout=_LOCK_WAIT_S)) as connection:
                connection.execute("BEGIN IMMEDIATE")
        except sqlite3.Error as error:
            return error.sqlite_errorcode & 0xFF == sqlite3.SQLITE_BUSY
        return False


def start_guard(sqlite_path: str, worker_id: str) -> Child | None:
    """Guards the calling process. The guard stops when its pipe closes, so keep the returned object."""
    if sys.platform == "win32":
        return None
    return Child("app.jobs.freeze_guard", str(os.getpid()), sqlite_path, worker_id)


def _is_stopped(pid: int) -> bool:
    if sys.platform == "win32":
        return False
    with suppress(OSError):
        if sys.platform == "linux":
            return Path(f"/proc/{pid}/stat").read_bytes().rpartition(b") ")[2].startswith(b"T")
        return subprocess.run(["ps", "-o", "stat=", "-p", str(pid)], capture_output=True).stdout[:1] == b"T"
    return False


def _log(message: str) -> None:
    now = datetime.now(UTC).isoformat(timespec="milliseconds")
    line = {"time": now, "level": "warning", "logger": "app.jobs.freeze_guard", "process": os.getpid()}
    with suppress(OSError):
        print(message if sys.stderr.isatty() else json.dumps(line | {"message": message}), file=sys.stderr)


def _guard_parent(pid: int, sqlite_path: str, worker_id: str) -> None:
    if sys.platform == "win32":
        return
    stop_with_parent()
    detector = FreezeDetector(pid, sqlite_path)
    while True:
        time.sleep(1)
        if (reason := detector.reason_to_kill()) and os.getppid() == pid:
            # The kill closes our pipe, which must not end us yet.
            signal.signal(signal.SIGTERM, signal.SIG_IGN)
            os.kill(pid, signal.SIGKILL)
            _log(f"Killed worker {worker_id}, as {reason}.")
            # The other workers were blocked too, so they have not begun to count its missed beats.
            with closing(sqlite3.connect(sqlite_path, timeout=30)) as connection, connection:
                connection.execute("DELETE FROM workers WHERE id = ?", [worker_id])
            return


if __name__ == "__main__":
    _guard_parent(int(sys.argv[1]), sys.argv[2], sys.argv[3])
