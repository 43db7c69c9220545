"""The mode "roads" against a real OSRM server. The map is in conftest.py."""

import json
import subprocess
from contextlib import ExitStack

import httpx
import numpy as np
import pytest

from app.planning.roads.osrm import fetch_road_table
from tests.planning.support import gps_field, gps_harvest, harvester, solved
from tests.referee import check_result
from tests.support.servers import HARVEST, Server, environment_for

DEPOT = (48.0, 2.001)
ACROSS = gps_field("across", 48.01, 2.001)
# 0.099 degrees of longitude along each bank, and 0.01 degrees of latitude over the bridge.
BY_THE_BRIDGE_M = 2 * 7388 + 1112


def on_roads(fields, harvesters=None, **options):
    return gps_harvest(DEPOT, fields, harvesters, **options) | {"travel": {"mode": "roads"}}


def whole_table(url, positions):
    coordinates = ";".join(f"{lon:.6f},{lat:.6f}" for lat, lon in positions)
    target = f"{url}/table/v1/driving/{coordinates}?annotations=duration,distance&exclude=motorway"
    return httpx.get(target, trust_env=False).raise_for_status().json()


def table_for(url, request):
    places = [request["depot"], *(field["location"] for field in request["fields"])]
    ends = [one.get(key) for one in request["harvesters"] for key in ("start", "end")]
    places += [end for end in ends if isinstance(end, dict)]
    return whole_table(url, [(place["lat"], place["lon"]) for place in places])


def solved_on(url, request):
    return solved(request, osrm_url=url, roads=table_for(url, request))


def test_the_river_forces_a_detour(osrm_url):
    request = on_roads([ACROSS])
    assert solved(request | {"travel": {}})["distance_m"] == pytest.approx(2 * 1112, rel=0.001)
    result = solved_on(osrm_url, request)
    assert result["distance_m"] == pytest.approx(2 * BY_THE_BRIDGE_M, rel=0.005)
    assert result["warnings"] == []


@pytest.mark.parametrize("speed_kmh", [10, 200])
def test_a_leg_takes_the_longer_of_the_roads_time_and_the_harvesters(osrm_url, speed_kmh):
    request = on_roads([ACROSS], [harvester(travel_speed_kmh=speed_kmh)])
    road_s = table_for(osrm_url, request)["durations"][0][1]
    own_s = BY_THE_BRIDGE_M * 3.6 / speed_kmh
    assert (road_s > own_s) == (speed_kmh == 200)
    [stop] = solved_on(osrm_url, request)["routes"][0]["stops"]
    assert stop["arrival_s"] == pytest.approx(max(road_s, own_s), rel=0.005)


@pytest.mark.parametrize("algorithm", ["mwoa", "woa"])
def test_an_island_is_unreachable_and_a_field_off_the_road_is_warned_of(osrm_url, algorithm):
    banks = [gps_field(f"bank {n}", 48 + 0.01 * (n % 2), 2.003 + 0.004 * n) for n in range(20)]
    others = [gps_field("off", 47.99, 2.02), gps_field("island", 48.1, 2.005), gps_field("by", 47.996, 2.03)]
    result = solved_on(
        osrm_url, on_roads(others + banks, [harvester("a"), harvester("b")], algorithm=algorithm)
    )
    assert [(one["field"], one["reason"]) for one in result["unassigned"]] == [("island", "unreachable")]
    [warning] = result["warnings"]
    assert (warning["code"], warning["pointer"]) == ("far_from_road", "#/fields/0/location")
    assert "1,11" in warning["detail"]


@pytest.mark.parametrize(("count", "limit"), [(130, "100"), (101, "100"), (130, "40")])
def test_tiles_add_up_to_the_whole_table(start_osrm, count, limit):
    random = np.random.default_rng(0)
    positions = np.c_[random.choice([48.0, 48.01], count), random.uniform(2, 2.1, count)]
    with start_osrm("--max-table-size", "130") as url:
        whole = whole_table(url, positions)
    with start_osrm("--max-table-size", limit) as url:
        with pytest.raises(httpx.HTTPStatusError):
            whole_table(url, positions)
        table = fetch_road_table(url, positions, lambda: False)
    np.testing.assert_array_equal(table.distances_m, np.maximum(whole["distances"], 0))
    np.testing.assert_array_equal(table.durations_s, np.maximum(whole["durations"], 0))


