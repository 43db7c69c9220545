"""The process that `sandbox` starts. Its input is a line of JSON with the query, and then the file."""

import json
import sys
from contextlib import suppress

from app.formats import sandbox
from app.formats.errors import OversizedFile
from app.formats.options import ImportOptions
from app.schemas.errors import InvalidInput
from app.schemas.imports import ImportQuery


def main(subject: str) -> int:
    _limit_resources()
    from app.formats.reading import read_fields, read_harvesters

    options = ImportOptions.from_query(ImportQuery.model_validate_json(sys.stdin.buffer.readline()))
    read = read_fields if subject == "fields" else read_harvesters
    try:
        sys.stdout.write(read(sys.stdin.buffer.read(), options).model_dump_json())
    except InvalidInput as refusal:
        json.dump([error.model_dump() for error in refusal.errors], sys.stdout)
        return (
            sandbox.OVERSIZED_EXIT_CODE if isinstance(refusal, OversizedFile) else sandbox.REFUSED_EXIT_CODE
        )
    return 0


def _limit_resources() -> None:
    if sys.platform == "win32":
        return
    import resource

    # The limit on processor time ends a reader whose parent was killed.
    for kind, most in (
        (resource.RLIMIT_DATA, sandbox.MEMORY_LIMIT_BYTES),
        (resource.RLIMIT_FSIZE, sandbox.MEMORY_LIMIT_BYTES),
        (resource.RLIMIT_CPU, 2 * sandbox.TIME_LIMIT_S),
        (resource.RLIMIT_CORE, 0),
    ):
        # It fails where the system's own limit is lower already.
        with suppress(ValueError):
            resource.setrlimit(kind, (most, most))


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]))
