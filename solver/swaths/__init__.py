"""The geometry of flat fields, in metres: their swaths and inscribed circles. See docs/boundaries.md."""

from solver.swaths.circles import inscribe_circles
from solver.swaths.effort import least_effort_m
from solver.swaths.outlines import Outlines, repair, trace_outlines
from solver.swaths.warming import compile_swaths

__all__ = ["Outlines", "compile_swaths", "inscribe_circles", "least_effort_m", "repair", "trace_outlines"]
