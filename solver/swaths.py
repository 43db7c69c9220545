"""The public names for boundary geometry, in metres. The code is in `solver.service_time`."""

import numpy as np
import shapely

from solver.service_time.inscribed_circle import inscribe_circles
from solver.service_time.outlines import Outlines, repair, trace_outlines
from solver.service_time.swaths import least_effort_m

__all__ = ["Outlines", "compile_swaths", "inscribe_circles", "least_effort_m", "repair", "trace_outlines"]


def compile_swaths() -> None:
    """Runs the geometry kernels once, so that no job waits for the compiler."""
    shapes = np.array([shapely.box(0, 0, 30, 20)])
    outlines = trace_outlines(shapes)
    inscribe_circles(shapes, outlines)
    least_effort_m(outlines, np.ones(1), np.ones(1), np.ones(1))
