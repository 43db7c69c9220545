import json

import pytest

from app.schemas.errors import InvalidInput
from tests.planning.support import field, harvest, harvester, parsed

CALENDAR = {"start_at": "2027-06-10T08:00+02:00"}
START_FIELD = "#/harvesters/0/start_field"


def request(field_keys=None, harvester_keys=None, calendar=None, **options):
    fields, fleet = (
        [field(**{"area_ha": 1} | (field_keys or {}))],
        [harvester(**harvester_keys or {}), harvester("b")],
    )
    return harvest(fields, fleet, **options) | {"calendar": CALENDAR | (calendar or {})}


def only_error(body):
    with pytest.raises(InvalidInput) as refusal:
        parsed(body)
    [error] = refusal.value.errors
    return error


def standing(**field_keys):
    return request(field_keys, {"start_field": 1, "crops": ["rye"]})


@pytest.mark.parametrize(
    ("body", "pointer", "words"),
    [
        (request({"allowed_harvesters": ["b", "A"]}), "#/fields/0/allowed_harvesters/1", 'mean "a"'),
        (request({"ready_at": "2027-06-12", "due_at": "2027-06-10"}), "#/fields/0/due_at", "before ready_at"),
        (request({"due_at": "12.06.2027"}), "#/fields/0/due_at", "ISO 8601"),
        (request({"due_at": "2027-06-12T08.30"}), "#/fields/0/due_at", "ISO 8601"),
        (request({"due_at": "2027-06-12"}) | {"calendar": None}, "#/fields/0/due_at", "needs a calendar"),
        (request({"priority": 11}), "#/fields/0/priority", "at most 10"),
        (request({"share_done": 1}), "#/fields/0/share_done", "below 1"),
        (
            request({}, {"available_from": "2027-06-12T10:00", "available_until": "2027-06-12T07:59Z"}),
            "#/harvesters/0/available_until",
            "before available_from",
        ),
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


@pytest.mark.parametrize(
    ("calendar", "place", "words"),
    [
        ({"start_at": "2027-06-10T08:00"}, "start_at", "no offset"),
        ({"timezone": "europe/berlin"}, "timezone", 'mean "Europe/Berlin"'),
        ({"timezone": "Europe"}, "timezone", "IANA"),
        ({"working_hours": []}, "working_hours", "no working time"),
        ({"working_hours": [{"from": "10:00", "to": "10:00"}]}, "working_hours/0", "no working time"),
        ({"working_hours": [{"from": "10:00", "to": "25:00"}]}, "working_hours/0/to", "time of day"),
        ({"working_hours": [{"from": "10:00", "to": "12:00", "form": 1}]}, "working_hours/0/form", '"from"'),
        ({"working_hours": ["10:00"]}, "working_hours/0", "with from, to"),
        ({"pauses": [{"from": "2027-06-12", "to": "2027-06-11"}]}, "pauses/0/to", "before from"),
        ({"pauses": [{"from": "2027-06-12", "to": "2027-06-12"}]}, "pauses/0/to", "the next day"),
    ],
)
def test_mistakes_in_a_calendar(calendar, place, words):
    error = only_error(request(calendar=calendar))
    assert error.pointer == f"#/calendar/{place}"
    assert words in error.detail


@pytest.mark.parametrize("algorithm", ["woa", "mwoa-paper"])
@pytest.mark.parametrize(
    ("part", "key", "value"),
    [
        ("fields", "ready_at", "2027-06-12"),
        ("fields", "due_at", "2027-06-12"),
        ("fields", "max_harvesters", 2),
        ("harvesters", "available_from", "2027-06-12"),
        ("harvesters", "available_until", "2027-06-12"),
        ("harvesters", "start_field", "1"),
        ("options", "max_harvesters_per_field", 2),
    ],
)
def test_the_published_algorithms_name_what_they_refuse(algorithm, part, key, value):
    body = request(algorithm=algorithm)
    (body[part] if part == "options" else body[part][0])[key] = value
    error = only_error(body)
    assert error.pointer.endswith(key)
    assert key in error.detail


def test_a_week_comes_back_as_it_was_posted():
    hours = {"working_hours": [{"from": "22:00", "to": "06:00"}]}
    body = request({"ready_at": "2027-06-12T10:00", "due_at": "2027-06-12"}, {"end": None}, hours)
    assert json.loads(parsed(body).as_json()) == body
