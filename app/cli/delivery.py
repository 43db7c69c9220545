"""Hands a plan over: into files, and onto standard output."""

import json
import os
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, cast

from app.cli.outputs import JSON, cannot_write, suffix_of, write_output
from app.cli.report import print_result
from app.cli.report_status import say
from app.formats.exports import Suffix
from app.schemas.json_text import read_json
from app.schemas.result import Result


class ExportError(Exception):
    """Says why a file's content is not to be had."""


@dataclass(frozen=True)
class Solved:
    result: Result
    was_stopped: bool
    export: Callable[[Suffix], bytes]


def deliver(solved: Solved, body: bytes, files: Sequence[str], as_json: bool) -> bool:
    """False if anything failed. The rest is still delivered, the files first, as a pipe may close."""
    faults = {file: _write(file, solved) for file in files}
    was_printed = _print(solved.result, body, as_json)
    for file, fault in faults.items():
        say(fault or f"Wrote {file}")
    return was_printed and not any(faults.values())


def _write(file: str, solved: Solved) -> str | None:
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
            print_result(result, _field_names(body))
    except OSError as error:
        # Python would otherwise try again as it exits, and print the error's trace.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if not isinstance(error, BrokenPipeError):
            say(f"Cannot print the plan: {error.strerror}.")
        return False
    return True


def _json(result: Result) -> str:
    return json.dumps(result.model_dump(mode="json"), indent=2) + "\n"


def _field_names(body: bytes) -> dict[str, str]:
    """The body has been accepted as a request."""
    request: Any = read_json(body)
    return {str(field["id"]): field["name"] for field in request["fields"] if field.get("name")}
