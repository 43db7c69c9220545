"""The timetable's step, and the fast paths and array forms that must agree with it."""

from dataclasses import replace

import numpy as np
import pytest

from solver import Calendar, Options, Plan, evaluate
from solver.exact.enumeration import best_enumerated_plan
from solver.exact.subsets import best_routes_by_sets
from solver.paper.random_keys import RandomKeys
from solver.problem import Rule
from tests.solver.mwoa.problems import line_problem, scattered

DAYS = Calendar(np.array([0.0, 1000.0]), np.array([100.0, np.inf]))


def stop_times(problem, route):
    return [stop[2:6] for stop in evaluate(problem, Plan.of_whole_fields([route])).routes[0].stops]


def test_a_harvester_arrives_waits_sets_up_and_cuts():
    problem = line_problem([10, 30], [[5], [7]], setup_s=[2.0], ready_s=[0.0, 50.0], due_s=[20.0, 55.0])
    assert stop_times(problem, [0, 1]) == [(10, 10, 17, 0), (37, 50, 59, 4)]


def test_only_a_start_field_that_comes_first_needs_no_setup():
    problem = line_problem([0, 0], [[5], [7]], setup_s=[2.0], start_field=[0])
    assert stop_times(problem, [0, 1])[-1][2] == 5 + 2 + 7
    assert stop_times(problem, [1, 0])[-1][2] == 2 + 7 + 2 + 5


def test_work_ends_at_closing_time_and_the_next_begins_in_the_morning():
    problem = replace(line_problem([0, 0], [[100], [0]]), calendar=DAYS)
    assert stop_times(problem, [0, 1]) == [(0, 0, 100, 0), (100, 1000, 1000, 0)]


@pytest.mark.parametrize("seed", range(5))
def test_the_compiled_calendar_is_the_calendar(seed):
    random = np.random.default_rng(seed)
    edges_s = np.cumsum(random.integers(1, 9, 19)).astype(float)
    calendar = Calendar(edges_s[::2], np.r_[edges_s[1::2], np.inf])
    cuts_s = random.integers(1, 5, 25).astype(float)
    problem = replace(line_problem(np.zeros(25), cuts_s[:, None]), calendar=calendar)
    _, starts_s, ends_s, _ = np.array(stop_times(problem, range(25))).T
    assert starts_s.tolist() == calendar.beginning_s(cuts_s.cumsum() - cuts_s).tolist()
    assert ends_s.tolist() == calendar.ending_s(cuts_s.cumsum()).tolist()


@pytest.mark.parametrize("seed", range(5))
def test_the_fast_paths_for_plain_routes_agree_with_the_step(seed):
    problem = replace(scattered(seed, 6, 2), setup_s=np.array([30.0, 70.0]))
    given = problem, Options(max_evaluations=1), np.arange(6)
    by_sets = evaluate(problem, Plan.of_whole_fields(best_routes_by_sets(*given)))
    enumerated = evaluate(problem, best_enumerated_plan(*given))
    assert by_sets.makespan_s == pytest.approx(enumerated.makespan_s)

    keys = RandomKeys(problem, use_all_harvesters=False)
    visits = keys.decode(np.random.default_rng(seed).uniform(0, 2, (1, 6)))
    completions_s = [route.completion_s for route in evaluate(problem, keys.plan(visits, 0)).routes]
    assert keys.completions_s(visits)[0] == pytest.approx(completions_s)


@pytest.mark.parametrize(
    ("arrays", "rules"),
    [
        ({}, Rule.NOTHING),
        ({"ready_s": [5.0]}, Rule.TIMES),
        ({"max_harvesters": [2]}, Rule.SHARED_FIELDS),
        ({"start_field": [0, 0]}, Rule.START_FIELDS | Rule.SHARED_FIELDS),
    ],
)
def test_a_problem_names_its_rules(arrays, rules):
    assert line_problem([0], [[1, 1]], **arrays).rules == rules
