"""The tables of docs/benchmarks.md."""

import math

from benchmarks import sections as plan
from benchmarks.markdown import table
from benchmarks.peers import MODULES
from benchmarks.report.figures import best_peer, middle, shown, steps_per_s
from benchmarks.store import Results


def instances(results: Results, order: list[str]) -> list[str]:
    return [name for name in order if results.where(instance=name)]


def makespans(results: Results, order: list[str], limit_s: float, quick_s: float) -> str:
    rivals = [rival for rival in plan.RIVALS if results.where(solver=rival)]
    entries = [("mwoa", limit_s), ("mwoa", quick_s), *((rival, limit_s) for rival in rivals)]
    rows = []
    for name in instances(results, order):
        values = [middle(results, name, solver=solver, limit_s=seconds) for solver, seconds in entries]
        least = min((round(value, 1) for value in values if value >= 0), default=None)
        rows.append(
            [name, *(f"**{shown(one)}**" if round(one, 1) == least else shown(one) for one in values)]
        )
    return table(["instance", f"mwoa, {limit_s} s", f"mwoa, {quick_s} s", *rivals], rows)


def margins(results: Results, order: list[str], limit_s: float, known: dict[str, float]) -> str:
    """Where `mwoa` stands, and the seconds that it and each peer really took."""
    solvers = ["mwoa", *MODULES]
    rows = []
    for name in instances(results, order):
        ours_s = middle(results, name, limit_s=limit_s)
        references = [best_peer(results, name), *([known[name]] if known else [])]
        walls = [
            shown(middle(results, name, "wall_s", solver=solver, limit_s=limit_s))
            + (", ended" if results.where(instance=name, solver=solver, ended=True) else "")
            for solver in solvers
        ]
        gap = shown(middle(results, name, "gap", limit_s=limit_s), ".2%")
        steps = shown(steps_per_s(results, name, limit_s), ",.0f")
        rows.append([name, *(shown(ours_s / other - 1, "+.2%") for other in references), gap, steps, *walls])
    over = ["over the best peer", *(["over the best known"] if known else [])]
    return table(
        ["instance", *over, "`gap`", "steps a second", *(f"{solver}, wall s" for solver in solvers)], rows
    )


def mtsp(results: Results, records: dict[str, float], limit_s: float) -> str:
    cells: dict[str, dict[int, str]] = {}
    for name, record in records.items():
        if not math.isnan(longest := middle(results, name, limit_s=limit_s)):
            file, vehicles = name.split("/")
            cell = f"{shown(longest)} ({shown(longest / record - 1, '+.2%')})"
            cells.setdefault(file, {})[int(vehicles)] = cell
    fleets = sorted({vehicles for row in cells.values() for vehicles in row})
    rows = [[file, *(row.get(vehicles, "") for vehicles in fleets)] for file, row in cells.items()]
    return table(["instance", *(f"{vehicles} vehicles" for vehicles in fleets)], rows)


def scale(results: Results, names: tuple[str, ...]) -> str:
    columns = {
        "makespan_s": ("makespan, s", ",.1f"),
        "gap": ("`gap`", ".2%"),
        "first_plan_s": ("first plan, s", ".2f"),
        "wall_s": ("wall, s", ".2f"),
        "added_mb": ("added, MB", ".0f"),
        "peak_mb": ("peak, MB", ".0f"),
    }
    rows = [
        [
            name,
            limit_s,
            *(shown(middle(results, name, key, limit_s=limit_s), columns[key][1]) for key in columns),
        ]
        for name in names
        for limit_s in sorted({row["limit_s"] for row in results.where(instance=name)})
    ]
    return table(["instance", "limit, s", *(title for title, _ in columns.values())], rows)
