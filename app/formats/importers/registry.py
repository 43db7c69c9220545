"""Every key that can be imported, with its column names, its unit and its parser, for each kind of item.

Tables and maps both go by these entries.
"""

from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass, field, replace
from functools import cached_property
from typing import Any, Generic, TypeVar

from pydantic import BaseModel

from app.formats.importers.values import parsers
from app.formats.importers.values.cells import Cell
from app.formats.importers.values.dates import named_order
from app.formats.importers.values.quantities import Notation
from app.formats.importers.values.units import Dimension
from app.schemas.imports import ImportedFields, ImportedHarvesters
from app.schemas.request import MAX_FIELDS, MAX_HARVESTERS, CropField, Harvester

Answer = TypeVar("Answer", bound=BaseModel)
KeySets = tuple[tuple[str, ...], ...]
"""Alternatives, each a set of keys that is enough by itself."""


@dataclass(frozen=True, eq=False)
class Key:
    """A value that a column or an attribute can give."""

    name: str
    dimension: Dimension | None = None
    """What it measures, which decides the units that it takes."""
    _: KW_ONLY
    names: tuple[str, ...]
    """Comma-separated lists of column names, likeliest first. A word in capitals is a term of
    `vocabulary.toml`, and stands for all its words. Case, accents and punctuation do not count."""
    qualifiers: tuple[str, ...] = ()
    """Terms that may stand beside a name without changing its meaning."""
    reads_remark: Callable[[str], object] | None = None
    """Gives the meaning of a title's remark, or None if it is not understood."""
    may_have_year: bool = False
    """Its title may name the season, and then the latest counts."""
    may_be_guessed: bool = False
    """Where no title is clear, one with unknown words in its name is taken, with a warning."""
    is_position: bool = False
    """`positions` reads it, as one part of a location or as the boundary."""
    stays_in_metadata: bool = False
    """Programs read its column in `metadata`, so it goes there too. Set this for every new key."""
    parse: Callable[[Cell, Notation], object] | None = None
    """Left out, the value is a number in a unit of `dimension`."""
    is_label: bool = False
    """Free text, which a row of totals may hold too."""
    required: str | None = None
    """If every item needs it, what messages call it."""
    needs_unit: bool = False
    """Refuses a number with no unit. Otherwise that is read as metric, with a warning."""
    usual_range: tuple[float, float] | None = None
    """Never refuses a clear number. It only keeps 1.234 from being misread. Give it if values reach 1,000."""
    likely_range: tuple[float, float] | None = None
    """A value outside it gets a warning, or a question if its column names no unit."""
    expects: str | None = None
    """If set, a column with no digit in it means something else, and a warning says that it needs this."""
    unit_names: Mapping[str, str] = field(default_factory=dict)
    """Column names that are only a unit, such as "Hectares", with that unit."""

    @property
    def is_date(self) -> bool:
        return self.parse is parsers.parse_date


@dataclass(frozen=True, eq=False)
class ItemKind(Generic[Answer]):
    """What a file can be imported as: fields or harvesters."""

    noun: str
    model: type[BaseModel]
    answer: type[Answer]
    max_count: int
    entries: tuple[Key, ...]
    sizes: KeySets = ()
    """Each item needs one of these."""
    stops: tuple[str, ...] = ()
    """Its optional locations. Each has a key of that name for a pair, and keys such as `start_lat`."""

    @property
    def plural(self) -> str:
        return f"{self.noun}s"

    @cached_property
    def keys(self) -> dict[str, Key]:
        return {key.name: key for key in self.entries}

    @cached_property
    def value_keys(self) -> list[Key]:
        """Those that become a key of the item under their own name."""
        return [key for key in self.entries if not key.is_position]

    @property
    def has_position(self) -> bool:
        return "lat" in self.keys

    @cached_property
    def requirements(self) -> dict[str, KeySets]:
        """What a table must give, as messages call it, with the columns that can give it."""
        needed = {"the position": POSITIONS if self.has_position else (), "the size": self.sizes}
        needed |= {key.required: ((key.name,),) for key in self.entries if key.required}
        return {name: key_sets for name, key_sets in needed.items() if key_sets}


_DATES = "dates such as 2027-07-15"


def _pairs(firsts: str, seconds: str) -> str:
    """Pairs every first word with every second, in either order."""
    return "".join(f"{a} {b}, {b} {a}, " for a in firsts.split() for b in seconds.split())


