"""Plans harvests. A library with no web or database in it."""

from solver.calendar import Calendar
from solver.options import Options
from solver.plan import Plan, Stop
from solver.problem import Problem
from solver.solution import Solution
from solver.solving import solve, warm_up
from solver.timetable import Timetable, evaluate
from solver.travel import MatrixTravel, StraightTravel

__all__ = [
    "Calendar",
    "MatrixTravel",
    "Options",
    "Plan",
    "Problem",
    "Solution",
    "Stop",
    "StraightTravel",
    "Timetable",
    "evaluate",
    "solve",
    "warm_up",
]
