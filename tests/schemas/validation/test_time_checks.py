"""Errors in times and in the calendar."""

import pytest

from tests.schemas.support import only_error, request


@pytest.mark.parametrize(
    ("body", "pointer", "words"),
    [
        (request({"ready_at": "2027-06-12", "due_at": "2027-06-10"}), "#/fields/0/due_at", "before ready_at"),
        (request({"due_at": "12.06.2027"}), "#/fields/0/due_at", "ISO 8601"),
        (request({"due_at": "2027-06-12T08.30"}), "#/fields/0/due_at", "ISO 8601"),
        (request({"due_at": "2027-06-12"}) | {"calendar": None}, "#/fields/0/due_at", "needs a calendar"),
        (
            request({}, {"available_from": "2027-06-12T10:00", "available_until": "2027-06-12T07:59Z"}),
            "#/harvesters/0/available_until",
            "before available_from",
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
def test_errors_in_a_calendar(calendar, place, words):
    error = only_error(request(calendar=calendar))
    assert error.pointer == f"#/calendar/{place}"
    assert words in error.detail
