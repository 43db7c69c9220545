"""Decides which columns of a table give a position, in which coordinate system, and in which hemisphere."""

import re
from typing import Any

from app.formats.importers.coordinates import WGS84, CoordinateSystem, coordinate_system
from app.formats.importers.crs_hints import crs_question, named_system
from app.formats.importers.registry import POSITIONS
from app.formats.importers.report import listed, quoted
from app.formats.importers.table import Table
from app.formats.importers.values.angles import Axis, hemisphere, read_pair
from app.formats.importers.values.cells import Cell, CellError, fold_text
from app.formats.importers.values.quantities import read_number
from app.formats.importers.vocabulary import means, mentions

_POINT_KEY_SETS = [keys for keys in POSITIONS if keys != ("boundary",)]
# Names of systems have digits or are acronyms. The others are units of angle that are not degrees.
_LIKE_A_SYSTEM = re.compile(r"\d|\b[A-Z]{3,}|坐标|測地|(?i:\b(?:datum|rad|radians?|gon|grads|gons|nmea)\b)")
_SEXAGESIMAL = re.compile(r"\b(?:[dg]ms|ddm|d+\W?mm(?:\W?[ms]+)?)\b|度分")
_ZONE = re.compile(r".*: (\d\d) ?[A-Za-z]?")
_PROJECTED_FROM = 100_000
# Two fields are never this few metres apart, but often this few degrees.
_MAX_SPREAD_DEGREES = 10


