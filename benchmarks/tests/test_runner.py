import sys

import pytest

from app.planning.to_problem import prepare_problem
from app.schemas.request import ScheduleRequest
from benchmarks import runner
from benchmarks.instances import load_request
from benchmarks.peers.model import BISECTION_STEPS, START_TICKS, Model, shorten_shift
from benchmarks.trial import NEAREST, Trial

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="runs are pinned to cores as Linux does it")


@linux_only
def test_a_run_is_scored_by_the_referee():
    (row,) = runner.run_trials([Trial("paper-60", NEAREST, 1)], jobs=1)
    assert row["makespan_s"] == pytest.approx(3101.5, abs=0.05)
    assert "ended" not in row


@linux_only
def test_a_run_past_its_cap_is_ended_and_marked(monkeypatch):
    monkeypatch.setattr(runner, "SHORTEST_CAP_S", 0.001)
    (row,) = runner.run_trials([Trial("uniform-8000x2", NEAREST, 0)], jobs=1)
    assert row["ended"]
    assert row["makespan_s"] is None


def test_bisection_lengthens_a_shift_that_no_plan_fits():
    model = Model(prepare_problem(ScheduleRequest.model_validate(load_request("uniform-20x4"))).problem)
    shifts = []
    assert list(shorten_shift(model, lambda shift, best, seconds: shifts.append(shift), float("inf"))) == []
    assert len(set(shifts)) == BISECTION_STEPS
    assert shifts == sorted(shifts)
    assert model.lower_bound() < shifts[0] < shifts[-1] < START_TICKS
    assert model.profiles[0] == model.profiles[3] != model.profiles[1]
