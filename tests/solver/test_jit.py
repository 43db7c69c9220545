import inspect
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from numba.core.codegen import JITCodeLibrary

import solver
from solver.timing import time_routes, visit

KERNEL = """
from solver.jit import lean_kernel
from solver.timing import INSTANT_S

@lean_kernel
def instant_s():
    return INSTANT_S

print(instant_s(), bool(instant_s.stats.cache_hits))
"""


def test_a_change_to_any_imported_file_compiles_the_kernel_again(tmp_path):
    shutil.copytree(Path(solver.__file__).parent, tmp_path / "solver")
    (tmp_path / "kernel.py").write_text(KERNEL)

    def run():
        environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
        return subprocess.check_output([sys.executable, tmp_path / "kernel.py"], env=environment).split()

    def edit(name, old, new):
        file = tmp_path / "solver" / name
        assert old in file.read_text()
        file.write_text(file.read_text().replace(old, new))

    assert run() == [b"1e-06", b"False"]
    edit("precompile.py", "Compiles", "Builds")
    assert run() == [b"1e-06", b"True"]
    edit("calendar.py", "INSTANT_S = 1e-6", "INSTANT_S = 0.25")
    assert run() == [b"0.25", b"False"]


@pytest.mark.parametrize("name", ["_optimize_final_module", "_finalize_final_module"])
def test_numba_still_calls_the_private_methods_that_routines_override(name):
    assert f"self.{name}(" in inspect.getsource(JITCodeLibrary.finalize)


def test_numba_still_has_the_dispatcher_parts_that_are_used():
    assert hasattr(type(visit), "get_call_template")
    assert "timing-" in time_routes.stats.cache_path
