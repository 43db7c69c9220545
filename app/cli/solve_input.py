"""Builds the request of `harvest solve` from a JSON file, files of fields and harvesters, or both."""

import json
import math
import re
import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from app.cli.console import fail, say
from app.formats.importers.sandbox import Subject, import_file
from app.schemas.calendar import Calendar, read_time
from app.schemas.errors import InvalidInput
from app.schemas.imports import ImportQuery, read_columns
from app.schemas.request import TIME_KEYS, CropField, Harvester
from app.schemas.validation.error_messages import model_errors, path_name, raise_if_any
from app.schemas.validation.json_text import json_errors, read_json

_HARVESTER_KEYS = Harvester.model_fields.keys() - CropField.model_fields.keys()
_HARVESTER_PREFIX = "harvester_"
_CALENDAR_FLAGS = {"start_at": "--start", "timezone": "--timezone", "working_hours": "--working-hours"}
_IMPORT_SUFFIXES = {
    *(".csv", ".ods", ".xls", ".xlsx"),
    *(".geojson", ".gml", ".gpkg", ".kml", ".kmz", ".shp", ".xml", ".zip"),
}


@dataclass(frozen=True)
class Sources:
    """The files and flags that a request is built from."""

    request: str | None
    fields: str | None
    harvesters: str | None
    depot: str | None
    options: Mapping[str, object]
    """By the keys of a request's `options`. None where the flag is not given, as in `query`."""
    query: Mapping[str, str | None]
    start: str | None = None
    timezone: str | None = None
    working_hours: Sequence[str] = ()
    harvester_layer: str | None = None


def request_body(sources: Sources) -> bytes:
    """Returns the request as JSON. Each flag replaces its part of the request file."""
    query = _checked_query(sources)
    given = {"--fields": sources.fields, "--harvesters": sources.harvesters, "--depot": sources.depot}
    missing = [flag for flag, value in given.items() if value is None]
    if sources.request is None and missing:
        fail(f"Give a request FILE, or --fields, --harvesters and --depot. Missing: {', '.join(missing)}.")
    if sources.request is not None and Path(sources.request).suffix.lower() in _IMPORT_SUFFIXES:
        fail(f"FILE is a request in JSON. Give {sources.request} with --fields or --harvesters.")
    body = b"{}" if sources.request is None else _read(sources.request)
    options, calendar = _without_none(sources.options), _calendar_keys(sources)
    if len(missing) == len(given) and not (options or calendar):
        return body
    request = _parse(body)
    if calendar:
        request["calendar"] = _calendar(request.get("calendar"), calendar)
    has_calendar = request.get("calendar") is not None
    if sources.fields is not None:
        request["fields"] = _import("fields", sources.fields, query, has_calendar)
    if sources.harvesters is not None:
        layer = sources.harvester_layer or (query.layer if sources.fields is None else None)
        own_query = query.model_copy(update={"layer": layer})
        request["harvesters"] = _import("harvesters", sources.harvesters, own_query, has_calendar)
    if sources.depot is not None:
        request["depot"] = _depot(sources.depot, request.get("fields"), query.crs)
    if options and isinstance(own_options := request.get("options", {}), dict):
        request["options"] = own_options | options
    return json.dumps(request, separators=(",", ":")).encode()


def _without_none(values: Mapping[str, object]) -> dict[str, object]:
    return {key: value for key, value in values.items() if value is not None}


def _calendar_keys(sources: Sources) -> dict[str, object]:
    spans = [_daily_span(part) for text in sources.working_hours for part in text.split(",")]
    return _without_none(
        {"start_at": sources.start, "timezone": sources.timezone, "working_hours": spans or None}
    )


def _daily_span(text: str) -> dict[str, str]:
    times = [time.strip() for time in re.split("[-\N{EN DASH}]", text)]
    if len(times) != 2:
        fail(f"--working-hours takes FROM-TO, as in 08:00-20:00. It is {text}")
    opens, closes = (f"{time:0>2}:00" if time.isdigit() and len(time) <= 2 else time for time in times)
    return {"from": opens, "to": closes}


def _calendar(own: object, flags: dict[str, object]) -> dict[str, object]:
    """The request's `own` calendar, with the keys that flags give. An error in one names its flag."""
    calendar = (own if isinstance(own, dict) else {}) | flags
    if "start_at" not in calendar:
        fail(f"{_CALENDAR_FLAGS[next(iter(flags))]} needs --start, as in --start 2027-07-12T08:00.")
    try:
        Calendar.model_validate(calendar)
    except ValidationError as error:
        for path, message, _ in model_errors(error, Calendar):
            if path[0] in flags:
                fail(_CALENDAR_FLAGS[str(path[0])] + message.removeprefix(path_name(path)))
        return calendar
    has_offset = getattr(read_time(str(calendar["start_at"])), "tzinfo", None) is not None
    if calendar.get("timezone") is None and not has_offset:
        fail("Give the farm's time zone too, as in --timezone Europe/Berlin.")
    return calendar


