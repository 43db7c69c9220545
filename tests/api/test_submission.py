"""Repeated posts, the limit on the queue, and `callback_url`."""

import json
from concurrent.futures import ThreadPoolExecutor

from app.store import schedules
from app.store.schedules import MAX_QUEUED
from tests.support.api_keys import cooperative_of
from tests.support.bodies import smallest
from tests.support.servers import Server, connected

ONCE = {"Idempotency-Key": "order 17"}
# No worker runs here, so nothing calls it.
HOOK = "http://127.0.0.1/hook"


def pointers(response):
    assert response.status_code == 422, response.text
    return [error["pointer"] for error in response.json()["errors"]]


def test_a_key_makes_one_schedule_for_each_cooperative(new_client, store_plan):
    ours, theirs = new_client(), new_client()
    first = ours.post("/schedules", json=smallest(), headers=ONCE)
    respelled = json.dumps(smallest(), indent=2, sort_keys=True).encode("utf-16")
    again = ours.post("/schedules", content=respelled, headers=ONCE)
    assert (again.status_code, again.json()) == (202, first.json())
    assert again.headers["Location"] == first.headers["Location"]
    for body in (json.dumps(smallest(name="other")), "{"):
        assert pointers(ours.post("/schedules", content=body, headers=ONCE)) == ["#/Idempotency-Key"]
    assert theirs.post("/schedules", json=smallest(), headers=ONCE).json()["id"] != first.json()["id"]

    with ThreadPoolExecutor() as pool:
        waiting = pool.submit(ours.post, "/schedules", json=smallest(), headers=ONCE | {"Prefer": "wait=50"})
        store_plan(first.json()["id"])
    assert (waiting.result().status_code, waiting.result().json()["id"]) == (201, first.json()["id"])

    ours.delete(first.headers["Location"])
    assert ours.post("/schedules", json=smallest(name="other"), headers=ONCE).status_code == 202


def test_a_refused_post_does_not_use_up_its_key(client):
    assert pointers(client.post("/schedules", json=smallest(depot=1), headers=ONCE)) == ["#/depot"]
    assert client.post("/schedules", json=smallest(), headers=ONCE).status_code == 202
    for key in ("", "x" * 256):
        response = client.post("/schedules", json=smallest(), headers={"Idempotency-Key": key})
        assert pointers(response) == ["#/Idempotency-Key"]


def test_racing_posts_on_two_apis_keep_the_key_and_the_limit(closed_server, new_client, tmp_path):
    client = new_client()
    with Server(closed_server.database_url, tmp_path, workers=0) as second, ThreadPoolExecutor(12) as pool:

        def race(headers):
            urls = [f"{closed_server.url}/schedules", f"{second.url}/schedules"] * 6
            return list(pool.map(lambda url: client.post(url, json=smallest(), headers=headers), urls))

        for number in range(5):
            answers = race({"Idempotency-Key": str(number)})
            assert {answer.status_code for answer in answers} == {202}
            assert len({answer.json()["id"] for answer in answers}) == 1
        assert len(client.get("/schedules").json()["items"]) == 5

        with connected(closed_server.database_url) as connection:
            cooperative = cooperative_of(connection, client.key)
            for _ in range(MAX_QUEUED - 5 - 3):
                schedules.add(connection, schedules.NewSchedule(None, "{}"), cooperative)
        assert sorted(answer.status_code for answer in race({})) == [202] * 3 + [429] * 9

    unparsed = client.post("/schedules", content="{")
    assert (unparsed.status_code, unparsed.headers["Retry-After"]) == (429, "5")
    replayed = client.post("/schedules", json=smallest(), headers={"Idempotency-Key": "0"})
    assert replayed.status_code == 202
    assert client.post(replayed.headers["Location"] + "/replan", json={"at_s": 1}).status_code == 429
    assert new_client().post("/schedules", json=smallest()).status_code == 202
    client.post(replayed.headers["Location"] + "/cancel")
    assert client.post("/schedules", json=smallest()).status_code == 202


def test_a_replan_is_made_once_and_keeps_the_callback(client, store_plan):
    parents = [client.post("/schedules", json=smallest(callback_url=HOOK)).json()["id"] for _ in range(2)]
    store_plan(parents[0])

    def replan(parent, at_s=1):
        return client.post(f"/schedules/{parent}/replan", json={"at_s": at_s}, headers=ONCE)

    child = replan(parents[0])
    assert client.get(child.headers["Location"] + "/request").json()["callback_url"] == HOOK
    assert pointers(replan(parents[0], at_s=2)) == pointers(replan(parents[1])) == ["#/Idempotency-Key"]
    client.delete(f"/schedules/{parents[0]}")
    assert replan(parents[0]).json() == child.json()


def test_a_callback_must_lead_to_a_listed_host(client):
    for url in ("https://farm.example/hook", "ftp://127.0.0.1/", "", 5):
        assert pointers(client.post("/schedules", json=smallest(callback_url=url))) == ["#/callback_url"]


def test_a_service_without_webhooks_refuses_a_callback_but_evaluates_its_request(sqlite_server):
    refusal = sqlite_server.client.post("/schedules", json=smallest(callback_url=HOOK))
    assert pointers(refusal) == ["#/callback_url"]
    assert "HARVEST_WEBHOOK_HOSTS" in refusal.json()["detail"]
    plan = [{"harvester": "a", "stops": [{"field": "1"}]}]
    assert sqlite_server.client.post("/evaluations", json=smallest(callback_url=HOOK, plan=plan)).is_success
