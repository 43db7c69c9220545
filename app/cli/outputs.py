"""Writes the plan of `harvest solve` to the `--output` files and to standard output."""

import json
import os
import secrets
import shutil
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import cast

from app.cli.console import fail, say
from app.cli.report import RequestFacts, print_result
from app.formats.exporters import MEDIA_TYPES, Suffix
from app.schemas.result import Result
from app.schemas.validation.json_text import read_json

JSON = "json"
_SUFFIXES = (*MEDIA_TYPES, JSON)
_STANDARD_INPUT = 0


class ExportError(Exception):
    """An export could not be fetched. The message says why."""


@dataclass(frozen=True)
class SolveOutcome:
    result: Result
    was_stopped: bool
    export: Callable[[Suffix], bytes]


def output_plan(solved: SolveOutcome, body: bytes, files: Sequence[str], as_json: bool) -> bool:
    """Returns False if any output failed, after trying all. Files come first, as a pipe may close."""
    errors = {file: _write(file, solved) for file in files}
    was_printed = _print(solved.result, body, as_json)
    for file, message in errors.items():
        say(message or f"Wrote {file}")
    return was_printed and not any(errors.values())


def _write(file: str, solved: SolveOutcome) -> str | None:
    suffix = suffix_of(file)
    try:
        content = _json(solved.result).encode() if suffix == JSON else solved.export(cast(Suffix, suffix))
        write_output(file, content)
    except OSError as error:
        return cannot_write(file, error)
    except ExportError as error:
        return f"Cannot write {file}: {error}"
    return None


def _print(result: Result, body: bytes, as_json: bool) -> bool:
    try:
        if as_json:
            print(_json(result), end="", flush=True)
        else:
            print_result(result, RequestFacts.of(read_json(body)))
    except OSError as error:
        # Python would otherwise try again as it exits, and print the error's trace.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if not isinstance(error, BrokenPipeError):
            say(f"Cannot print the plan: {error.strerror}.")
        return False
    return True


def _json(result: Result) -> str:
    return json.dumps(result.model_dump(mode="json"), indent=2) + "\n"


def suffix_of(file: str) -> str:
    return Path(file).suffix.lower().removeprefix(".")


def check_output(file: str, inputs: Sequence[str]) -> None:
    """Exits if the file cannot be written. Call it before the solve, so that a typo wastes no search."""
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
        with _temporary_file_beside(target) as draft:
            draft.touch(exist_ok=False)
    except OSError as error:
        fail(cannot_write(file, error))


def write_output(file: str, content: bytes) -> None:
    """Replaces the file atomically. A symbolic link is followed."""
    target = Path(os.path.realpath(file))
    with _temporary_file_beside(target) as draft:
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
def _temporary_file_beside(target: Path) -> Iterator[Path]:
    draft = target.with_name(f".harvest-{secrets.token_hex(6)}.tmp")
    try:
        yield draft
    finally:
        with suppress(OSError):
            draft.unlink()
