"""Which key of a request a column's name stands for, and in what unit."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from app.formats.tables import vocabulary
from app.formats.tables.cells import plain, squeeze
from app.formats.tables.units import Dimension, unit_size

_MAX_HEADER_LENGTH = 120
_REMARK = re.compile(r"[(\[【]([^()\[\]【】]*)[)\]】]")
_CHINESE = re.compile(r"[\u4e00-\u9fff]+")


class ColumnKind(NamedTuple):
    ranks: dict[str, int]
    dimension: Dimension | None


class Heading(NamedTuple):
    key: str
    unit: float | None
    """The header's unit, as a multiple of the key's own: 1/15 for an area in mu."""
    rank: int
    """Of several columns for one key, the lowest rank is the likeliest."""
    remark: str = ""
    """What the header has in brackets, where that is no known unit."""


Columns = Mapping[str, ColumnKind]


def _spelling(name: str) -> str:
    """Fläche, Flaeche and Flache are one word."""
    return re.sub(r"(?<=[aou])e+", "", squeeze(name))


def _kind(names: tuple[str, ...], dimension: Dimension | None = None) -> ColumnKind:
    ranks: dict[str, int] = {}
    for rank, text in enumerate(names):
        for name in filter(None, map(_spelling, text.split(","))):
            ranks.setdefault(name, rank)
    return ColumnKind(ranks, dimension)


FIELD_COLUMNS: Columns = {
    "id": _kind(vocabulary.FIELD_ID),
    "name": _kind(vocabulary.FIELD_NAME),
    "lat": _kind(vocabulary.LATITUDE, "angle"),
    "lon": _kind(vocabulary.LONGITUDE, "angle"),
    "lat_lon": _kind(vocabulary.LAT_LON),
    "lon_lat": _kind(vocabulary.LON_LAT),
    "x": _kind(vocabulary.X, "length"),
    "y": _kind(vocabulary.Y, "length"),
    "boundary": _kind(vocabulary.WKT),
    "area_ha": _kind(vocabulary.AREA, "area"),
    "length_m": _kind(vocabulary.LENGTH, "length"),
    "width_m": _kind(vocabulary.WIDTH, "length"),
    "harvest_time_s": _kind(vocabulary.HARVEST_TIME, "time"),
    "max_header_width_m": _kind(vocabulary.MAX_HEADER_WIDTH, "length"),
    "crop": _kind(vocabulary.CROP),
    "speed_factor": _kind(vocabulary.SPEED_FACTOR, "ratio"),
    "priority": _kind(vocabulary.PRIORITY),
    "ready_at": _kind(vocabulary.READY_AT),
    "due_at": _kind(vocabulary.DUE_AT),
}
HARVESTER_COLUMNS: Columns = {
    "id": _kind(vocabulary.HARVESTER_ID),
    "name": _kind(vocabulary.HARVESTER_NAME),
    "travel_speed_kmh": _kind(vocabulary.TRAVEL_SPEED, "speed"),
    "harvest_speed_kmh": _kind(vocabulary.HARVEST_SPEED, "speed"),
    "header_width_m": _kind(vocabulary.HEADER_WIDTH, "length"),
    "turn_time_s": _kind(vocabulary.TURN_TIME, "time"),
    "setup_time_s": _kind(vocabulary.SETUP_TIME, "time"),
    "field_efficiency": _kind(vocabulary.EFFICIENCY, "ratio"),
    "crops": _kind(vocabulary.CROPS),
}
_AREA_BY_UNIT = {
    squeeze(name): Heading("area_ha", unit_size(unit, "area"), len(vocabulary.AREA))
    for names, unit in vocabulary.AREA_BY_UNIT.items()
    for name in names.split(",")
}
_RANK_OF_REMARK = 10


def recognise(header: str, columns: Columns) -> Heading | None:
    """The likeliest meaning of a column's name."""
    return min(meanings(header, columns), key=lambda heading: heading.rank, default=None)


def meanings(header: str, columns: Columns) -> list[Heading]:
    """All that a name can mean: "Breite" is a latitude or a width, and "Breite (m)" only a width."""
    if len(header) > _MAX_HEADER_LENGTH or not re.search(r"[^\W\d]|#", header):
        return []
    text = plain(header)
    name, remarks = _REMARK.sub("", text), _REMARK.findall(text)
    if with_unit := [heading for heading in _exact_meanings(name, columns) if heading.unit]:
        return [_unless_contradicted(heading, remarks, columns) for heading in with_unit]
    if found := _exact_meanings(text, columns):
        return found
    # A header in two languages, as in "面积 Area (mu)".
    names = [name, _CHINESE.sub("", name), "".join(_CHINESE.findall(name)), *re.split(r"\n| / ", name)]
    for one in dict.fromkeys(names):
        for remark in remarks:
            if found := _exact_meanings(one + remark, columns):
                return found
        if found := _exact_meanings(one, columns):
            remark = ", ".join(remarks)
            return [
                heading._replace(rank=heading.rank + _RANK_OF_REMARK, remark="" if heading.unit else remark)
                for heading in found
            ]
    return []


def unit_in(header: str, dimension: Dimension) -> float | None:
    """The unit that ends any header, recognised or not."""
    text = plain(header[-_MAX_HEADER_LENGTH:])
    endings = [text[gap.end() :] for gap in re.finditer(r"^|[\s_(\[/,]", text)]
    return next(filter(None, (unit_size(ending, dimension) for ending in endings)), None)


def _unless_contradicted(heading: Heading, remarks: list[str], columns: Columns) -> Heading:
    """`width_m (m)` is in metres, and `width_m (ft)` in no unit that can be trusted."""
    dimension = columns[heading.key].dimension
    for remark in remarks:
        if dimension and unit_size(remark, dimension) not in (None, heading.unit):
            return heading._replace(unit=None, remark=remark)
    return heading


def _exact_meanings(text: str, columns: Columns) -> list[Heading]:
    letters = squeeze(text)
    found: dict[str, Heading] = {}
    for end in range(len(letters), max(len(letters) - 24, 0), -1):
        name, rest = _spelling(letters[:end]), letters[end:]
        for key, (ranks, dimension) in columns.items():
            if name not in ranks or key in found:
                continue
            if not rest:
                found[key] = Heading(key, None, ranks[name])
            elif dimension and _stands_apart(text, rest) and (unit := unit_size(rest, dimension)):
                found[key] = Heading(key, unit, ranks[name])
    if "area_ha" in columns and letters in _AREA_BY_UNIT:
        return [_AREA_BY_UNIT[letters]]
    return list(found.values())


def _stands_apart(text: str, unit: str) -> bool:
    """The e of "late" and the s of "harvest times" are no units, but the m of "widthM" is."""
    return unit not in ("a", "e", "n", "s", "h") or re.search(rf"(?<![a-z]){unit}\W*$", text) is not None
