"""Random problems that mix every rule, and a check of a plan against the rules."""

import numpy as np

from solver import Calendar, MatrixTravel, Problem, StraightTravel, evaluate
from solver.mwoa import search_plans
from solver.problem import NONE
from solver.run import Run


def search(problem, options, parts=None):
    """The search alone, with neither the exact solver nor the bound."""
    run = Run(options, None, None)
    search_plans(problem, run, parts)
    return run.solution()


def plain_problem(points, cut_s, **rules):
    """The first point is the depot, and harvesters drive a metre a second."""
    cut_s = np.array(cut_s, dtype=float)
    fields, harvesters = cut_s.shape
    depot = np.zeros(harvesters, dtype=np.int64)
    return Problem(
        travel=StraightTravel(np.array(points, dtype=float)),
        field_point=np.arange(1, fields + 1),
        cut_s=cut_s,
        **{"start_point": depot, "end_point": depot, "setup_s": np.zeros(harvesters)}
        | {"speed_m_s": np.ones(harvesters)}
        | {name: np.array(values) for name, values in rules.items()},
    )


def line_problem(places_m, cut_s, **rules):
    """Fields on the x axis, with the depot at 0."""
    return plain_problem([[x, 0] for x in (0, *places_m)], cut_s, **rules)


def scattered(seed, fields, harvesters):
    random = np.random.default_rng(seed)
    cut_s = random.uniform(100, 2000, (fields, 1)) * random.uniform(0.5, 2, harvesters)
    return plain_problem(random.uniform(0, 1000, (fields + 1, 2)), cut_s)


def mixed_problem(random, fields, harvesters):
    def some(count, rate=0.4):
        return random.random(count) < rate

    horizon_s = 2500 * fields / harvesters
    cut_s = (
        random.uniform(200, 4000, (fields, 1)) * random.uniform(0.5, 2, harvesters) * some((fields, 1), 0.9)
    )
    cut_s[some(cut_s.shape, 0.15)] = np.inf
    ready_s = random.uniform(0, horizon_s, fields) * some(fields)
    opens_s = np.arange(300) * 3000.0 + 500
    rules = {
        "calendar": Calendar(opens_s, np.r_[opens_s[:-1] + 2000, np.inf]),
        "ready_s": ready_s,
        "due_s": np.where(some(fields), ready_s + random.uniform(0, horizon_s, fields), np.inf),
        "priority": random.integers(1, 11, fields),
        "area_ha": random.uniform(0.5, 9, fields),
        "share_left": random.uniform(0.3, 1, fields),
        "max_harvesters": random.integers(1, 4, fields),
        "least_share": random.uniform(0.02, 0.3, fields),
        "available_from_s": random.uniform(0, horizon_s / 2, harvesters) * some(harvesters),
        "available_until_s": random.uniform(horizon_s / 2, 1.5 * horizon_s, harvesters),
    }
    start_point = np.where(some(harvesters), fields + 1, 0)
    end_point = np.where(some(harvesters, 0.2), NONE, 0)
    start_field = np.full(harvesters, NONE)
    if random.random() < 0.3 and np.isfinite(cut_s[0, 0]):
        start_field[0], start_point[0], end_point[0] = 0, 1, NONE
    return Problem(
        travel=_travel(random, fields),
        field_point=np.arange(1, fields + 1),
        cut_s=cut_s,
        start_point=start_point,
        end_point=end_point,
        start_field=start_field,
        speed_m_s=random.uniform(4, 9, harvesters),
        setup_s=random.uniform(0, 200, harvesters),
        **{name: value for name, value in rules.items() if random.random() < 0.45},
    )


def _travel(random, fields):
    points = random.uniform(0, 3000, (fields + 2, 2))
    kind = random.integers(4)
    if kind == 0:
        return StraightTravel(points)
    if kind == 1:
        return StraightTravel.on_globe(45 + points[:, 0] / 1e5, points[:, 1] / 1e5, 1.3)
    table_m = np.hypot(*(points[:, None] - points).T) * random.uniform(1, 1.6, (fields + 2, fields + 2))
    if kind == 2:
        return MatrixTravel(table_m, table_m / 6)
    table_m[1:-1][random.random((fields, fields + 2)) < 0.3] = np.inf
    np.fill_diagonal(table_m, 0)
    return MatrixTravel(table_m)


def assert_keeps_the_rules(problem, plan):
    shares = [[] for _ in range(problem.field_count)]
    for harvester, route in enumerate(evaluate(problem, plan).routes):
        fields = [stop.field for stop in route.stops]
        assert len(set(fields)) == len(fields)
        assert problem.start_field[harvester] not in fields[1:]
        assert not fields or route.completion_s <= min(problem.available_until_s[harvester] + 1e-4, 1e12)
        for stop in route.stops:
            shares[stop.field].append(stop.share)
    for field, parts in enumerate(shares):
        assert len(parts) <= problem.max_harvesters[field]
        assert not parts or abs(sum(parts) - problem.share_left[field]) < 1e-8
        assert len(parts) < 2 or min(parts) >= problem.least_share[field] - 1e-9
