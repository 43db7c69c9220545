import numpy as np
import pytest

from solver.nearby import nearest_points


@pytest.mark.parametrize("places", [1, 3, 1000])
def test_neighbours_are_the_nearest_others_even_where_points_coincide(places):
    random = np.random.default_rng(places)
    points = random.random((places, 2))[random.integers(places, size=30)]
    distances = np.hypot(*(points[:, None] - points).T) + np.diag(np.full(30, np.inf))
    found = np.take_along_axis(distances, nearest_points(points, 5), axis=1)
    assert found == pytest.approx(np.sort(distances, axis=1)[:, :5])
