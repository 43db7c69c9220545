"""Runs the kernels once, so that no job waits for the compiler."""

import numpy as np
import shapely

from solver.swaths.circles import inscribe_circles
from solver.swaths.effort import least_effort_m
from solver.swaths.outlines import trace_outlines


def compile_swaths() -> None:
    shapes = np.array([shapely.box(0, 0, 30, 20)])
    outlines = trace_outlines(shapes)
    inscribe_circles(shapes, outlines)
    least_effort_m(outlines, np.ones(1), np.ones(1), np.ones(1))
