"""Writes docs/benchmarks.md from the stored results."""

from collections.abc import Iterator
from pathlib import Path

from benchmarks import boundaries, markdown, plots, store, tables, week
from benchmarks import sections as plan
from benchmarks.instances import best_known_harvests, mtsp_records
from benchmarks.runner import CAP_FACTOR
from benchmarks.store import Results
from benchmarks.targets import targets

_INTRODUCTION = """
# Benchmarks

How short the plans are and how soon they come, beside OR-Tools, PyVRP and VROOM. `make bench` measures it
and writes this page. A figure is the median over the seeds listed under [Runs](#runs), on one thread unless
it says otherwise. "Over" compares makespans, so below zero is better.

## Targets

Where a target covers several instances, the figure is that of the worst, or the mean if it says so.
"""
_PEERS = """
## Against the peers

The makespan in seconds, after 10 s for each solver. `paper-60` has the paper's fields and `plots-120` is
generated. The `parcels` are real French fields (IGN, Registre Parcellaire Graphique, Etalab Open Licence)
as rectangles, with invented fleets. Their best known plans came from a prototype of this search, so they
are no independent records. A step is one plan scored, and steps a second are over the whole run.
"""
_KINDS = f"""
## Other kinds of farm

Requests from `benchmarks/generator.py`, named by kind, fields and harvesters, with {plan.KIND_LIMIT_S} s for
each solver.
"""
_MTSP = """
## Min-max multiple TSP

With like machines and nothing to cut, a harvest is this well-studied problem. Each cell has the longest tour
and how far it is over the record: the best published solution of He, Hao and Xia (MILS, MA, HSNR) or Helsgaun
(LKH-3), in unrounded distances. Newer records may exist. Most instances are from Reinelt's TSPLIB.
"""
_THREADS = """
## Two threads

The makespan over that of one thread with the full time. One thread with less time is the control: where it
loses nothing either, the instance cannot show what a second thread adds.
"""
_SCALE = """
## Scale

Set-up time runs from the parsed request to the first plan. Added memory is the process's peak less what it
held when the job began. Growth by a power of 1 is linear, and a matrix of fields by fields would tend to 2.
"""
_METHOD = f"""
## Method

Each run has a new process, pinned to a core for each thread, and loads its code before the clock starts. The
product is timed from the parsed request to the result's JSON, lower bound included. A peer is given the
cutting times, and its clock counts its matrices, its start and its search. A run is ended at {CAP_FACTOR} times
its limit, is marked so, and keeps the best plan that it had reported. A peer that finds nothing better is
credited with the nearest-field plan. The tests' referee, which shares no code with any solver, checks and
times every plan.

| solver | set-up |
|---|---|
| nearest field | Whoever is free goes to the nearest field that it can cut. |
| OR-Tools | Guided local search from the nearest-field plan. Arcs hold driving and cutting, and the longest route costs 100 times as much again. |
| PyVRP | Eight steps of bisection on the shift's length, each from the best plan so far. Arcs hold driving and cutting, and cost more on a larger machine. Neighbours are ranked by distance alone. |
| VROOM | Eight steps of bisection on the vehicles' time window, at exploration level 5, with cutting as service time by vehicle type. |

With time windows, all three keep them as hard limits. The start, which each is credited with, then takes the
fields by deadline. If that is late, OR-Tools builds its own by cheapest insertion; it may drop fields on the way,
at a high price. PyVRP bisects on the shift's end and also ranks neighbours by their windows. VROOM gets crops as
skills. OR-Tools and VROOM take no seed, so `week` runs them once.

Like machines share their matrices. The peers' versions are pinned in `constraints.txt`.

The benchmarks need Linux. The public instances are read from the folder that `HARVEST_SHARED` names
(default `../shared`); without it only the generated ones run, and the page is left as it is.

| `make bench ARGS=...` | does |
|---|---|
| `--estimate` | says how long each section would take |
| `"peers scale:1"` | reruns two sections, `scale` with one seed |
| `"--jobs 2 --peer-seeds 1"` | runs two at a time, and all but `mwoa` only once |
| `"peers --peer-seeds 0"` | reruns `mwoa`, and keeps the stored runs of the others |
| `--render` | writes this page from `benchmarks/results/` |

## Runs

A `+` marks uncommitted changes to the product. A time factor other than 1 scales every limit on this page.
"""  # noqa: E501


def write_page(folder: Path, docs: Path) -> None:
    sections = {name: store.load(folder, name) for name in plan.SECTIONS}
    if not best_known_harvests():
        print("The page needs the best known plans: name the folder of public data in HARVEST_SHARED.")
        return
    verdicts = markdown.table(["measure", "target", "measured", ""], [one.row() for one in targets(sections)])
    blocks = [_INTRODUCTION, verdicts, *_failures(sections), *_body(sections, docs)]
    sections[boundaries.SECTION] = store.load(folder, boundaries.SECTION)
    blocks += [*boundaries.blocks(sections[boundaries.SECTION]), _METHOD]
    markdown.write(docs / "benchmarks.md", [*blocks, markdown.circumstances_table(sections)])


def _failures(sections: dict[str, Results]) -> Iterator[str]:
    for results in sections.values():
        for row in results.rows:
            if "error" in row:
                yield "**Failed:** {solver} on {instance}, seed {seed}: `{error}`".format(**row)


def _body(sections: dict[str, Results], docs: Path) -> Iterator[str]:
    known = best_known_harvests()
    if (peers := sections["peers"]).rows:
        yield _PEERS
        yield tables.makespans(peers, [*known], plan.LIMIT_S, plan.QUICK_S)
        yield tables.margins(peers, [*known], plan.LIMIT_S, known)
        yield plots.race(peers, known, docs)
    if (kinds := sections["kinds"]).rows:
        yield _KINDS
        yield tables.makespans(kinds, [*plan.KIND_INSTANCES], plan.KIND_LIMIT_S, plan.KIND_QUICK_S)
        yield tables.margins(kinds, [*plan.KIND_INSTANCES], plan.KIND_LIMIT_S, {})
    yield from week.blocks(sections)
    small, large = sections["mtsp-small"], sections["mtsp-large"]
    if small.rows or large.rows:
        yield _MTSP
    if small.rows:
        yield from (f"After {plan.LIMIT_S} s:", tables.mtsp(small, mtsp_records(plan.SMALL_MTSP)))
    if large.rows:
        yield from (f"After {plan.LARGE_MTSP_S} s:", tables.mtsp(large, mtsp_records(plan.LARGE_MTSP)))
    if sections["threads"].rows:
        yield from (_THREADS, tables.threads(sections["threads"]))
    if sections["scale"].rows:
        yield from (_SCALE, tables.scale(sections["scale"]), plots.growth(sections["scale"], docs))
