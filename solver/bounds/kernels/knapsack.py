"""The most prize that each harvester can collect, for every deadline on a grid."""

from typing import NamedTuple

from solver.arrays import Floats, Ints
from solver.compiling import inline, lean_kernel


class Items(NamedTuple):
    """Harvesters by fields, each row in the order of that harvester's round trips. Times are whole ticks."""

    field: Ints
    work: Ints
    work_and_trip: Ints


@lean_kernel
def collect(items: Items, prizes: Floats, aim: int, collected: Floats, takers: Floats, table: Floats) -> None:
    """Adds each harvester's best by each tick to `collected`, and its choice for tick `aim` to `takers`.

    Row r of `table` is the best of the first r fields with no driving. One more row is room to work in.
    """
    count, ticks = len(prizes), len(collected)
    best = table[count + 1]
    for harvester in range(len(items.field)):
        for tick in range(ticks):
            table[0, tick] = best[tick] = 0.0
        farthest = -1
        for rank in range(count):
            prize, before, after = prizes[items.field[harvester, rank]], table[rank], table[rank + 1]
            work, alone = items.work[harvester, rank], items.work_and_trip[harvester, rank]
            if alone <= aim and prize + before[aim - alone] > best[aim]:
                farthest = rank
            _offer(best[alone:], best[alone:], before, prize)
            _offer(after[work:], before[work:], before, prize)
            for tick in range(work):
                after[tick] = before[tick]
        for tick in range(ticks):
            collected[tick] += best[tick]

        if farthest >= 0:
            takers[items.field[harvester, farthest]] += 1
            left = aim - items.work_and_trip[harvester, farthest]
            for rank in range(farthest - 1, -1, -1):
                if table[rank + 1, left] > table[rank, left]:
                    takers[items.field[harvester, rank]] += 1
                    left -= items.work[harvester, rank]


@inline
def _offer(result: Floats, without: Floats, rest: Floats, prize: float) -> None:
    for tick in range(len(result)):
        result[tick] = max(without[tick], rest[tick] + prize)
