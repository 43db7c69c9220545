"""The import routes."""

import csv
import io
import zipfile

import pyproj
import pytest
import shapely

from tests.formats.maps import collection, feature, metres, zipped

FLEET = "id,travel_speed_kmh,harvest_speed_kmh,header_width_m\n01,25,6,6\n02,25,5,4.5\n"
FIELDS = collection(feature({"type": "Polygon", "coordinates": [metres()]}, id="007")).encode()


def test_a_file_is_the_body_or_a_part(sqlite_server):
    url = "/imports/fields?crs=EPSG:25832"
    raw = sqlite_server.client.post(url, content=FIELDS)
    assert [field["id"] for field in raw.json()["fields"]] == ["007"]
    for name in ("misleading.csv", None):
        assert sqlite_server.client.post(url, files={"file": (name, FIELDS)}).json() == raw.json()


def test_encoding_date_order_and_layer_settle_a_file(sqlite_server):
    layers = {
        f"{year}.geojson": collection(feature(id="Kęty", due="7/4/" + year)) for year in ("2027", "2028")
    }
    data = zipped({name: text.encode("cp1250") for name, text in layers.items()})
    query = {"encoding": "windows-1250"}
    for key, value in (("date_order", "mdy"), ("layer", "2027")):
        error = sqlite_server.client.post("/imports/fields", params=query, content=data).json()["errors"][0]
        assert (error["pointer"], f'"{value}" (' in error["detail"]) == (f"#/{key}", True)
        query[key] = value
    [field] = sqlite_server.client.post("/imports/fields", params=query, content=data).json()["fields"]
    assert (field["id"], field["due_at"]) == ("Kęty", "2027-07-04")


@pytest.mark.parametrize(
    ("url", "body", "pointer"),
    [
        ("fields", {"content": FIELDS}, "#/crs"),
        ("fields?area_unit=rods", {"content": FIELDS}, "#/area_unit"),
        ("fields?columns=id", {"content": FIELDS}, "#/columns"),
        ("fields?csr=1", {"content": FIELDS}, "#/csr"),
        ("fields", {"content": b""}, "#"),
        ("fields", {"content": zipped({"a.geojson": FIELDS})[:-30]}, "#"),
        ("fields", {"files": {"upload": FIELDS}}, "#"),
        ("fields", {"content": FIELDS, "headers": {"Content-Type": "multipart/form-data"}}, "#"),
        ("harvesters", {"content": FIELDS}, "#"),
    ],
)
def test_a_refusal_points_at_the_parameter_to_set(sqlite_server, url, body, pointer):
    response = sqlite_server.client.post(f"/imports/{url}", **body)
    assert (response.status_code, response.json()["errors"][0]["pointer"]) == (422, pointer)


def test_a_workbook_that_unpacks_past_the_limit_is_too_large(sqlite_server):
    packed = io.BytesIO()
    with (
        zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("xl/workbook.xml", "w") as client,
    ):
        for _ in range(257):
            client.write(bytes(2**20))
    for subject in ("fields", "harvesters"):
        assert sqlite_server.client.post(f"/imports/{subject}", content=packed.getvalue()).status_code == 413


def hectares(field):
    if "boundary" not in field:
        return field["area_ha"]
    outline = shapely.orient_polygons(shapely.geometry.shape(field["boundary"]))
    return pyproj.Geod(ellps="WGS84").geometry_area_perimeter(outline)[0] / 1e4


def test_every_public_file_imports_and_solves(sqlite_server, shared_folder):
    harvesters = sqlite_server.client.post("/imports/harvesters", content=FLEET).json()["harvesters"]
    samples = list(csv.DictReader((shared_folder / "fields/expected.csv").read_text().splitlines()))
    assert samples
    for sample in samples:
        data = (shared_folder / "fields" / sample["file"]).read_bytes()
        response = sqlite_server.client.post("/imports/fields", content=data)
        assert response.status_code == 200, (sample, response.text)
        fields = response.json()["fields"]
        assert len(fields) == int(sample["fields"]), sample
        assert sum(map(hectares, fields)) == pytest.approx(float(sample["total_area_ha"]), rel=0.005), sample
        depot = fields[0].get("location")
        if depot is None:
            centre = shapely.geometry.shape(fields[0]["boundary"]).centroid
            depot = {"lat": centre.y, "lon": centre.x}
        request = {
            "depot": depot,
            "fields": fields,
            "harvesters": harvesters,
            "options": {"time_limit_s": 0.3},
        }
        result = sqlite_server.solve(request)["result"]
        cut = [stop["field"] for route in result["routes"] for stop in route["stops"]]
        too_narrow = [left["field"] for left in result["unassigned"] if left["reason"] == "too_narrow"]
        assert sorted(cut + too_narrow) == sorted(field["id"] for field in fields), sample