def _id_and_name_keys(noun: str, other_ids: str) -> tuple[Key, Key]:
    """`noun` is the term for the item itself, as in "field no" and "field name"."""
    ids = "id", _pairs(noun, "ID"), _pairs(noun, "NUMBER") + "ID", "NUMBER", noun
    names = "name", _pairs(noun, "NAME"), "NAME", "label, denominación", noun
    return (
        Key(
            "id", names=(*ids, f"序号, lfd nr, SERIAL, {other_ids}"), parse=parsers.parse_text, is_label=True
        ),
        Key("name", names=names, parse=parsers.parse_text, is_label=True),
    )


def _date_key(name: str, names: str, *, stays_in_metadata: bool = False) -> Key:
    return Key(
        name,
        names=(names,),
        qualifiers=("FIELD", "MACHINE"),
        parse=parsers.parse_date,
        reads_remark=named_order,
        expects=_DATES,
        stays_in_metadata=stays_in_metadata,
    )


def _stop_keys(stop: str) -> list[Key]:
    term = stop.upper()
    keys = (
        Key(f"{stop}_lat", "angle", names=(_pairs(term, "LAT"),)),
        Key(f"{stop}_lon", "angle", names=(_pairs(term, "LON"),)),
        Key(f"{stop}_x", "length", usual_range=(0, 1e9), names=(_pairs(term, "x EAST"),)),
        Key(f"{stop}_y", "length", usual_range=(0, 1e9), names=(_pairs(term, "y NORTH"),)),
        Key(stop, names=(f"{term} LAT LON", f"{term}, {_pairs(term, 'PLACE COORDINATES')}")),
    )
    return [
        replace(key, qualifiers=("POINT", "PLACE"), is_position=True, stays_in_metadata=True) for key in keys
    ]


POSITIONS: KeySets = (("lat", "lon"), ("lat_lon",), ("lon_lat",), ("x", "y"), ("boundary",))
_WIDTH = "WIDTH LAT_OR_WIDTH"
# fmt: off
_POINT_KEYS = (
    Key("lat", "angle", may_be_guessed=True, names=(_pairs("POINT", "LAT") + "LAT", "LAT_OR_WIDTH")),
    Key("lon", "angle", may_be_guessed=True, names=(_pairs("POINT", "LON") + "LON", "LON_OR_LENGTH")),
    Key("lat_lon", names=(
        "LAT LON, LAT LON_OR_LENGTH, LAT_OR_WIDTH LON_OR_LENGTH",
        _pairs("gps", "COORDINATES position location 坐标") + "gps, COORDINATES",
        "PLACE",
    )),
    Key("lon_lat", names=("LON LAT, LON_OR_LENGTH LAT", "经纬度, 坐标", "位置")),
    Key("x", "length", usual_range=(0, 1e9), may_be_guessed=True, names=(
        _pairs("AXIS", "x") + "x", "EAST", "E_FOR_EAST",
    )),
    Key("y", "length", usual_range=(0, 1e9), may_be_guessed=True, names=(
        _pairs("AXIS", "y") + "y", "NORTH", "N_FOR_NORTH",
    )),
)

