"""The open solvers that the product is measured against. Each module has a `search(model, deadline, seed)`.

`search` yields ever better routes until `deadline` on `time.perf_counter`, so that a peer which has to be
ended still gets the credit for what it found.
"""

MODULES = {
    "OR-Tools": "benchmarks.peers.or_tools",
    "PyVRP": "benchmarks.peers.py_vrp",
    "VROOM": "benchmarks.peers.py_vroom",
}
SEEDLESS = ("OR-Tools", "VROOM")
