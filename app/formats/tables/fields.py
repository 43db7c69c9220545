"""A table with one field in each row."""

import re
import unicodedata
from collections.abc import Callable

from app.formats.assembly import assemble_fields
from app.formats.options import ImportOptions
from app.formats.records import Record
from app.formats.tables.cells import Cell, Row, UnreadableError
from app.formats.tables.columns import FIELD_COLUMNS
from app.formats.tables.dates import day_comes_first, read_time
from app.formats.tables.numbers import read_number
from app.formats.tables.positions import POSITION_COLUMNS, PositionReader
from app.formats.tables.reading import Need, Subject, read_table
from app.formats.tables.table import Table
from app.schemas.imports import ImportedFields

_SIZES = (("area_ha",), ("length_m", "width_m"), ("harvest_time_s",), ("boundary",))
_QUANTITIES = ("area_ha", "length_m", "width_m", "harvest_time_s", "max_header_width_m", "speed_factor")
_TIMES = ("ready_at", "due_at")


def read_field_table(data: bytes, options: ImportOptions) -> ImportedFields:
    """Reads CSV or XLSX. Raises `InvalidInput` with all that is wrong."""
    needs = (Need("the position", POSITION_COLUMNS), Need("the size", _SIZES))
    return read_table(data, options, Subject(FIELD_COLUMNS, needs, _row_reader), assemble_fields)


def _row_reader(table: Table) -> Callable[[Row], Record]:
    positions = PositionReader(table)
    _release_other_meanings(table)
    day_first = day_comes_first(cell.text for key in _TIMES for cell in table.cells(key))

    def read(row: Row) -> Record:
        record = table.record(row)
        positions.place(row, record)
        record.keys = {key: table.quantity(row, key) for key in _QUANTITIES}
        record.keys["crop"] = table.read(row, "crop", lambda cell: unicodedata.normalize("NFKC", cell.text))
        record.keys["priority"] = table.read(row, "priority", _read_priority)
        for key in _TIMES:
            record.keys[key] = table.read(row, key, lambda cell: read_time(cell.text, day_first))
        _check_size(table, row, record)
        return record

    return read


def _release_other_meanings(table: Table) -> None:
    """A column "Ready" may hold yes and no, and a length is no size without a width."""
    if not table.has("length_m", "width_m"):
        table.release("length_m", "width_m")
    for key in ("priority", *_TIMES):
        cells = table.cells(key)
        if (
            cells
            and key not in table.options.columns
            and not any(re.search(r"\d", cell.text) for cell in cells)
        ):
            wanted = "numbers from 1 to 10" if key == "priority" else "dates such as 2027-07-15"
            detail = f"Column {table.title(key)} was kept as metadata. To count as {key}, it needs {wanted}."
            table.findings.warn("column_not_used", detail)
            table.release(key)


def _read_priority(cell: Cell) -> int:
    number = read_number(cell)
    value = min(number.readings.values()) if number and not number.unit else 0
    if value not in range(1, 11):
        raise UnreadableError("is not a priority. Write a whole number from 1 to 10")
    return int(value)


def _check_size(table: Table, row: Row, record: Record) -> None:
    given = {key for way in _SIZES for key in way if not table.cell(row, key).is_blank}
    if record.geometry is None and record.location is not None:
        given.discard("boundary")
    if len(given & {"length_m", "width_m"}) == 1:
        sides = f"{table.title('length_m')} and {table.title('width_m')}"
        table.refuse(row, f"only one of {sides} is given. Fill in both, or neither.")
    elif not given:
        ways = (" and ".join(map(table.title, way)) for way in _SIZES[:-1] if table.has(*way))
        table.refuse(
            row, f"the field has no size. Fill in {' or '.join(ways) or 'an area'}, or delete the row."
        )
