"""Cutting times of fields that are known by their sides or by their area alone."""

from typing import NamedTuple

import numpy as np

from solver.arrays import Flags, Floats, Ints

# In floats 4.2 / 1.4 is a little over 3, which must not cost a fourth pass.
TOLERANCE = 1e-9

# Fields are timed in blocks, so that the temporary arrays stay in the processor's cache.
_BLOCK_CELLS = 32_768


class FieldSizes(NamedTuple):
    """One value for each field, NaN where it is unknown. Sides count before an area."""

    length_m: Floats
    width_m: Floats
    area_m2: Floats


class CuttingRates(NamedTuple):
    """One value for each harvester."""

    header_width_m: Floats
    speed_m_s: Floats
    turn_s: Floats
    efficiency: Floats


def cutting_times_s(sizes: FieldSizes, rates: CuttingRates, speed_factors: Floats | None = None) -> Floats:
    """Fields by harvesters; infinite for a field with no size. `speed_factors` has a value for each field."""
    times_s = np.full((len(sizes.area_m2), len(rates.speed_m_s)), np.inf)
    is_rectangle = ~np.isnan(sizes.length_m)
    for block in _blocks(is_rectangle, rates):
        length_m, width_m = sizes.length_m[block, None], sizes.width_m[block, None]
        paced = _paced(rates, speed_factors, block)
        times_s[block] = np.minimum(_passes_s(length_m, width_m, paced), _passes_s(width_m, length_m, paced))
    for block in _blocks(~is_rectangle & ~np.isnan(sizes.area_m2), rates):
        times_s[block] = _area_s(sizes.area_m2[block, None], _paced(rates, speed_factors, block))
    return times_s


def header_fits(max_header_width_m: Floats, header_width_m: Floats) -> Flags:
    """Equation (4), as fields by harvesters."""
    return header_width_m <= max_header_width_m[:, None] + TOLERANCE


def _blocks(chosen: Flags, rates: CuttingRates) -> list[Ints]:
    fields = np.flatnonzero(chosen)
    return np.array_split(fields, 1 + len(fields) * len(rates.speed_m_s) // _BLOCK_CELLS)


def _paced(rates: CuttingRates, speed_factors: Floats | None, block: Ints) -> CuttingRates:
    """With a speed for each field of the block, where they differ."""
    if speed_factors is None or (speed_factors[block] == 1).all():
        return rates
    return rates._replace(speed_m_s=speed_factors[block, None] * rates.speed_m_s)


def _passes_s(along_m: Floats, across_m: Floats, rates: CuttingRates) -> Floats:
    passes = _pass_count(across_m, rates)
    return _time_s(passes * along_m, passes - 1, rates)


def _area_s(area_m2: Floats, rates: CuttingRates) -> Floats:
    """With no shape to go by, no pass overlaps, and the turns are those of a square."""
    return _time_s(area_m2 / rates.header_width_m, _pass_count(np.sqrt(area_m2), rates) - 1, rates)


def _pass_count(across_m: Floats, rates: CuttingRates) -> Floats:
    return np.maximum(np.ceil(across_m / rates.header_width_m - TOLERANCE), 1.0)


def _time_s(driven_m: Floats, turns: Floats, rates: CuttingRates) -> Floats:
    return (driven_m / rates.speed_m_s + turns * rates.turn_s) / rates.efficiency
