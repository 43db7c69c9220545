"""Request bodies for the service's tests."""

import random


def smallest(**keys):
    """One field and one harvester, which is back after 112.2 s."""
    return {
        "depot": {"x": 0, "y": 0},
        "fields": [{"id": "1", "length_m": 55, "width_m": 10, "location": {"x": 75, "y": 31}}],
        "harvesters": [{"id": "a", "travel_speed_kmh": 25, "harvest_speed_kmh": 15, "header_width_m": 1.5}],
        "options": {"max_evaluations": 100},
    } | keys


def scattered(**options):
    """50 fields, too many to solve exactly, so the search lasts for as long as its options say."""
    draw = random.Random(1).uniform
    fields = [
        {"id": str(number), "area_ha": draw(0.5, 3), "location": {"x": draw(-3e3, 3e3), "y": draw(-3e3, 3e3)}}
        for number in range(50)
    ]
    harvesters = [
        {"id": f"{width} m", "travel_speed_kmh": 20, "harvest_speed_kmh": 6, "header_width_m": width}
        for width in (3, 4.5, 6, 7.5)
    ]
    return smallest(fields=fields, harvesters=harvesters, options=options)


def endless():
    """A request that keeps its worker busy until it is cancelled."""
    return scattered(time_limit_s=600)
