"""Builds small files of each map format. Their field is a square of 100 m in UTM zone 32: one hectare."""

import io
import json
import zipfile

import numpy as np
import pyogrio
import pyproj
import pytest
import shapely

from app.formats.options import ImportOptions
from app.formats.reading import read_fields
from app.schemas.errors import InvalidInput

_TO_DEGREES = pyproj.Transformer.from_crs(25832, 4326, always_xy=True)
HECTARE = pytest.approx(1, rel=1e-3)


def metres(east=0, side=100, north=0):
    corners = [(0, 0), (side, 0), (side, side), (0, side), (0, 0)]
    return [[500_000 + east + x, 5_700_000 + north + y] for x, y in corners]


def degrees(east=0, side=100, north=0):
    return [list(_TO_DEGREES.transform(*corner)) for corner in metres(east, side, north)]


def read(data, **options):
    return read_fields(data.encode() if isinstance(data, str) else data, ImportOptions(**options))


def refusal(data, **options):
    with pytest.raises(InvalidInput) as raised:
        read(data, **options)
    return raised.value.errors[0]


def codes(imported):
    return [warning.code for warning in imported.warnings]


def column(imported, key):
    return [field.get(key) for field in imported.fields]


def feature(geometry=None, **properties):
    geometry = geometry or {"type": "Polygon", "coordinates": [degrees()]}
    return {"type": "Feature", "properties": properties, "geometry": geometry}


def collection(*features, **members):
    return json.dumps({"type": "FeatureCollection", "features": features, **members}, ensure_ascii=False)


def zipped(files):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return packed.getvalue()


def write_layer(path, attributes, shapes=None, crs="EPSG:25832", **more):
    count = len(next(iter(attributes.values())))
    shapes = shapes or [shapely.Polygon(metres(200 * n)) for n in range(count)]
    values = [
        np.array(values, dtype=object if isinstance(values[0], str) else None)
        for values in attributes.values()
    ]
    kind = shapes[0].geom_type
    pyogrio.raw.write(
        path, shapely.to_wkb(shapes), values, list(attributes), geometry_type=kind, crs=crs, **more
    )


def shapefile(folder, attributes, stem="fields", **more):
    write_layer(folder / "built.shp", attributes, **more)
    return {stem + path.suffix: path.read_bytes() for path in folder.glob("built.*")}
