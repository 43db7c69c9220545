import numpy as np
import pytest

from solver.service_time.rectangles import CuttingRates, FieldSizes, cutting_times_s, header_fits
from tests.referee import rules

NAN = np.nan


@pytest.mark.parametrize(
    ("size", "cutter", "expected_s"),
    [
        ((55, 10, NAN), (1.5, 15 / 3.6, 0, 1), 88.8),
        ((10, 55, NAN), (1.5, 15 / 3.6, 20, 1), 212.4),
        ((100, 4.2, NAN), (1.4, 1, 0, 1), 300),
        ((100, 1e-12, NAN), (2, 1, 10, 1), 100),
        ((NAN, NAN, 20_000), (5, 5 / 3.6, 0, 0.7), 4114.29),
        ((NAN, NAN, NAN), (5, 1, 0, 1), np.inf),
    ],
)
def test_one_field(size, cutter, expected_s):
    times_s = cutting_times_s(FieldSizes(*np.array(size)[:, None]), CuttingRates(*np.array(cutter)[:, None]))
    assert times_s.item() == pytest.approx(expected_s, abs=0.005)


def test_mixed_sizes_over_several_blocks_agree_with_the_referee():
    random = np.random.default_rng(0)
    length_m, width_m, area_m2 = random.uniform(10, [500, 500, 1e5], (2000, 3)).T
    length_m[::3] = width_m[::3] = NAN
    cutters = CuttingRates(*random.uniform([1, 1, 0, 0.5], [9, 3, 30, 1], (60, 4)).T)
    fields = [
        {"area_ha": area / 10_000} if np.isnan(length) else {"length_m": length, "width_m": width}
        for length, width, area in zip(length_m, width_m, area_m2, strict=True)
    ]
    harvesters = [
        {
            "header_width_m": header,
            "harvest_speed_kmh": speed * 3.6,
            "turn_time_s": turn,
            "field_efficiency": share,
        }
        for header, speed, turn, share in zip(*cutters, strict=True)
    ]
    expected_s = [[rules.work_s(field, harvester) for harvester in harvesters] for field in fields]
    np.testing.assert_allclose(cutting_times_s(FieldSizes(length_m, width_m, area_m2), cutters), expected_s)


def test_the_header_check_forgives_only_rounding():
    fits = header_fits(np.array([0.3, 0.299999, np.inf]), np.array([0.1 + 0.2, 5]))
    assert fits.tolist() == [[True, False], [False, False], [True, True]]
