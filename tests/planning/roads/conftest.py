"""A real OSRM server on loopback, with a small map.

On the usual map a river runs from west to east, with a road along each bank. The only bridge is at their
east end.
"""

import os
import subprocess
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path

import httpx
import pytest

from tests.support.servers import free_port, skip_or_fail, wait_until

OSRM_VENV = Path(__file__).parents[3] / ".venv-osrm"
ROADS = {
    "south bank": [(48.0, 2.0), (48.0, 2.05), (48.0, 2.1)],
    "bridge": [(48.0, 2.1), (48.01, 2.1)],
    "north bank": [(48.01, 2.1), (48.01, 2.05), (48.01, 2.0)],
    "island": [(48.1, 2.0), (48.1, 2.01)],
}
RIVER = [(48.005, 1.99), (48.005, 2.11)]


def map_xml():
    ways = [("highway", "tertiary", places) for places in ROADS.values()] + [("waterway", "river", RIVER)]
    nodes = {place: 1 + n for n, place in enumerate(dict.fromkeys(one for way in ways for one in way[2]))}
    lines = [f'<node id="{node}" lat="{lat}" lon="{lon}"/>' for (lat, lon), node in nodes.items()]
    for number, (key, value, places) in enumerate(ways, 1):
        members = "".join(f'<nd ref="{nodes[place]}"/>' for place in places)
        lines.append(f'<way id="{number}">{members}<tag k="{key}" v="{value}"/></way>')
    return f'<?xml version="1.0"?><osm version="0.6">{"".join(lines)}</osm>'


@pytest.fixture(scope="session")
def osrm_package():
    """The folder with OSRM's programs and profiles."""
    package = next(OSRM_VENV.glob("lib/*/site-packages/osrm"), None)
    return package or skip_or_fail("no OSRM; `make osrm` installs it")


@pytest.fixture(scope="session")
def start_osrm(osrm_package, tmp_path_factory):
    """Gives a context manager, which takes flags of osrm-routed, a map and a profile, and yields the URL."""
    programs, profiles = osrm_package / "bin", osrm_package / "share/profiles"
    environment = os.environ | {"LUA_PATH": f"{profiles}/?.lua"}

    @cache
    def built(xml, profile):
        folder = tmp_path_factory.mktemp("osrm")
        (folder / "map.osm").write_text(xml)
        for tool, *arguments in (("extract", "--profile", profile, "map.osm"), ("contract", "map.osrm")):
            subprocess.run([programs / f"osrm-{tool}", *arguments], cwd=folder, env=environment, check=True)
        return folder

    @contextmanager
    def serving(*flags, xml=None, profile="car.lua"):
        folder, port = built(xml or map_xml(), profiles / profile), free_port()
        url = f"http://127.0.0.1:{port}"
        command = [programs / "osrm-routed", "--ip", "127.0.0.1", "--port", str(port), *flags, "map.osrm"]
        with subprocess.Popen(command, cwd=folder, stdout=subprocess.DEVNULL) as process:
            try:
                wait_until(lambda: _answers(url), "OSRM")
                yield url
            finally:
                process.kill()

    return serving


@pytest.fixture(scope="session")
def osrm_url(start_osrm):
    with start_osrm() as url:
        yield url


def _answers(url):
    with suppress(httpx.TransportError):
        return httpx.get(f"{url}/nearest/v1/driving/2,48", trust_env=False).is_success
    return False
