"""Writes docs/benchmarks.md from the stored results."""

from collections.abc import Callable, Iterator
from pathlib import Path

from benchmarks import boundaries, markdown, store
from benchmarks import sections as plan
from benchmarks.instances import best_known_harvests, mtsp_records
from benchmarks.report import plots, rules, search, tables, week
from benchmarks.report.targets import targets
from benchmarks.runner import CAP_FACTOR
from benchmarks.store import Results
from benchmarks.trial import RELEASED

_INTRODUCTION = """
# Benchmarks

How short the plans are and how soon they come, beside OR-Tools, PyVRP and VROOM. `make bench` measures it
and writes this page. A figure is the median over the seeds listed under [Runs](#runs), on one thread unless
it says otherwise. "Over" compares makespans, so below zero is better.

## Targets

Where a target covers several instances, the figure is that of the worst, or the mean if it says so.
Each row names the commit that it measured. A figure of "none" stands for a run that failed, or that was late
or left fields out where its rival did not.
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
_SCALE = """
## Scale

Set-up time runs from the parsed request to the first plan. Added memory is the process's peak less what it
held when the job began. Growth by a power of 1 is linear, and a matrix of fields by fields would tend to 2.
The `villages` are narrow strips, 25 to a village, and no two of their machines are alike.
"""
_METHOD = f"""
## Method

Each run has a new process, pinned to a core for each thread, and loads its code before the clock starts. A run
that several sections need is made once. The product is timed from the parsed request to the result's JSON, lower
bound included. A peer is given the cutting times, and its clock counts its matrices, its start and its search. A
run is ended at {CAP_FACTOR} times its limit, is marked so, and keeps the best plan that it had reported. A peer that
finds nothing better is credited with its start: the nearest-field plan or, if that is less late, a plan that takes
the fields by due time. The tests' referee, which shares no code with any solver, checks and times every plan, and
ranks it by what is left out, then weighted lateness, then the makespan.

| solver | set-up |
|---|---|
| nearest field | Whoever is free goes to the nearest field that it can cut. |
| {RELEASED} | The released version, exported by Git into the user's cache folder and run in a process of its own. |
| OR-Tools | Guided local search, with operators chosen by its multi-armed bandit. Arcs hold driving and cutting. Eight steps of bisection on the shift's length, each from cheapest insertion with optional visits; then the longest route costs 100 times as much again. |
| PyVRP | Eight steps of bisection on the shift's length, each from the best plan so far. Arcs hold driving and cutting, and cost more on a larger machine. Neighbours are ranked by distance and windows, without cutting. |
| VROOM | Eight steps of bisection on the vehicles' time window, at exploration level 5, with cutting as service time by vehicle type, and crops as skills. |

| rule | OR-Tools | PyVRP |
|---|---|---|
| one harvester | a cost on the route's duration, with no bisection | the same |
| own starts and ends, open ends | in each machine's matrix | the same |
| not everything fits | limits on routes, and a penalty for each visit dropped | limits on routes, and prizes |
| ripeness and due dates | The time at a field is the end of work, so a due time is exact. Ripeness is exact too, by a constraint on the machine; only cheapest insertion allows for the slowest machine instead. | A window cannot depend on the machine. A field with one date is exact. With both, the due time is brought forward by the work of the slowest machine, which loses some plans that are on time. VROOM does that for every due time. |
| lateness | It fits what it can on time, the rest goes where it adds least lateness, and soft upper bounds minimise that. Once on time, due times are hard. | cannot state it |

The peers get the calendar as working time. Like machines share their matrices. OR-Tools and VROOM take no seed,
so they run once. The peers' versions are pinned in `constraints.txt`.

The first compile is timed from the start of a new interpreter with an empty `NUMBA_CACHE_DIR` until a worker
could take a job.

The benchmarks need Linux. The public instances are read from the folder that `HARVEST_SHARED` names
(default `../shared`); without it only the generated ones run, and the page is left as it is.

| `make bench ARGS=...` | does |
|---|---|
| `--estimate` | says how long each section would take |
| `"peers scale:1"` | reruns two sections, `scale` with one seed |
| `"--jobs 2 --peer-seeds 1"` | runs two at a time, and all but `mwoa` only once |
| `peers:3:0` | reruns `mwoa` with three seeds, and keeps the stored runs of the others |
| `--render` | writes this page from `benchmarks/results/` |

## Runs

A `+` marks uncommitted changes to the product. A time factor other than 1 scales every limit on this page.
Sections, and peers that are kept, ran with the set-up of their own commit, which may be older than the method above.
"""  # noqa: E501


def write_page(folder: Path, docs: Path) -> None:
    sections = {name: store.load(folder, name) for name in plan.SECTIONS}
    if not best_known_harvests():
        print("The page needs the best known plans: name the folder of public data in HARVEST_SHARED.")
        return
    header = ["measure", "target", "measured", "", "commit"]
    verdicts = markdown.table(header, [[*verdict, commit] for verdict, commit in targets(sections)])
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
    def section(name: str, blocks: Callable[[Results], Iterator[str]]) -> Iterator[str]:
        return blocks(sections[name]) if sections[name].rows else iter(())

    known = best_known_harvests()
    if (peers := sections["peers"]).rows:
        yield _PEERS
        yield tables.makespans(peers, [*known], plan.LIMIT_S, plan.QUICK_S)
        yield tables.margins(peers, [*known], plan.LIMIT_S, known)
        yield plots.race(peers, known, docs)
    yield from section("plain", search.plain_blocks)
    if (kinds := sections["kinds"]).rows:
        yield _KINDS
        yield tables.makespans(kinds, [*plan.KIND_INSTANCES], plan.KIND_LIMIT_S, plan.KIND_QUICK_S)
        yield tables.margins(kinds, [*plan.KIND_INSTANCES], plan.KIND_LIMIT_S, {})
    yield from section("rules", rules.blocks)
    yield from section("tsptw", rules.tsptw_blocks)
    yield from section("top", rules.top_blocks)
    yield from section("week", week.blocks)
    yield from section("sharing", search.sharing_blocks)
    yield from section("replan", week.replan_blocks)
    small, large = sections["mtsp-small"], sections["mtsp-large"]
    if small.rows or large.rows or sections["plain"].rows:
        yield _MTSP
    for results, nodes, limit_s in (
        (small, plan.SMALL_MTSP, plan.LIMIT_S),
        (large, plan.LARGE_MTSP, plan.LARGE_MTSP_S),
    ):
        if results.rows:
            yield from (f"After {limit_s} s:", tables.mtsp(results, mtsp_records(nodes), limit_s))
    yield from section("ablation", search.ablation_blocks)
    yield from section("threads", search.thread_blocks)
    scale, villages = sections["scale"], sections["villages"]
    if rows := scale.rows + villages.rows:
        yield from (_SCALE, tables.scale(Results(rows=rows), (*plan.SCALE_INSTANCES, plan.MANY_VILLAGES)))
    if scale.rows:
        yield plots.growth(scale, docs)
