import codecs
import json
from functools import reduce
from operator import getitem

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from app.schemas.errors import MalformedJson
from app.schemas.parsing import parse_request
from app.schemas.request import ScheduleRequest
from tests.planning.support import field, harvest, harvester, parsed
from tests.schemas.support import check_round_trip_or_refusal, errors_of
from tests.schemas.support import request as dated_request

ABSENT = object()


def valid():
    return harvest([field("Süd 田", length_m=55, width_m=10)], [harvester("claas")])


def changed(place, value):
    request = valid()
    *parents, key = [int(part) if part.isdigit() else part for part in place.split("/")]
    parent = reduce(getitem, parents, request)
    parent[key] = value
    if value is ABSENT:
        del parent[key]
    return request


@pytest.mark.parametrize(
    ("mark", "encoding"),
    [
        (b"", "utf-8"),
        (codecs.BOM_UTF8, "utf-8"),
        (b"", "utf-16-le"),
        (b"", "utf-16-be"),
        (codecs.BOM_UTF16_LE, "utf-16-le"),
        (codecs.BOM_UTF16_BE, "utf-16-be"),
    ],
)
def test_encodings(mark, encoding):
    body = mark + ("\r\n" + json.dumps(valid(), ensure_ascii=False)).encode(encoding)
    assert parse_request(body).fields[0].id == "Süd 田"


@pytest.mark.parametrize(
    ("body", "words"),
    [
        (b" ", "empty"),
        (b'{\n"depot": {,}}', "line 2, column 11"),
        (b'{"depot": ', "the end"),
        ('{\n"name": "Süd"}'.encode("cp1252"), "0xFC on line 2 is not UTF-8"),
        (codecs.BOM_UTF16_LE + b"{", "UTF-16"),
    ],
)
def test_what_is_not_json(body, words):
    with pytest.raises(MalformedJson, match=words):
        parse_request(body)


@pytest.mark.parametrize(
    ("place", "value", "words"),
    [
        ("fields/0/width_m", -1, 'Field "Süd 田": width_m must be above 0, not -1.'),
        ("fields/0/width_m", True, "must be a number, not true"),
        ("fields/0/width_m", "10", "without quotes."),
        ("fields/0/width_m", "10,5", "without quotes or commas"),
        ("fields/0/width_m", float("nan"), "finite"),
        ("fields/0/width_m", 10**400, "too large"),
        ("fields/0/width_m", ABSENT, "width_m is missing"),
        ("fields/0/widht_m", 10, 'Did you mean "width_m"?'),
        ("fields/0/AREA", 10, 'Did you mean "area_ha"?'),
        ("fields/0/id", 1.5, "Field at index 0: id must be text or a whole number"),
        ("fields/0/id", False, "text or a whole number"),
        ("fields/0/id", "", "at least 1 character"),
        ("fields/0/id", "a\0", "NUL"),
        ("fields/0/id", "\ud800", "surrogate"),
        ("fields/0/name", "\udfff", "surrogate"),
        ("fields/0/location", [1, 2], "an object with x, y or with lat, lon, not a list"),
        ("fields/0/location/x", 1e10, "location.x must be at most 1,000,000,000"),
        ("fields/0/harvest_time_s", -1, "at least 0"),
        ("fields/0/harvest_time_s", True, "a number"),
        ("fields/0", field("bare"), 'Field "bare": it has no size'),
        ("fields/0", field(harvest_time_s={}), "no size"),
        ("fields/0", None, "an object with id, not null"),
        ("fields", [], "empty"),
        ("harvesters", {}, "a list"),
        ("harvesters/0/header_width_m", ABSENT, 'Harvester "claas": header_width_m is missing'),
        ("harvesters/0/field_efficiency", 70, "at most 1"),
        ("harvesters/0/travel_speed_kmh", 0, "at least 0.01"),
        ("depot/lat", 48, "Give either x and y, or lat and lon"),
        ("options/time_limit_s", 3601, "at most 3,600"),
        ("options/seed", 0.5, "whole number"),
        ("options/max_evaluations", True, "whole number"),
        ("options/use_all_harvesters", 1, "true or false"),
        ("options/objective", "fast", "'makespan' or 'total_time'"),
        ("options/time_limit", 5, 'Did you mean "time_limit_s"?'),
        ("metadata", {"\ud800": 1}, "surrogate"),
    ],
)
def test_one_wrong_value_gives_one_error_at_its_place(place, value, words):
    [(pointer, detail)] = errors_of(changed(place, value)).items()
    assert pointer == f"#/{place}"
    assert words in detail


