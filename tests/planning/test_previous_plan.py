"""Planning from a previous plan, and the changes that the result lists."""

import pytest

from app.planning import PreviousPlan, plan_harvest
from tests.planning.support import HOUR_S, harvest, harvester, job, parsed


def replanned(fields, routes, **keys):
    request = parsed(harvest(fields, [harvester("a"), harvester("b")]))
    result = plan_harvest(request, threads=1, previous=PreviousPlan(routes, **keys))
    return result.model_dump(mode="json")


def test_changes_name_the_fields_of_a_harvester_that_is_gone():
    fields = [job(1, "1"), job(1, "2"), job(1, "3", allowed_harvesters=[])]
    routes = {"a": [("1", 1), ("dropped", 1)], "gone": [("2", 1), ("3", 1)]}
    assert replanned(fields, routes, move_penalty_s=60)["changes"] == [
        {"field": "2", "from": "gone", "to": "b"},
        {"field": "3", "from": "gone", "to": None},
    ]


def test_a_kept_plan_is_timed_and_bounded_but_not_improved():
    result = replanned([job(1, "1"), job(1, "2")], {"a": [("2", 1), ("1", 1)]}, move_penalty_s=0, keep=True)
    assert [stop["field"] for stop in result["routes"][0]["stops"]] == ["2", "1"]
    assert (result["changes"], result["solver"]["stopped_by"]) == ([], "unchanged")
    assert (result["lower_bound_s"], result["gap"]) == pytest.approx((HOUR_S, 0.5), rel=1e-3)
