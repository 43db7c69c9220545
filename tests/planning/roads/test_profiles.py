"""Which ways a harvester takes on a real OSRM server, with the car profile, ours, and one with no exclusions.

In motorway.osm the nearest road to both fields is a motorway. A track and a farm road lead to them as well.
"""

import json
import os
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
import yaml

from app.planning import plan_harvest, roads
from app.planning.roads.osrm import fetch_road_table
from app.schemas.parsing import parse_request

HARVESTER_PROFILE = Path(roads.__file__).with_name("harvester.lua")
MAP = Path(__file__).with_name("motorway.osm").read_text()
REQUEST = json.loads(Path(__file__).with_name("motorway.json").read_text())
REQUEST["options"] = {"max_evaluations": 100}
NO_EXCLUSIONS = """
local car = require('car')
local setup = car.setup
car.setup = function() local profile = setup(); profile.excludable = {}; return profile end
return car
"""


def planned(url):
    return plan_harvest(parse_request(json.dumps(REQUEST).encode()), threads=1, osrm_url=url)


@pytest.mark.parametrize(("profile", "distance_m"), [("car.lua", 1_490), (HARVESTER_PROFILE, 2_830)])
def test_no_route_takes_the_motorway(start_osrm, profile, distance_m):
    with start_osrm(xml=MAP, profile=profile) as url:
        result = planned(url)
    assert (result.distance_m, result.warnings) == (pytest.approx(distance_m, rel=0.01), [])


def test_a_profile_that_cannot_exclude_motorways_gives_a_plan_with_a_warning(start_osrm, tmp_path):
    (tmp_path / "plain.lua").write_text(NO_EXCLUSIONS)
    with start_osrm(xml=MAP, profile=tmp_path / "plain.lua") as url:
        result = planned(url)
        tiled = fetch_road_table(url, np.c_[np.full(130, 48.0), np.linspace(2, 2.1, 130)], lambda: False)
    assert result.distance_m == pytest.approx(15_678, rel=0.01)
    assert [(one.code, one.pointer) for one in result.warnings] == [("motorways_allowed", "#/travel/mode")]
    assert (list(tiled.warnings), np.isfinite(tiled.distances_m).all()) == (result.warnings, True)


SHORT_CUT_IS_TAKEN = {
    "highway=track": True,
    "highway=track access=agricultural": True,
    "highway=unclassified motor_vehicle=agricultural;forestry": True,
    "highway=unclassified motor_vehicle=no agricultural=yes": True,
    "highway=unclassified maxheight=4.5": True,
    "highway=unclassified maxheight=3.2": False,
    "highway=track access=private": False,
    "highway=track access=forestry": False,
    "highway=primary agricultural=no": False,
    "highway=trunk motorroad=yes": False,
    "highway=motorway oneway=no": False,
    "highway=footway": False,
}


def short_cut_map(latitudes):
    """At each latitude a road has a gap of 750 m, with a short cut across it and a fast detour of 2,500 m."""
    nodes, ways = [], []
    for number, (tags, lat) in enumerate(zip(SHORT_CUT_IS_TAKEN, latitudes, strict=True)):
        places = [*((lat, lon) for lon in (1.99, 2.0, 2.01, 2.02)), (lat + 0.008, 2.0), (lat + 0.008, 2.01)]
        first = 10 * number + 1
        nodes += [f'<node id="{first + n}" lat="{y}" lon="{x}"/>' for n, (y, x) in enumerate(places)]
        road = "highway=primary maxspeed=100"
        for members, words in [((0, 1), road), ((1, 4, 5, 2), road), ((2, 3), road), ((1, 2), tags)]:
            inner = [f'<nd ref="{first + member}"/>' for member in members]
            inner += ['<tag k="{}" v="{}"/>'.format(*word.split("=")) for word in words.split()]
            ways.append(f'<way id="{len(ways) + 1}">{"".join(inner)}</way>')
    return f'<?xml version="1.0"?><osm version="0.6">{"".join(nodes + ways)}</osm>'


def test_our_profile_takes_the_ways_that_are_open_to_a_harvester(start_osrm):
    latitudes = [48 + number / 20 for number in range(len(SHORT_CUT_IS_TAKEN))]
    with start_osrm(xml=short_cut_map(latitudes), profile=HARVESTER_PROFILE) as url:
        ends = [np.array([(lat, 1.995), (lat, 2.015)]) for lat in latitudes]
        distances_m = [fetch_road_table(url, pair, lambda: False).distances_m[0, 1] for pair in ends]
    expected_m = [1_490 if is_taken else 3_270 for is_taken in SHORT_CUT_IS_TAKEN.values()]
    assert distances_m == pytest.approx(expected_m, rel=0.02)


def test_the_compose_service_builds_with_our_profile_and_again_after_a_change(osrm_package, tmp_path):
    """Its own script, with the container's paths moved, a map in XML, and no server at its end."""
    root = Path(__file__).parents[3]
    service = yaml.safe_load((root / "docker-compose.yml").read_text())["services"]["osrm"]
    [mount] = [one for one in service["volumes"][:-1] if one["target"].endswith(".lua")]
    assert (root / mount["source"].partition(":-")[2].rstrip("}")).samefile(HARVESTER_PROFILE)
    shutil.copytree(osrm_package / "share/profiles", tmp_path / "opt")
    profile = Path(shutil.copy(HARVESTER_PROFILE, f"{tmp_path}{mount['target']}"))
    (tmp_path / "map.osm").write_text(MAP)
    (tmp_path / "data").mkdir()
    *shell, script = service["command"]
    script = script.partition("exec ")[0].replace(" /", " ../").replace(".pbf", "")
    environment = os.environ | {"PATH": f"{osrm_package}/bin:{os.environ['PATH']}"}

    def builds():
        done = subprocess.run([*shell, script], cwd=tmp_path / "data", env=environment, capture_output=True)
        assert done.returncode == 0, done.stderr
        return profile.name.encode() in done.stdout

    assert (builds(), builds()) == (True, False)
    profile.write_text(profile.read_text() + "-- changed\n")
    assert builds()
