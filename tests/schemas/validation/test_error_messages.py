import json

import pytest

from app.schemas.errors import InvalidInput
from app.schemas.parsing import parse_replan, parse_request
from tests.planning.support import job, week

PAUSES = [{"from": "2027-06-11", "to": "2027-06-12"}] * 10_001
HOURS = [{"from": "08:00", "to": "20:00"}] * 101


@pytest.mark.parametrize(
    ("parse", "body", "detail"),
    [
        (
            parse_request,
            week([job(1)], pauses=PAUSES),
            "calendar.pauses has 10,001 items, and the limit is 10,000. Remove some.",
        ),
        (
            parse_request,
            week([job(1)], working_hours=HOURS),
            "calendar.working_hours has 101 items, and the limit is 100. Remove some.",
        ),
        (
            parse_replan,
            {"at_s": 0, "add_pauses": PAUSES},
            "add_pauses has 10,001 items, and the limit is 10,000. Remove some.",
        ),
        (
            parse_request,
            week([job(1)]) | {"callback_url": "x" * 2_001},
            "callback_url has 2,001 characters, and the limit is 2,000. Shorten it.",
        ),
    ],
)
def test_what_is_too_long_is_told_its_length_and_the_limit(parse, body, detail):
    with pytest.raises(InvalidInput) as refusal:
        parse(json.dumps(body).encode())
    assert [error.detail for error in refusal.value.errors] == [detail]