def _checked_query(sources: Sources) -> ImportQuery:
    given = [name for name, value in sources.query.items() if value]
    if given and sources.fields is None and sources.harvesters is None:
        fail(f"{_flag(given[0])} describes the files of --fields and --harvesters. Give one.")
    if sources.harvester_layer and sources.harvesters is None:
        fail("--harvester-layer describes the file of --harvesters. Give one.")
    try:
        return ImportQuery.model_validate(sources.query)
    except ValidationError as error:
        finding = error.errors()[0]
        fail(f"{_flag(str(finding['loc'][0]))}: {finding['msg'].removeprefix('Value error, ')}.")


def _flag(parameter: str, subject: Subject = "fields") -> str:
    prefix = _HARVESTER_PREFIX if (parameter, subject) == ("layer", "harvesters") else ""
    return "--" + (prefix + parameter).replace("_", "-")


def _with_flags(detail: str, subject: Subject) -> str:
    """An import's message, with flags in place of the query keys that it advises."""
    keys = "|".join(ImportQuery.model_fields)
    detail = re.sub(rf"`({keys})`", lambda found: _flag(found[1], subject), detail)
    return re.sub(rf"\b({keys})=", lambda found: f"{_flag(found[1], subject)} ", detail)


def _read(file: str) -> bytes:
    if file == "-" and sys.stdin is None:
        fail("Cannot read standard input: it is closed.")
    try:
        return sys.stdin.buffer.read() if file == "-" else Path(file).read_bytes()
    except OSError as error:
        fail(f"Cannot read {file}: {error.strerror}.")


def _parse(body: bytes) -> dict[str, Any]:
    try:
        request = read_json(body)
        # Writing the request out again would hide a key that it has twice.
        raise_if_any(json_errors(request), request)
    except InvalidInput as invalid:
        fail("The request is not valid.", invalid.errors)
    if not isinstance(request, dict):
        fail("The request is not valid. It must be a JSON object.")
    return request


def _import(subject: Subject, file: str, query: ImportQuery, has_calendar: bool) -> object:
    columns = {
        key.removeprefix(_HARVESTER_PREFIX): column
        for key, column in read_columns(query.columns or "").items()
        if (key in _HARVESTER_KEYS or key.startswith((_HARVESTER_PREFIX, "start_", "end_")))
        == (subject == "harvesters")
    }
    own_query = query.model_copy(update={"columns": json.dumps(columns)})
    try:
        answer = json.loads(import_file(subject, _read(file), own_query))
    except InvalidInput as invalid:
        say(f"Cannot read the {subject} in {file}.")
        for error in invalid.errors:
            say(f"  {_with_flags(error.detail, subject)}")
        parameters = {error.pointer.removeprefix("#/") for error in invalid.errors}
        flags = [_flag(name, subject) for name in ImportQuery.model_fields if name in parameters]
        fail(f"Settle it with {' and '.join(flags)}." if flags else "Nothing was planned.")
    for warning in answer["warnings"]:
        if warning["code"] != "needs_calendar":
            say(f"Warning: {file}: {_with_flags(warning['detail'], subject)}")
        elif not has_calendar:
            say(f"Warning: {file}: Its dates are not used. To use them, give --start and --timezone.")
    unused = () if has_calendar else TIME_KEYS[subject]
    return [{key: item[key] for key in item if key not in unused} for item in answer[subject]]


def _depot(text: str, fields: object, crs: str | None) -> dict[str, float]:
    # Where a space or a semicolon divides the two, a comma within either is a decimal mark.
    parts = re.split(r"\s*[,;]\s+|\s+,?|;", text.strip())
    try:
        first, second = (float(part.replace(",", ".")) for part in (parts if parts[1:] else text.split(",")))
    except ValueError:
        first = second = math.nan
    if not (math.isfinite(first) and math.isfinite(second)):
        fail(f"--depot takes LAT,LON in degrees, as in 45.75,-0.81. It is {text}")
    match fields:
        case [{"location": {"x": _}}, *_]:
            say("The fields are x and y in metres, so --depot is read as X,Y.")
            return {"x": first, "y": second}
    if abs(first) > 90 or abs(second) > 180:
        fail(f"--depot takes the latitude first, up to 90, and then the longitude, up to 180. It is {text}")
    if crs:
        from app.formats.importers.coordinates import GCJ02, coordinate_system

        # Whoever took the fields from a Chinese web map took the depot from it too.
        if coordinate_system(crs) is GCJ02:
            return GCJ02.location(second, first, "--depot")
    return {"lat": first, "lon": second}
