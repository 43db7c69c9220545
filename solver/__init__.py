"""Plans harvests. A library with no web or database in it."""

from solver.calendar import Calendar
from solver.options import Options
from solver.plan import Plan, Stop
from solver.problem import Problem
from solver.solution import Solution
from solver.solving import solve
from solver.timetable import Timetable, evaluate
from solver.travel import MatrixTravel, StraightTravel
from solver.warming import warm_up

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
