"""What `woa` and `mwoa-paper` refuse."""

import pytest

from tests.fuzzing.documents import plain, week
from tests.planning.support import parsed
from tests.schemas.support import only_error, request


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
        ("options", "when_short", "most_area"),
        ("options", "promptness", 0),
        ("options", "promptness", 0.1),
    ],
)
def test_the_published_algorithms_name_what_they_refuse(algorithm, part, key, value):
    body = request(algorithm=algorithm)
    (body[part] if part == "options" else body[part][0])[key] = value
    error = only_error(body)
    assert error.pointer.endswith(key)
    assert key in error.detail


def test_they_take_every_other_key():
    body = plain(12, "woa") | {"calendar": week()["calendar"], "metadata": {}, "callback_url": "x"}
    body["fields"][0] |= {
        "crop": "rye",
        "allowed_harvesters": ["a"],
        "priority": 5,
        "share_done": 0.5,
        "max_harvesters": 1,
    }
    body["harvesters"][0] |= {"crops": ["rye"], "start": body["depot"], "end": body["depot"]}
    body["options"] |= {
        "objective": "total_time",
        "use_all_harvesters": True,
        "time_limit_s": 1,
        "target_gap": 0.1,
        "min_split_ha": 2,
        "when_short": "most_fields",
        "promptness": 0.02,
    }
    assert parsed(body).options.algorithm == "woa"
