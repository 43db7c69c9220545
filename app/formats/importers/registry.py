"""Every key that can be imported, with its column names, its unit and its parser, for each kind of item.

Tables and maps both go by these entries. Names are in English, German, French, Spanish and Chinese.
"""

import re
import unicodedata
from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property
from itertools import product
from typing import Any, Generic, TypeVar

from pydantic import BaseModel

from app.formats.importers.values.cells import Cell, CellError, fold_name
from app.formats.importers.values.dates import read_date
from app.formats.importers.values.quantities import Dimension, Notation, read_number, read_quantity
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
    """Comma-separated lists of column names, likeliest first. Case, accents and punctuation do not count."""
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
    expects: str | None = None
    """If set, a column with no digit in it means something else, and a warning says that it needs this."""
    unit_names: Mapping[str, str] = field(default_factory=dict)
    """Column names that are only a unit, such as "Hectares", with that unit."""

    @property
    def is_date(self) -> bool:
        return self.parse is _parse_date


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

    @property
    def plural(self) -> str:
        return f"{self.noun}s"

    @cached_property
    def keys(self) -> dict[str, Key]:
        return {key.name: key for key in self.entries}

    @cached_property
    def value_keys(self) -> list[Key]:
        """Those that become a key of the item under their own name."""
        return [key for key in self.entries if key not in _POSITION_KEYS]

    @property
    def has_position(self) -> bool:
        return "lat" in self.keys

    @cached_property
    def requirements(self) -> dict[str, KeySets]:
        """What a table must give, as messages call it, with the columns that can give it."""
        needed = {"the position": POSITIONS if self.has_position else (), "the size": self.sizes}
        needed |= {key.required: ((key.name,),) for key in self.entries if key.required}
        return {name: key_sets for name, key_sets in needed.items() if key_sets}


_ALL_CROPS = {"", "all", "any", "alle", "tous", "toutes", "todos", "todas", "全部", "所有"}
_MIN_EFFICIENCY = 0.1
_DATES = "dates such as 2027-07-15"


def _parse_text(cell: Cell, _: Notation) -> str:
    return cell.text


def _parse_crop(cell: Cell, _: Notation) -> str:
    return unicodedata.normalize("NFKC", cell.text)


def _parse_crops(cell: Cell, notation: Notation) -> list[str] | None:
    if fold_name(cell.text) in _ALL_CROPS:
        return None
    crops = re.split("[,;/|+\n、]", _parse_crop(cell, notation))
    return list(dict.fromkeys(filter(None, map(str.strip, crops))))


def _parse_date(cell: Cell, notation: Notation) -> str:
    return read_date(cell.text, notation.day_first)


def _parse_priority(cell: Cell, _: Notation) -> int:
    number = read_number(cell)
    value = min(number.readings.values()) if number and not number.unit else 0
    if value not in range(1, 11):
        raise CellError("is not a priority. Write a whole number from 1 to 10")
    return int(value)


def _parse_efficiency(cell: Cell, notation: Notation) -> float:
    value, has_unit = read_quantity(cell, notation)
    if not has_unit and value > 2:
        value /= 100
    if 0 < value < _MIN_EFFICIENCY:
        raise CellError(f"is an efficiency of {value:.1%}. Write it as in 80%")
    return value


def _pairs(firsts: str, seconds: str) -> str:
    """Pairs every first word with every second, in either order and with linking words such as "de"."""
    links = ("", "of", "de", "du", "dela", "del")
    pairs = product(firsts.split(), seconds.split(), links)
    return ", ".join(f"{first} {second}, {second} {link} {first}" for first, second, link in pairs) + ", "


def _words(words: str) -> str:
    return ", ".join(words.split()) + ", "


def _id_and_name_keys(nouns: str, other_ids: str) -> tuple[Key, Key]:
    """`nouns` are the words for the item itself, as in "field no" and "field name"."""
    ids = "id", _pairs(nouns, _ID), _pairs(nouns, _NUMBER) + _words(_ID), _words(_NUMBER), _words(nouns)
    names = "name", _pairs(nouns, _NAME), _words(_NAME), "label, denominación", _words(nouns)
    return (
        Key("id", names=(*ids, f"序号, lfd nr, {other_ids}"), parse=_parse_text, is_label=True),
        Key("name", names=names, parse=_parse_text, is_label=True),
    )


