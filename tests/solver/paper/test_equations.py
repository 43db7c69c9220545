import math

import numpy as np
import pytest

from solver.paper import equations


def test_11_and_12_step_from_the_target_by_the_weighted_distance():
    moved = equations.encircle(np.array([[1.0, 10.0]]), np.array([4.0, 2.0]), steps=0.5, weights=1.5)
    assert moved.tolist() == [[4 - 0.5 * 5, 2 - 0.5 * 7]]


def test_15_falls_in_a_line():
    assert [equations.linear_factor(progress) for progress in (0, 0.25, 1)] == [2, 1.5, 0]


@pytest.mark.parametrize(("turn", "scale"), [(0, 1), (0.25, 0), (0.5, -math.sqrt(math.e)), (-1, 1 / math.e)])
def test_16_and_17_spiral_around_the_leader(turn, scale):
    moved = equations.spiral(np.array([[1.0, 10.0]]), np.array([4.0, 2.0]), np.array([[turn]]))
    assert moved[0] == pytest.approx([4 + 3 * scale, 2 + 8 * scale])


def test_21_mirrors_each_variable_in_its_own_bounds():
    lower, upper = np.array([-5.0, 0.0]), np.array([10.0, 6.0])
    positions = np.array([[-5.0, 1.0], [2.5, 6.0]])
    assert equations.opposite(positions, lower, upper).tolist() == [[10, 5], [2.5, 0]]


@pytest.mark.parametrize(
    ("progress", "factor"),
    [
        (0, 2),
        (1 / 9, 0),
        (0.5, math.sqrt(2) / math.e**2),
        (2 / 3, -2 * math.exp(-2 * math.sqrt(3))),
        (1 - 1e-16, 0),
        (1, 0),
    ],
)
def test_23_at_points_that_can_be_worked_by_hand(progress, factor):
    assert equations.damped_factor(progress) == pytest.approx(factor, abs=1e-12)


def test_23_is_negative_for_four_ninths_of_a_run_and_reaches_1_only_at_its_start():
    progress = np.linspace(0, 1, 9001)
    factors = np.array([equations.damped_factor(share) for share in progress])
    assert np.signbit(factors).mean() == pytest.approx(4 / 9, abs=0.001)
    assert 0.06 < progress[np.abs(factors) >= 1].max() < 0.07


def test_24_favours_the_better_whales():
    assert equations.mutation_probabilities(np.array([0.0, 2.0, 6.0, 8.0])).tolist() == [1, 0.75, 0.25, 0]


def test_24_survives_a_population_at_zero():
    assert equations.mutation_probabilities(np.zeros(3)).tolist() == [0, 0, 0]


def test_25_is_normal_about_the_midpoint_with_the_distance_as_deviation():
    positions = np.tile([1.0, 9.0, 4.0], (40_000, 1))
    mutants = equations.mutate(positions, np.array([3.0, 4.0, 4.0]), np.random.default_rng(0))
    assert mutants.mean(axis=0) == pytest.approx([2, 6.5, 4], abs=0.1)
    assert mutants.std(axis=0) == pytest.approx([2, 5, 0], rel=0.02)
    assert (np.abs(mutants[:, 0] - 2) < 2).mean() == pytest.approx(0.683, abs=0.01)
