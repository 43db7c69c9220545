"""An upper bound on the prizes that one harvester can collect in its time, over all its itineraries.

For any price of its time, a route collects no more than the price of the time that its itinerary leaves, plus
what each field there is worth above the price of its work and its share of the local legs.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.arrays import Floats, Ints
from solver.bounds.clusters import MOST_SHIFT, LocalLegs
from solver.bounds.itineraries import Itineraries
from solver.jit import inline, lean_kernel

PRICES = 32
"""So many prices of time are tried, evenly spaced."""
SPREAD = 0.3
"""They reach this far to both sides of the price that was best last time."""
_LEAST_TAKEN = 0.01


class Scratch(NamedTuple):
    """Arrays that all harvesters use in turn."""

    surplus: Floats
    """Columns of the itineraries by prices: what the fields are worth above the price of their time."""
    sums: Floats
    """Levels of the itineraries by prices."""
    nodes: Floats
    """For each itinerary: its value, and its best price as a place between the ones tried."""
    taken: Floats
    """For each field, the part of it that the harvester takes and pays a share for."""

    @classmethod
    def of_size(cls, fields: int, clusters: int, nodes: int) -> "Scratch":
        tables = (np.zeros((rows, PRICES)) for rows in (2 * clusters, clusters + 2))
        return cls(next(tables), next(tables), np.zeros((nodes, 2)), np.zeros(fields))


class Fields(NamedTuple):
    """The fields as one harvester sees them."""

    cluster: Ints
    work_s: Floats
    share_s: Floats
    """Of the local legs: the two cheapest ends of legs at the field."""
    exit_m: Floats
    """The least that the field pays for a leg that is not listed."""
    cheapest: NDArray[np.int32]
    """The entries of those two legs, or -1 for one that is not listed."""
    shifts: NDArray[np.int16]
    """For each local leg, how far from its middle it is divided between its ends."""

    def for_harvester(self, work_s: Floats, pace_s_m: float) -> "Fields":
        """A harvester's own copy of what `evenly_split` gives."""
        return self._replace(
            work_s=work_s.copy(),
            share_s=self.share_s * pace_s_m,
            cheapest=self.cheapest.copy(),
            shifts=self.shifts.copy(),
        )


class PrizeCollector:
    """One harvester's subproblem, with the multipliers that are its own."""

    def __init__(
        self, itineraries: Itineraries, legs: LocalLegs, fields: Fields, pace_s_m: float, scratch: Scratch
    ) -> None:
        self._itineraries, self._legs, self._pace_s_m, self._scratch = itineraries, legs, pace_s_m, scratch
        self.fields = fields
        self.price = 1.0
        """Of a second: the middle of those to try."""

    def collect(
        self, prizes: Floats, room_s: float, blur: float, step_m: float, takers: Floats
    ) -> tuple[float, float]:
        """The bound, and how fast it grows with `room_s`. Then takes a subgradient step.

        Adds the fields that it takes to `takers`. Itineraries within `blur` of the best get a part too.
        """
        scratch, lowest, step = self._scratch, self.price * (1 - SPREAD), self.price * 2 * SPREAD / PRICES
        blur = max(blur * self.price * room_s, 1e-300)
        cluster, work_s, share_s = self.fields[:3]
        _tabulate(cluster, work_s, share_s, prizes, lowest, step, scratch.surplus)
        level, column, drive_m = self._itineraries
        left_s = room_s - drive_m * self._pace_s_m
        most = _best_itinerary(level, column, left_s, lowest, step, *scratch[:3])
        place, busy = _blend(level, column, most, blur, *scratch[:3])
        _take_fields(cluster, work_s, share_s, prizes, lowest, step, scratch.surplus, scratch.taken, takers)
        _split_legs(self._legs, self.fields, scratch.taken, step_m, self._pace_s_m)
        if busy:
            self.price = (self.price + lowest + step * place) / 2
        return most, busy * self.price


