"""Starting, stopping and calling child processes."""

import os
import subprocess

import pytest

from app.processes import Child, ChildDiedError, FunctionChild, run_child

ORDERLY = """
import signal, sys, time
from app.processes import stop_with_parent
signal.signal(signal.SIGTERM, lambda *_: sys.exit(7))
stop_with_parent().wait()
print("notified", repr(sys.stdin.read()), flush=True)
while True:
    time.sleep(0.05)
"""


@pytest.fixture
def module(tmp_path, monkeypatch):
    """Makes an importable module from source text, and returns its name."""
    monkeypatch.syspath_prepend(tmp_path)

    def write(source):
        (tmp_path / "child_under_test.py").write_text(source)
        return "child_under_test"

    return write


def test_closing_the_pipe_runs_the_childs_own_shutdown(module):
    with Child(module(ORDERLY), stdout=subprocess.PIPE) as child:
        child.notify()
        assert child.stdout.readline().split() == [b"notified", b"''"]
        child.stop(timeout_s=60)
        assert child.returncode == 7


def test_a_child_that_ignores_its_pipe_is_killed(module):
    with Child(module("import time; time.sleep(600)")) as child:
        child.stop(timeout_s=0.1)
        assert child.returncode not in (None, 0)


def test_a_run_gets_its_input_and_only_the_given_environment(module, monkeypatch):
    monkeypatch.setenv("SECRET", "1")
    source = "import os, sys; print(sys.argv[1], input(), os.getenv('GIVEN'), os.getenv('SECRET')); exit(3)"
    done = run_child(module(source), "a", data=b"b", timeout_s=60, environment={"GIVEN": "c"})
    assert (done.returncode, done.stdout.split()) == (3, [b"a", b"b", b"c", b"None"])


def test_a_run_past_its_time_limit_raises(module):
    with pytest.raises(subprocess.TimeoutExpired):
        run_child(module("import time; time.sleep(600)"), data=b"", timeout_s=0.1)


def test_a_package_in_the_working_directory_does_not_shadow_ours(module, tmp_path):
    (tmp_path / "work/app").mkdir(parents=True)
    (tmp_path / "work/app/__init__.py").write_text("raise SystemExit(9)")
    done = run_child(module("import app.processes"), data=b"", timeout_s=60, folder=str(tmp_path / "work"))
    assert done.returncode == 0


def test_a_function_child_survives_output_and_exceptions_and_reports_its_death():
    with FunctionChild() as child:
        assert child.call(os.write, 1, b"noise") == (5, None)
        assert isinstance(child.call(int, "x")[1], ValueError)
        assert child.call(bytes, 1_000_000) == (bytes(1_000_000), None)
        with pytest.raises(ChildDiedError):
            child.call(os._exit, 1)
