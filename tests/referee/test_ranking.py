"""The referee's part cuts and promptness, against figures that were worked out without any code."""

import pytest

from tests.referee import best_possible
from tests.referee.coverage import check_left_out
from tests.referee.driving import Farm
from tests.referee.scoring import rank_routes

HOUR_S = 3600
DEPOT = {"x": 0, "y": 0}
MACHINE = {"travel_speed_kmh": 3.6, "harvest_speed_kmh": 3.6, "header_width_m": 1}


def ten_hours(**options):
    """A field of 40 ha at 2 ha an hour, and one of 3 ha at 1 ha an hour."""
    return {
        "depot": DEPOT,
        "calendar": {"start_at": "2027-07-10T08:00Z"},
        "fields": [
            {"id": "big", "location": DEPOT, "area_ha": 40, "harvest_time_s": 20 * HOUR_S},
            {"id": "slow", "location": DEPOT, "area_ha": 3, "harvest_time_s": 3 * HOUR_S},
        ],
        "harvesters": [MACHINE | {"id": "a", "available_until": "2027-07-10T18:00Z"}],
        "options": {"when_short": "most_area"} | options,
    }


@pytest.mark.parametrize(
    ("options", "left_out"), [({}, 23), ({"min_split_ha": 20.1}, 40), ({"when_short": "most_fields"}, 1)]
)
def test_brute_force_leaves_least_in_the_unit_of_when_short(options, left_out):
    assert best_possible(ten_hours(**options)).left_out == pytest.approx(left_out)


def test_a_part_cut_counts_by_its_hectares():
    assert rank_routes(ten_hours(), [["slow", ("big", 0.35)]]).left_out == pytest.approx(26)


@pytest.mark.parametrize(
    ("options", "stops", "message"),
    [
        ({"when_short": "most_fields"}, [("big", 0.5)], "add up"),
        ({}, [("big", 0.4), ("slow", 0.5)], "more than one field part cut"),
        ({}, [("big", 0.01)], "min_split_ha"),
        ({}, [("slow", 1.1)], "add up"),
        ({}, [("big", 0.51)], "available_until"),
    ],
)
def test_a_part_cut_outside_its_limits_is_caught(options, stops, message):
    with pytest.raises(AssertionError, match=message):
        rank_routes(ten_hours(**options), [stops])


@pytest.mark.parametrize(
    ("field", "reason", "message"), [("slow", "no_time", "could finish it"), ("big", "crop", "wrong reason")]
)
def test_a_part_cut_with_a_false_reason_is_caught(field, reason, message):
    entry = {"field": field, "share": 0.5, "reason": reason, "detail": "Half of it stays."}
    with pytest.raises(AssertionError, match=message):
        check_left_out(Farm(ten_hours()), [[(field, 0.5)]], entry)


@pytest.mark.parametrize(
    ("options", "total_s", "standing"),
    [
        ({"promptness": 0.08}, 2200, 2 * 1100 + 2100),
        ({"promptness": 0.1}, 2400, 2 * 1100 + 1100),
        ({"promptness": 0.1, "objective": "total_time"}, 2200, 2 * 1100 + 2100),
    ],
)
def test_brute_force_spends_no_more_on_promptness_than_allowed(options, total_s, standing):
    """A late field at the depot sets the makespan. Sending a second harvester 100 m out costs 200 s."""
    ripe = {"location": {"x": 100, "y": 0}, "harvest_time_s": 1000}
    late = {"location": DEPOT, "harvest_time_s": 0, "ready_at": "2027-07-10T12:00Z"}
    request = ten_hours(when_short="most_fields", **options) | {
        "fields": [ripe | {"id": "1", "priority": 2}, ripe | {"id": "2"}, late | {"id": "3"}],
        "harvesters": [MACHINE | {"id": name} for name in "ab"],
    }
    assert best_possible(request)[3:] == pytest.approx((total_s, standing))
