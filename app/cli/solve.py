"""The command `harvest solve`."""

import re
from typing import Annotated, Any

import typer
from typer.core import TyperCommand

_NUMBER = r"[-+]?[0-9]+([.,][0-9]*)?"
_TIME = r"[0-9]{1,2}:[0-9:]+"
_SPACED_VALUES = {
    "--depot": rf"{_NUMBER}( ?[,;] ?| ){_NUMBER}",
    "--start": rf"[0-9-]+ {_TIME}\S*",
    "--working-hours": rf"{_TIME} ?- ?{_TIME}",
    "--columns": r"(\S.*[,;] )+[a-z_0-9]+[:=]\S+",
}
"""The values that people write with spaces in them, and without quotes."""
_MOST_WORDS = 10


class SolveCommand(TyperCommand):
    """Joins a value that the shell has split at its spaces, as in `--depot 52.74, -13.70`."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        rest, joined = list(args), []
        while rest:
            flag, equals, value = rest[0].partition("=")
            if flag not in _SPACED_VALUES:
                joined.append(rest.pop(0))
                continue
            words = [value, *rest[1:]] if equals else rest[1:]
            length = _value_length(_SPACED_VALUES[flag], words)
            joined += [flag, " ".join(words[:length])] if words else [flag]
            rest = words[length:]
        return super().parse_args(ctx, joined)


def _value_length(pattern: str, words: list[str]) -> int:
    """The most words that together match `pattern`, or else 1. A flag is never one of them."""
    lengths = range(min(len(words), _MOST_WORDS), 1, -1)
    fitting = (length for length in lengths if not any(re.match("-[-a-z]", word) for word in words[:length]))
    return next((length for length in fitting if re.fullmatch(pattern, " ".join(words[:length]))), 1)


def _text_option(metavar: str, help_text: str) -> Any:
    return typer.Option(metavar=metavar, help=help_text)


def solve(
    file: Annotated[
        str | None, typer.Argument(metavar="[FILE]", help="A request as JSON; - reads standard input.")
    ] = None,
    fields: Annotated[
        str | None,
        _text_option("FILE", "GeoJSON, zipped Shapefile, GeoPackage, KML, GML, ISOXML, Telepac or a table."),
    ] = None,
    harvesters: Annotated[str | None, _text_option("FILE", "A table: CSV, XLSX, XLS or ODS.")] = None,
    depot: Annotated[str | None, _text_option("LAT,LON", "In degrees, as in 45.75,-0.81.")] = None,
    start: Annotated[
        str | None, _text_option("TIME", "When the plan starts, as in 2027-07-12T08:00 or 2027-07-12.")
    ] = None,
    timezone: Annotated[
        str | None, _text_option("NAME", "The zone of all times, as in Europe/Berlin.")
    ] = None,
    working_hours: Annotated[
        list[str] | None, _text_option("FROM-TO", "Each day's hours, as in 08:00-20:00. Repeatable.")
    ] = None,
    crs: Annotated[
        str | None, _text_option("NAME", "The files' coordinate system, as in EPSG:25832.")
    ] = None,
    area_unit: Annotated[str | None, _text_option("UNIT", "ha, a, m2, km2, acre or mu.")] = None,
    columns: Annotated[str | None, _text_option("KEY:COLUMN,...", "Which column holds which key.")] = None,
    encoding: Annotated[
        str | None, _text_option("NAME", "Of text that is not Unicode, as in windows-1250.")
    ] = None,
    date_order: Annotated[str | None, _text_option("ORDER", "Of the files' dates: dmy, mdy or ymd.")] = None,
    layer: Annotated[
        str | None, _text_option("NAME,...", "The layers or sheets to read of --fields.")
    ] = None,
    harvester_layer: Annotated[
        str | None, _text_option("NAME,...", "The sheets to read of --harvesters.")
    ] = None,
    time_limit: Annotated[float | None, _text_option("SECONDS", "How long to search.")] = None,
    when_short: Annotated[
        str | None, _text_option("RULE", "What to keep when not all fits: most_fields or most_area.")
    ] = None,
    promptness: Annotated[
        float | None,
        _text_option("SHARE", "The extra machine time allowed for cutting ripe fields sooner, as in 0.02."),
    ] = None,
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
    query |= {"encoding": encoding, "date_order": date_order, "layer": layer}
    options = {"time_limit_s": time_limit, "when_short": when_short, "promptness": promptness}
    sources = Sources(
        file, fields, harvesters, depot, options, query, start, timezone, working_hours or (), harvester_layer
    )
    interruption, solved = Interruption(), None
    try:
        body = request_body(sources)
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
