"""What people call each column, in English, German, French, Spanish and Chinese.

Each text is one rank of names, the surest first. Case, accents, spaces and punctuation do not count.
"""

from itertools import product


def _joined(firsts: str, seconds: str) -> str:
    """Every first word with every second, in either order and with what French and Spanish put between."""
    links = ("", "of", "de", "du", "dela", "del")
    pairs = product(firsts.split(), seconds.split(), links)
    return ", ".join(f"{first} {second}, {second} {link} {first}" for first, second, link in pairs) + ", "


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


def _commas(words: str) -> str:
    return ", ".join(words.split()) + ", "


def _ids(thing: str) -> tuple[str, ...]:
    return "id", _joined(thing, _ID), _joined(thing, _NUMBER) + _commas(_ID), _commas(_NUMBER), _commas(thing)


def _names(thing: str, others: str) -> tuple[str, ...]:
    return "name", _joined(thing, _NAME), _commas(_NAME), others, _commas(thing)


FIELD_ID = (*_ids(_FIELD), "序号, lfd nr, flik, fid, objectid")
FIELD_NAME = _names(_FIELD, "label, denominación")
CROP = (
    "crop",
    "crops, crop type, crop name, kultur, kulturart, frucht, fruchtart, hauptfrucht, culture, espèce, "
    "cultivo, 作物, 农作物, 作物类型, 作物种类, 作物名称, 种植作物",
)
LATITUDE = (
    _joined(_POINT, "lat latitude 纬度") + "lat, latitude, latitud, breitengrad, geogr breite, "
    "geografische breite, geographische breite, 纬度, 北纬",
    "breite",
)
LONGITUDE = (
    _joined(_POINT, "lon lng long longitude 经度") + "lon, lng, long, longitude, längengrad, geogr länge, "
    "geografische länge, geographische länge, 经度, 东经",
    "länge, longitud",
)
LAT_LON = (
    "lat lon, lat long, lat lng, latitude longitude, latitud longitud, breitengrad längengrad, 纬度 经度",
    _joined("gps", "coordinates position location koordinaten coordonnées coordenadas 坐标")
    + "gps, coordinates, coords, koordinaten, coordonnées, coordenadas",
    "position, location, standort, lage, localisation, ubicación, posición",
)
LON_LAT = (
    "lon lat, long lat, lng lat, longitude latitude, longitud latitud, 经度 纬度",
    "经纬度, 坐标",
    "位置",
)
_AXIS = "coord coordinate koordinate coordonnée coordenada utm point pos position location centroid 坐标"
X = (_joined(_AXIS, "x") + "x", "easting, east, rechtswert, ostwert, ost, est, este, 横坐标, 东坐标")
Y = (_joined(_AXIS, "y") + "y", "northing, north, hochwert, nordwert, nord, norte, 纵坐标, 北坐标")
WKT = (
    "wkt, wkt geom, geometry wkt, geom wkt, boundary wkt",
    "boundary, geometry, geom, the geom, polygon, geometrie, feldgrenze, contour, geometría, 边界, 几何",
)
_AREA = "area size fläche größe surf surface superficie 面积"
AREA = (
    "area, fläche, surface, superficie, 面积",
    _joined(_FIELD, _AREA) + "size, größe, surf, sup, taille, tamaño, extensión",
    _joined("net total crop harvest netto nutz anbau ernte gesamt totale 种植 收割 作业 总", _AREA),
)
AREA_BY_UNIT = {
    "ha, hectares, hektar, hectáreas, 公顷, 公顷数": "ha",
    "acres, acreage": "acres",
    "mu, 亩, 亩数": "mu",
}
LENGTH = (
    _joined(_FIELD, "length länge longueur largo 长度") + "length, longueur, largo, 长度, 长",
    "länge, longitud",
)
WIDTH = (_joined(_FIELD, _WIDTH) + "width, largeur, ancho, anchura, 宽度, 宽", "breite")
HARVEST_TIME = (_joined(_CUTTING + " 作业", _TIME),)
MAX_HEADER_WIDTH = (
    _joined(
        "max maximum maximale máximo máxima 最大",
        "headerwidth header schnittbreite schneidwerksbreite arbeitsbreite largeurdecoupe anchodecorte 割幅",
    ),
)
SPEED_FACTOR = (_joined("speed geschwindigkeits vitesse velocidad 速度", "factor faktor facteur 系数"),)
PRIORITY = ("priority, prio, priorität, priorité, prioridad, 优先级, 优先度",)
READY_AT = (
    "ready at, ready, ready from, ready date, ripe, ripe from, reif ab, erntereif ab, reifedatum, mûr le, "
    "prêt le, date de maturité, listo desde, fecha de madurez, 成熟日期, 成熟时间, 可收割日期",
)
DUE_AT = (
    "due at, due, due by, due date, deadline, frist, fällig, fällig am, fertig bis, échéance, date limite, "
    "fecha límite, plazo, 截止日期, 截止时间, 最迟日期",
)

HARVESTER_ID = (*_ids(_MACHINE), "序号, lfd nr, kennzeichen, immatriculation, matrícula, 车牌号")
HARVESTER_NAME = _names(_MACHINE, "label, denominación")
TRAVEL_SPEED = (
    _joined(
        "travel travelling traveling road onroad transport transfer driving drive fahr straßen "
        "route surroute "
        "déplacement transporte traslado desplazamiento carretera encarretera viaje "
        "行驶 道路 转场 转移 运输 行走",
        _SPEED,
    ),
    "travel, road, transport",
)
HARVEST_SPEED = (
    _joined(
        _CUTTING + " work working field infield operating arbeits feld travail auchamp trabajo 作业 工作",
        _SPEED,
    ),
)
HEADER_WIDTH = (
    _joined(_HEADER, _WIDTH) + "割幅",
    _joined("work working swath head harvest arbeits travail trabajo labor 作业 工作 收割", _WIDTH)
    + "作业幅宽, 工作幅宽, 幅宽",
    _commas(_WIDTH) + "header, cutterbar, schneidwerk, coupe, barre de coupe, cabezal, 割台",
)
TURN_TIME = (
    _joined("turn turning headland wende demitour virage giro viraje 转弯 掉头 调头 地头转弯", _TIME),
    "turn, turning",
)
SETUP_TIME = (
    _joined(
        "setup preparation rüst umrüst préparation réglage miseenplace preparación montaje 准备 安装", _TIME
    )
    + "setup",
)
EFFICIENCY = (
    _joined("field feld champ auchamp campo 田间 作业", "efficiency effizienz efficacité eficiencia 效率"),
    "efficiency, effizienz, wirkungsgrad, feldwirkungsgrad, efficacité, efficience, eficiencia, 效率",
)
CROPS = ("crops", CROP[1] + ", crop, kulturen, früchte, fruchtarten, cultures, cultivos, 适用作物, 可收作物")