def evenly_split(legs: LocalLegs, cluster: Ints, exit_m: Floats) -> Fields:
    """With every leg divided in the middle, no work, and a metre a second."""
    count = len(exit_m)
    cheapest, shifts = np.full((count, 2), -1, np.int32), np.zeros(len(legs.leg) // 2, np.int16)
    fields = Fields(cluster, np.zeros(count), np.zeros(count), exit_m, cheapest, shifts)
    _split_legs(legs, fields, np.ones(count), 0.0, 1.0)
    return fields


@inline
def _place(prize: float, time_s: float, lowest: float, step: float) -> float:
    """Where among the prices a field stops being worth its time."""
    return min((prize / max(time_s, 1e-100) - lowest) * (1 / step), PRICES - 1)


@lean_kernel
def _tabulate(
    cluster: Ints,
    work_s: Floats,
    share_s: Floats,
    prizes: Floats,
    lowest: float,
    step: float,
    surplus: Floats,
) -> None:
    """Fills `surplus`. It is piecewise linear in the price, so its bends are summed twice."""
    clusters, last = len(surplus) // 2, PRICES - 1
    for column in range(len(surplus)):
        for price in range(PRICES):
            surplus[column, price] = 0.0
    # The last entry is the surplus at the highest price. Each other is the bend at the next price.
    for field in range(len(prizes)):
        for on_the_way in range(2):
            time_s = work_s[field] + (1 - on_the_way) * share_s[field]
            if prizes[field] > lowest * time_s:
                column, place = (
                    cluster[field] + on_the_way * clusters,
                    _place(prizes[field], time_s, lowest, step),
                )
                price = int(place)
                surplus[column, price] += prizes[field] - (lowest + price * step) * time_s
                if price > 0:
                    surplus[column, price - 1] += (price + 1 - place) * step * time_s
    for column in range(len(surplus)):
        slope, total = 0.0, surplus[column, last]
        for price in range(last - 1, -1, -1):
            slope += surplus[column, price]
            total += slope
            surplus[column, price] = total


@lean_kernel
def _best_itinerary(
    levels: Ints,
    columns: Ints,
    lefts_s: Floats,
    lowest: float,
    step: float,
    surplus: Floats,
    sums: Floats,
    nodes: Floats,
) -> float:
    """The highest value of any itinerary, each at its best price. Fills `nodes`."""
    for price in range(PRICES):
        sums[0, price] = 0.0
    most, best = 0.0, PRICES // 2
    for node in range(len(levels)):
        own, above, added = sums[levels[node]], sums[levels[node] - 1], surplus[columns[node]]
        for price in range(len(own)):
            own[price] = above[price] + added[price]
        left_s = lefts_s[node]
        nodes[node, 0] = -np.inf
        if left_s >= 0:
            rise = step * left_s
            while best < PRICES - 1 and own[best] - own[best + 1] > rise:
                best += 1
            while best > 0 and own[best - 1] - own[best] < rise:
                best -= 1
            nodes[node, 0] = own[best] + (lowest + best * step) * left_s
            most = max(most, nodes[node, 0])
            # The place at which the fields that are taken would just fill the time.
            nodes[node, 1] = min(best, PRICES - 2)
            if 0 < best < PRICES - 1:
                more, less = own[best - 1] - own[best], own[best] - own[best + 1]
                nodes[node, 1] = best - min((rise - less) / max(more - less, 1e-300), 1.0)
    return most


@lean_kernel
def _blend(
    levels: Ints, columns: Ints, most: float, blur: float, parts: Floats, sums: Floats, nodes: Floats
) -> tuple[float, float]:
    """Mixes the itineraries within `blur` of the best. Returns their mean place, and the part not idle.

    Fills `parts` with the part of the mix that takes each column at each price or a lower one.
    """
    for price in range(PRICES):
        for column in range(len(parts)):
            parts[column, price] = 0.0
        for level in range(len(sums)):
            sums[level, price] = 0.0
    busy = places = 0.0
    deepest = 0
    for node in range(len(levels) - 1, -1, -1):
        level = levels[node]
        if nodes[node, 0] > most - blur:
            weight, place = _weight(most - nodes[node, 0], blur), max(nodes[node, 1], 0.0)
            price = min(int(place), PRICES - 2)
            sums[level, price] += weight * (price + 1 - place)
            sums[level, price + 1] += weight * (place - price)
            busy, places, deepest = busy + weight, places + weight * (place + 0.5), max(deepest, level)
        if level == deepest:
            own, above, column_parts = sums[level], sums[level - 1], parts[columns[node]]
            for price in range(len(own)):
                above[price] += own[price]
                column_parts[price] += own[price]
                own[price] = 0.0
            deepest = level - 1
    whole = busy + _weight(most, blur)
    for column in range(len(parts)):
        total = 0.0
        for price in range(PRICES):
            total += parts[column, price]
            parts[column, price] = total / whole
    return places / max(busy, 1e-300), busy / whole


@inline
def _weight(shortfall: float, blur: float) -> float:
    near = max(1 - shortfall / blur, 0.0)
    return near * near * near * near


@lean_kernel
def _take_fields(
    cluster: Ints,
    work_s: Floats,
    share_s: Floats,
    prizes: Floats,
    lowest: float,
    step: float,
    parts: Floats,
    taken: Floats,
    takers: Floats,
) -> None:
    """Adds the mix's part of each field to `takers`, and fills `taken`."""
    for field in range(len(prizes)):
        taken[field] = 0.0
        for on_the_way in range(2):
            column = cluster[field] + on_the_way * (len(parts) // 2)
            time_s = work_s[field] + (1 - on_the_way) * share_s[field]
            if parts[column, PRICES - 1] > 0 and prizes[field] > lowest * time_s:
                place = _place(prizes[field], time_s, lowest, step)
                price = int(place)
                below = parts[column, price - 1] if price > 0 else 0.0
                part = below + (place - price) * (parts[column, price] - below)
                takers[field] += part
                taken[field] += (1 - on_the_way) * part


@lean_kernel
def _split_legs(legs: LocalLegs, fields: Fields, taken: Floats, step_m: float, pace_s_m: float) -> None:
    """Each field that is taken pays more of its two cheapest legs, and their other ends less."""
    first, leg, other, half_m, unit_m, _ = legs
    _, _, share_s, exit_m, cheapest, shifts = fields
    # Infinity marks the shares to work out again.
    for field in range(len(taken)):
        if taken[field] > _LEAST_TAKEN:
            share_s[field] = np.inf
            for side in range(2):
                entry = cheapest[field, side]
                if entry >= 0 and unit_m[entry] != 0:
                    shift = shifts[leg[entry]] + step_m * taken[field] / unit_m[entry]
                    if -MOST_SHIFT < shift < MOST_SHIFT:
                        shifts[leg[entry]] = shift + (0.5 if shift > 0 else -0.5)
                    share_s[other[entry]] = np.inf
    for field in range(len(taken)):
        if share_s[field] == np.inf:
            least_m = second_m = exit_m[field]
            least = second = -1
            for listed in range(first[field], first[field + 1]):
                own = np.uint64(listed)
                end_m = half_m[own] + unit_m[own] * shifts[leg[own]]
                second = least if end_m < least_m else (listed if end_m < second_m else second)
                least = listed if end_m < least_m else least
                second_m, least_m = min(second_m, max(least_m, end_m)), min(least_m, end_m)
            share_s[field] = (least_m + second_m) * pace_s_m
            cheapest[field, 0], cheapest[field, 1] = least, second
