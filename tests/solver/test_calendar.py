import numpy as np
import pytest

from solver import Calendar

DAYS = Calendar(np.array([10.0, 34.0]), np.array([20.0, np.inf]))


def test_nights_add_no_working_time():
    assert DAYS.working_s([0, 10, 15, 20, 27, 34, 40, np.inf]).tolist() == [0, 0, 5, 10, 10, 10, 16, np.inf]


@pytest.mark.parametrize("rounding_s", [-1e-9, 0, 1e-9])
def test_at_closing_time_work_ends_in_the_evening_and_begins_in_the_morning(rounding_s):
    assert DAYS.ending_s(10 + rounding_s) == pytest.approx(20)
    assert DAYS.beginning_s(10 + rounding_s) == pytest.approx(34)


def test_overlapping_spans_are_refused():
    with pytest.raises(ValueError, match="apart"):
        Calendar(np.array([0.0, 5.0]), np.array([6.0, np.inf]))
