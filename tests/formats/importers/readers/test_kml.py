import pytest

from tests.formats.maps import (
    KML,
    codes,
    column,
    read,
    refusal,
    zipped,
)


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
def test_every_form_gives_the_same_fields(data):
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
