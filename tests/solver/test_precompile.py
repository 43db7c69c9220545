"""A kernel that the warm-up misses would be compiled within some job's time limit."""

import subprocess
import sys

UNLOADED_KERNELS = """
import importlib, pkgutil
from numba.core.caching import NullCache
from numba.core.dispatcher import Dispatcher
import solver

solver.warm_up()
kernels = {
    value
    for module in pkgutil.walk_packages(solver.__path__, "solver.")
    for value in vars(importlib.import_module(module.name)).values()
    if isinstance(value, Dispatcher) and not isinstance(value._cache, NullCache)
}
assert kernels
print([kernel.__name__ for kernel in kernels if not kernel.signatures])
"""


def test_the_warm_up_loads_every_kernel():
    done = subprocess.run([sys.executable, "-c", UNLOADED_KERNELS], capture_output=True, text=True)
    assert done.stdout == "[]\n", done.stderr
