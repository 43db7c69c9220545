"""A table with one harvester in each row."""

import re
import unicodedata
from collections.abc import Callable

from app.formats.assembly import assemble_harvesters
from app.formats.errors import quoted
from app.formats.options import ImportOptions
from app.formats.records import Record
from app.formats.tables.cells import Cell, Row, squeeze
from app.formats.tables.columns import HARVESTER_COLUMNS
from app.formats.tables.reading import Need, Subject, read_table
from app.formats.tables.table import Table
from app.schemas.imports import ImportedHarvesters

_REQUIRED = {
    "travel_speed_kmh": "the speed between fields",
    "harvest_speed_kmh": "the speed while cutting",
    "header_width_m": "the header's width",
}
_OPTIONAL = ("turn_time_s", "setup_time_s", "field_efficiency")
_EVERY_CROP = {"", "all", "any", "alle", "tous", "toutes", "todos", "todas", "全部", "所有"}
_BETWEEN_CROPS = re.compile("[,;/|+\n、]")
_LEAST_USUAL_EFFICIENCY = 0.1


def read_harvester_table(data: bytes, options: ImportOptions) -> ImportedHarvesters:
    """Reads CSV or XLSX. Raises `InvalidInput` with all that is wrong."""
    needs = tuple(Need(name, ((key,),)) for key, name in _REQUIRED.items())
    return read_table(data, options, Subject(HARVESTER_COLUMNS, needs, _row_reader), assemble_harvesters)


def _row_reader(table: Table) -> Callable[[Row], Record]:
    def read(row: Row) -> Record:
        record = table.record(row)
        record.keys = {key: table.quantity(row, key) for key in (*_REQUIRED, *_OPTIONAL)}
        record.keys["crops"] = table.read(row, "crops", _read_crops)
        for key, name in _REQUIRED.items():
            if table.cell(row, key).is_blank:
                table.refuse(row, f"{name} is missing. Fill in {table.title(key)}, or delete the row.")
        if 0 < (efficiency := record.keys["field_efficiency"] or 0) < _LEAST_USUAL_EFFICIENCY:
            written = (
                f"{quoted(table.cell(row, 'field_efficiency').text)} in {table.title('field_efficiency')}"
            )
            table.refuse(row, f"{written} is an efficiency of {efficiency:.1%}. Write it as in 80%.")
        return record

    return read


def _read_crops(cell: Cell) -> list[str] | None:
    if squeeze(cell.text) in _EVERY_CROP:
        return None
    crops = _BETWEEN_CROPS.split(unicodedata.normalize("NFKC", cell.text))
    return list(dict.fromkeys(filter(None, map(str.strip, crops))))
