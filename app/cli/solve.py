"""The command `harvest solve`."""

from typing import Annotated, Any

import typer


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
    output: Annotated[
        list[str] | None,
        typer.Option(
            "--output", "-o", metavar="FILE", help="Write a .csv, .xlsx, .geojson or .json file. Repeatable."
        ),
    ] = None,
    server: Annotated[
        str | None, typer.Option(metavar="URL", help="Solve on this service, such as http://127.0.0.1:8000.")
    ] = None,
    key: Annotated[
        str | None,
        typer.Option("--key", metavar="KEY", envvar="HARVEST_API_KEY", help="The API key for --server."),
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the result object, not a table.")] = False,
) -> None:
    """Plan a harvest, here or on a server. Ctrl-C stops early and keeps the best plan so far."""
    from app.cli.console import INTERRUPTED_EXIT_CODE, NO_PLAN_MESSAGE, Interruption, say
    from app.cli.outputs import check_output, output_plan
    from app.cli.solve_input import Sources, request_body

    for name in output or ():
        check_output(name, [source for source in (file, fields, harvesters) if source is not None])
    query = {"crs": crs, "area_unit": area_unit, "columns": columns}
    interruption, solved = Interruption(), None
    try:
        body = request_body(Sources(file, fields, harvesters, depot, time_limit, query))
        with interruption.listening():
            if server is None:
                from app.cli.solve_local import solve_locally

                solved = solve_locally(body, interruption)
            else:
                from app.cli.solve_remote import solve_remotely

                solved = solve_remotely(body, server, key, interruption)
            succeeded = output_plan(solved, body, output or (), as_json)
    except KeyboardInterrupt:
        say(NO_PLAN_MESSAGE if solved is None else "Stopped before all was written. No file is half-written.")
        raise typer.Exit(INTERRUPTED_EXIT_CODE) from None
    if solved.was_stopped:
        say("Stopped early. This is the best plan so far.")
    raise typer.Exit(1 if not succeeded else INTERRUPTED_EXIT_CODE if solved.was_stopped else 0)