_FIELD_KEYS = (
    *_id_and_name_keys("FIELD", "flik, fid, objectid"),
    *(
        replace(key, is_position=True, qualifiers=("FIELD", "POINT", "AXIS", "COORDINATES", "PLACE"))
        for key in _POINT_KEYS
    ),
    Key("boundary", is_position=True, qualifiers=("FIELD",), names=(
        "wkt, wkt geom, geometry wkt, geom wkt, boundary wkt",
        "boundary, geometry, geom, the geom, polygon, geometrie, feldgrenze, contour, geometría, 边界, 几何",
    )),
    Key("area_ha", "area", needs_unit=True, usual_range=(0.01, 500), likely_range=(0.001, 10_000), names=(
        "AREA", _pairs("FIELD", "AREA SIZE") + "SIZE", _pairs("AREA_KIND", "AREA SIZE"),
    ), unit_names={
        "ha, hectares, hektar, hectáreas, 公顷, 公顷数": "ha", "acres, acreage": "acres", "mu, 亩, 亩数": "mu"
    }, qualifiers=("FIELD", "AREA_KIND"), may_have_year=True, may_be_guessed=True),
    Key("length_m", "length", usual_range=(3, 10_000), names=(
        _pairs("FIELD", "LENGTH LON_OR_LENGTH") + "LENGTH", "LON_OR_LENGTH",
    )),
    Key("width_m", "length", usual_range=(1, 5_000), names=(
        _pairs("FIELD", _WIDTH) + "WIDTH", "LAT_OR_WIDTH",
    )),
    Key("harvest_time_s", "time", needs_unit=True, usual_range=(10, 1e6), names=(
        _pairs("CUTTING 作业", "TIME"),
    )),
    Key("max_header_width_m", "length", names=(
        _pairs("MAX", "header HEADER_WIDTH") + "MAX HEADER WIDTH, MAX HEADER LAT_OR_WIDTH, "
        "MAX SWATH LAT_OR_WIDTH, HEADER WIDTH MAX, HEADER LAT_OR_WIDTH MAX, SWATH LAT_OR_WIDTH MAX, "
        "WIDTH HEADER MAX, MAX WIDTH HEADER",
    )),
    Key("crop", parse=parsers.parse_crop, is_label=True, qualifiers=("FIELD",), may_have_year=True, names=(
        "crop", "CROP, crops",
    )),
    Key("speed_factor", "ratio", likely_range=(0.05, 3), names=(_pairs("SPEED", "FACTOR"),)),
    Key(
        "priority", names=("PRIORITY", "RANK"), qualifiers=("FIELD", "CUTTING"), parse=parsers.parse_priority,
        reads_remark=parsers.first_is_highest, expects="numbers from 1 to 10",
    ),
    _date_key("ready_at", "READY"),
    _date_key("due_at", "DUE"),
    Key("allowed_harvesters", parse=parsers.parse_ids, is_label=True, stays_in_metadata=True, names=(
        _pairs("ALLOWED", "MACHINES MACHINE"),
    )),
    Key("max_harvesters", parse=parsers.parse_count, stays_in_metadata=True, names=(
        _pairs("MAX", "MACHINES"),
    )),
    Key(
        "share_done", "ratio", names=("DONE",), parse=parsers.parse_share, stays_in_metadata=True,
        expects="shares such as 0.5 or 50%",
    ),
)

_HARVESTER_KEYS = (
    *_id_and_name_keys("MACHINE", "kennzeichen, immatriculation, matrícula, 车牌号"),
    Key("travel_speed_kmh", "speed", required="the speed between fields", likely_range=(2, 100), names=(
        _pairs("TRAVEL", "SPEED"), "travel, road, transport",
    ), qualifiers=("TRAVEL",)),
    Key("harvest_speed_kmh", "speed", required="the speed while cutting", likely_range=(0.3, 25), names=(
        _pairs("CUTTING WORK", "SPEED"),
    ), qualifiers=("CUTTING", "WORK")),
    Key("header_width_m", "length", required="the header's width", likely_range=(0.3, 19), names=(
        _pairs("HEADER", _WIDTH) + "HEADER_WIDTH",
        _pairs("SWATH", _WIDTH) + "作业幅宽, 工作幅宽, 幅宽",
        "WIDTH, LAT_OR_WIDTH, HEADER",
    )),
    Key("turn_time_s", "time", likely_range=(0, 600), names=(_pairs("TURN", "TIME"), "turn, turning")),
    Key("setup_time_s", "time", needs_unit=True, usual_range=(0, 36_000), names=(
        _pairs("SETUP", "TIME") + "setup",
    )),
    Key("field_efficiency", "ratio", parse=parsers.parse_efficiency, likely_range=(0.3, 1), names=(
        _pairs("WORK", "EFFICIENCY"), "EFFICIENCY",
    )),
    Key("crops", parse=parsers.parse_crops, is_label=True, names=("crops", "CROPS, CROP, crop")),
    _date_key("available_from", "AVAILABLE FROM, START date", stays_in_metadata=True),
    _date_key("available_until", "AVAILABLE UNTIL, END date", stays_in_metadata=True),
    Key("start_field", parse=parsers.parse_text, is_label=True, stays_in_metadata=True, names=(
        _pairs("START", "FIELD") + "current field",
    )),
    *_stop_keys("start"),
    *_stop_keys("end"),
)
# fmt: on

_FIELD_SIZES = (("area_ha",), ("length_m", "width_m"), ("harvest_time_s",), ("boundary",))

FIELDS = ItemKind("field", CropField, ImportedFields, MAX_FIELDS, _FIELD_KEYS, _FIELD_SIZES)
HARVESTERS = ItemKind(
    "harvester", Harvester, ImportedHarvesters, MAX_HARVESTERS, _HARVESTER_KEYS, stops=("start", "end")
)
ITEM_KINDS: dict[str, ItemKind[Any]] = {kind.plural: kind for kind in (FIELDS, HARVESTERS)}
