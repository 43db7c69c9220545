"""Compiles the search's kernels, some of which a short run would never reach."""

import numpy as np

from solver.mwoa.kernels.swim import swim
from solver.mwoa.kernels.transfer import level_shares, rejoin
from solver.mwoa.seascape import Seascape
from solver.mwoa.starts import first_whale
from solver.mwoa.whales import Snapshot, rebuild
from solver.options import Options
from solver.problem import Problem


def compile_kernels(problem: Problem) -> None:
    sea = Seascape(problem, Options(max_evaluations=1))
    whale = first_whale(sea, np.random.default_rng(0))
    rebuild(sea, whale, Snapshot.present(whale).chart(sea))
    level_shares(sea.network, whale, sea.urgency, 0)
    swim(sea.network, whale, 0)
    rejoin(whale, whale)
