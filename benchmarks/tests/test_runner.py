import sys

import pytest

from app.planning.to_problem import prepare_problem
from app.schemas.request import ScheduleRequest
from benchmarks import runner
from benchmarks.instances import load_request
from benchmarks.peers.model import BISECTION_STEPS, Model, shorten_shift
from benchmarks.trial import LOCAL_SEARCH, NEAREST, Trial

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="runs are pinned to cores as Linux does it")


@linux_only
def test_a_run_is_scored_by_the_referee():
    ((_, row),) = runner.run_trials([Trial("paper-60", NEAREST, 1)], jobs=1)
    assert row["makespan_s"] == pytest.approx(3101.5, abs=0.05)
    assert "ended" not in row


@linux_only
def test_a_run_past_its_cap_is_ended_and_marked(monkeypatch):
    monkeypatch.setattr(runner, "SHORTEST_CAP_S", 0.001)
    ((_, row),) = runner.run_trials([Trial("uniform-8000x2", NEAREST, 0)], jobs=1)
    assert row["ended"]
    assert row["makespan_s"] is None


@linux_only
def test_a_work_budget_gives_one_plan_and_the_parts_can_be_switched_off():
    trial = Trial("uniform-40x3", "mwoa", 1, max_evaluations=3000)
    trials = [trial, trial, trial._replace(solver=LOCAL_SEARCH)]
    first, again, alone = (row for _, row in runner.run_trials(trials, jobs=1))
    assert first["makespan_s"] == again["makespan_s"] > 0
    assert "error" not in alone
    assert alone["evaluations"] < 2 * trial.max_evaluations


def test_the_estimate_counts_a_core_that_waits():
    long, short, both = Trial("", "mwoa", 100), Trial("", "mwoa", 10), Trial("", "mwoa", 20, threads=2)
    assert runner.estimate_s([long, short, short, both], 2, 1) == pytest.approx(120, abs=1)
    assert runner.estimate_s([long, short, short, both], 1, 0.5) == pytest.approx(70, abs=1)


def test_bisection_lengthens_a_shift_that_no_plan_fits():
    model = Model(prepare_problem(ScheduleRequest.model_validate(load_request("uniform-20x4"))).problem)
    shifts = []
    assert list(shorten_shift(model, lambda shift, best, seconds: shifts.append(shift), float("inf"))) == []
    assert len(set(shifts)) == BISECTION_STEPS
    assert shifts == sorted(shifts)
    assert model.lower_bound() < shifts[0] < shifts[-1] < model.makespan(model.start)
    assert model.profiles[0] == model.profiles[3] != model.profiles[1]