def test_all_errors_come_at_once():
    fields = [field(1, area_ha=-1), field("1", harvest_time_s={"clas": 5, "claas": -5}), field("c")]
    request = harvest(fields, [harvester("claas"), harvester("claas")]) | {"metadata": {"a/b ~": [1e999]}}
    errors = errors_of(request)
    assert set(errors) == {
        "#/fields/0/area_ha",
        "#/fields/1/id",
        "#/fields/1/harvest_time_s/clas",
        "#/fields/1/harvest_time_s/claas",
        "#/fields/2",
        "#/harvesters/1/id",
        "#/metadata/a~1b%20~0/0",
    }
    assert 'Did you mean "claas"?' in errors["#/fields/1/harvest_time_s/clas"]


def test_errors_stop_at_a_hundred():
    assert len(errors_of(harvest([field(index, area_ha=0) for index in range(150)]))) == 100


def test_a_repeated_key_is_not_settled_in_silence():
    body = json.dumps(valid()).replace('"width_m": 10', '"width_m": 10, "width_m": 12').encode()
    assert "more than once" in errors_of(body)["#/fields/0/width_m"]


@pytest.mark.parametrize(("key", "limit"), [("fields", 20_000), ("harvesters", 500)])
def test_list_limits(key, limit):
    request = changed(key, [valid()[key][0] | {"id": index} for index in range(limit)])
    assert len(getattr(parsed(request), key)) == limit
    assert list(errors_of(changed(key, [{}] * (limit + 1)))) == [f"#/{key}"]


def test_nesting_limit():
    def nested(depth):
        return changed("metadata", reduce(lambda inner, _: {"a": inner}, range(depth - 1), 0))

    assert json.loads(parsed(nested(32)).as_json()) == nested(32)
    assert list(errors_of(nested(33))) == ["#/metadata" + "/a" * 31]
    assert "nested" in errors_of(b"[" * 100_000)["#"]


@pytest.mark.parametrize("body", [b"[]", b"null", b"7", b"9" * 5000])
def test_json_that_is_no_object(body):
    assert list(errors_of(body)) == ["#"]


def test_an_accepted_request_can_be_posted_again_and_keeps_its_metadata():
    metadata = {"z": None, "big": 10**30, "whole": 1, "real": 1.0, "list": [True, {"é": "🌾"}]}
    request = harvest([field(7, area_ha=1, name=None, metadata=metadata)], max_evaluations=1e6)
    text = parsed(request).as_json()
    assert json.loads(text) == harvest([request["fields"][0] | {"id": "7"}], max_evaluations=10**6)
    assert json.dumps(json.loads(text)["fields"][0]["metadata"]) == json.dumps(metadata)
    assert parse_request(text.encode()).as_json() == text


TEXT = st.text(st.sampled_from('ax0~/"\0\ud800é'), max_size=3) | st.sampled_from(["id", "claas", "x"])
JSON = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | TEXT,
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(TEXT, inner, max_size=3),
    max_leaves=5,
)
PLACES = [*ScheduleRequest.model_fields, "fields/0", "harvesters/0", "harvesters/0/id", "options/seed"]
PLACES += [
    f"fields/0/{key}" for key in ("id", "location", "boundary", "harvest_time_s", "length_m", "metadata")
]


@settings(derandomize=True, deadline=None, database=None, max_examples=600)
@given(place=st.sampled_from(PLACES), value=JSON)
def test_any_value_anywhere_is_kept_or_refused_in_valid_text(place, value):
    check_round_trip_or_refusal(changed(place, value))


def test_a_week_comes_back_as_it_was_posted():
    hours = {"working_hours": [{"from": "22:00", "to": "06:00"}]}
    body = dated_request({"ready_at": "2027-06-12T10:00", "due_at": "2027-06-12"}, {"end": None}, hours)
    assert json.loads(parsed(body).as_json()) == body
