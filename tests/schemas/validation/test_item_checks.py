"""Errors in the keys of fields and harvesters, and in start fields."""

import pytest

from tests.planning.support import harvester
from tests.schemas.support import only_error, request

START_FIELD = "#/harvesters/0/start_field"


def standing(**field_keys):
    return request(field_keys, {"start_field": 1, "crops": ["rye"]})


@pytest.mark.parametrize(
    ("body", "pointer", "words"),
    [
        (request({"allowed_harvesters": ["b", "A"]}), "#/fields/0/allowed_harvesters/1", 'mean "a"'),
        (request({"priority": 11}), "#/fields/0/priority", "at most 10"),
        (request({"share_done": 1}), "#/fields/0/share_done", "below 1"),
        (request({}, {"end": {"lat": 1, "lon": 1}}), "#/harvesters/0/end", "one kind"),
        (request({}, {"start_field": "9"}), START_FIELD, "no field has that id"),
        (request({}, {"start_field": "1", "start": {"x": 0, "y": 0}}), START_FIELD, "both"),
        (standing(crop="oats"), START_FIELD, "oats"),
        (standing(allowed_harvesters=["b"]), START_FIELD, "allowed_harvesters"),
        (standing(length_m=90, width_m=0.5), START_FIELD, "at most 0.5 m"),
        (standing(area_ha=None, harvest_time_s={"b": 1}), START_FIELD, "no time for it"),
        (
            request() | {"harvesters": [harvester(name, start_field="1") for name in "ab"]},
            "#/harvesters/1/start_field",
            "max_harvesters",
        ),
        (
            standing() | {"travel": {"mode": "matrix", "distances_m": [[0, 1], [None, 0]]}},
            "#/travel/distances_m/1/0",
            "no road from its start",
        ),
        (
            request({}, {"end": {"x": 1, "y": 1}})
            | {"travel": {"mode": "matrix", "distances_m": [[0, 1], [1, 0]]}},
            "#/travel/distances_m",
            "own start and end",
        ),
    ],
)
def test_contradictions(body, pointer, words):
    error = only_error(body)
    assert error.pointer == pointer
    assert words in error.detail
