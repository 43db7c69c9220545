"""The time model, one field and one harvester at a time."""

import math

SLACK = 1e-9


def distance_m(one, other):
    return math.hypot(one["x"] - other["x"], one["y"] - other["y"])


def drive_s(harvester, one, other):
    return distance_m(one, other) * 3.6 / harvester["travel_speed_kmh"]


def area_ha(field):
    if _sides(field):
        return math.prod(_sides(field)) / 10_000
    return field.get("area_ha") or 0


def header_fits(field, harvester):
    widest_m = field.get("max_header_width_m") or min(_sides(field), default=math.inf)
    return harvester["header_width_m"] <= widest_m + SLACK


def work_s(field, harvester):
    """Setup and cutting, or None if this harvester cannot take the field."""
    cut_s = _cut_s(field, harvester)
    if cut_s is None or not header_fits(field, harvester):
        return None
    return harvester.get("setup_time_s", 0) + cut_s


def most_harvesters_at_work(request):
    """The size of a largest matching of harvesters to fields, by augmenting paths."""
    choices = [
        [index for index, field in enumerate(request["fields"]) if work_s(field, harvester) is not None]
        for harvester in request["harvesters"]
    ]
    holders = {}

    def employ(harvester, tried):
        for field in sorted(choices[harvester], key=holders.__contains__):
            if field not in tried:
                tried.add(field)
                if field not in holders or employ(holders[field], tried):
                    holders[field] = harvester
                    return True
        return False

    return sum(employ(harvester, set()) for harvester in range(len(choices)))


def _sides(field):
    return (field["length_m"], field["width_m"]) if field.get("length_m") else ()


def _cut_s(field, harvester):
    measured = field.get("harvest_time_s")
    if isinstance(measured, dict):
        measured = measured.get(str(harvester["id"]))
    if measured is not None:
        return measured

    header_m = harvester["header_width_m"]

    def passes(across_m):
        return max(1, math.ceil(across_m / header_m - SLACK))

    def time_s(driven_m, turns):
        moving_s = driven_m * 3.6 / harvester["harvest_speed_kmh"]
        return (moving_s + turns * harvester.get("turn_time_s", 0)) / harvester.get("field_efficiency", 1)

    if sides := _sides(field):
        return min(
            time_s(passes(across) * along, passes(across) - 1) for along, across in (sides, sides[::-1])
        )
    if field.get("area_ha"):
        area_m2 = field["area_ha"] * 10_000
        return time_s(area_m2 / header_m, passes(math.sqrt(area_m2)) - 1)
    return None
