"""Files of fields that leave something open, for the tests of the terminal and the page."""

import io
import json
import zipfile

DATES = "id,lat,lon,area_ha,ready_at\na,41.51,-93.61,2,7/4/2027\n"
POLISH = "id,name,lat,lon,area_ha\n1,Kęty,49.88,19.22,2\n2,Leśna,49.89,19.23,3\n".encode("cp1250")


def _feature(field_id, west, east):
    ring = [[west, 52], [east, 52], [east, 52.003], [west, 52.003], [west, 52]]
    geometry = {"type": "Polygon", "coordinates": [ring]}
    return {"type": "Feature", "properties": {"id": field_id}, "geometry": geometry}


def collection(**spans):
    """A field for each keyword, between two longitudes."""
    features = [_feature(field_id, *span) for field_id, span in spans.items()]
    return json.dumps({"type": "FeatureCollection", "features": features})


def two_layers():
    """The layers "parcels" and "parts", which cover the same land."""
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        archive.writestr("parcels.geojson", collection(whole=(10, 10.01)))
        archive.writestr("parts.geojson", collection(west=(10, 10.005), east=(10.005, 10.01)))
    return content.getvalue()
