"""The command `harvest solve`."""

import json
import sys
from pathlib import Path
from typing import Annotated

import typer

INTERRUPTED_EXIT_CODE = 130


def solve(
    file: Annotated[str, typer.Argument(metavar="FILE", help="A request as JSON; - reads standard input.")],
    server: Annotated[
        str | None, typer.Option(metavar="URL", help="Solve on this service, such as http://127.0.0.1:8000.")
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the result object, not a table.")] = False,
) -> None:
    """Plan a harvest, here or on a server. Ctrl-C stops early and prints the best plan so far."""
    from app.cli.report import print_result
    from app.cli.report_status import fail, say

    try:
        body = sys.stdin.buffer.read() if file == "-" else Path(file).read_bytes()
    except OSError as error:
        fail(f"Cannot read {file}: {error.strerror}.")

    if server is None:
        from app.cli.solve_local import solve_locally

        result = solve_locally(body)
    else:
        from app.cli.solve_remote import solve_remotely

        result = solve_remotely(body, server)

    if as_json:
        typer.echo(json.dumps(result.model_dump(mode="json"), indent=2))
    else:
        print_result(result)
    if result.solver.stopped_by in ("cancelled", None):
        say("Stopped early. This is the best plan so far.")
        raise typer.Exit(INTERRUPTED_EXIT_CODE)
