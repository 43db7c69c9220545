"""KML and ISOXML."""

import pytest

from tests.formats.maps import HECTARE, codes, column, degrees, read, refusal, zipped


def ring(corners):
    return (
        f"<LinearRing><coordinates>{' '.join(f'{x}, {y},0' for x, y in corners)}</coordinates></LinearRing>"
    )


def polygon(outline, *holes):
    inner = "".join(f"<innerBoundaryIs>{ring(hole)}</innerBoundaryIs>" for hole in holes)
    return f"<Polygon><outerBoundaryIs>{ring(outline)}</outerBoundaryIs>{inner}</Polygon>"


KML = f"""<kml xmlns="http://earth.google.com/kml/2.1"><Document><Folder><name>North</name>
<Placemark><name>Höhe</name><ExtendedData><Data name="id"><value>007</value></Data></ExtendedData>
<MultiGeometry>{polygon(degrees(), degrees(10, 50, 10))}{polygon(degrees(200))}</MultiGeometry></Placemark>
</Folder><Placemark><ExtendedData><SchemaData><SimpleData name="id">008</SimpleData></SchemaData>
</ExtendedData>
{polygon(degrees(400))}</Placemark>
<NetworkLink><Link><href>more.kml</href></Link></NetworkLink></Document></kml>"""


@pytest.mark.parametrize(
    "data",
    [
        KML.encode(),
        KML.encode("utf-16"),
        f'<?xml version="1.0" encoding="ISO-8859-1"?><!-- <a> -->{KML}'.encode("latin-1"),
        KML.replace("<", "<k:").replace("<k:/", "</k:").replace("xmlns", "xmlns:k").encode(),
        zipped({"doc.kml": KML, "files/icon.png": b"\x89PNG"}),
    ],
    ids=["plain", "utf-16", "declared", "prefixed", "kmz"],
)
def test_kml(data):
    imported = read(data)
    assert column(imported, "id") == ["007", "008"]
    assert column(imported, "area_ha") == pytest.approx([1.75, 1], rel=1e-3)
    assert (imported.fields[0]["name"], imported.fields[0]["metadata"]) == ("Höhe", {"folder": "North"})
    assert codes(imported) == ["link_not_followed"]


def test_no_entity_is_expanded(tmp_path):
    (tmp_path / "other.txt").write_text("private")
    for value in (f'SYSTEM "{(tmp_path / "other.txt").as_uri()}"', '"text"'):
        error = refusal(f"<!DOCTYPE kml [<!ENTITY e {value}>]>{KML.replace('Höhe', '&e;')}")
        assert "entities" in error.detail


def line(kind, corners):
    points = "".join(f'<PNT A="2" C="{y}" D="{x}"/>' for x, y in corners[:-1])
    return f'<LSG A="{kind}">{points}</LSG>'


def task_data(content, version=4):
    return f'<ISO11783_TaskData VersionMajor="{version}">{content}</ISO11783_TaskData>'


BOUNDARY = f'<PLN A="1">{line(1, degrees())}</PLN>'


def test_version_3_has_several_outlines_in_one_polygon():
    rings = line(2, degrees(210, 50, 10)) + line(1, degrees()) + line(1, degrees(200))
    text = task_data(f'<PFD A="PFD1" C="A" D="0"><PLN A="1">{rings}</PLN></PFD>', 3)
    (field,) = read(text).fields
    assert [len(part) for part in field["boundary"]["coordinates"]] == [1, 2]
    assert (field["id"], field["area_ha"]) == ("PFD1", pytest.approx(1.75, rel=1e-3))


def test_only_the_boundary_counts():
    zone = f'<PLN A="2">{line(1, degrees(200))}</PLN>'
    gate = '<PNT A="3" C="51.45" D="9"/>'
    text = task_data(
        f'<PFD A="PFD1" B="007">{zone}{BOUNDARY}{gate}</PFD><TSK A="TSK1"><TZN>{zone}</TZN></TSK>'
    )
    (field,) = read(text).fields
    assert (field["id"], field["area_ha"], field["location"]) == ("007", HECTARE, {"lat": 51.45, "lon": 9})


def test_a_partfield_with_no_boundary_is_reported():
    imported = read(task_data(f'<PFD A="PFD1">{BOUNDARY}</PFD><PFD A="PFD2" C="Far" D="500"/>'))
    assert column(imported, "id") == ["PFD1"]
    assert imported.warnings[0].detail == 'Partfield "PFD2": "Far" has no boundary, and is left out.'


def test_external_files_come_from_the_same_folder_of_the_upload():
    main = task_data('<XFR A="PFD00001" B="1"/><XFR A="../PFD00002" B="1"/>')
    external = f'<XFC><PFD A="PFD1">{BOUNDARY}</PFD></XFC>'
    files = {"TASKDATA/TASKDATA.XML": main, "TASKDATA/pfd00001.xml": external, "PFD00002.XML": external}
    for data in (zipped(files), zipped({"export.zip": zipped(files)})):
        imported = read(data)
        assert (column(imported, "area_ha"), codes(imported)) == ([HECTARE], ["file_missing"])
    assert "PFD00001.XML" in refusal(main).detail