def test_the_service_plans_on_roads_and_fails_the_job_once_osrm_is_gone(start_osrm, tmp_path):
    request = on_roads([ACROSS])
    with ExitStack() as running:
        url = running.enter_context(start_osrm())
        with Server(f"sqlite:///{tmp_path}/h.db", tmp_path, environment={"HARVEST_OSRM_URL": url}) as server:
            check_result(request, server.solve(request)["result"], table_for(url, request))
            running.close()

            waiting = server.submit(request)
            server.wait_for_log("The OSRM server failed")
            server.client.post(f"/schedules/{waiting}/cancel")
            cancelled = server.get(waiting, wait_s=60)
            assert (cancelled["status"], cancelled["result"], cancelled["error"]) == ("cancelled", None, None)

            failed = server.get(server.submit(request), wait_s=120)
    assert (failed["status"], failed["result"]) == ("failed", None)
    assert failed["error"]["code"] == "roads_unavailable"
    assert url not in failed["error"]["detail"]


def test_a_service_without_osrm_refuses_roads(sqlite_server):
    response = sqlite_server.client.post("/schedules", json=on_roads([ACROSS]))
    assert response.status_code == 422
    [error] = response.json()["errors"]
    assert error["pointer"] == "#/travel/mode"
    assert "HARVEST_OSRM_URL" in error["detail"]


def test_the_command_needs_the_setting_too(osrm_url):
    def run(**settings):
        environment = environment_for("sqlite:///unused.db", settings)
        body = json.dumps(on_roads([ACROSS]))
        command = [HARVEST, "solve", "-", "--json"]
        return subprocess.run(command, input=body, env=environment, capture_output=True, text=True)

    for refused in (run(), run(HARVEST_OSRM_URL="localhost:5000")):
        assert (refused.returncode, refused.stdout) == (1, "")
        assert "HARVEST_OSRM_URL" in refused.stderr
    result = json.loads(run(HARVEST_OSRM_URL=osrm_url + "/").stdout)
    assert result["distance_m"] == pytest.approx(2 * BY_THE_BRIDGE_M, rel=0.005)


@pytest.fixture(scope="module")
def road_server(osrm_url, tmp_path_factory):
    folder = tmp_path_factory.mktemp("roads")
    with Server(f"sqlite:///{folder}/h.db", folder, environment={"HARVEST_OSRM_URL": osrm_url}) as server:
        yield server


def test_a_replan_drives_on_roads_from_where_the_harvester_stands(road_server, osrm_url):
    parent = road_server.solve(on_roads([ACROSS]))
    changes = {
        "at_s": parent["result"]["routes"][0]["stops"][0]["arrival_s"] + 10,
        "add_fields": [gps_field("next", 48.01, 2.011), gps_field("island", 48.1, 2.005)],
    }
    accepted = road_server.client.post(f"/schedules/{parent['id']}/replan", json=changes).raise_for_status()
    result = road_server.get(accepted.json()["id"], wait_s=120)["result"]
    request = road_server.client.get(f"/schedules/{accepted.json()['id']}/request").json()
    check_result(request, result, table_for(osrm_url, request))
    assert [stop["field"] for stop in result["routes"][0]["stops"]] == ["across", "next"]
    assert [(one["field"], one["reason"]) for one in result["unassigned"]] == [("island", "unreachable")]
    assert result["distance_m"] == pytest.approx(BY_THE_BRIDGE_M, rel=0.005)


def test_an_evaluation_times_a_plan_on_roads_and_names_a_leg_with_none(road_server):
    def evaluated(plan):
        return (
            road_server.client.post("/evaluations", json=request | {"plan": plan}).raise_for_status().json()
        )

    request = on_roads([ACROSS, gps_field("island", 48.1, 2.005)])
    result = road_server.solve(request)["result"]
    same = evaluated(result["routes"])
    assert (same["routes"], same["violations"]) == (result["routes"], [])
    assert same["distance_m"] == pytest.approx(2 * BY_THE_BRIDGE_M, rel=0.005)
    stranded = evaluated([{"harvester": "a", "stops": [{"field": "island"}]}])
    assert {(one["code"], one["field"]) for one in stranded["violations"]} == {("unreachable", "island")}