# Words that several column names are made of.
_FIELD = (
    "field plot parcel parc paddock schlag feld parzelle flächen parcelle champ parcela "
    "campo lote 地块 田块 农田"
)
_MACHINE = (
    "harvester combine machine vehicle mähdrescher drescher maschine maschinen fahrzeug moissonneuse "
    "moissonneusebatteuse cosechadora máquina 收割机 联合收割机 农机 机器 机具 车辆"
)
_ID = "id identifier code ref reference kennung identifiant référence código identificador 编号 编码 代码"
_NUMBER = "no nr num number # n° nummer numéro 号"
_NAME = "name bezeichnung nom libellé nombre 名称 名"
_SPEED = "speed geschwindigkeit tempo vitesse velocidad 速度"
_WIDTH = "width breite largeur ancho anchura 宽度 宽"
_TIME = "time duration zeit dauer temps durée tiempo duración 时间 时长 用时"
_HEADER = (
    "header cutting cut cutterbar schneidwerk schneidwerks schnitt coupe barredecoupe corte cabezal 割台"
)
_CUTTING = (
    "harvest harvesting cutting ernte drusch dresch récolte moisson coupe cosecha corte trilla 收割 收获"
)
_POINT = "gps wgs84 centroid center centre gate entrance location 中心 中心点"
_AXIS = "coord coordinate koordinate coordonnée coordenada utm point pos position location centroid 坐标"
_AREA = "area size fläche größe surf surface superficie 面积"
_CROPS = (
    "crops, crop type, crop name, kultur, kulturart, frucht, fruchtart, hauptfrucht, culture, espèce, "
    "cultivo, 作物, 农作物, 作物类型, 作物种类, 作物名称, 种植作物"
)

POSITIONS: KeySets = (("lat", "lon"), ("lat_lon",), ("lon_lat",), ("x", "y"), ("boundary",))
# fmt: off
# `positions` turns these into an item's `location` and `boundary`.
_POSITION_KEYS = (
    Key("lat", "angle", names=(
        _pairs(_POINT, "lat latitude 纬度") + "lat, latitude, latitud, breitengrad, geogr breite, "
        "geografische breite, geographische breite, 纬度, 北纬",
        "breite",
    )),
    Key("lon", "angle", names=(
        _pairs(_POINT, "lon lng long longitude 经度") + "lon, lng, long, longitude, längengrad, geogr länge, "
        "geografische länge, geographische länge, 经度, 东经",
        "länge, longitud",
    )),
    Key("lat_lon", names=(
        "lat lon, lat long, lat lng, latitude longitude, latitud longitud, breitengrad längengrad, 纬度 经度",
        _pairs("gps", "coordinates position location koordinaten coordonnées coordenadas 坐标")
        + "gps, coordinates, coords, koordinaten, coordonnées, coordenadas",
        "position, location, standort, lage, localisation, ubicación, posición",
    )),
    Key("lon_lat", names=(
        "lon lat, long lat, lng lat, longitude latitude, longitud latitud, 经度 纬度", "经纬度, 坐标", "位置",
    )),
    Key("x", "length", usual_range=(0, 1e9), names=(
        _pairs(_AXIS, "x") + "x", "easting, east, rechtswert, ostwert, ost, est, este, 横坐标, 东坐标",
    )),
    Key("y", "length", usual_range=(0, 1e9), names=(
        _pairs(_AXIS, "y") + "y", "northing, north, hochwert, nordwert, nord, norte, 纵坐标, 北坐标",
    )),
    Key("boundary", names=(
        "wkt, wkt geom, geometry wkt, geom wkt, boundary wkt",
        "boundary, geometry, geom, the geom, polygon, geometrie, feldgrenze, contour, geometría, 边界, 几何",
    )),
)

