"""The tables of docs/benchmarks.md."""

from statistics import median

from benchmarks import sections as plan
from benchmarks.figures import best_peer, middle, over_one_thread, over_records, shown
from benchmarks.markdown import table
from benchmarks.peers import MODULES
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
        runs = results.where(instance=name, solver="mwoa", limit_s=limit_s)
        rates = [row["evaluations"] / row["wall_s"] for row in runs if "evaluations" in row]
        steps = shown(median(rates), ",.0f") if rates else "not run"
        rows.append([name, *(shown(ours_s / other - 1, "+.2%") for other in references), gap, steps, *walls])
    over = ["over the best peer", *(["over the best known"] if known else [])]
    return table(
        ["instance", *over, "`gap`", "steps a second", *(f"{solver}, wall s" for solver in solvers)], rows
    )


def mtsp(results: Results, records: dict[str, float]) -> str:
    cells: dict[str, dict[int, str]] = {}
    for name, over in over_records(results, records).items():
        file, vehicles = name.split("/")
        cells.setdefault(file, {})[int(vehicles)] = f"{shown(middle(results, name))} ({shown(over, '+.2%')})"
    fleets = sorted({vehicles for row in cells.values() for vehicles in row})
    rows = [[file, *(row.get(vehicles, "") for vehicles in fleets)] for file, row in cells.items()]
    return table(["instance", *(f"{vehicles} vehicles" for vehicles in fleets)], rows)


def threads(results: Results) -> str:
    runs = [(plan.THREAD_TARGET_S, 1), (plan.THREAD_TARGET_S, 2), (plan.THREAD_HALF_S, 2)]
    rows = [
        [
            name,
            shown(middle(results, name, limit_s=plan.THREAD_LIMIT_S)),
            *(shown(over_one_thread(results, name, *run), "+.3%") for run in runs),
        ]
        for name in sorted(results.distinct("instance"))
    ]
    header = [f"one thread, {plan.THREAD_LIMIT_S} s", "one, 0.65 of that", "two, 0.65", "two, 0.5"]
    return table(["instance", *header], rows)


def scale(results: Results) -> str:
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
        for name in plan.SCALE_INSTANCES
        for limit_s in sorted({row["limit_s"] for row in results.where(instance=name)})
    ]
    return table(["instance", "limit, s", *(title for title, _ in columns.values())], rows)
