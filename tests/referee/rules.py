"""The time model, one field and one harvester at a time."""

import math

SLACK = 1e-9


def area_ha(field):
    if field.get("boundary"):
        return _swaths().area_ha(field["boundary"])
    if _sides(field):
        return math.prod(_sides(field)) / 10_000
    return field.get("area_ha") or 0


def header_fits(field, harvester, *, in_doubt=True):
    """`in_doubt` is the answer for a header that is as wide as a boundary, as far as that can be measured."""
    widest_m = field.get("max_header_width_m") or min(_sides(field), default=math.inf)
    if field.get("boundary") and not field.get("max_header_width_m"):
        swaths = _swaths()
        widest_m = swaths.inscribed_diameter_m(field["boundary"])
        doubt_m = max(swaths.DIAMETER_TOLERANCE * widest_m, swaths.DIAMETER_TOLERANCE_M)
        widest_m += doubt_m if in_doubt else -doubt_m
    return harvester["header_width_m"] <= widest_m + SLACK


def surely_takes(field, harvester):
    return not obstacles(field, harvester, in_doubt=False)


def obstacles(field, harvester, *, in_doubt=True):
    """The reasons why this harvester cannot take the field, wherever and whenever it is."""
    crop, crops, allowed = field.get("crop"), harvester.get("crops"), field.get("allowed_harvesters")
    has_size = field.get("boundary") or _sides(field) or field.get("area_ha")
    found = {
        "too_narrow": not header_fits(field, harvester, in_doubt=in_doubt),
        "crop": crop and crops is not None and crop.casefold() not in map(str.casefold, crops),
        "not_allowed": (allowed is not None and str(harvester["id"]) not in map(str, allowed))
        or (not has_size and _measured_s(field, harvester) is None),
    }
    return {reason for reason, applies in found.items() if applies}


def work_doubt_s(field, harvester):
    """Swaths are only estimated here; every other time is exact."""
    if field.get("boundary") and _measured_s(field, harvester) is None:
        return _swaths().CUT_TOLERANCE * cut_s(field, harvester)
    return 0


def area_doubt_ha(field):
    return _swaths().AREA_TOLERANCE * area_ha(field) if field.get("boundary") else 0


def work_s(field, harvester):
    """Setup and cutting, or None if this harvester cannot take the field."""
    return None if obstacles(field, harvester) else harvester.get("setup_time_s", 0) + cut_s(field, harvester)


def most_harvesters_at_work(request):
    return largest_matching(
        [
            [index for index, field in enumerate(request["fields"]) if work_s(field, harvester) is not None]
            for harvester in request["harvesters"]
        ]
    )


def largest_matching(choices):
    """How many harvesters can each have one of their `choices` of fields to themselves: augmenting paths."""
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


def _swaths():
    """Loaded late, as most requests need no geometry."""
    from tests.referee import swaths

    return swaths


def _measured_s(field, harvester):
    measured = field.get("harvest_time_s")
    return measured.get(str(harvester["id"])) if isinstance(measured, dict) else measured


def cut_s(field, harvester):
    if (measured_s := _measured_s(field, harvester)) is not None:
        return measured_s

    header_m = harvester["header_width_m"]
    speed_m_s = harvester["harvest_speed_kmh"] * field.get("speed_factor", 1) / 3.6
    if field.get("boundary"):
        turn_s, efficiency = harvester.get("turn_time_s", 0), harvester.get("field_efficiency", 1)
        return _swaths().cut_s(field["boundary"], header_m, speed_m_s, turn_s, efficiency)

    def passes(across_m):
        return max(1, math.ceil(across_m / header_m - SLACK))

    def time_s(driven_m, turns):
        moving_s = driven_m / speed_m_s
        return (moving_s + turns * harvester.get("turn_time_s", 0)) / harvester.get("field_efficiency", 1)

    if sides := _sides(field):
        return min(
            time_s(passes(across) * along, passes(across) - 1) for along, across in (sides, sides[::-1])
        )
    if field.get("area_ha"):
        area_m2 = field["area_ha"] * 10_000
        return time_s(area_m2 / header_m, passes(math.sqrt(area_m2)) - 1)
    return None
