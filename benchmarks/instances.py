"""Requests by name: `paper-60` (a file), `rat783/10` (mTSP), `clusters-200x8` or `week-40x3` (generated)."""

import csv
import json
import os
import re
from pathlib import Path
from typing import Any

from benchmarks.generator import generate
from benchmarks.store import ROOT
from benchmarks.week_generator import generate_week

Request = dict[str, Any]

# Far from the small seeds that one tries while tuning.
GENERATOR_SEED = 7919
SHARED_SUFFIX = "+shared"
"""After any name, it lets three harvesters share a field."""


def shared_folder() -> Path:
    return ROOT / os.environ.get("HARVEST_SHARED", "../shared")


def load_request(name: str) -> Request:
    if name.endswith(SHARED_SUFFIX):
        return load_request(name.removesuffix(SHARED_SUFFIX)) | {"options": {"max_harvesters_per_field": 3}}
    if week := re.fullmatch(r"week-(\d+)x(\d+)", name):
        return generate_week(int(week[1]), int(week[2]), GENERATOR_SEED)[0]
    if generated := re.fullmatch(r"(\w+)-(\d+)x(\d+)", name):
        return generate(generated[1], int(generated[2]), int(generated[3]), GENERATOR_SEED)
    if "/" in name:
        file, vehicles = name.split("/")
        return mtsp_request((shared_folder() / f"mtsp/{file}.tsp").read_text(), int(vehicles))
    example = ROOT / f"examples/{name}.json"
    path = example if example.exists() else shared_folder() / f"instances/{name}.json"
    return dict(json.loads(path.read_text()))


def mtsp_request(tsplib: str, vehicles: int) -> Request:
    """The first node is the depot. At 3.6 km/h and with nothing to cut, seconds equal length."""
    lines = map(str.split, tsplib.partition("NODE_COORD_SECTION")[2].splitlines())
    depot, *places = [{"x": float(words[1]), "y": float(words[2])} for words in lines if len(words) == 3]
    machine = {"travel_speed_kmh": 3.6, "harvest_speed_kmh": 3.6, "header_width_m": 1}
    return {
        "depot": depot,
        "fields": [
            {"id": str(node), "harvest_time_s": 0, "location": place} for node, place in enumerate(places, 2)
        ],
        "harvesters": [{"id": str(number + 1), **machine} for number in range(vehicles)],
    }


def best_known_harvests() -> dict[str, float]:
    return {row["instance"]: float(row["best_known_s"]) for row in _table("instances/reference.csv")}


def mtsp_records(nodes: range) -> dict[str, float]:
    return {
        f"{row['instance']}/{row['vehicles']}": float(row["best_known"])
        for row in _table("mtsp/best_known.csv")
        if int(row["nodes"]) in nodes
    }


def _table(name: str) -> list[dict[str, str]]:
    """Empty without the public data."""
    path = shared_folder() / name
    return list(csv.DictReader(path.read_text().splitlines())) if path.exists() else []
