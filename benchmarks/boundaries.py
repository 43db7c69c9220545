"""Times the geometry of real boundaries, from the parsed request's values to the cutting times."""

import json
import time
from collections.abc import Iterator
from pathlib import Path
from statistics import median

import numpy as np

from app.planning.field_geometry import measure_boundaries
from app.schemas.geometry import Boundary
from benchmarks import markdown, store
from benchmarks.instances import shared_folder

SECTION = "boundaries"
TARGET_S = 2
REPEATS = 3
_FILE = "fields/fr_rpg_combinable.geojson"
_WIDTHS_M = np.array([3, 4.5, 6, 7.5, 9, 12])
_SPEED_M_S, _TURN_S = 1.5, 20.0

_INTRODUCTION = f"""
## Boundaries

Processor time to project and repair real French fields, find their inscribed circles, and time their swaths
in the best direction for each header width. The target is {TARGET_S} s.
"""


def measure(folder: Path, repeats: int) -> None:
    path = shared_folder() / _FILE
    if not path.exists():
        print(f"{SECTION} is skipped: HARVEST_SHARED does not name the public data")
        return
    features = json.loads(path.read_bytes())["features"]
    boundaries = [Boundary.model_validate(feature["geometry"]) for feature in features]
    results, each = store.Results(store.circumstances(seeds=repeats)), np.ones(len(_WIDTHS_M))
    for _ in range(repeats):
        began_s = time.process_time()
        measure_boundaries(boundaries, _WIDTHS_M).cut_s(_SPEED_M_S * each, _TURN_S * each, each)
        cpu_s = time.process_time() - began_s
        results.rows.append({"boundaries": len(boundaries), "widths": len(_WIDTHS_M), "cpu_s": cpu_s})
        print(f"{SECTION} -> {cpu_s:.2f} s", flush=True)
    store.save(folder, SECTION, results)


def blocks(results: store.Results) -> Iterator[str]:
    if results.rows:
        first, cpu_s = results.rows[0], median(row["cpu_s"] for row in results.rows)
        row = [f"{first['boundaries']:,}", first["widths"], f"{cpu_s:.2f} s"]
        yield from (_INTRODUCTION, markdown.table(["boundaries", "header widths", "time"], [row]))