_FIELD_KEYS = (
    *_id_and_name_keys(_FIELD, "flik, fid, objectid"),
    *_POSITION_KEYS,
    Key("area_ha", "area", needs_unit=True, usual_range=(0.001, 500), names=(
        "area, fläche, surface, superficie, 面积",
        _pairs(_FIELD, _AREA) + "size, größe, surf, sup, taille, tamaño, extensión",
        _pairs("net total crop harvest netto nutz anbau ernte gesamt totale 种植 收割 作业 总", _AREA),
    ), unit_names={
        "ha, hectares, hektar, hectáreas, 公顷, 公顷数": "ha", "acres, acreage": "acres", "mu, 亩, 亩数": "mu"
    }),
    Key("length_m", "length", usual_range=(3, 10_000), names=(
        _pairs(_FIELD, "length länge longueur largo 长度") + "length, longueur, largo, 长度, 长",
        "länge, longitud",
    )),
    Key("width_m", "length", usual_range=(1, 5_000), names=(
        _pairs(_FIELD, _WIDTH) + "width, largeur, ancho, anchura, 宽度, 宽", "breite",
    )),
    Key("harvest_time_s", "time", needs_unit=True, usual_range=(10, 1e6), names=(
        _pairs(_CUTTING + " 作业", _TIME),
    )),
    Key("max_header_width_m", "length", names=(
        _pairs("max maximum maximale máximo máxima 最大", "headerwidth header schnittbreite "
               "schneidwerksbreite arbeitsbreite largeurdecoupe anchodecorte 割幅"),
    )),
    Key("crop", parse=_parse_crop, is_label=True, names=("crop", _CROPS)),
    Key("speed_factor", "ratio", names=(
        _pairs("speed geschwindigkeits vitesse velocidad 速度", "factor faktor facteur 系数"),
    )),
    Key("priority", parse=_parse_priority, expects="numbers from 1 to 10", names=(
        "priority, prio, priorität, priorité, prioridad, 优先级, 优先度",
    )),
    Key("ready_at", parse=_parse_date, expects=_DATES, names=(
        "ready at, ready, ready from, ready date, ripe, ripe from, reif ab, erntereif ab, reifedatum, "
        "mûr le, prêt le, date de maturité, listo desde, fecha de madurez, 成熟日期, 成熟时间, 可收割日期",
    )),
    Key("due_at", parse=_parse_date, expects=_DATES, names=(
        "due at, due, due by, due date, deadline, frist, fällig, fällig am, fertig bis, échéance, "
        "date limite, fecha límite, plazo, 截止日期, 截止时间, 最迟日期",
    )),
)

_HARVESTER_KEYS = (
    *_id_and_name_keys(_MACHINE, "kennzeichen, immatriculation, matrícula, 车牌号"),
    Key("travel_speed_kmh", "speed", required="the speed between fields", names=(
        _pairs("travel travelling traveling road onroad transport transfer driving drive fahr straßen "
               "route surroute déplacement transporte traslado desplazamiento carretera encarretera viaje "
               "行驶 道路 转场 转移 运输 行走", _SPEED),
        "travel, road, transport",
    )),
    Key("harvest_speed_kmh", "speed", required="the speed while cutting", names=(
        _pairs(_CUTTING + " work working field infield operating arbeits feld travail auchamp trabajo "
               "作业 工作", _SPEED),
    )),
    Key("header_width_m", "length", required="the header's width", names=(
        _pairs(_HEADER, _WIDTH) + "割幅",
        _pairs("work working swath head harvest arbeits travail trabajo labor 作业 工作 收割", _WIDTH)
        + "作业幅宽, 工作幅宽, 幅宽",
        _words(_WIDTH) + "header, cutterbar, schneidwerk, coupe, barre de coupe, cabezal, 割台",
    )),
    Key("turn_time_s", "time", names=(
        _pairs("turn turning headland wende demitour virage giro viraje 转弯 掉头 调头 地头转弯", _TIME),
        "turn, turning",
    )),
    Key("setup_time_s", "time", needs_unit=True, usual_range=(0, 36_000), names=(
        _pairs("setup preparation rüst umrüst préparation réglage miseenplace preparación montaje "
               "准备 安装", _TIME) + "setup",
    )),
    Key("field_efficiency", "ratio", parse=_parse_efficiency, names=(
        _pairs("field feld champ auchamp campo 田间 作业", "efficiency effizienz efficacité eficiencia 效率"),
        "efficiency, effizienz, wirkungsgrad, feldwirkungsgrad, efficacité, efficience, eficiencia, 效率",
    )),
    Key("crops", parse=_parse_crops, is_label=True, names=(
        "crops", _CROPS + ", crop, kulturen, früchte, fruchtarten, cultures, cultivos, 适用作物, 可收作物",
    )),
)
# fmt: on

_FIELD_SIZES = (("area_ha",), ("length_m", "width_m"), ("harvest_time_s",), ("boundary",))

FIELDS = ItemKind("field", CropField, ImportedFields, MAX_FIELDS, _FIELD_KEYS, _FIELD_SIZES)
HARVESTERS = ItemKind("harvester", Harvester, ImportedHarvesters, MAX_HARVESTERS, _HARVESTER_KEYS)
ITEM_KINDS: dict[str, ItemKind[Any]] = {kind.plural: kind for kind in (FIELDS, HARVESTERS)}