class PositionColumns:
    """Leaves the columns that it does not choose to `metadata`, and asks about what is unclear."""

    def __init__(self, table: Table[Any], notes: list[str], stop: str | None) -> None:
        self._table, self._stop = table, stop
        self.system: CoordinateSystem | None = (
            coordinate_system(table.options.crs) if table.options.crs else None
        )
        self.keys = self._choose()
        """Those of one point: latitude and longitude, x and y, or one for both. Empty if there is none."""
        self.is_plane = bool(self.keys) and self.keys[0].endswith("x")
        self.hemispheres: dict[Axis, str] = {}
        """Those of degrees that name none themselves."""
        used = [*self.keys, *(["boundary"] if not stop and table.has("boundary") else [])]
        if used:
            self._read_notes(notes)
            self._read_remarks(used)
            self._read_hemispheres(notes)
        if self.is_plane and self.system is None:
            self._check_flat_map()

    def _choose(self) -> tuple[str, ...]:
        table, stop = self._table, self._stop
        every = (
            [(f"{stop}_lat", f"{stop}_lon"), (stop,), (f"{stop}_x", f"{stop}_y")] if stop else _POINT_KEY_SETS
        )
        is_projected = self.system is not None and not self.system.is_geographic

        def preference(keys: tuple[str, ...]) -> tuple[bool, bool, bool]:
            has_numbers = any(
                re.search(r"\d\D+\d|^\W*\d+\D{0,6}$", cell.text) for cell in table.cells(keys[0])
            )
            return keys[0] in table.options.columns, has_numbers, is_projected and keys[0].endswith("x")

        keys = max((keys for keys in every if table.has(*keys)), key=preference, default=())
        if keys and table.has("boundary") and not preference(keys)[1]:
            keys = ()
        if (
            keys == (stop,)
            and stop not in table.options.columns
            and not all(map(_is_stop, table.cells(keys[0])))
        ):
            table.leave_unused(keys[0], "To count, it needs positions such as 48.8567, 2.3508.")
            keys = ()
        table.unassign(*(key for key_set in every for key in key_set if key not in keys))
        if keys and not stop and not any(re.search("[({]", cell.text) for cell in table.cells("boundary")):
            table.unassign("boundary")
        if keys == ("lat", "lon") and self._may_be_sides():
            lat, lon = (table.columns[key].title for key in keys)
            table.refuse_header(
                f"{table.title('lat')} and {table.title('lon')} look like a field's sides, and no column "
                f"gives its position. Add one, or confirm them with columns=lat:{lat},lon:{lon}.",
                "columns",
            )
        return keys

    def _may_be_sides(self) -> bool:
        table = self._table
        return (
            means(table.columns["lat"].title, "LAT_OR_WIDTH")
            and "lat" not in table.options.columns
            and not any(
                re.search(r"[.,]\d{3}|°", cell.text) for cell in table.cells("lat") + table.cells("lon")
            )
        )

    def _numbers(self, key: str) -> list[float]:
        numbers = filter(None, map(read_number, self._table.cells(key)))
        return [min(number.readings.values(), key=abs) for number in numbers]

    def _suits(self, system: CoordinateSystem) -> bool:
        """A note may be about other columns, so its system must be of the kind that these numbers are."""
        are_degrees = all(abs(number) <= 360 for key in self.keys for number in self._numbers(key))
        return system.is_geographic == are_degrees if self.keys else True

    def _read_notes(self, notes: list[str]) -> None:
        table = self._table
        names = {name: note for note in notes if (name := named_system(note, is_prose=": " not in note))}
        zones = {found[1] for note in notes if (found := _ZONE.fullmatch(note))}
        if (
            self.is_plane
            and len(zones) > 1
            and max(map(abs, self._numbers(self.keys[1])), default=0) > _PROJECTED_FROM
        ):
            cause = (
                f"the rows lie in the zones {listed(sorted(zones))}, and a table has one coordinate system."
            )
            table.refuse_header(f"{cause} Split it by zone.", None)
        if not names or self.system is not None:
            return
        suited = {name: note for name, note in names.items() if self._suits(coordinate_system(name))}
        if len(suited) > 1:
            cause = f"the table names several coordinate systems: {listed(map(quoted, suited.values()))}."
            table.refuse_header(f"{cause} Split it, or name the right one with `crs`.", "crs")
        elif suited and not any(named_system(table.columns[key].match.remark) for key in self.keys):
            [(name, note)] = suited.items()
            self.system = coordinate_system(name)
            if self.system is not WGS84:
                detail = f"The positions were read in {self.system.name}, as {quoted(note)} says."
                table.report.warn("crs_assumed", f"{detail} Name another system with `crs`.")

    def _read_remarks(self, keys: list[str]) -> None:
        table = self._table
        remarks = {key: table.columns[key].match.remark for key in keys}
        named = {
            key: named_system(table.columns[key].title if remark else "") or named_system(remark)
            for key, remark in remarks.items()
            if remark
        }
        systems = set(filter(None, named.values()))
        unclear = [key for key in named if not named[key]]
        doubtful = [
            key for key in unclear if _LIKE_A_SYSTEM.search(remarks[key]) and key not in table.options.columns
        ]
        packed = [key for key in self.keys if self._may_be_packed(key)]
        if table.options.crs:
            table.review_titles(unclear)
        elif len(systems) > 1 or packed or (doubtful and not self.is_plane):
            title = table.title((packed or doubtful or keys)[0])
            table.refuse_header(
                f"column {title} may not hold decimal degrees of WGS84. If its numbers are minutes and "
                "seconds run together, write them as 52°07'24\". Otherwise name their system, such as "
                "EPSG:4326, with `crs`.",
                "crs",
            )
        else:
            system = coordinate_system(systems.pop()) if systems else None
            # A datum alone, as in "X (ETRS89)", does not say how metres are projected.
            self.system = system if system and (self._suits(system) or not self.is_plane) else self.system
            table.review_titles(unclear)

    def _may_be_packed(self, key: str) -> bool:
        """52.0724 under the title "Lat (DMS)" may mean 52°07'24"."""
        title = fold_text(self._table.columns[key].title).replace("_", " ")
        cells = self._table.cells(key) if _SEXAGESIMAL.search(title) else []
        return any(re.fullmatch(r"\D*\d+[.,]\d+\D*", cell.text) for cell in cells)

    def _read_hemispheres(self, notes: list[str]) -> None:
        table = self._table
        axes: tuple[Axis, Axis] = ("lon", "lat") if self.is_plane else ("lat", "lon")
        for axis, key in zip(axes, self.keys * 2, strict=False):
            match = table.columns[key].match
            named = {hemisphere(word): word for word in match.hemispheres}
            own = [word for side, word in named.items() if side and side[0] == axis]
            noted = [] if own else [word for note in notes for word in _hemispheres_in_note(note, axis)]
            if len(self.keys) == 2 and len(own) < len(named):
                table.refuse_header(
                    f"column {table.title(key)} names a hemisphere of the other axis. Rename it.", None
                )
            if len(own + noted) != 1 or (hemisphere((own + noted)[0]) or (axis, 1))[1] > 0:
                continue
            numbers = self._numbers(key) if len(self.keys) == 2 else []
            signs = {number < 0 for number in numbers if number}
            # "West is negative" names a hemisphere too, but then the values carry their own signs.
            is_explained = bool(
                match.remark
                or noted
                or re.search(r"[-+\u2212]\W*[)\]]|[(\[]\s*[-+\u2212]", table.columns[key].title)
            )
            if True in signs and (is_explained or False not in signs):
                continue
            if (
                (is_explained and not named_system(match.remark)) or len(signs) > 1
            ) and key not in table.options.columns:
                table.refuse_header(
                    f"it is unclear if the positive numbers in {table.title(key)} are {(own + noted)[0]}. "
                    "Add their hemisphere to its name with `columns`, as in "
                    f"columns={key}:{table.columns[key].title} ({'S' if axis == 'lat' else 'W'}).",
                    "columns",
                )
            elif own:
                self.hemispheres[axis] = own[0]

    def _check_flat_map(self) -> None:
        """With no `crs`, x and y are metres on a flat map. Objects if they look like anything else."""
        table = self._table
        xs, ys = map(self._numbers, self.keys)
        cells = [cell for key in self.keys for cell in table.cells(key)]
        titles = " and ".join(map(table.title, self.keys))
        largest = max(map(abs, xs + ys), default=0)
        precise = sum(bool(re.search(r"[.,]\d{3}|°", cell.text)) for cell in cells)
        is_close = any(n != int(n) for n in xs + ys) and all(
            max(axis, default=0) - min(axis, default=0) <= _MAX_SPREAD_DEGREES for axis in (xs, ys)
        )
        if not xs or not ys:
            return
        if (
            largest <= 180
            and (2 * precise >= len(cells) or is_close)
            and not table.columns[self.keys[0]].match.unit
        ):
            table.refuse_header(
                f"{titles} may be degrees or metres. For degrees give crs=EPSG:4326; for metres add (m) to "
                "their names.",
                "crs",
            )
        elif largest > _PROJECTED_FROM:
            table.report.warn(
                "crs_missing",
                f"{titles} were kept as metres on a flat map, so the depot needs x and y too. They can "
                f"become latitudes and longitudes. {crs_question(xs[0], ys[0])}",
            )


def _is_stop(cell: Cell) -> bool:
    try:
        return cell.text.lower().startswith(("{", "stay", "point")) or bool(read_pair(cell.text, 1))
    except CellError:
        return False


def _hemispheres_in_note(note: str, axis: Axis) -> set[str]:
    """As in "All longitudes are west". A note that names no axis is about something else: "West Farm"."""
    singular = re.sub(r"(?<=ude)s\b", "", fold_text(note))
    if not mentions(singular, axis.upper(), "COORDINATES"):
        return set()
    words = re.findall(r"[^\W\d_]{3,}|\b[NSEW]\b", note)
    return {word for word in words if (side := hemisphere(word)) and side[0] == axis}
