"""A result's figures in plain words."""

import math

from app.cli.words import clock_time, counted, duration
from app.schemas.result import Result


def summary_lines(result: Result) -> list[str]:
    planned = {stop.field for route in result.routes for stop in route.stops}
    if not planned:
        return ["No field could be planned."]
    late = {stop.field for route in result.routes for stop in route.stops if stop.late_s}
    counts = [f"{counted(len(planned), 'field')} planned"]
    counts += [f"{len(late):,} late"] if late else []
    counts += [f"{len(result.unassigned):,} left out"] if result.unassigned else []
    end = clock_time(result.finish_at) if result.finish_at else f"after {duration(result.makespan_s)}"
    lines = [f"Done {end}: {', '.join(counts)}."]
    if result.objective == "total_time":
        lines.append(f"The fleet drives and cuts for {duration(result.total_time_s)} in all.")
    lines += [*_proof(result), *_saving(result)]
    lines.append(f"Makespan {result.makespan_s:.1f} s, total time {result.total_time_s:.1f} s.")
    if solver := result.solver:
        scored = counted(solver.evaluations, "plan")
        lines.append(f"Found by {solver.algorithm} in {solver.runtime_s:.1f} s, among {scored}.")
    return lines


def _proof(result: Result) -> list[str]:
    if result.lower_bound_s is None or result.gap is None:
        return []
    better = "finish {}sooner" if result.objective == "makespan" else "take {}less time"
    if result.gap == 0:
        return [f"Proven optimal: no plan could {better.format('')}."]
    # Rounded up, as it is a promise.
    share = f"{math.ceil(result.gap * 1000) / 10:g}%"
    if result.finish_at and result.objective == "makespan":
        return [f"No plan could save more than {share} of the working time."]
    return [f"No plan could {better.format(f'more than {share} ')}."]


def _saving(result: Result) -> list[str]:
    if (baseline := result.baseline) is None:
        return []
    other = "sending each machine to the nearest field"
    if abs(baseline.saving) < 0.0005:
        return [f"{other.capitalize()} would take as long."]
    if baseline.finish_at:
        theirs = f"would be done {clock_time(baseline.finish_at)}"
    else:
        theirs = f"would take {duration(baseline.objective_s)}"
    if baseline.saving < 0:
        return [f"{other.capitalize()} {theirs}, but that rule heeds no due times."]
    measure = " of the working time" if baseline.finish_at else ""
    return [f"It saves {baseline.saving:.1%}{measure} over {other}, which {theirs}."]
