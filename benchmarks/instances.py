"""Requests by name, and the published values of the public ones.

A name is that of a file (`paper-60`), a public instance (`rat783/10`, `tsptw/rbg048a.tw`, `top/p4.2.f.txt`)
or a generated one (`clusters-200x8`, `week-40x3`). Suffixes change the request.
"""

import csv
import json
import os
import re
from pathlib import Path

from benchmarks import public_formats
from benchmarks.generator import generate
from benchmarks.public_formats import Request as Request
from benchmarks.store import ROOT
from benchmarks.week_generator import generate_week

# Far from the small seeds that one tries while tuning.
GENERATOR_SEED = 7919
SHARED_SUFFIX = "+shared"
"""It lets three harvesters share a field."""
PLAIN_SUFFIX = "+plain"
"""It takes the rules out: dates, priorities, crops, shared fields, and own starts and ends."""
SPLIT_SUFFIX = "+split"
"""It splits each field into three that share its gate and its area."""

_RULES = {
    *("calendar", "options", "ready_at", "due_at", "priority", "crop", "max_harvesters"),
    *("available_from", "available_until", "crops", "start", "end"),
}


def shared_folder() -> Path:
    return ROOT / os.environ.get("HARVEST_SHARED", "../shared")


def is_available(name: str) -> bool:
    """Whether it is generated, an example, or in the public data and that is there."""
    name = name.partition("+")[0]
    return bool(re.fullmatch(r"\w+-\d+x\d+", name)) or _example(name).exists() or shared_folder().is_dir()


def load_request(name: str) -> Request:
    changes = {SHARED_SUFFIX: _with_sharing, PLAIN_SUFFIX: _without_rules, SPLIT_SUFFIX: _split_in_three}
    for suffix, change in changes.items():
        if name.endswith(suffix):
            return change(load_request(name.removesuffix(suffix)))
    if week := re.fullmatch(r"week-(\d+)x(\d+)", name):
        return generate_week(int(week[1]), int(week[2]), GENERATOR_SEED)[0]
    if generated := re.fullmatch(r"(\w+)-(\d+)x(\d+)", name):
        return generate(generated[1], int(generated[2]), int(generated[3]), GENERATOR_SEED)
    if name.startswith("tsptw/"):
        return public_formats.tsptw_request((shared_folder() / name).read_text())
    if name.startswith("top/"):
        return public_formats.top_request((shared_folder() / name).read_text())
    if "/" in name:
        file, vehicles = name.split("/")
        return public_formats.mtsp_request((shared_folder() / f"mtsp/{file}.tsp").read_text(), int(vehicles))
    path = _example(name) if _example(name).exists() else shared_folder() / f"instances/{name}.json"
    return dict(json.loads(path.read_text()))


def best_known_harvests() -> dict[str, float]:
    return {row["instance"]: float(row["best_known_s"]) for row in _table("instances/reference.csv")}


def mtsp_records(nodes: range) -> dict[str, float]:
    return {
        f"{row['instance']}/{row['vehicles']}": float(row["best_known"])
        for row in _table("mtsp/best_known.csv")
        if int(row["nodes"]) in nodes
    }


def tsptw_optima() -> dict[str, float]:
    rows = sorted(_table("tsptw/optimum.csv"), key=lambda row: int(row["fields"]))
    return {f"tsptw/{row['file']}": float(row["optimum_s"]) for row in rows}


def top_scores() -> dict[str, float]:
    return {f"top/{row['file']}": float(row["published_score"]) for row in _table("top/published.csv")}


def _example(name: str) -> Path:
    return ROOT / f"examples/{name}.json"


def _with_sharing(request: Request) -> Request:
    return request | {"options": request.get("options", {}) | {"max_harvesters_per_field": 3}}


def _without_rules(request: Request) -> Request:
    def plain(part: Request) -> Request:
        return {key: value for key, value in part.items() if key not in _RULES}

    return plain(request) | {key: [*map(plain, request[key])] for key in ("fields", "harvesters")}


def _split_in_three(request: Request) -> Request:
    thirds = [
        field | {"id": field["id"] + letter, "area_ha": field["area_ha"] / 3}
        for field in request["fields"]
        for letter in "abc"
    ]
    return request | {"fields": thirds}


def _table(name: str) -> list[dict[str, str]]:
    """Empty without the public data."""
    path = shared_folder() / name
    return list(csv.DictReader(path.read_text().splitlines())) if path.exists() else []
