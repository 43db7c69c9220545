"""The files that `harvest solve --output` writes."""

import os
import secrets
import shutil
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from app.cli.report_status import fail
from app.formats.exports import MEDIA_TYPES

JSON = "json"
_SUFFIXES = (*MEDIA_TYPES, JSON)
_STANDARD_INPUT = 0


def suffix_of(file: str) -> str:
    return Path(file).suffix.lower().removeprefix(".")


def check_output(file: str, inputs: Sequence[str]) -> None:
    """Before the solve, so that no search is lost to a slip in a name."""
    try:
        if os.path.isdir(file) or file.endswith(("/", os.sep)):
            fail(f"Cannot write {file}: it is a folder. Name a file, such as plan.xlsx.")
        if suffix_of(file) not in _SUFFIXES:
            fail(f"Cannot tell the format of {file}. End its name with .csv, .xlsx, .geojson or .json.")
        target = Path(os.path.realpath(file))
        if not target.parent.is_dir():
            fail(f"Cannot write {file}: its folder does not exist.")
        if target.exists():
            if any(_is_input(target, source) for source in inputs):
                fail(f"Cannot write {file}: it is an input of this command. Choose another name.")
            if not (target.is_file() and os.access(target, os.W_OK)):
                fail(f"Cannot write {file}: it is read-only, or not an ordinary file.")
        with _draft_beside(target) as draft:
            draft.touch(exist_ok=False)
    except OSError as error:
        fail(cannot_write(file, error))


def write_output(file: str, content: bytes) -> None:
    """Whatever happens, the file has its old content or all of the new. A link is followed."""
    target = Path(os.path.realpath(file))
    with _draft_beside(target) as draft:
        with draft.open("xb") as stream:
            with suppress(OSError):
                shutil.copymode(target, draft)
            stream.write(content)
            stream.flush()
            os.fsync(stream.fileno())
        draft.replace(target)


def cannot_write(file: str, error: OSError) -> str:
    return f"Cannot write {file}: {error.strerror}."


def _is_input(target: Path, source: str) -> bool:
    with suppress(OSError):
        status = os.fstat(_STANDARD_INPUT) if source == "-" else os.stat(source)
        return os.path.samestat(target.stat(), status)
    return False


@contextmanager
def _draft_beside(target: Path) -> Iterator[Path]:
    draft = target.with_name(f".harvest-{secrets.token_hex(6)}.tmp")
    try:
        yield draft
    finally:
        with suppress(OSError):
            draft.unlink()
