"""Errors in the keys of fields and harvesters, and in start fields."""

import pytest

from tests.planning.support import field, harvest, harvester
from tests.schemas.support import errors_of, only_error, request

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


def test_most_area_names_each_field_that_lacks_an_area():
    sizes = {
        "timed": {},
        "both": {"area_ha": 2},
        "sides": {"length_m": 9, "width_m": 9},
        "null": {"area_ha": None},
    }
    fields = [field(name, harvest_time_s=60, **size) for name, size in sizes.items()]
    errors = errors_of(harvest(fields, when_short="most_area"))
    assert list(errors) == ["#/fields/0/area_ha", "#/fields/3/area_ha"]
    assert errors["#/fields/0/area_ha"].startswith('Field "timed": it has no area')


@pytest.mark.parametrize(
    ("key", "value", "words"),
    [
        ("when_short", "fair_shares", 'cannot plan for "fair_shares"'),
        ("when_short", "most", "most_area"),
        ("promptness", -0.1, "at least 0"),
        ("promptness", 2, "at most 1"),
    ],
)
def test_a_wrong_ranking_option_is_refused(key, value, words):
    error = only_error(request(**{key: value}))
    assert error.pointer == f"#/options/{key}"
    assert words in error.detail
