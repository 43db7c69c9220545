"""Where a table's fields lie: in degrees, in x and y, or as WKT."""

import re

import shapely
from shapely.geometry.base import BaseGeometry

from app.formats.coordinates import WGS84, CoordinateSystem, coordinate_system
from app.formats.errors import UnreadableFile
from app.formats.records import Record
from app.formats.tables.cells import Cell, Row, UnreadableError, plain
from app.formats.tables.degrees import Axis, read_angle, read_pair
from app.formats.tables.numbers import read_number
from app.formats.tables.table import Table

POSITION_COLUMNS = (("lat", "lon"), ("lat_lon",), ("lon_lat",), ("x", "y"), ("boundary",))

_WKT = re.compile(
    r"(?:SRID=(\d{1,6});\s*)?((?:POINT|POLYGON|MULTIPOLYGON)\s*(?:Z|M|ZM)?\s*\(.*)", re.I | re.S
)
_GERMAN = re.compile("lange|laenge|breite|flache|flaeche|schlag|koordinaten|grosse|standort")
_ROMANCE = re.compile(r"longitud\b|superficie|surface|parcelle|parcela|coordonnees|coordenadas|cultivo|\bnom")


class PositionReader:
    def __init__(self, table: Table) -> None:
        self._table = table
        self._system = coordinate_system(table.options.crs) if table.options.crs else None
        titles = plain(" ".join(table.header.titles))
        self._sign_of_o = bool(_GERMAN.search(titles)) - bool(_ROMANCE.search(titles)) or None
        self._keys = self._choose_columns()
        if self._keys == ("x", "y") and self._system is None:
            self._check_plane()

    def place(self, row: Row, record: Record) -> None:
        table = self._table
        faults = table.findings.faults
        try:
            self._read_point(row, record)
            self._read_shape(row, record)
        except UnreadableFile as refusal:
            table.findings.refuse(refusal)
        if record.location is None and record.geometry is None and table.findings.faults == faults:
            titles = " and ".join(map(table.title, self._keys or ("boundary",)))
            table.refuse(row, f"the field has no position. Fill in {titles}, or delete the row.")

    def _choose_columns(self) -> tuple[str, ...]:
        """One set of columns gives the points, and the others go to `metadata`."""
        table = self._table
        ways = [way for way in POSITION_COLUMNS[:-1] if table.has(*way)]
        is_projected = self._system is not None and not self._system.is_geographic

        def preference(way: tuple[str, ...]) -> tuple[bool, bool, bool]:
            has_numbers = any(re.search(r"\d\D+\d|^\W*\d+$", cell.text) for cell in table.cells(way[0]))
            return way[0] in table.options.columns, has_numbers, is_projected and way == ("x", "y")

        keys = max(ways, key=preference, default=())
        if keys and table.has("boundary") and not preference(keys)[1]:
            keys = ()
        table.release(*(key for way in POSITION_COLUMNS[:-1] for key in way if key not in keys))
        if keys and not any("(" in cell.text for cell in table.cells("boundary")):
            table.release("boundary")
        if (
            keys == ("lat", "lon")
            and plain(table.title("lat")) == '"breite"'
            and not self._has_decimals(keys)
        ):
            table.refuse_header(
                f"{table.title('lat')} and {table.title('lon')} look like a field's sides, and no column "
                "gives its position. Add one, or confirm them with columns=lat:Breite,lon:Länge.",
                "columns",
            )
        return keys

    def _has_decimals(self, keys: tuple[str, ...]) -> bool:
        cells = (cell for key in keys for cell in self._table.cells(key))
        return keys[0] in self._table.options.columns or any(
            re.search(r"[.,]\d{3}|°", cell.text) for cell in cells
        )

    def _check_plane(self) -> None:
        table = self._table
        if table.header.columns["x"].heading.unit:
            return
        cells = table.cells("x") + table.cells("y")
        sizes = [min(map(abs, number.readings.values())) for number in filter(None, map(read_number, cells))]
        precise = sum(bool(re.search(r"[.,]\d{3}|°", cell.text)) for cell in cells)
        titles = f"{table.title('x')} and {table.title('y')}"
        if sizes and max(sizes) <= 180 and 2 * precise >= len(cells):
            table.refuse_header(
                f"{titles} may be degrees or metres. For degrees give crs=EPSG:4326; for metres add (m) to "
                "their names.",
                "crs",
            )
        elif sizes and max(sizes) > 100_000:
            table.findings.warn(
                "crs_missing",
                f"{titles} were kept as metres on a flat map, so the depot needs x and y too. "
                "To get latitudes and longitudes, name their coordinate system with `crs`.",
            )

    def _read_point(self, row: Row, record: Record) -> None:
        table, system = self._table, self._system or WGS84
        if len(self._keys) == 1:
            point = table.read(row, self._keys[0], self._read_pair)
        elif self._keys:
            east_key, north_key = ("x", "y") if "x" in self._keys else ("lon", "lat")
            east, north = self._read_axis(row, east_key, "lon"), self._read_axis(row, north_key, "lat")
            point = None if east is None or north is None else (east, north)
        else:
            return
        if point is None:
            return
        if self._keys == ("x", "y") and self._system is None:
            record.location = {"x": point[0], "y": point[1]}
        else:
            record.location = system.location(*point, record.place)

    def _read_axis(self, row: Row, key: str, axis: Axis) -> float | None:
        is_in_degrees = self._system.is_geographic if self._system else key == axis
        if not is_in_degrees:
            return self._table.quantity(row, key)
        is_negated = self._table.header.columns[key].heading.unit == -1

        def read(cell: Cell) -> float:
            if cell.number is not None:
                return -abs(cell.number) if is_negated else cell.number
            angle = read_angle(cell.text, self._sign_of_o)
            if angle.axis not in (None, axis):
                raise UnreadableError("names a hemisphere of the other axis. Exchange the two values")
            return -abs(angle.degrees) if is_negated and not angle.axis else angle.degrees

        return self._table.read(row, key, read)

    def _read_pair(self, cell: Cell) -> tuple[float, float]:
        if _WKT.match(cell.text) and isinstance(point := _read_wkt(cell)[0], shapely.Point):
            return point.x, point.y
        first, second = read_pair(cell.text, self._sign_of_o)
        key = self._keys[0]
        is_longitude_first = first.axis == "lon" if first.axis else key == "lon_lat"
        if not first.axis and self._table.header.columns[key].heading.rank > 0:
            # The header does not give the order. Only a longitude can be over 90.
            if max(abs(first.degrees), abs(second.degrees)) > 90:
                is_longitude_first = abs(first.degrees) > 90
            else:
                order, other = ("longitude", "lat_lon") if is_longitude_first else ("latitude", "lon_lat")
                self._table.findings.warn(
                    "order_assumed",
                    f"Column {self._table.title(key)} was read with the {order} first. For the other order, "
                    f"give columns={other}:{self._table.header.columns[key].title}.",
                )
        return (first.degrees, second.degrees) if is_longitude_first else (second.degrees, first.degrees)

    def _read_shape(self, row: Row, record: Record) -> None:
        found = self._table.read(row, "boundary", _read_wkt)
        if found is None:
            return
        shape, own_system = found
        system = self._system or own_system or WGS84
        if not isinstance(shape, shapely.Point):
            record.geometry = system.geometry(shape, record.place)
        elif record.location is None:
            record.location = system.location(shape.x, shape.y, record.place)
        if record.location and "x" in record.location and record.geometry is not None:
            self._table.refuse_header(
                "a boundary cannot lie on a flat map. Name its system with `crs`.", "crs"
            )


def _read_wkt(cell: Cell) -> tuple[BaseGeometry, CoordinateSystem | None]:
    found = _WKT.fullmatch(cell.text)
    shape = shapely.from_wkt(found[2], on_invalid="fix") if found else None
    if found is None or shape is None or shape.is_empty:
        raise UnreadableError("is not a whole WKT POINT, POLYGON or MULTIPOLYGON. Export it again")
    return shape, coordinate_system(f"EPSG:{found[1]}") if found[1] else None
