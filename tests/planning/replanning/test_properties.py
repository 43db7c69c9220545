"""Random weeks, replanned at random moments. The referee checks each new plan against its own request."""

import random

import pytest

from tests.planning.replanning.support import first_plan, replanned
from tests.planning.support import field, harvester
from tests.planning.weeks import random_week

SEEDS = range(40)


def all_stops(planned):
    routes = planned.result["routes"]
    return {(route["harvester"], stop["field"]): stop for route in routes for stop in route["stops"]}


def planned_week(seed):
    """The first week from this seed on that has work to replan."""
    for week_seed in range(seed, 1000, len(SEEDS)):
        week = random_week(week_seed, sharing=seed % 2, most_fields=6 if seed % 3 else 20)
        # A kept plan leaves harvesters idle once their own work is done.
        week["options"]["use_all_harvesters"] = False
        if has_work_after(planned := first_plan(week), 0):
            return planned
    raise AssertionError("no week has any work")


def has_work_after(planned, now_s):
    return any(stop["end_s"] >= now_s + 1 for stop in all_stops(planned).values())


def moment_s(rng, planned, earliest_s):
    """A time while work remains, often exactly that of an arrival, a start or an end."""
    stops = all_stops(planned).values()
    last_s = max((stop["end_s"] for stop in stops), default=earliest_s) - 1
    events_s = [stop[key] for stop in stops for key in ("arrival_s", "start_s", "end_s")]
    moments_s = [rng.uniform(earliest_s, last_s) for _ in events_s] + events_s
    return rng.choice([at_s for at_s in moments_s if earliest_s <= at_s <= last_s])


@pytest.mark.parametrize("seed", SEEDS)
def test_with_nothing_changed_the_plan_keeps_its_fields_and_times(seed):
    parent, rng = planned_week(seed), random.Random(seed)
    now_s = 0
    for _ in range(2):
        now_s = moment_s(rng, parent, now_s)
        child = replanned(parent, at_s=now_s)
        ends_s = {
            key: stop["end_s"] for key, stop in all_stops(parent).items() if stop["end_s"] > now_s + 1e-6
        }
        assert {key: stop["end_s"] for key, stop in all_stops(child).items()} == pytest.approx(
            ends_s, abs=1e-3
        )
        assert child.result["changes"] == []
        for old, new in zip(parent.result["routes"], child.result["routes"], strict=True):
            if old["completion_s"] > now_s + 1e-3:
                assert new["completion_s"] == pytest.approx(old["completion_s"], abs=1e-3)
        parent = child


@pytest.mark.parametrize("seed", SEEDS)
def test_after_any_events_the_plan_is_valid_and_begins_now(seed):
    parent, rng = planned_week(seed), random.Random(seed)
    now_s, gone = 0, set()
    for turn in range(2):
        if turn and not has_work_after(parent, now_s):
            break
        now_s = moment_s(rng, parent, now_s)
        body = random_events(rng, parent, now_s, turn)
        child = replanned(parent, at_s=now_s, **body)
        outages = {outage["harvester"]: outage.get("until_s") for outage in body.get("harvesters_out", ())}
        gone |= {name for name, until_s in outages.items() if until_s is None}
        for (name, field_id), stop in all_stops(child).items():
            assert name not in gone
            assert stop["arrival_s"] >= (outages.get(name) or now_s) - 1e-5
            assert field_id not in body.get("done", ())
        parent = child


def random_events(rng, parent, now_s, turn):
    stops = all_stops(parent)
    name, unfinished = max(stops, key=lambda key: stops[key]["end_s"])
    others = [one["id"] for one in parent.request["fields"] if one["id"] != unfinished]
    until = rng.choice([{}, {"until_s": now_s + rng.randint(0, 30_000)}])
    events = {
        "harvesters_out": [{"harvester": rng.choice(parent.request["harvesters"])["id"]} | until],
        "done": rng.sample(others, rng.randint(0, len(others))),
        "in_progress": [{"field": unfinished, "harvester": name, "share_done": rng.random()}],
        "remove_fields": rng.sample(others, min(1, len(others))),
        "add_harvesters": [harvester(f"hired{turn}", travel_speed_kmh=20, header_width_m=5)],
        "add_pauses": [
            {"from": stops[name, unfinished]["start_at"], "to": stops[name, unfinished]["end_at"]}
        ],
        "add_fields": [field(f"new{turn}", 500, 500, area_ha=3)],
    }
    if "travel" in parent.request:
        del events["add_fields"]
    if stops[name, unfinished]["end_s"] - stops[name, unfinished]["start_s"] < 1:
        del events["add_pauses"]
    return {key: value for key, value in events.items() if rng.random() < 0.4}
