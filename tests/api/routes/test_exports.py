"""The export routes. `test_auth.py` tries them with no key and with another cooperative's."""

import re
import subprocess
import sys
from pathlib import Path
from urllib.parse import unquote

import pytest

from app.api.routes.exports import attachment
from app.api.tasks import export_stored
from app.formats.exporters import MEDIA_TYPES
from tests.planning.support import gps_harvest
from tests.support.bodies import smallest


@pytest.mark.parametrize("fraction", [0.5, 1.0])
def test_each_file_is_of_the_stored_plan(closed_server, client, store_plan, fraction):
    ring = [[10, 50], [10.002, 50], [10.002, 50.001]]
    request = gps_harvest((50, 10), [{"id": "1", "boundary": {"type": "Polygon", "coordinates": [ring]}}])
    schedule_id = client.post("/schedules", json=request | {"name": "Week 29"}).json()["id"]
    store_plan(schedule_id, fraction)
    path = f"/schedules/{schedule_id}"
    stored = client.get(f"{path}/request").text, client.get(path).text.partition('"result":')[2][:-1]
    for suffix, media_type in MEDIA_TYPES.items():
        response = client.get(f"{path}/routes.{suffix}")
        assert response.headers["Content-Type"].startswith(media_type)
        assert response.headers["Content-Disposition"] == f'attachment; filename="Week-29-routes.{suffix}"'
        assert response.content == export_stored(suffix, *stored)
    if sys.platform == "linux":
        assert "llvmlite" not in Path(f"/proc/{closed_server.process.pid}/maps").read_text()


@pytest.mark.parametrize("suffix", MEDIA_TYPES)
def test_no_plan_is_a_conflict(client, suffix):
    path = f"/schedules/{client.post('/schedules', json=smallest()).json()['id']}"
    waiting = client.get(f"{path}/routes.{suffix}")
    client.post(f"{path}/cancel")
    cancelled = client.get(f"{path}/routes.{suffix}")
    assert (waiting.status_code, cancelled.status_code) == (409, 409)
    assert "queued and has no plan yet" in waiting.json()["detail"]
    assert "cancelled with no plan" in cancelled.json()["detail"]


@pytest.mark.parametrize(
    ("name", "plain", "full"),
    [
        (None, "schedule-12345678", None),
        ("../..", "schedule-12345678", None),
        ('a"; b\r\nSet-Cookie: c\\%2F', "a-b-Set-Cookie-c-2F", None),
        ("Süd 2027", "Sud-2027", "Süd-2027"),
        ("东沟/麦田\u202e", "schedule-12345678", "东沟-麦田"),
        ("麦" * 1000, "schedule-12345678", "麦" * 56),
    ],
)
def test_a_file_name_is_safe(name, plain, full):
    pattern = r"""attachment; filename="(.*)-routes.csv"(?:; filename\*=UTF-8''([\w%-]*)-routes.csv)?"""
    found = re.fullmatch(pattern, attachment(name, "12345678-9", "csv"), re.ASCII)
    assert (found[1], found[2] and unquote(found[2])) == (plain, full)


def test_the_routes_load_no_writer():
    code = "import sys, app.api.routes.exports; sys.exit(bool({'openpyxl', 'solver'} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
