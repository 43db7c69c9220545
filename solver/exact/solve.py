"""Decides whether a problem is small enough to solve exactly, and by which method."""

from solver.arrays import Ints
from solver.calendar import INSTANT_S
from solver.exact.enumeration import best_enumerated_plan, can_enumerate
from solver.exact.subsets import best_routes_by_sets
from solver.options import Options
from solver.plan import Plan, Stop
from solver.problem import Problem, Rule

MOST_STEPS = 25_000_000
"""Of the kernels' inner loops: some tens of milliseconds."""


def is_tiny(problem: Problem) -> bool:
    """Whether `best_plan` can solve it in milliseconds. Not if several harvesters start in one field."""
    fields, harvesters = len(problem.possible_fields), problem.harvester_count
    if fields > 20 or (problem.starting_counts > 1).any():
        return False
    if not _only_sets_matter(problem):
        return can_enumerate(fields, harvesters)
    routing, sharing = harvesters * 2**fields * fields**2, 2 * max(harvesters - 2, 0) * 3**fields
    return bool(routing + sharing <= MOST_STEPS)


def settles_promptness(problem: Problem) -> bool:
    """For a tiny problem: whether `best_plan` is also exact in promptness, with any options.

    If not, its plan is the best up to `Rank.cost_s` and has the least total time, from which a search can
    go on to spend what `allowed_total_s` allows.
    """
    return not problem.needs_promptness or can_enumerate(
        len(problem.possible_fields), problem.harvester_count
    )


def best_plan(problem: Problem, options: Options, fields: Ints | None = None) -> Plan:
    """The best plan by `Rank` among those that share no field, and cut none but `fields`.

    See `settles_promptness` for the one exception.
    """
    fields = problem.possible_fields if fields is None else fields
    if not _only_sets_matter(problem) or (problem.needs_promptness and settles_promptness(problem)):
        return best_enumerated_plan(problem, options, fields)
    routes = (own.tolist() for own in best_routes_by_sets(problem, options, fields))
    shares = problem.share_left.tolist()
    return Plan(tuple(tuple(Stop(field, shares[field]) for field in route) for route in routes))


def _only_sets_matter(problem: Problem) -> bool:
    """Whether the shortest route through a set of fields is the best, apart from promptness."""
    calendar = problem.calendar
    has_nights = len(calendar.opens_s) > 1 or calendar.opens_s[0] > 0
    return not (
        problem.has_rules(besides=Rule.MISSING_ROADS | Rule.SHARED_FIELDS)
        # Work of no length at closing time waits for the morning.
        or (has_nights and (problem.cut_s + problem.setup_s <= INSTANT_S).any())
    )


def can_employ_all(problem: Problem) -> bool:
    """Whether `use_all_harvesters` is sure to put as many harvesters to work as a maximum matching does."""
    return not problem.has_rules()


def possible_fields(problem: Problem) -> Ints:
    """The fields that some harvester can cut."""
    return problem.possible_fields
