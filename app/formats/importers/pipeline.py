"""The import from start to end: bytes to records, records to keys, and keys to the items of a request."""

import json
import math
from collections import Counter
from collections.abc import Callable, Iterator
from typing import Any

import shapely
from pydantic import ValidationError

from app.formats.importers.boundary_checks import check_boundaries
from app.formats.importers.column_names import NameMatcher
from app.formats.importers.layers import layer_tables
from app.formats.importers.plausibility import leave_out_done, warn_of_columns, warn_of_values
from app.formats.importers.readers import Records, Upload, read_any_file
from app.formats.importers.registry import Answer, ItemKind
from app.formats.importers.report import Report, UnreadableFile, listed, quoted, valid_text
from app.formats.importers.sheet_layout import find_header
from app.formats.importers.sheets import sheet_tables
from app.formats.importers.table import Item, Table
from app.formats.importers.values.cells import as_text
from app.formats.options import ImportOptions
from app.schemas.errors import MAX_ERRORS
from app.schemas.values import MAX_ID_LENGTH

Reader = Callable[[Upload, Report], Records]

_MAX_METADATA_DEPTH = 16
# Leaves room for the number that tells repeated ids apart.
_MAX_STEM_LENGTH = MAX_ID_LENGTH - 10


def import_items(
    kind: ItemKind[Answer], data: bytes, options: ImportOptions, read: Reader = read_any_file
) -> Answer:
    """Raises `InvalidInput` with all that is wrong. For an untrusted file, call it through `sandbox`."""
    report = Report()
    items, unused = _read_items(_tables(kind, data, options, read, report), report)
    items = leave_out_done(items, report)
    if kind.has_position and not report.errors:
        items = check_boundaries(items, options, report)
    _check_count(kind, len(items), report)
    ids = unique_ids(items, kind.noun, report)
    entries = [_request_entry(item, own_id) for item, own_id in zip(items, ids, strict=True)]
    for item, entry in zip(items, entries, strict=True):
        _validate(kind, entry, item.place, report)
    report.raise_errors()
    warn_of_values(kind, items, report)
    warn_of_columns(kind, items, unused, report)
    pointers = {item.place: f"#/{kind.plural}/{index}" for index, item in reversed(list(enumerate(items)))}
    return kind.answer(**{kind.plural: entries, "warnings": report.warnings(pointers)})


def _tables(
    kind: ItemKind[Any], data: bytes, options: ImportOptions, read: Reader, report: Report
) -> Iterator[Table[Any]]:
    matcher = NameMatcher(kind, options.columns)
    upload = Upload(
        data, options, kind.plural, kind.has_position, lambda rows: find_header(matcher, rows).score
    )
    sheets, layers = read(upload, report)
    if sheets:
        return sheet_tables(sheets, matcher, options, report)
    return layer_tables(layers or [], matcher, options, report)


def _read_items(tables: Iterator[Table[Any]], report: Report) -> tuple[list[Item], dict[str, list[str]]]:
    """The items of the records that have no error, and the columns that gave no key, with some values."""
    items = []
    unused: dict[str, list[str]] = {}
    for table in tables:
        for record in table.records:
            if len(report.errors) >= MAX_ERRORS:
                report.raise_errors()
            refusals = report.refusal_count
            if (item := table.item(record)) and report.refusal_count == refusals:
                items.append(item)
        unused |= table.unused_columns()
    return items, unused


def _check_count(kind: ItemKind[Any], count: int, report: Report) -> None:
    if count == 0:
        report.raise_errors()
        reasons = listed((warning.detail.rstrip(".") for warning in report.warnings()), 3)
        raise UnreadableFile(
            f"The file holds no {kind.plural}. {reasons or 'Check that it is the right one'}."
        )
    if count > kind.max_count:
        cause = f"The file holds {count:,} {kind.plural}, and a request takes {kind.max_count:,}. Split it."
        report.refuse(UnreadableFile(cause))
        report.raise_errors()


def unique_ids(items: list[Item], noun: str, report: Report) -> list[str]:
    """An item with no id gets its name, or else its number. A repeated id gets -2, -3 and so on."""
    given = [as_text(item.values.get("id")) for item in items]
    names = [as_text(item.values.get("name")) for item in items]
    stems = [own or name or f"{noun}-{n}" for n, (own, name) in enumerate(zip(given, names, strict=True), 1)]
    # An id that the file gives is never taken by one that we make.
    reserved = set(given)
    unavailable = reserved | set(stems)
    used: set[str] = set()
    repeats: Counter[str] = Counter()
    ids, made_up, changed = [], {}, {}
    for item, own, name, stem in zip(items, given, names, stems, strict=True):
        chosen = stem
        if stem in used or len(stem) > MAX_ID_LENGTH or (own is None and stem in reserved):
            short = stem[:_MAX_STEM_LENGTH]
            while chosen in unavailable or chosen in used:
                repeats[short] += 1
                chosen = f"{short}-{repeats[short] + 1}"
        if own is None and name is None:
            made_up[item.place] = f"{item.place} is {quoted(chosen)}"
        elif chosen != stem and not item.is_split_off:
            changed[item.place] = f"{quoted(stem)} is repeated or too long, and is now {quoted(chosen)}."
        used.add(chosen)
        ids.append(chosen)
    if made_up:
        detail = (
            f"Where the file gives no id or name, the id counts from its start: "
            f"{listed(made_up.values(), 3)}. If a column holds the ids, name it with `columns`, as in "
            "columns=id:NUMBER."
        )
        report.warn("ids_made_up", detail, about=next(iter(made_up)))
    for place, detail in changed.items():
        report.warn("ids_repeated", detail, place)
    return ids


def _request_entry(item: Item, own_id: str) -> dict[str, Any]:
    entry: dict[str, Any] = {
        "id": own_id,
        "name": as_text(item.values.get("name")),
        "location": item.location,
    }
    if item.geometry is not None:
        entry["boundary"] = json.loads(shapely.to_geojson(shapely.force_2d(item.geometry)))
        if (hectares := round(item.boundary_ha, 6)) > 0:
            entry["area_ha"] = hectares
    for key, value in item.values.items():
        if value is not None and key not in ("id", "name"):
            entry[key] = _as_json(value)
    entry["metadata"] = _as_json(item.metadata) or None
    entry = {key: value for key, value in entry.items() if value is not None}
    return entry | {"end": None} if item.has_open_end else entry


def _as_json(value: object, depth: int = 0) -> Any:
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if value is None or isinstance(value, int):
        return value
    if isinstance(value, dict) and depth < _MAX_METADATA_DEPTH:
        return {valid_text(str(key)): _as_json(item, depth + 1) for key, item in value.items()}
    if isinstance(value, list | tuple) and depth < _MAX_METADATA_DEPTH:
        return [_as_json(item, depth + 1) for item in value]
    return valid_text(str(value))


def _validate(kind: ItemKind[Any], entry: dict[str, Any], place: str, report: Report) -> None:
    """Refuses what a request would refuse, while its place in the file is still known."""
    try:
        kind.model.model_validate(entry)
    except ValidationError as invalid:
        place = f"{place} ({kind.noun} {quoted(entry['id'])})"
        for error in invalid.errors()[: max(MAX_ERRORS - len(report.errors), 0)]:
            key = ".".join(part for part in error["loc"] if isinstance(part, str))
            value = f" is {error['input']:g}" if isinstance(error["input"], int | float) else ""
            report.refuse(UnreadableFile(f"{key}{value}: {error['msg']}. Correct the file.", place=place))
