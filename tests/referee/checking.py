"""Checks that a result is a valid plan for its request, and recomputes each of its figures."""

import math
from datetime import datetime
from itertools import pairwise

from tests.referee import coverage, rules
from tests.referee.driving import Farm


def check_result(request, result, roads=None):
    """Raises AssertionError, naming the first thing that is wrong. `Legs` says what `roads` is."""
    farm, routes = Farm(request, roads), result["routes"]
    options = farm.options
    fleet = [str(harvester["id"]) for harvester in request["harvesters"]]
    assert [route["harvester"] for route in routes] == fleet, "the routes are not the fleet, in its order"
    plan = [[(stop["field"], stop["share"]) for stop in route["stops"]] for route in routes]
    coverage.check_shares(farm, plan, [entry["field"] for entry in result["unassigned"]])
    coverage.check_start_fields(farm, plan)
    standing = coverage.standing_shares(farm, plan)
    for entry in result["unassigned"]:
        _check_figures(f"unassigned field {entry['field']}", entry, share=standing[entry["field"]])
        coverage.check_left_out(farm, plan, entry)
    for driver, route in zip(farm.drivers, routes, strict=True):
        _check_route(farm, driver, route)

    returns_s = [route["completion_s"] for route in routes if route["stops"]]
    _check_figures(
        "result",
        result,
        makespan_s=max(route["completion_s"] for route in routes),
        total_time_s=sum(route["travel_s"] + route["harvest_s"] for route in routes),
        distance_m=sum(route["distance_m"] for route in routes),
        spread_s=max(returns_s) - min(returns_s) if returns_s else 0,
    )
    _check_mean_standing(farm, result)
    _check_shortfall(farm, result, standing)
    _check_date_time(farm.clock, "result", result, "finish_at", result["makespan_s"])
    if options.get("use_all_harvesters"):
        coverage.check_all_are_used(farm, plan)
    assert result["objective"] == options.get("objective", "makespan"), "the objective is not the one asked"
    objective_s = result[f"{result['objective']}_s"]
    _check_bound(farm.clock, result, objective_s)
    _check_stopping(farm, result)
    _check_solver(options, result["solver"], objective_s)


def _check_route(farm, driver, route):
    """Each step starts from the time reported for the one before, so that tolerances do not add up."""
    name, harvester, clock, stops = driver.name, driver.harvester, farm.clock, route["stops"]
    places = [driver.start, *(stop["field"] for stop in stops), driver.end]
    drives = [driver.leg(*leg) for leg in pairwise(places)]
    if not stops and drives[0].distance_m == math.inf:
        drives = [driver.leg(driver.start, driver.start)]  # With no road to its end, it stays.
    assert all(leg.distance_m < math.inf for leg in drives), f"{name} drives where there is no road"

    def check_drive(place, reported, key, leaves_s, leg):
        _check_end(clock, place, reported, key, leaves_s, leg.time_s(harvester), leg.doubt_s(harvester))

    clock_s = driver.from_s if stops or drives[0].time_s(harvester) else 0
    worked_s = work_doubt_s = area_ha = area_doubt_ha = 0
    for stop, leg in zip(stops, drives, strict=False):
        field_id, share = stop["field"], stop["share"]
        field, place = farm.fields[field_id], f"field {field_id}"
        assert driver.can_cut(field_id), f"{name} cannot take {place}: {rules.obstacles(field, harvester)}"
        work_s, doubt_s = driver.work_s(field_id, share), share * rules.work_doubt_s(field, harvester)
        if stop is stops[0] and stop["arrival_s"] > clock_s + 1e-6:
            # One that starts at its field before work may begin is there at once, or on leaving at opening.
            clock_s = clock.first_working_s(clock_s)
        check_drive(place, stop, "arrival_s", clock_s, leg)
        start_s = clock.first_working_s(max(stop["arrival_s"], farm.ready_s[field_id]))
        _check_figures(place, stop, start_s=start_s)
        _check_end(clock, place, stop, "end_s", start_s, work_s, doubt_s)
        clock_s = stop["end_s"]
        _check_figures(place, stop, late_s=max(0, clock_s - farm.due_s[field_id]))
        for moment in ("arrival", "start", "end"):
            _check_date_time(clock, place, stop, f"{moment}_at", stop[f"{moment}_s"])
        worked_s += work_s
        work_doubt_s += doubt_s
        area_ha += share * rules.area_ha(field)
        area_doubt_ha += rules.area_doubt_ha(field)

    check_drive(name, route, "completion_s", clock_s, drives[-1])
    _check_date_time(clock, name, route, "completion_at", route["completion_s"])
    assert not stops or route["completion_s"] <= driver.until_s + 1e-5, f"{name} is past available_until"
    drive_doubt_s = sum(leg.doubt_s(harvester) for leg in drives)
    _check_figures(name, route, drive_doubt_s, travel_s=sum(leg.time_s(harvester) for leg in drives))
    _check_figures(name, route, work_doubt_s, harvest_s=worked_s)
    rest_s = route["completion_s"] - route["travel_s"] - route["harvest_s"]
    _check_figures(name, route, 1e-9 * route["completion_s"], wait_s=rest_s)
    assert route["wait_s"] >= 0, f"{name}: wait_s is below 0"
    doubt_m = sum(leg.doubt_m for leg in drives)
    _check_figures(name, route, doubt_m, distance_m=sum(leg.distance_m for leg in drives))
    _check_figures(name, route, area_doubt_ha, area_ha=area_ha)


