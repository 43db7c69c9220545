import struct

import pytest

from tests.formats.maps import HECTARE, codes, column, degrees, read, refusal, zipped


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


def test_a_subfield_does_not_count_twice():
    half = f'<PLN A="1">{line(1, degrees(0, 50))}</PLN>'
    for inner in (half, '<PNT A="3" C="51.45" D="9"/>'):
        imported = read(
            task_data(f'<PFD A="PFD1">{BOUNDARY}</PFD><PFD A="PFD2" D="2500" I="PFD1">{inner}</PFD>')
        )
        assert (column(imported, "area_ha"), codes(imported)) == ([HECTARE], ["ground_repeated"])


def test_points_in_a_binary_file():
    points = b"".join(struct.pack("<qq", round(y * 1e16), round(x * 1e16)) for x, y in degrees(200))
    binary = '<PLN A="1"><LSG A="1"><PNT A="2" C="" D="" J="PNT00001" K="80"/></LSG></PLN>'
    text = task_data(f'<PFD A="PFD1">{BOUNDARY}</PFD><PFD A="PFD2">{binary}</PFD>')
    assert column(read(zipped({"TASKDATA.XML": text, "PNT00001.bin": points})), "area_ha") == [HECTARE] * 2
    for data in (text, zipped({"TASKDATA.XML": text, "PNT00001.bin": points[:-16]})):
        imported = read(data)
        assert (column(imported, "id"), codes(imported)) == (["PFD1"], ["file_missing"])
