from dataclasses import replace

import numpy as np
import pytest

from solver import Options
from solver.paper import equations
from solver.paper.optimiser import MWOA, POPULATION, WOA, Population, minimise
from solver.run import Run

LOWER, UPPER = np.full(5, -5.0), np.full(5, 10.0)


def sphere(positions):
    return (positions**2).sum(axis=1)


def run_of(evaluations):
    return Run(Options(max_evaluations=evaluations), None, None)


def opposed_count(modifications, progress):
    """How many whales jump to their mirror image in one generation."""
    run = run_of(10**6)
    population = Population(sphere, LOWER, UPPER, modifications, run)
    run.evaluations = int(progress * 10**6)
    before = population.positions.copy()
    population.move()
    return np.isclose(population.positions, 5 - before).all(axis=1).sum()


def stuck_population(later_score):
    """Whales that score 0 to 49 for ten generations, and whose mutants all score `later_score`."""
    batches = []

    def fitness(positions):
        batches.append(positions.copy())
        return np.arange(float(POPULATION)) if len(batches) <= 11 else np.full(len(positions), later_score)

    population = Population(fitness, LOWER, UPPER, MWOA, run_of(10**6))
    for _ in range(10):
        population.mutate_stale()
        population.move()
    return population, batches


@pytest.mark.parametrize("modifications", [WOA, MWOA])
def test_finds_the_bottom_of_a_bowl(modifications):
    assert minimise(sphere, LOWER, UPPER, modifications, run_of(10_000)).fitness < 1e-12


@pytest.mark.parametrize("modifications", [WOA, MWOA])
@pytest.mark.parametrize("budget", [1, 49, 50, 51, 3333])
def test_scores_exactly_its_budget_within_bounds_and_returns_the_best(modifications, budget):
    seen = []

    def fitness(positions):
        seen.extend(positions.copy())
        return sphere(positions - 9)

    run = run_of(budget)
    best = minimise(fitness, LOWER, UPPER, modifications, run)
    positions = np.array(seen)
    assert len(positions) == run.evaluations == budget
    assert ((positions >= LOWER) & (positions <= UPPER)).all()
    assert best.fitness == sphere(positions - 9).min() == sphere(best.position[None] - 9)[0]


@pytest.mark.parametrize("switch", ["opposition", "damped_factor", "mutation"])
def test_each_modification_can_be_switched_off_alone(switch):
    def result(modifications):
        return minimise(lambda positions: sphere(positions - 3), LOWER, UPPER, modifications, run_of(5000))

    assert result(replace(MWOA, **{switch: False})).fitness not in (result(MWOA).fitness, result(WOA).fitness)


def test_22_replaces_the_random_search_while_the_factor_is_above_1():
    assert opposed_count(MWOA, progress=0) > 0
    assert opposed_count(MWOA, progress=0.1) == 0
    assert opposed_count(replace(MWOA, damped_factor=False), progress=0.1) > 0
    assert opposed_count(WOA, progress=0) == 0


def test_whales_mutate_after_ten_stale_generations_and_worse_mutants_are_dropped():
    population, batches = stuck_population(later_score=100.0)
    assert len(batches) == 11
    before = population.positions.copy()
    population.mutate_stale()
    assert len(batches) == 12
    assert (population.positions == before).all()


def test_better_mutants_are_kept_but_the_worst_whale_never_mutates():
    population, _ = stuck_population(later_score=0.5)
    before = population.positions.copy()
    population.mutate_stale()
    changed = (population.positions != before).any(axis=1)
    assert (changed == (population.fitness == 0.5)).all()
    assert changed[1:25].sum() > changed[25:].sum() > 0
    assert not changed[0]
    assert not changed[-1]


def test_parents_mutate_beside_their_whales(monkeypatch):
    monkeypatch.setattr(equations, "mutation_probabilities", np.ones_like)
    monkeypatch.setattr(equations, "mutate", lambda originals, partners, random: originals)
    population, batches = stuck_population(later_score=100.0)
    population.mutate_stale()
    assert (batches[11] == np.concatenate([batches[10], batches[9]])).all()
