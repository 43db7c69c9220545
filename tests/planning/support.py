"""Small requests, and solving them as a job does."""

import json
import math
from pathlib import Path

from hypothesis import HealthCheck, Phase, settings
from hypothesis import strategies as st

from app.planning import plan_harvest
from app.schemas.parsing import parse_request
from tests.referee import check_result

EXAMPLES_FOLDER = Path(__file__).parents[2] / "examples"
HOUR_S = 3600
SEEDED = settings(
    derandomize=True,
    deadline=None,
    database=None,
    phases=[Phase.generate],
    suppress_health_check=list(HealthCheck),
)


def field(field_id="1", x=0, y=0, **keys):
    return {"id": field_id, "location": {"x": x, "y": y}, **keys}


def gps_field(field_id, lat, lon, **keys):
    return {"id": field_id, "location": {"lat": lat, "lon": lon}, **(keys or {"area_ha": 1})}


def gps_harvest(depot, fields, harvesters=None, **options):
    return harvest(fields, harvesters, **options) | {"depot": {"lat": depot[0], "lon": depot[1]}}


def matrix_harvest(distances_m, harvesters=None, **options):
    """Fields "1", "2" and so on, which take 10 s each."""
    fields = [field(str(point), harvest_time_s=10) for point in range(1, len(distances_m))]
    return harvest(fields, harvesters, **options) | {"travel": {"mode": "matrix", "distances_m": distances_m}}


def harvester(harvester_id="a", **keys):
    """By default it drives and cuts at 1 m/s, with a header of 1 m."""
    return {"id": harvester_id, "travel_speed_kmh": 3.6, "harvest_speed_kmh": 3.6, "header_width_m": 1} | keys


def harvest(fields, harvesters=None, **options):
    return {
        "depot": {"x": 0, "y": 0},
        "fields": fields,
        "harvesters": harvesters or [harvester()],
        "options": {"max_evaluations": 500} | options,
    }


def week(fields, harvesters=None, options=None, **calendar):
    calendar = {"start_at": "2027-06-10T08:00", "timezone": "Europe/Berlin"} | calendar
    return harvest(fields, harvesters, **(options or {})) | {"calendar": calendar}


def job(hours, field_id="1", **keys):
    """A field with a measured cutting time."""
    return field(field_id, harvest_time_s=hours * HOUR_S, **keys)


def ten_hours(fields, fleet="a"):
    """Under `most_area`, with harvesters that each have from 08:00 to 18:00."""
    harvesters = [harvester(name, available_until="2027-06-10T18:00") for name in fleet]
    return week(fields, harvesters, {"when_short": "most_area"})


def with_options(request, **options):
    return request | {"options": request.get("options", {}) | options}


def is_no_worse(rank, other):
    """By the first figure in which they differ by more than rounding."""
    pairs = zip(rank, other, strict=True)
    return next((a < b for a, b in pairs if not math.isclose(a, b, rel_tol=1e-9, abs_tol=1e-4)), True)


def example(name, **options):
    return json.loads((EXAMPLES_FOLDER / f"{name}.json").read_text()) | {"options": options}


def parsed(request):
    return parse_request(json.dumps(request).encode())


def solved(request, threads=1, roads=None, **hooks):
    """The result as JSON, once the referee has passed it."""
    result = json.loads(plan_harvest(parsed(request), threads=threads, **hooks).model_dump_json())
    check_result(request, result, roads)
    return result


@st.composite
def tiny_harvests(draw):
    """Up to 7 fields and 4 harvesters, with every kind of size, shared places and headers too wide."""
    random = draw(st.randoms(use_true_random=True))
    reach_m = draw(st.sampled_from([0, 3, 300, 5000, 50_000]))
    fleet = [_random_harvester(random, f"h{index}") for index in range(draw(st.sampled_from([2, 3, 4, 1])))]
    if draw(st.integers(0, 4)) == 4:
        fleet = [fleet[0] | {"id": one["id"]} for one in fleet]
    count = draw(st.sampled_from([7, 6, 5, 4, 3, 2, 1]))
    return harvest([_random_field(random, f"f{index}", reach_m, fleet) for index in range(count)], fleet)


def _random_harvester(random, harvester_id):
    return harvester(
        harvester_id,
        travel_speed_kmh=random.randint(10, 40),
        harvest_speed_kmh=random.randint(3, 20),
        header_width_m=random.choice([1.4, 2, 4.2, 6, 9]),
        turn_time_s=random.choice([0, 20]),
        setup_time_s=random.choice([0, 0, 300]),
        field_efficiency=random.choice([1, 0.7]),
    )


def _random_field(random, field_id, reach_m, fleet):
    rectangle = {"length_m": random.randint(20, 400), "width_m": random.choice([1, 4.2, 8, 55, 130])}
    area = {"area_ha": random.randint(1, 60) / 10}
    timed = random.sample(fleet, random.randint(1, len(fleet)))
    times = {"harvest_time_s": {one["id"]: random.randint(0, 4000) for one in timed}}
    one_time = {"harvest_time_s": random.choice([0, 600, 2500])}
    size = random.choice([rectangle, rectangle, area, one_time, times, times | area, times | rectangle])
    limit = random.choice([{}, {}, {}, {"max_header_width_m": 4.2}])
    return field(field_id, *(random.randint(-reach_m, reach_m) for _ in "xy"), **size, **limit)


def first_stop(result):
    return result["routes"][0]["stops"][0]


def warning_places(result):
    return [(warning["code"], warning["pointer"]) for warning in result["warnings"]]
