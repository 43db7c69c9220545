import json

import numpy as np
import pytest
from pydantic import ValidationError

from app.schemas.geometry import Boundary

RING = [[2.0, 48.0], [2.01, 48.0], [2.01, 48.01], [2, 48]]
UNORDERED_RING = np.random.default_rng(0).uniform(2, 2.01, (5000, 2)).tolist()


def polygon(*rings, **members):
    return {"type": "Polygon", "coordinates": list(rings), **members}


def named(crs):
    return {"type": "name", "properties": {"name": crs}}


@pytest.mark.parametrize(
    "geometry",
    [
        polygon(RING, bbox=[2, 48, 2.01, 48.01], crs=named("urn:ogc:def:crs:OGC:1.3:CRS84")),
        polygon(RING[:-1], crs=named("EPSG:4326")),
        polygon([[*position, 91.5] for position in RING]),
        {"coordinates": [[RING], [RING[::-1]]], "type": "MultiPolygon"},
        polygon([[179.99, 0], [-179.99, 0], [180.01, 0.01]]),
    ],
)
def test_a_boundary_comes_back_as_it_was_sent(geometry):
    assert json.loads(Boundary.model_validate(geometry).model_dump_json(exclude_unset=True)) == geometry


@pytest.mark.parametrize(
    ("geometry", "place", "words"),
    [
        ({"type": "Point", "coordinates": [2, 48]}, ("type",), "MultiPolygon"),
        (polygon(), ("coordinates",), "empty"),
        ({"type": "MultiPolygon", "coordinates": [[RING], []]}, ("coordinates", 1), "empty"),
        (polygon(*RING), ("coordinates", 0, 0), "nested"),
        (polygon([RING]), ("coordinates", 0, 0, 0), "nested"),
        (polygon(RING, []), ("coordinates", 1), "three different"),
        (polygon([RING[0], RING[1], RING[0]]), ("coordinates", 0), "three different"),
        (polygon([*RING, [2]]), ("coordinates", 0, 4), "two numbers"),
        (polygon([*RING, [2, "48"]]), ("coordinates", 0, 4, 1), "number"),
        (polygon([[412_000, 5_800_000], *RING]), ("coordinates", 0, 0), "/imports/fields"),
        (polygon([[35, 117], *RING]), ("coordinates", 0, 0), "longitude first"),
        (polygon([[0, 0], [55, 0], [55, 10]]), ("coordinates",), "metres"),
        (polygon(RING, crs=named("EPSG:25833")), ("crs",), "/imports/fields"),
        (polygon(UNORDERED_RING), ("coordinates", 0), "in order"),
        (polygon(*[RING] * 1001), ("coordinates",), "rings"),
    ],
)
def test_an_error_is_named_once_with_its_place(geometry, place, words):
    with pytest.raises(ValidationError) as refusal:
        Boundary.model_validate(geometry)
    [finding] = refusal.value.errors()
    assert finding["loc"] == place
    assert words in finding["msg"]
