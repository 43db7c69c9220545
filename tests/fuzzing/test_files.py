"""A damaged file is refused with a message, or gives what a request takes.

The readers run in this process, since the sandbox would turn any crash of theirs into a vague refusal.
"""

import io
import json
import zipfile
from collections import Counter
from datetime import datetime
from pathlib import Path

import openpyxl
import pytest

from app.formats.importers.pipeline import import_items
from app.formats.importers.registry import ITEM_KINDS
from app.formats.options import ImportOptions
from app.schemas.errors import InvalidInput
from app.schemas.request import CropField, Harvester
from app.schemas.validation.json_text import json_errors
from tests.formats import maps, ods, subsidy
from tests.fuzzing.mutations import cases, check_refusal, damaged_bytes, damaged_json, no_hang

FIELDS = "id,name,crop,lat,lon,area_ha,ready_at,priority\n01,Höhe,wheat,48.3,1.6,12.4,2027-07-19,2\n"
FIELDS += "02,Mill,oats,48.31,1.61,3,2027-07-20 10:00,1\n"
GERMAN = "Schläge\n\nNr;Fläche (ha);Breitengrad;Längengrad\n1;2,5;48°18'30\"N;11°37'E\n2;1.002,5;48,4;11,7\n"
FLEET = (
    "id,travel_speed_kmh,harvest_speed_kmh,header_width_m,field_efficiency\n1,25,6,9.2,80%\n2,20,5,6,0.7\n"
)
POINTS = "".join(f'<PNT A="2" C="{lat}" D="{lon}"/>' for lon, lat in maps.degrees())
ISOXML = f"""<ISO11783_TaskData VersionMajor="4"><CTP A="CTP1" B="wheat"/>
<PFD A="PFD1" C="Mill" D="10000" G="CTP1"><PLN A="1"><LSG A="1">{POINTS}</LSG></PLN></PFD>
</ISO11783_TaskData>"""
GEOJSON = maps.collection(
    maps.feature(id="1", name="Mill", crop="wheat", priority=2),
    maps.feature({"type": "Point", "coordinates": [9.0, 51.4]}, id=2, area_ha=3, ready_at="2027-07-19"),
    crs={"type": "name", "properties": {"name": "EPSG:4326"}},
)


def workbook(_folder):
    book, saved = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["id", "name", "lat", "lon", "area_ha", "ready_at"])
    book.active.append([1, "Mill", 48.3, 1.6, 12.4, datetime(2027, 7, 19)])
    book.save(saved)
    return saved.getvalue()


def geopackage(folder):
    maps.write_layer(folder / "farm.gpkg", {"ID": ["007", "008"]})
    return (folder / "farm.gpkg").read_bytes()


FILES = {
    "csv": lambda _: FIELDS.encode(),
    "german csv": lambda _: GERMAN.encode("cp1252"),
    "utf-16 csv": lambda _: FIELDS.encode("utf-16"),
    "fleet csv": lambda _: FLEET.encode(),
    "xlsx": workbook,
    "geojson": lambda _: GEOJSON.encode(),
    "kml": lambda _: f'<?xml version="1.0" encoding="UTF-8"?>{maps.KML}'.encode(),
    "kmz": lambda _: maps.zipped({"doc.kml": maps.KML}),
    "isoxml": lambda _: ISOXML.encode(),
    "shapefile": lambda folder: maps.zipped(maps.shapefile(folder, {"ID": ["007", "008"]})),
    "geopackage": geopackage,
    "xls": lambda _: (Path(maps.__file__).parent / "importers/readers/fields.xls").read_bytes(),
    "ods": lambda _: ods.FIELDS,
    "gml": lambda _: subsidy.gml(
        subsidy.polygon_2(maps.metres()), subsidy.surface_3(maps.metres(200))
    ).encode(),
    "telepac": lambda _: subsidy.telepac().encode(),
    "minutes csv": lambda _: (
        b"id,ha,a,Lat deg,min,N/S,Lon (W),Rank\n1,2,30,41,35.2,N,93.6,1\n2,3,5,41,3,N,93.7,2"
    ),
}


def damaged(data, draw):
    if data.startswith(b"{") and draw.random() < 0.7:
        return damaged_json(json.loads(data), draw)
    if not data.startswith(b"PK") or draw.random() < 0.25:
        return damaged_bytes(data, draw)
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = {name: archive.read(name) for name in sorted(archive.namelist())}
    name = draw.choice([*members, *(name for name in members if "sheet" in name or ".shp" in name)])
    return maps.zipped(members | {name: damaged_bytes(members[name], draw)})


def outcome(data, is_fleet):
    key, model = ("harvesters", Harvester) if is_fleet else ("fields", CropField)
    with no_hang(data):
        try:
            answer = json.loads(import_items(ITEM_KINDS[key], data, ImportOptions()).model_dump_json())
        except InvalidInput as refusal:
            check_refusal(refusal)
            return "refused"
        assert list(json_errors(answer)) == []
        for item in answer[key]:
            model.model_validate(item)
        return "read"


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("kind", FILES)
def test_damaged(kind, tmp_path):
    valid, is_fleet = FILES[kind](tmp_path), kind.startswith("fleet")
    assert outcome(valid, is_fleet) == "read"
    assert Counter(outcome(damaged(valid, draw), is_fleet) for draw in cases(60))["refused"]
