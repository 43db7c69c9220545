"""The bound on what must be left out, on cases that can be checked on paper and against brute force."""

from dataclasses import replace
from functools import cache
from itertools import permutations, product

import numpy as np
import pytest

from solver import Options, Plan, Stop, evaluate
from solver.bounds.left_out import least_left_out
from solver.evaluation import left_out
from tests.solver.mwoa.problems import line_problem, mixed_problem

HOUR_S = 3600.0


def options_for(when_short):
    return Options(when_short=when_short, max_evaluations=1)


def bound(problem, when_short, most_work=5e6):
    with np.errstate(divide="raise", invalid="raise", over="raise"):
        return least_left_out(problem, options_for(when_short), most_work)


@pytest.mark.parametrize(
    ("place_m", "rules", "standing_ha"),
    [
        (0, {}, 20),
        (1800, {"setup_s": [HOUR_S]}, 24),
        (1800, {"ready_s": [4.5 * HOUR_S]}, 30),
        (0, {"share_left": [0.75], "priority": [3]}, 30),
        (0, {"least_share": [0.6]}, 40),
    ],
)
def test_a_field_of_twenty_hours_with_ten_to_cut_it(place_m, rules, standing_ha):
    problem = line_problem([place_m], [[20 * HOUR_S]], area_ha=[40], available_until_s=[10 * HOUR_S], **rules)
    assert bound(problem, "most_area") == pytest.approx(standing_ha, abs=1e-6)
    assert bound(problem, "most_fields") == problem.priority[0]


@pytest.mark.parametrize(("max_harvesters", "standing"), [(1, 0.7), (2, 0.4), (3, 0.1)])
def test_a_team_is_no_larger_than_the_field_allows(max_harvesters, standing):
    problem = line_problem([0], [[100] * 3], available_until_s=[30] * 3, max_harvesters=[max_harvesters])
    assert bound(problem, "most_area") == pytest.approx(standing, abs=1e-6)


@pytest.mark.parametrize("when_short", ["most_fields", "most_area"])
@pytest.mark.parametrize(
    ("rules", "fields_left"),
    [
        ({"available_until_s": [np.inf, 0]}, 0),
        ({"available_until_s": [1500, 1500]}, 0),
        ({"available_until_s": [1000, 500]}, 15),
        ({"available_until_s": [1000, 500], "available_from_s": [300, 900]}, 23),
        ({"available_until_s": [5000, 5000], "ready_s": [0] * 26 + [6000] * 4}, 4),
        ({"available_until_s": [5000, 5000], "ready_s": [0] * 20 + [4800] * 10}, 6),
    ],
)
def test_thirty_equal_fields(rules, fields_left, when_short):
    problem = line_problem([0] * 30, [[100, 100]] * 30, **rules)
    assert bound(problem, when_short) == pytest.approx(fields_left, abs=1e-6)


def test_the_ends_of_shifts_do_not_add_up_to_a_field():
    assert bound(line_problem([0] * 10, [[3] * 3] * 10, available_until_s=[10] * 3), "most_fields") == 1


def test_the_drive_out_and_between_fields_counts():
    problem = line_problem(range(1000, 3000, 100), [[100]] * 20, available_until_s=[3000])
    assert 15 <= bound(problem, "most_fields") <= 16


def short_problem(seed, most_fields, most_harvesters):
    """Every rule, and too little time."""
    random = np.random.default_rng(seed)
    fields, fleet = random.integers(2, most_fields + 1), random.integers(1, most_harvesters + 1)
    problem = mixed_problem(random, fields, fleet)
    scale = random.choice([0.1, 1, 1])
    until_s = random.uniform(0.2, 1, fleet) * (2000 * scale + 600) * fields / fleet
    return replace(
        problem,
        cut_s=problem.cut_s * scale,
        ready_s=problem.ready_s * scale / 2,
        available_from_s=problem.available_from_s * scale / 2,
        available_until_s=np.where(random.random(fleet) < 0.05, np.inf, until_s),
        area_ha=random.uniform(0, 9, fields),
    )


def least_by_brute_force(problem, options, grid):
    """Over all plans with shares in steps of 1 / `grid`, however many fields they leave part cut."""
    fleet = range(problem.harvester_count)

    @cache
    @np.errstate(invalid="ignore")  # a route may have no road, and so never end
    def fits(one, stops):
        plans = (Plan(tuple(way if other == one else () for other in fleet)) for way in permutations(stops))
        until_s = min(problem.available_until_s[one], 1e15)
        return not stops or any(evaluate(problem, plan).routes[one].completion_s <= until_s for plan in plans)

    def splits(field):
        for steps in product(range(grid + 1), repeat=len(fleet)):
            shares = [step / grid * problem.share_left[field] for step in steps]
            parts = [share for share in shares if share]
            is_large = grid in steps or min(parts, default=1) >= problem.least_share[field]
            is_allowed = sum(steps) <= grid if options.allows_part_cuts else sum(steps) in (0, grid)
            if is_large and is_allowed and len(parts) <= problem.most_parts[field]:
                yield shares

    deals = (
        tuple(tuple(Stop(field, own[one]) for field, own in enumerate(deal) if own[one]) for one in fleet)
        for deal in product(*map(splits, range(problem.field_count)))
    )
    return min(left_out(problem, options, Plan(deal)) for deal in deals if all(map(fits, fleet, deal)))


@pytest.mark.parametrize("when_short", ["most_fields", "most_area"])
@pytest.mark.parametrize(("most_fields", "most_harvesters", "grid"), [(4, 3, 1), (3, 2, 3)])
def test_no_plan_leaves_out_less(when_short, most_fields, most_harvesters, grid):
    close = 0
    for seed in range(40):
        problem = short_problem(seed, most_fields, most_harvesters)
        least = least_by_brute_force(problem, options_for(when_short), grid)
        proven = bound(problem, when_short)
        assert proven <= least + 1e-12, seed
        close += proven > 0.8 * least > 0
    assert close >= 8
