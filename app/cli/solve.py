"""The command `harvest solve`."""

import json
from typing import Annotated, Any

import typer

INTERRUPTED_EXIT_CODE = 130


def _text_option(metavar: str, help_text: str) -> Any:
    return typer.Option(metavar=metavar, help=help_text)


def solve(
    file: Annotated[
        str | None, typer.Argument(metavar="[FILE]", help="A request as JSON; - reads standard input.")
    ] = None,
    fields: Annotated[
        str | None,
        _text_option("FILE", "GeoJSON, zipped Shapefile, GeoPackage, KML, KMZ, ISOXML, CSV or XLSX."),
    ] = None,
    harvesters: Annotated[str | None, _text_option("FILE", "CSV or XLSX.")] = None,
    depot: Annotated[str | None, _text_option("LAT,LON", "In degrees, as in 45.75,-0.81.")] = None,
    crs: Annotated[
        str | None, _text_option("NAME", "The files' coordinate system, as in EPSG:25832.")
    ] = None,
    area_unit: Annotated[str | None, _text_option("UNIT", "ha, a, m2, km2, acre or mu.")] = None,
    columns: Annotated[str | None, _text_option("KEY:COLUMN,...", "Which column holds which key.")] = None,
    time_limit: Annotated[float | None, _text_option("SECONDS", "How long to search.")] = None,
    server: Annotated[
        str | None, typer.Option(metavar="URL", help="Solve on this service, such as http://127.0.0.1:8000.")
    ] = None,
    key: Annotated[
        str | None,
        typer.Option("--key", metavar="KEY", envvar="HARVEST_API_KEY", help="The API key for --server."),
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the result object, not a table.")] = False,
) -> None:
    """Plan a harvest, here or on a server. Ctrl-C stops early and prints the best plan so far."""
    from app.cli.report import print_result
    from app.cli.report_status import say
    from app.cli.solve_files import Sources, request_body

    query = {"crs": crs, "area_unit": area_unit, "columns": columns}
    body = request_body(Sources(file, fields, harvesters, depot, time_limit, query))
    if server is None:
        from app.cli.solve_local import solve_locally

        result = solve_locally(body)
    else:
        from app.cli.solve_remote import solve_remotely

        result = solve_remotely(body, server, key)

    if as_json:
        typer.echo(json.dumps(result.model_dump(mode="json"), indent=2))
    else:
        print_result(result)
    if result.solver and result.solver.stopped_by in ("cancelled", None):
        say("Stopped early. This is the best plan so far.")
        raise typer.Exit(INTERRUPTED_EXIT_CODE)
