import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from solver.matching import match_harvesters


def most_harvesters(can_cut):
    """Tries every set of fields that could be taken."""
    taken_sets = {frozenset()}
    for column in can_cut.T:
        taken_sets |= {taken | {field} for taken in taken_sets for field in np.flatnonzero(column)}
    return max(map(len, taken_sets))


@settings(max_examples=400, deadline=None, derandomize=True)
@given(st.integers(0, 10), st.integers(1, 10), st.sampled_from([0.1, 0.2, 0.3, 0.5, 1]), st.integers(0, 9999))
def test_the_matching_is_valid_and_as_large_as_by_brute_force(fields, harvesters, density, seed):
    can_cut = np.random.default_rng(seed).random((fields, harvesters)) < density
    field_of = match_harvesters(can_cut)
    matched = np.flatnonzero(field_of >= 0)
    assert can_cut[field_of[matched], matched].all()
    assert len(set(field_of[matched])) == len(matched) == most_harvesters(can_cut)


def test_a_field_is_passed_along_the_whole_fleet():
    # Each harvester can cut its own field and the next. The last wants two fields at the far end.
    can_cut = np.eye(500, dtype=bool) | np.eye(500, k=-1, dtype=bool)
    can_cut[:, 499] = np.isin(np.arange(500), [498, 499])
    assert sorted(match_harvesters(can_cut)) == list(range(500))
