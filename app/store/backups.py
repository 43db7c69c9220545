"""Copies a SQLite file while the service goes on writing to it."""

import os
import sqlite3
import sys
import tempfile
from contextlib import closing
from pathlib import Path

import sqlalchemy as sa

from app.store.portability import make_portable

_SIDE_FILES = ("-wal", "-shm", "-journal")


class BackupError(Exception):
    """A backup failed. The message names the cause and the fix."""


def back_up(live: Path, target: Path) -> int:
    """Returns how many schedules the copy holds. `target` changes only once the copy is whole and checked."""
    live, target = live.resolve(), target.resolve()
    try:
        _check_paths(live, target)
        handle, draft = tempfile.mkstemp(prefix=f".{target.name}.", suffix=".part", dir=target.parent)
        # Windows neither renames nor deletes a file that is open.
        os.close(handle)
        try:
            count = _copy(live, Path(draft))
            _sync(Path(draft), os.O_RDWR)
            os.replace(draft, target)
        finally:
            for ending in ("", *_SIDE_FILES):
                Path(draft + ending).unlink(missing_ok=True)
        if sys.platform != "win32":  # There a folder cannot be opened.
            _sync(target.parent, os.O_RDONLY)
    except OSError as error:
        raise BackupError(
            f"Cannot write {target}: {error.strerror}. Close it if it is open, or choose another place."
        ) from error
    except (sqlite3.Error, sa.exc.DBAPIError) as error:
        cause = getattr(error, "orig", error)
        raise BackupError(
            f"Cannot copy {live}: {cause}. Check HARVEST_DATABASE_URL, and the room on the disk."
        ) from error
    return count


def _check_paths(live: Path, target: Path) -> None:
    if not live.is_file():
        raise BackupError(
            f"There is no database at {live}. Run this in the service's folder, or set HARVEST_DATABASE_URL."
        )
    is_side_file = target in [Path(f"{live}{ending}") for ending in _SIDE_FILES]
    if is_side_file or (target.exists() and target.samefile(live)):
        raise BackupError(f"{target} belongs to the live database. Name another file.")
    if target.exists() and not target.is_file():
        raise BackupError(f"{target} is not a file. Name one, such as backups/harvest.db.")
    if Path(f"{target}-wal").exists():
        raise BackupError(f"{target} has a -wal file beside it, so it may be in use. Name another file.")


def _copy(live: Path, draft: Path) -> int:
    with (
        closing(sqlite3.connect(live, timeout=30)) as source,
        closing(sqlite3.connect(draft, isolation_level=None)) as copy,
    ):
        # In one step it reads one snapshot, which in WAL mode holds up no writer.
        source.backup(copy)
        copy.execute("PRAGMA journal_mode=DELETE")
        if (verdict := copy.execute("PRAGMA quick_check(1)").fetchone()[0]) != "ok":
            raise BackupError(f"{live} is damaged ({verdict}). Restore an earlier backup.")
        # The live file may belong to an earlier release that is still running.
        make_portable(sa.create_engine(sa.URL.create("sqlite", database=str(draft)), poolclass=sa.NullPool))
        # No worker of the original serves the copy, so its running jobs can be requeued at once.
        copy.execute("DELETE FROM workers")
        copy.execute("UPDATE schedules SET starts = 0 WHERE status = 'running'")
        return int(copy.execute("SELECT count(*) FROM schedules").fetchone()[0])


def _sync(path: Path, access: int) -> None:
    handle = os.open(path, access)
    try:
        os.fsync(handle)
    finally:
        os.close(handle)
