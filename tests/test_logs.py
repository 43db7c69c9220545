"""No secret reaches the log."""

import logging

import pytest

from app.logs import LineFormatter
from app.settings import Settings
from tests.support.webhook_receiver import SECRET


@pytest.mark.parametrize("as_json", [True, False])
@pytest.mark.parametrize(
    ("text", "secret"),
    [
        ("postgresql://farm:pw@db/harvest", "pw"),
        ("host=db password=pw", "pw"),
        ("bad login with long/password", "long/password"),
        ("POST https://farm.example/hook?token=abc", "abc"),
        ("Authorization: Bearer abc", "abc"),
        ("GET /schedules/hk_0123_4567", "4567"),
        (SECRET.removeprefix("whsec_"), SECRET[8:]),
    ],
)
def test_secrets_are_masked_in_messages_and_traces(as_json, text, secret):
    settings = Settings(database_url="postgres://farm:long%2Fpassword@db/harvest", webhook_secret=SECRET)
    record = logging.makeLogRecord({"msg": text, "exc_info": (ValueError, ValueError(text), None)})
    line = LineFormatter(settings, as_json=as_json).format(record)
    assert secret not in line
    assert line.count("***") == 2
