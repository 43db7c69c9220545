"""A second process helps only when there is something to compile."""

import subprocess
import sys

import numba
import pytest

from app.jobs import warming


@pytest.fixture
def helpers(monkeypatch):
    started, popen = [], subprocess.Popen

    def start(*arguments, **keywords):
        started.append(popen(*arguments, **keywords))
        return started[-1]

    monkeypatch.setattr(warming.subprocess, "Popen", start)
    monkeypatch.setattr(warming, "usable_cores", lambda: 2)
    return started


def compile_twice():
    for _ in range(2):
        numba.njit(lambda: 1)()


def test_a_warm_start_needs_no_helper(helpers):
    warming.warm_up()
    helpers.clear()
    warming.warm_up()
    assert helpers == []


@pytest.mark.parametrize(("cores", "exit_codes"), [(1, []), (2, [0])])
def test_a_cold_start_has_one_helper_if_a_core_is_free(monkeypatch, helpers, cores, exit_codes):
    monkeypatch.setattr(warming, "usable_cores", lambda: cores)
    monkeypatch.setattr(warming, "warm_search", compile_twice)
    warming.warm_up()
    assert [helper.returncode for helper in helpers] == exit_codes


def test_the_kernels_get_ready_though_no_helper_can_start(monkeypatch, helpers, tmp_path):
    warmed = []
    monkeypatch.setattr(sys, "executable", str(tmp_path / "missing"))
    monkeypatch.setattr(warming, "warm_search", compile_twice)
    monkeypatch.setattr(warming, "warm_others", lambda: warmed.append(True))
    warming.warm_up()
    assert (helpers, warmed) == ([], [True])
