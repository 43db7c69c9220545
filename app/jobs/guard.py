"""Ends a frozen worker that would stop all others, by holding SQLite's one write lock.

A supervisor asks `FreezeWatch` about its child. A worker that has none runs this file as its own child, which
is why it imports only the standard library.
"""

import json
import math
import os
import select
import signal
import sqlite3
import subprocess
import sys
import time
from contextlib import closing, suppress
from datetime import UTC, datetime
from pathlib import Path

_GRACE_S = 2
_LOCK_WAIT_S = 3


class FreezeWatch:
    def __init__(self, pid: int, sqlite_path: str | None, patience_s: float = math.inf) -> None:
        self._pid = pid
        self._sqlite_path = sqlite_path
        self._patience_s = patience_s
        self._awake_at = time.monotonic()

    def reason_to_kill(self) -> str | None:
        """Ask about once a second. A frozen process that is in nobody's way gets `patience_s` to thaw."""
        if not _is_stopped(self._pid):
            self._awake_at = time.monotonic()
            return None
        frozen_s = time.monotonic() - self._awake_at
        if frozen_s >= self._patience_s:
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


def start_guard(sqlite_path: str, worker_id: str) -> "subprocess.Popen[bytes]":
    """The guard leaves when its standard input closes, so keep the returned object."""
    command = [sys.executable, "-I", "-S", __file__, str(os.getpid()), sqlite_path, worker_id]
    # In a session of its own it is not stopped with the worker's group, as by Ctrl-Z.
    return subprocess.Popen(command, stdin=subprocess.PIPE, start_new_session=True)


def _is_stopped(pid: int) -> bool:
    with suppress(OSError):
        if sys.platform == "linux":
            return Path(f"/proc/{pid}/stat").read_bytes().rpartition(b") ")[2].startswith(b"T")
        return subprocess.run(["ps", "-o", "stat=", "-p", str(pid)], capture_output=True).stdout[:1] == b"T"
    return False


def _log(message: str) -> None:
    now = datetime.now(UTC).isoformat(timespec="milliseconds")
    line = {"time": now, "level": "warning", "logger": "app.jobs.guard", "process": os.getpid()}
    with suppress(OSError):
        print(message if sys.stderr.isatty() else json.dumps(line | {"message": message}), file=sys.stderr)


def _guard_parent(pid: int, sqlite_path: str, worker_id: str) -> None:
    watch = FreezeWatch(pid, sqlite_path)
    while not select.select([sys.stdin], [], [], 1)[0]:
        if (reason := watch.reason_to_kill()) and os.getppid() == pid:
            os.kill(pid, signal.SIGKILL)
            _log(f"Killed worker {worker_id}, as {reason}.")
            # The others were held up too, so they have not begun to count its silence.
            with closing(sqlite3.connect(sqlite_path, timeout=30)) as connection, connection:
                connection.execute("DELETE FROM workers WHERE id = ?", [worker_id])
            return


if __name__ == "__main__":
    _guard_parent(int(sys.argv[1]), sys.argv[2], sys.argv[3])
