"""GCJ-02, the shifted degrees of Chinese web maps."""

import numpy as np
from numpy.typing import NDArray

Degrees = NDArray[np.float64]

# The shift is defined on the Krasovsky ellipsoid.
_RADIUS_M = 6_378_245.0
_ECCENTRICITY_SQUARED = 0.006693421622965943
# Each round gains over two digits.
_ROUNDS = 5


def is_in_china(longitude: Degrees, latitude: Degrees) -> NDArray[np.bool_]:
    """The box outside which maps apply no shift."""
    return (longitude >= 72.004) & (longitude <= 137.8347) & (latitude >= 0.8293) & (latitude <= 55.8271)


def to_wgs84(longitude: Degrees, latitude: Degrees) -> tuple[Degrees, Degrees]:
    """Only the way there has a formula, so this looks for the point that it takes to the given one."""
    true_longitude, true_latitude = longitude, latitude
    for _ in range(_ROUNDS):
        east, north = _shift(true_longitude, true_latitude)
        true_longitude, true_latitude = longitude - east, latitude - north
    is_shifted = is_in_china(longitude, latitude)
    return np.where(is_shifted, true_longitude, longitude), np.where(is_shifted, true_latitude, latitude)


def _shift(longitude: Degrees, latitude: Degrees) -> tuple[Degrees, Degrees]:
    x, y = longitude - 105, latitude - 35
    ripple = _waves(x, (20, 1 / 6), (20, 1 / 2))
    east_m = 300 + x + 2 * y + 0.1 * x * x + 0.1 * x * y + 0.1 * np.sqrt(np.abs(x))
    east_m += ripple + _waves(x, (20, 1), (40, 3), (150, 12), (300, 30))
    north_m = -100 + 2 * x + 3 * y + 0.2 * y * y + 0.1 * x * y + 0.2 * np.sqrt(np.abs(x))
    north_m += ripple + _waves(y, (20, 1), (40, 3), (160, 12), (320, 30))
    squash = 1 - _ECCENTRICITY_SQUARED * np.sin(np.radians(latitude)) ** 2
    parallel_radius_m = _RADIUS_M / np.sqrt(squash) * np.cos(np.radians(latitude))
    meridian_radius_m = _RADIUS_M * (1 - _ECCENTRICITY_SQUARED) / squash**1.5
    return np.degrees(east_m / parallel_radius_m), np.degrees(north_m / meridian_radius_m)


def _waves(degrees: Degrees, *waves: tuple[float, float]) -> Degrees:
    heights = [height * np.sin(np.pi * degrees / half_period) for height, half_period in waves]
    return np.asarray(np.sum(heights, axis=0) * 2 / 3)
