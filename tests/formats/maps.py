"""Builds small files of each map format. Their field is a square of 100 m in UTM zone 32: one hectare."""

import io
import json
import zipfile
from pathlib import Path

import numpy as np
import pyogrio
import pyproj
import pytest
import shapely

from app.formats.importers.pipeline import import_items
from app.formats.importers.registry import FIELDS, HARVESTERS
from app.formats.options import ImportOptions
from app.schemas.errors import InvalidInput

_TO_DEGREES = pyproj.Transformer.from_crs(25832, 4326, always_xy=True)
HECTARE = pytest.approx(1, rel=1e-3)


def metres(east=0, side=100, north=0):
    corners = [(0, 0), (side, 0), (side, side), (0, side), (0, 0)]
    return [[500_000 + east + x, 5_700_000 + north + y] for x, y in corners]


def degrees(east=0, side=100, north=0):
    return [list(_TO_DEGREES.transform(*corner)) for corner in metres(east, side, north)]


def read(data, **options):
    return import_items(FIELDS, data.encode() if isinstance(data, str) else data, ImportOptions(**options))


def refusal(data, **options):
    with pytest.raises(InvalidInput) as raised:
        read(data, **options)
    return raised.value.errors[0]


def codes(imported):
    return [warning.code for warning in imported.warnings]


def column(imported, key):
    return [field.get(key) for field in imported.fields]


def square(east=0, side=100, north=0):
    return {"type": "Polygon", "coordinates": [degrees(east, side, north)]}


_SQUARE = square()


def feature(geometry=None, **properties):
    return {"type": "Feature", "properties": properties, "geometry": geometry or _SQUARE}


def collection(*features, **members):
    """Features that were given no geometry lie side by side."""
    features = [
        one | {"geometry": square(200 * n)} if one["geometry"] is _SQUARE else one
        for n, one in enumerate(features)
    ]
    return json.dumps({"type": "FeatureCollection", "features": features, **members}, ensure_ascii=False)


def zipped(files):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return packed.getvalue()


def write_layer(path, attributes, shapes=None, crs="EPSG:25832", north=0, **more):
    count = len(next(iter(attributes.values())))
    shapes = shapes or [shapely.Polygon(metres(200 * n, north=north)) for n in range(count)]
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


def _kml_ring(corners):
    return (
        f"<LinearRing><coordinates>{' '.join(f'{x}, {y},0' for x, y in corners)}</coordinates></LinearRing>"
    )


def _kml_polygon(outline, *holes):
    inner = "".join(f"<innerBoundaryIs>{_kml_ring(hole)}</innerBoundaryIs>" for hole in holes)
    return f"<Polygon><outerBoundaryIs>{_kml_ring(outline)}</outerBoundaryIs>{inner}</Polygon>"


KML = f"""<kml xmlns="http://earth.google.com/kml/2.1"><Document><Folder><name>North</name>
<Placemark><name>Höhe</name><ExtendedData><Data name="id"><value>007</value></Data></ExtendedData>
<MultiGeometry>{_kml_polygon(degrees(), degrees(10, 50, 10))}{_kml_polygon(degrees(200))}
</MultiGeometry></Placemark>
</Folder><Placemark><ExtendedData><SchemaData><SimpleData name="id">008</SimpleData></SchemaData>
</ExtendedData>
{_kml_polygon(degrees(400))}</Placemark>
<NetworkLink><Link><href>more.kml</href></Link></NetworkLink></Document></kml>"""


def read_fleet(data, **options):
    return import_items(
        HARVESTERS, data.encode() if isinstance(data, str) else data, ImportOptions(**options)
    )


def fault(name):
    """One of the small files in `faults/`, each of which was once misread or refused."""
    [path] = Path(__file__).parent.glob(f"faults/*/{name}*")
    return path.read_bytes()


def place(field):
    return pytest.approx((field["location"]["lat"], field["location"]["lon"]), abs=1e-6)
