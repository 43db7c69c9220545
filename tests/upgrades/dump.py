"""Dumps a busy database of each kind, which every later version must open and finish: `make dump`."""

import json
import re
import socket
import sqlite3
import subprocess
import sys
from contextlib import closing
from importlib.metadata import version
from pathlib import Path
from tempfile import TemporaryDirectory

import psycopg

from tests.fuzzing.documents import week
from tests.support.bodies import scattered, smallest
from tests.support.servers import (
    HARVEST,
    Process,
    Server,
    environment_for,
    new_database,
    postgres_program,
    wait_until,
)

DUMPS = Path(__file__).with_name("dumps")
RETRIED = {"content": json.dumps(smallest(name="东大田's plan")), "headers": {"Idempotency-Key": "monday-1"}}


def main():
    release = DUMPS / version("harvest-scheduler")
    if release.exists():
        sys.exit(f"{release} exists, and a released dump never changes. Raise the version first.")
    files = {}
    for kind in ("sqlite", "postgres"):
        with TemporaryDirectory() as folder, new_database(kind, Path(folder)) as url:
            files[f"{kind}.json"] = json.dumps(_fill(url, folder), indent=1) + "\n"
            files[f"{kind}.sql"] = _dump(url)
    release.mkdir(parents=True)
    for name, text in files.items():
        (release / name).write_text(text, encoding="utf-8")
    print(f"Wrote {release}")


def _fill(url, folder):
    """Returns a key of the database, and each schedule and request as the API gave it last."""
    # Only the API is told of an OSRM server, so it accepts a request for roads that the worker must fail.
    with (
        socket.create_server(("127.0.0.1", 0)) as unused,
        Server(
            url,
            folder,
            workers=0,
            environment={"HARVEST_OSRM_URL": f"http://127.0.0.1:{unused.getsockname()[1]}"},
        ) as api,
        Process(["worker"], url, folder) as worker,
    ):
        create = [HARVEST, "keys", "create", "north"]
        key = subprocess.check_output(create, env=environment_for(url), text=True).strip()
        api.client.headers["Authorization"] = f"Bearer {key}"
        worker.wait_for_log("is ready")
        ids = _post_jobs(api, worker)
        schedules = {name: api.get(schedule_id) for name, schedule_id in ids.items()}
        requests = {name: api.client.get(f"/schedules/{ids[name]}/request").json() for name in ids}
    return {"key": key, "schedules": schedules, "requests": requests}


def _post_jobs(api, worker):
    def post(path, **body):
        return api.client.post(path, **body).raise_for_status().json()["id"]

    def replan():
        changes = {"at": "2027-07-19T12:00", "harvesters_out": [{"harvester": "b", "until": "2027-07-20"}]}
        return post(f"/schedules/{ids['succeeded']}/replan", json=changes)

    def under_way(time_limit_s):
        schedule_id = api.submit(scattered(time_limit_s=time_limit_s))
        wait_until(lambda: api.get(schedule_id)["result"], "a first plan")
        return schedule_id

    ids = {"succeeded": api.solve(week())["id"]}
    ids |= {"retried": post("/schedules", **RETRIED), "replanned": replan()}
    ids["failed"] = api.submit(week() | {"travel": {"mode": "roads"}})
    for schedule_id in ids.values():
        api.get(schedule_id, wait_s=120)
    ids["cancelled"] = post(f"/schedules/{under_way(600)}/cancel")
    ids["running"] = under_way(2)
    worker.kill()
    ids["cancelled unstarted"] = post(f"/schedules/{api.submit(smallest())}/cancel")
    return ids | {"queued": api.submit(week()), "queued replan": replan()}


def _dump(url):
    if url.startswith("sqlite"):
        with closing(sqlite3.connect(url.removeprefix("sqlite:///"))) as database:
            return "\n".join(database.iterdump()) + "\n"
    command = [postgres_program("pg_dump"), "--inserts", "--no-owner", "--no-privileges", "-E", "UTF8", url]
    # Without comments, and without the commands that only psql knows.
    text = re.sub(r"(?m)^(--.*|\\(un)?restrict .*)\n", "", subprocess.check_output(command, encoding="utf-8"))
    return re.sub(r"\n{3,}", "\n\n", text).strip() + "\n"


def restore(script, url):
    if url.startswith("sqlite"):
        with closing(sqlite3.connect(url.removeprefix("sqlite:///"))) as database:
            database.executescript(script)
    else:
        with psycopg.connect(url) as database:
            database.execute(script)


if __name__ == "__main__":
    main()
