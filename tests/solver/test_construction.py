from dataclasses import replace

import numpy as np
import pytest

from solver import MatrixTravel, Plan
from solver.construction import nearest_field_plan
from tests.solver.mwoa.problems import line_problem

NO = np.inf


def test_the_first_to_be_free_takes_the_nearest_field_that_it_can_cut():
    problem = line_problem([10, 11, -20, 15, 1], [[500, 500], [5, NO], [5, 5], [5, 5], [NO, NO]])
    assert nearest_field_plan(problem) == Plan.of_whole_fields([[0, 1], [3, 2]])


def test_a_ripe_field_comes_before_a_nearer_one_that_is_not():
    problem = line_problem([10, 50], [[5], [5]], ready_s=[60.0, 0.0])
    assert nearest_field_plan(problem) == Plan.of_whole_fields([[1, 0]])


def test_harvesters_in_one_start_field_divide_it_by_their_time():
    rules = {"start_field": [0, 0], "available_until_s": [30.0, 90.0], "least_share": [1e-6]}
    routes = nearest_field_plan(line_problem([0], [[100, 100]], **rules)).routes
    assert [route[0].share for route in routes] == pytest.approx([0.25, 0.75], abs=1e-5)


def test_a_field_that_leads_nowhere_is_given_back():
    # Both harvesters could go by field 0 or 1 to field 2, which alone has a road home.
    table_m = np.array([[0, 1, 2, NO], [NO, 0, NO, 5], [NO, NO, 0, 5], [5, NO, NO, 0]])
    problem = replace(line_problem([0, 0, 0], np.full((3, 2), 10)), travel=MatrixTravel(table_m))
    assert nearest_field_plan(problem) == Plan.of_whole_fields([[0, 2], []])
