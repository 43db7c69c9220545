"""Requests for the tests of parsing, and the errors that they get."""

import json

import pytest

from app.schemas.errors import InvalidInput, MalformedJson
from app.schemas.parsing import parse_request
from tests.planning.support import field, harvest, harvester, parsed

CALENDAR = {"start_at": "2027-06-10T08:00+02:00"}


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


def errors_of(request):
    with pytest.raises(InvalidInput) as refusal:
        parse_request(request if isinstance(request, bytes) else json.dumps(request).encode())
    assert not isinstance(refusal.value, MalformedJson)
    return {error.pointer: error.detail for error in refusal.value.errors}


def check_round_trip_or_refusal(request):
    """An accepted request can be posted again unchanged. A refusal has a text that can be stored."""
    try:
        text = parsed(request).as_json()
    except InvalidInput as refusal:
        text = str(refusal)
    else:
        assert parse_request(text.encode()).as_json() == text
    assert text
    assert b"\0" not in text.encode()
