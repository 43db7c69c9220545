"""This version opens the database of every release, shows all that it held, and finishes its jobs."""

import json
from importlib.metadata import version

import pytest

from tests.referee import check_result
from tests.support.bodies import smallest
from tests.support.servers import Server
from tests.upgrades.dump import DUMPS, RETRIED, restore


def trimmed(now, then):
    """`now` without the keys that later versions have added."""
    if isinstance(now, dict) and isinstance(then, dict):
        return {key: trimmed(now[key], then[key]) for key in then if key in now}
    if isinstance(now, list) and isinstance(then, list) and len(now) == len(then):
        return list(map(trimmed, now, then))
    return now


def test_this_version_has_a_dump():
    assert (DUMPS / version("harvest-scheduler")).is_dir(), "run `make dump`"


@pytest.mark.parametrize("release", sorted(folder.name for folder in DUMPS.glob("*")))
def test_an_earlier_database_opens_whole_and_its_jobs_finish(release, database_kind, database_url, tmp_path):
    restore((DUMPS / release / f"{database_kind}.sql").read_text(encoding="utf-8"), database_url)
    held = json.loads((DUMPS / release / f"{database_kind}.json").read_bytes())
    schedules = held["schedules"]
    statuses = {schedule["status"] for schedule in schedules.values()}
    assert statuses == {"queued", "running", "succeeded", "failed", "cancelled"}

    with Server(database_url, tmp_path) as server:
        client = server.client
        assert client.get("/schedules").status_code == 401
        client.headers["Authorization"] = f"Bearer {held['key']}"
        assert client.post("/schedules", **RETRIED).json()["id"] == schedules["retried"]["id"]
        listed = [item["id"] for item in client.get("/schedules").json()["items"]]
        assert listed == [schedule["id"] for schedule in reversed(schedules.values())]

        for name, then in schedules.items():
            now, request = server.get(then["id"], wait_s=120), held["requests"][name]
            assert client.get(f"/schedules/{then['id']}/request").json() == request
            if then["finished_at"]:
                assert trimmed(now, then) == then
            else:
                assert (now["status"], now["parent_id"]) == ("succeeded", then["parent_id"]), server.log
                check_result(request, now["result"])

        again = client.post(
            f"/schedules/{schedules['replanned']['id']}/replan", json={"at": "2027-07-19T13:00"}
        )
        assert server.get(again.raise_for_status().json()["id"], wait_s=120)["status"] == "succeeded"
        server.solve(smallest())
