"""Imports an untrusted file in a child process with limits on time and memory. Also that child's program."""

import json
import logging
import os
import subprocess
import sys
from contextlib import suppress
from tempfile import TemporaryDirectory
from typing import Literal

from app.formats.importers.report import OversizedFile, UnreadableFile
from app.formats.options import ImportOptions
from app.processes import run_child
from app.schemas.errors import ErrorDetail, InvalidInput
from app.schemas.imports import ImportQuery

logger = logging.getLogger(__name__)

Subject = Literal["fields", "harvesters"]

TIME_LIMIT_S = 60
MEMORY_LIMIT_BYTES = 2 * 1024**3
REFUSED_EXIT_CODE = 65
OVERSIZED_EXIT_CODE = 66

# The reader needs none of the service's settings, and some are secret.
_INHERITED_VARIABLES = ("PATH", "PYTHONHOME", "LD_LIBRARY_PATH", "HOME", "SYSTEMROOT", "PROJ_DATA")
_FIXED_VARIABLES = {"PROJ_NETWORK": "OFF", "OPENBLAS_NUM_THREADS": "1", "PYTHONUTF8": "1"}


def import_file(
    subject: Subject, data: bytes, query: ImportQuery, time_limit_s: float = TIME_LIMIT_S
) -> bytes:
    """Returns the answer as JSON, or raises `InvalidInput`."""
    environment = {name: os.environ[name] for name in _INHERITED_VARIABLES if name in os.environ}
    with TemporaryDirectory(prefix="harvest-import-", ignore_cleanup_errors=True) as folder:
        try:
            reader = run_child(
                __name__,
                subject,
                data=query.model_dump_json(exclude_none=True).encode() + b"\n" + data,
                timeout_s=time_limit_s,
                environment=environment | _FIXED_VARIABLES | {"TMPDIR": folder},
                folder=folder,
            )
        except subprocess.TimeoutExpired:
            cause = f"The file was not read within {time_limit_s:g} s. Export it again, or split it."
            raise UnreadableFile(cause) from None
    if reader.returncode == 0:
        return reader.stdout
    if reader.returncode == OVERSIZED_EXIT_CODE:
        raise OversizedFile(json.loads(reader.stdout)[0]["detail"])
    if reader.returncode == REFUSED_EXIT_CODE:
        raise InvalidInput(ErrorDetail(**error) for error in json.loads(reader.stdout))
    logger.warning("A file's reader ended with code %d: %r", reader.returncode, reader.stderr[-2000:])
    raise UnreadableFile(
        "The file is damaged, or needs too much memory to read. Export it again, or split it."
    )


def _child_main(subject: str) -> int:
    """Standard input holds the query as a line of JSON, and then the file."""
    _limit_resources()
    from app.formats.importers.pipeline import import_items
    from app.formats.importers.registry import ITEM_KINDS

    options = ImportOptions.from_query(ImportQuery.model_validate_json(sys.stdin.buffer.readline()))
    try:
        answer = import_items(ITEM_KINDS[subject], sys.stdin.buffer.read(), options)
    except InvalidInput as refusal:
        json.dump([error.model_dump() for error in refusal.errors], sys.stdout)
        return OVERSIZED_EXIT_CODE if isinstance(refusal, OversizedFile) else REFUSED_EXIT_CODE
    sys.stdout.write(answer.model_dump_json())
    return 0


def _limit_resources() -> None:
    if sys.platform == "win32":
        return
    import resource

    # The limit on processor time ends a reader whose parent was killed.
    for kind, limit in (
        (resource.RLIMIT_DATA, MEMORY_LIMIT_BYTES),
        (resource.RLIMIT_FSIZE, MEMORY_LIMIT_BYTES),
        (resource.RLIMIT_CPU, 2 * TIME_LIMIT_S),
        (resource.RLIMIT_CORE, 0),
    ):
        # It fails where the system's own limit is lower already.
        with suppress(ValueError):
            resource.setrlimit(kind, (limit, limit))


if __name__ == "__main__":
    sys.exit(_child_main(sys.argv[1]))
