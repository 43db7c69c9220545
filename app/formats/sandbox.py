"""Reads an untrusted file in a process of its own, which may crash, hang or swell without harm."""

import json
import logging
import os
import subprocess
import sys
from tempfile import TemporaryDirectory
from typing import Literal

from app.formats.errors import OversizedFile, UnreadableFile
from app.schemas.errors import ErrorDetail, InvalidInput
from app.schemas.imports import ImportQuery

logger = logging.getLogger(__name__)

Subject = Literal["fields", "harvesters"]

TIME_LIMIT_S = 60
MEMORY_LIMIT_BYTES = 2 * 1024**3
REFUSED_EXIT_CODE = 65
OVERSIZED_EXIT_CODE = 66

# The reader needs none of the service's settings, and some are secret.
_INHERITED = ("PATH", "PYTHONPATH", "PYTHONHOME", "LD_LIBRARY_PATH", "HOME", "SYSTEMROOT", "PROJ_DATA")
_FIXED = {"PROJ_NETWORK": "OFF", "OPENBLAS_NUM_THREADS": "1", "PYTHONUTF8": "1"}


def import_file(
    subject: Subject, data: bytes, query: ImportQuery, time_limit_s: float = TIME_LIMIT_S
) -> bytes:
    """Returns the answer as JSON, or raises `InvalidInput`."""
    command = [sys.executable, "-P", "-m", "app.formats.sandboxed", subject]
    environment = {name: os.environ[name] for name in _INHERITED if name in os.environ} | _FIXED
    with TemporaryDirectory(prefix="harvest-import-") as folder:
        try:
            reader = subprocess.run(
                command,
                input=query.model_dump_json(exclude_none=True).encode() + b"\n" + data,
                capture_output=True,
                timeout=time_limit_s,
                cwd=folder,
                env=environment | {"TMPDIR": folder},
                check=False,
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
