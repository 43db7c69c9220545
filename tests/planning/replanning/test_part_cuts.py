"""Replans of a plan that leaves a field part cut."""

import pytest

from tests.planning.replanning.support import first_plan, replanned, stops_of
from tests.planning.support import HOUR_S, harvester, job, ten_hours


@pytest.fixture(scope="module")
def parent():
    """Cuts 16 of the 40 ha of "large" in 8 hours, and then "green" in 2."""
    green = job(2, "green", area_ha=10, ready_at="2027-06-10T16:00")
    planned = first_plan(ten_hours([job(20, "large", area_ha=40), green]))
    assert stops_of(planned) == {"a": [("large", 0.4), ("green", 1)]}
    return planned


def standing(planned):
    return {entry["field"]: round(entry["share"], 9) for entry in planned.result["unassigned"]}


@pytest.mark.parametrize(
    ("hours", "stops"),
    [
        (0, [("large", 0.4), ("green", 1)]),
        (5, [("large", 0.15), ("green", 1)]),
        (7.9, [("large", 0.005), ("green", 1)]),
        (9, [("green", 0.5)]),
        (11, []),
    ],
)
def test_with_nothing_changed_the_same_share_stays_standing(parent, hours, stops):
    child = replanned(parent, at_s=hours * HOUR_S)
    assert (stops_of(child), standing(child)) == ({"a": stops}, {"large": 0.6})
    assert (child.result["solver"]["stopped_by"], child.result["changes"]) == ("unchanged", [])
    assert standing(replanned(child, at_s=(hours + 0.05) * HOUR_S)) == {"large": 0.6}


@pytest.mark.parametrize("hours", [9, 11])
def test_another_harvester_gets_the_rest_after_the_part_cut_has_ended(parent, hours):
    child = replanned(parent, at_s=hours * HOUR_S, add_harvesters=[harvester("hired")])
    assert (stops_of(child)["hired"], standing(child)) == ([("large", 0.6)], {})


def test_a_harvester_that_is_ahead_leaves_less(parent):
    report = {"field": "large", "harvester": "a", "share_done": 0.5}
    assert standing(replanned(parent, at_s=4 * HOUR_S, in_progress=[report])) == {"large": 0.3}


def test_a_part_cut_field_that_is_reported_done_is_gone(parent):
    child = replanned(parent, at_s=9 * HOUR_S, done=["large"])
    assert (stops_of(child), standing(child)) == ({"a": [("green", 0.5)]}, {})


def test_a_new_when_short_is_a_change(parent):
    child = replanned(parent, at_s=0, options={"when_short": "most_fields"})
    assert (stops_of(child), standing(child)) == ({"a": [("green", 1)]}, {"large": 1})


@pytest.mark.parametrize(("promptness", "is_kept"), [(0.02, True), (0.1, False)])
def test_a_new_promptness_is_a_change(parent, promptness, is_kept):
    child = replanned(parent, at_s=0, options={"promptness": promptness})
    assert (child.result["solver"]["stopped_by"] == "unchanged") == is_kept


def test_a_kept_plan_is_bounded_by_the_shares_that_it_cuts():
    """There is time for all of "large" on its own, so a bound for whole fields would be above the plan."""
    fields = [job(9, "large", area_ha=18), job(2, "rich", area_ha=10)]
    child = replanned(first_plan(ten_hours(fields)), at_s=0)
    assert child.result["lower_bound_s"] == pytest.approx(10 * HOUR_S)
