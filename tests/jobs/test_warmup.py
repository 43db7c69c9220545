"""A second process compiles kernels only when some are missing from the cache."""

import sys

import numba
import pytest

from app.jobs import warmup


@pytest.fixture
def children(monkeypatch):
    started, child = [], warmup.Child

    def start(*arguments, **keywords):
        started.append(child(*arguments, **keywords))
        return started[-1]

    monkeypatch.setattr(warmup, "Child", start)
    monkeypatch.setattr(warmup, "usable_cores", lambda: 2)
    return started


def compile_twice():
    for _ in range(2):
        numba.njit(lambda: 1)()


def test_a_warm_start_needs_no_second_process(children):
    warmup.warm_up()
    children.clear()
    warmup.warm_up()
    assert children == []


@pytest.mark.parametrize(("cores", "exit_codes"), [(1, []), (2, [0])])
def test_a_cold_start_uses_a_second_process_if_a_core_is_free(monkeypatch, children, cores, exit_codes):
    monkeypatch.setattr(warmup, "usable_cores", lambda: cores)
    monkeypatch.setattr(warmup, "warm_search", compile_twice)
    warmup.warm_up()
    assert [started.returncode for started in children] == exit_codes


def test_the_kernels_are_compiled_even_if_no_process_can_start(monkeypatch, children, tmp_path):
    warmed = []
    monkeypatch.setattr(sys, "executable", str(tmp_path / "missing"))
    monkeypatch.setattr(warmup, "warm_search", compile_twice)
    monkeypatch.setattr(warmup, "warm_others", lambda: warmed.append(True))
    warmup.warm_up()
    assert (children, warmed) == ([], [True])