def _check_mean_standing(farm, result):
    stops = [stop for route in result["routes"] for stop in route["stops"]]
    cut_ha = weighted_s = doubt_ha = longest_s = 0
    for stop in stops:
        field, share = stop["field"], stop["share"]
        waited_s = stop["end_s"] - farm.ready_s[field]
        cut_ha += share * farm.area_ha(field)
        weighted_s += share * farm.area_ha(field) * waited_s
        doubt_ha += share * rules.area_doubt_ha(farm.fields[field])
        longest_s = max(longest_s, waited_s)
    mean_s, doubt_s = (weighted_s / cut_ha, 2 * longest_s * doubt_ha / cut_ha) if stops else (0, 0)
    _check_figures("result", result, doubt_s, mean_standing_s=mean_s)


def _check_shortfall(farm, result, standing):
    """A field with the reason `no_time` or `unreachable` may be one that no harvester could cut at all."""
    shortfall, least, most, doubt = result["shortfall"], 0, 0, 0
    for entry in result["unassigned"]:
        field = entry["field"]
        if entry["reason"] in ("no_time", "unreachable"):
            loss = farm.loss(field, standing[field])
            most += loss
            doubt += loss * farm.counts_area * rules.area_doubt_ha(farm.fields[field]) / farm.area_ha(field)
            least += loss * any(driver.surely_could_cut(field) for driver in farm.drivers)
    if shortfall is None:
        assert least == 0, "there is no shortfall, though a field that could be cut stays standing"
        return
    left_out, bound = shortfall["left_out"], shortfall["lower_bound"]
    assert most > 0, "there is a shortfall, though nothing that could be cut stays standing"
    # The product counts a field with next to nothing left as 0.0001 ha.
    doubt += 1e-6 + 1e-4 * sum(
        farm.priority(field)
        for field in standing
        if farm.counts_area and farm.area_ha(field) * farm.remaining(field) < 1e-4
    )
    assert least - doubt <= left_out <= most + doubt, f"left_out is {left_out}, not from {least} to {most}"
    assert 0 <= bound <= left_out, "the shortfall's lower_bound is above the plan itself"
    _check_figures("shortfall", shortfall, gap=1 - bound / left_out)


def _check_end(clock, place, reported, key, begins_s, lasts_s, doubt_s):
    earliest_s, latest_s = (clock.after(begins_s, lasts_s + off_s) for off_s in (-doubt_s, doubt_s))
    _check_figures(place, reported, (latest_s - earliest_s) / 2, **{key: (earliest_s + latest_s) / 2})


def _check_date_time(clock, place, reported, key, moment_s):
    text = reported.get(key)
    if not clock.has_dates:
        assert text is None, f"{place}: there is a {key}, but no calendar"
        return
    assert text, f"{place}: {key} is missing"
    told_s = clock.moment_s(text)
    assert abs(told_s - moment_s) <= 0.001001, f"{place}: {key} is {text}, not {clock.local(moment_s)}"
    in_zone = datetime.fromisoformat(text).utcoffset() == clock.local(told_s).utcoffset()
    assert in_zone, f"{place}: {key} is {text}, which is not in the calendar's zone"


def _check_bound(clock, result, objective_s):
    bound_s = result["lower_bound_s"]
    assert bound_s is not None, "there is no lower bound"
    assert 0 <= bound_s <= objective_s * (1 + 1e-9), "the lower bound is above the plan itself"
    if result["objective"] == "makespan":
        bound_s, objective_s = clock.worked_s(bound_s), clock.worked_s(objective_s)
    _check_figures("result", result, gap=1 - bound_s / objective_s if objective_s else 0)


def _check_stopping(farm, result):
    """The bound also covers plans that are later, so with deadlines even the best plan may not meet it."""
    goals = {"target_gap": farm.options.get("target_gap", 0)}
    if min(farm.due_s.values()) == math.inf:
        goals["optimal"] = 0
    goal = goals.get(result["solver"].get("stopped_by"), 1)
    assert result["gap"] <= goal + 1e-9, "the search stopped before it reached its goal"
    if result["solver"].get("stopped_by") == "target_gap":
        lateness_s = [stop["late_s"] for route in result["routes"] for stop in route["stops"]]
        assert not any(lateness_s), "the search stopped while a field was late"


def _check_solver(options, solver, objective_s):
    assert solver["algorithm"] == options.get("algorithm", "mwoa"), "another algorithm ran"
    assert solver["seed"] == options.get("seed", 0), "another seed was used"
    assert solver["evaluations"] <= (options.get("max_evaluations") or math.inf), "the work budget is overrun"
    runtimes_s = [runtime_s for runtime_s, _ in solver["history"]] + [solver["runtime_s"]]
    assert runtimes_s == sorted(runtimes_s), "the history is out of order"
    _check_figures("history", {"last_s": solver["history"][-1][1]}, last_s=objective_s)


def _check_figures(place, reported, doubt=0, **expected):
    for key, value in expected.items():
        agrees = math.isclose(reported[key], value, rel_tol=1e-9, abs_tol=1e-6 + doubt)
        assert agrees, f"{place}: {key} is {reported[key]}, and should be {value}"
