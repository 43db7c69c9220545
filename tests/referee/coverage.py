"""Checks who cuts what: the shares, the fields left out and the harvesters left idle."""

import math
from collections import defaultdict
from itertools import pairwise

from tests.referee import rules


def standing_shares(farm, routes):
    """For each field that is left out or part cut, the share of the whole field that stays standing."""
    shares = {field: farm.remaining(field) for field in farm.fields}
    for field, share in (stop for stops in routes for stop in stops):
        shares[field] -= share
    planned = {field for stops in routes for field, _ in stops}
    return {
        field: share
        for field, share in shares.items()
        if field not in planned or (farm.counts_area and share > 1e-9 * farm.remaining(field))
    }


def check_shares(farm, routes, unassigned):
    """`routes` has the stops of each harvester, as pairs of a field's id and a share."""
    shares = defaultdict(list)
    for driver, stops in zip(farm.drivers, routes, strict=True):
        assert len(dict(stops)) == len(stops), f"{driver.name} may visit each field only once"
        for field, share in stops:
            shares[field].append(share)
    assert shares.keys() <= farm.fields.keys(), "a route has an unknown field"
    standing = standing_shares(farm, routes)
    assert sorted(unassigned) == sorted(standing), "each field that stays standing is unassigned, once"
    part_cuts = [[field for field, _ in stops if field in standing] for stops in routes]
    assert rules.largest_matching(part_cuts) == len(standing.keys() & shares.keys()), (
        "a harvester leaves more than one field part cut"
    )
    for field, parts in shares.items():
        most = farm.most_sharers(field)
        assert len(parts) <= most, f"field {field} is cut more than once by over {most} harvester(s)"
        assert min(parts) > 0, f"field {field} has an empty share"
        is_whole = math.isclose(sum(parts), farm.remaining(field), abs_tol=1e-9)
        assert is_whole or field in standing, (
            f"field {field}: its shares add up to {sum(parts)}, not to what remains"
        )
        if (len(parts) > 1 or field in standing) and (area_ha := rules.area_ha(farm.fields[field])):
            least_ha = min(parts) * (area_ha + rules.area_doubt_ha(farm.fields[field]))
            assert least_ha >= farm.options.get("min_split_ha", 0.5) - 1e-9, (
                f"field {field} has a part of {least_ha} ha, below min_split_ha"
            )


def check_start_fields(farm, routes):
    """A harvester is excused if it cannot finish its field, or if others that stand there fill it."""
    for driver, stops in zip(farm.drivers, routes, strict=True):
        field = driver.start_field
        if field is None or (stops and stops[0][0] == field):
            continue
        is_taken = any(
            other.start_field == field and field in dict(theirs)
            for other, theirs in zip(farm.drivers, routes, strict=True)
        )
        is_excused = is_taken or not driver.surely_manages([(field, farm.remaining(field))])
        assert is_excused, f"{driver.name} does not begin with its start_field"
        assert field not in dict(stops), f"{driver.name} comes back to its start_field"


def check_left_out(farm, routes, entry):
    name, field = entry["field"], farm.fields[entry["field"]]
    assert entry["detail"], f"field {name} is left out with no explanation"
    if any(name in dict(stops) for stops in routes):
        _check_part_cut(farm, routes, entry)
        return
    excuses, reasons = set(), set()
    for driver, stops in zip(farm.drivers, routes, strict=True):
        excuses |= rules.obstacles(field, driver.harvester, in_doubt=False)
        if not driver.can_cut(name):
            continue
        for place in range(bool(stops) and stops[0][0] == driver.start_field, len(stops) + 1):
            longer = [*stops[:place], (name, farm.remaining(name)), *stops[place:]]
            assert not driver.surely_manages(longer), (
                f"field {name} is left out, though {driver.name} could take it as stop {place + 1}"
            )
        places = [driver.start, *dict(stops), driver.end]
        if not all(farm.legs.can_drive(before, name, after) for before, after in pairwise(places)):
            reasons.add("unreachable")
        if not farm.legs.can_drive(driver.start, name, driver.end):
            reasons.add("unreachable")
        if driver.until_s < math.inf:
            reasons.add("no_time")
    if not any(rules.surely_takes(field, driver.harvester) for driver in farm.drivers):
        reasons |= excuses
    assert entry["reason"] in reasons, f"field {name} has the wrong reason: {entry['reason']}, not {reasons}"


def _check_part_cut(farm, routes, entry):
    name = entry["field"]
    assert entry["reason"] == "no_time", f"field {name} has the wrong reason: {entry['reason']}, not no_time"
    for driver, stops in zip(farm.drivers, routes, strict=True):
        longer = [(field, share + entry["share"] * (field == name)) for field, share in stops]
        could_finish = name in dict(stops) and driver.surely_manages(longer)
        assert not could_finish, f"field {name} is part cut, though {driver.name} could finish it"


def check_all_are_used(farm, routes):
    """No idle harvester can take a stop of a busy one. Without deadlines, a matching is checked too."""
    idle = [driver for driver, stops in zip(farm.drivers, routes, strict=True) if not stops]
    for giver, stops in zip(farm.drivers, routes, strict=True):
        for stop in stops if len(stops) > 1 else ():
            if stop[0] != giver.start_field and any(driver.surely_manages([stop]) for driver in idle):
                rest = [other for other in stops if other != stop]
                assert not giver.surely_manages(rest), "a harvester is idle without need"
    if all(
        driver.until_s == math.inf
        and driver.start_field is None
        and all(farm.legs.can_drive(driver.start, field, driver.end) for field in farm.fields)
        for driver in farm.drivers
    ):
        request = {"fields": [*farm.fields.values()], "harvesters": [one.harvester for one in farm.drivers]}
        most = rules.most_harvesters_at_work(request)
        assert len(routes) - len(idle) >= most, "a harvester is idle without need"
