"""Gives as many harvesters as possible a field of their own."""

import numpy as np

from solver.arrays import Flags, Ints


def match_harvesters(can_cut: Flags) -> Ints:
    """A maximum matching in a table of fields by harvesters: the field of each harvester, or -1."""
    from scipy.sparse import csgraph, csr_array

    return np.asarray(csgraph.maximum_bipartite_matching(csr_array(can_cut.T), "column"), dtype=np.int64)
