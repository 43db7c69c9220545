"""Seeded requests of several kinds, so that no figure rests on one sort of farm."""

from typing import Any

import numpy as np
from numpy.random import Generator

from solver.arrays import Floats

KINDS = (
    "uniform",
    "clusters",
    "strips",
    "far_depot",
    "huge_fields",
    "many_harvesters",
    "all_different",
    "villages",
)

_MODEL_KEYS = (
    "header_width_m",
    "harvest_speed_kmh",
    "travel_speed_kmh",
    "turn_time_s",
    "setup_time_s",
    "field_efficiency",
)
_MODELS = ((6.0, 5.5, 22, 25, 480, 0.75), (3.0, 4.5, 18, 15, 180, 0.7), (9.0, 6.0, 25, 35, 720, 0.8))
_MODEL_RANGES = ((2.5, 4.0, 15, 10, 120, 0.6), (10.5, 7.5, 30, 40, 900, 0.85))
_LAND_PER_FIELD_M2 = 600.0**2
_FAR_DEPOT_M = 20_000.0
_VILLAGE_MODEL_RANGES = ((1.6, 3.0, 10, 10, 100, 1), (4.2, 7.0, 30, 40, 900, 1))
_VILLAGE_FIELDS, _VILLAGE_SPREAD_M, _LAND_PER_VILLAGE_FIELD_M2 = 25, 500.0, 1000.0**2


def generate(kind: str, fields: int, harvesters: int, seed: int) -> dict[str, Any]:
    """A request body without options. Some harvester can cut each field.

    `many_harvesters` raises the fleet, where needed, to a quarter more machines than there are fields.
    """
    if kind not in KINDS:
        raise ValueError(f"kind must be one of {KINDS}")
    random = np.random.default_rng([seed, KINDS.index(kind)])
    if kind == "many_harvesters":
        harvesters = max(harvesters, fields + max(1, fields // 4))
    side_m = float(np.sqrt(fields * _LAND_PER_FIELD_M2))
    fleet = _fleet(kind, harvesters, random)
    sides_m = np.maximum(_sides_m(kind, fields, harvesters, random), fleet[:, 0].min())
    places_m = _places_m(kind, fields, side_m, random)
    return {
        "name": f"{kind}-{fields}x{harvesters}",
        "depot": {"x": round(-side_m / 2 - _FAR_DEPOT_M) if kind == "far_depot" else 0, "y": 0},
        "fields": [
            {"id": f"f{number}", "length_m": length, "width_m": width, "location": {"x": x, "y": y}}
            for number, (length, width, x, y) in enumerate(np.c_[sides_m, places_m].round(1).tolist(), 1)
        ],
        "harvesters": [
            {"id": f"h{number}", **dict(zip(_MODEL_KEYS, machine, strict=True))}
            for number, machine in enumerate(fleet.tolist(), 1)
        ],
    }


def _fleet(kind: str, count: int, random: Generator) -> Floats:
    if kind not in ("all_different", "villages"):
        return np.array(_MODELS)[np.arange(count) % len(_MODELS)]
    least, most = _VILLAGE_MODEL_RANGES if kind == "villages" else _MODEL_RANGES
    fleet = random.uniform(least, most, (count, len(_MODEL_KEYS))).round(2)
    fleet[:, 0] = fleet[:, 0].round(1)
    return fleet


def _sides_m(kind: str, count: int, harvesters: int, random: Generator) -> Floats:
    """Length and width. The median field has 1.5 ha; a strip is often too narrow for the widest header."""
    if kind == "strips":
        return np.column_stack([random.uniform(200, 800, count), random.uniform(4, 25, count)])
    if kind == "villages":
        return np.column_stack([random.uniform(40, 220, count), 3 * (40 / 3) ** random.random(count)])
    area_m2 = 15_000 * random.lognormal(0, 0.8, count)
    if kind == "huge_fields":
        huge = min(count, max(1, harvesters // 2))
        area_m2[:huge] = random.uniform(0.4, 1.1, huge) * max(area_m2.sum() / harvesters, 200_000)
    aspect = random.uniform(1, 4, count)
    return np.column_stack([np.sqrt(area_m2 * aspect), np.sqrt(area_m2 / aspect)])


def _places_m(kind: str, count: int, side_m: float, random: Generator) -> Floats:
    if kind == "villages":
        reach_m, villages = (count * _LAND_PER_VILLAGE_FIELD_M2) ** 0.5 / 2, max(2, count // _VILLAGE_FIELDS)
        homes_m = random.uniform(-reach_m, reach_m, (villages, 2))[random.integers(villages, size=count)]
        return homes_m + random.normal(0, _VILLAGE_SPREAD_M, (count, 2))
    if kind not in ("clusters", "strips"):
        return random.uniform(-side_m / 2, side_m / 2, (count, 2))
    groups = max(2, round(count**0.5 / 2))
    group = random.integers(groups, size=count)
    centres_m = random.uniform(-side_m, side_m, (groups, 2))[group]
    if kind == "clusters":
        return centres_m + random.normal(0, side_m / groups**0.5 / 6, (count, 2))
    # Strips lie side by side along a track.
    bearing = random.uniform(0, np.pi, groups)[group]
    along_m = random.uniform(-20, 20, (count, 1)) * count / groups
    return np.asarray(centres_m + along_m * np.column_stack([np.cos(bearing), np.sin(bearing)]))
