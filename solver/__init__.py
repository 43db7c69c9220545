"""Plans harvests. A library with no web or database in it."""

from solver.calendar import Calendar
from solver.evaluation import Timetable, evaluate
from solver.options import Options
from solver.plan import Plan, Stop
from solver.precompile import warm_up
from solver.problem import Problem
from solver.solution import Solution
from solver.solve import solve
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
