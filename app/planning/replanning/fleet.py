"""Each harvester as the new request describes it: where it is free, and from when."""

from typing import NamedTuple

from app.planning.abilities import KMH_PER_M_S
from app.planning.places import DEPOT_POINT
from app.planning.replanning.matrix import Point
from app.planning.replanning.parent import Parent
from app.planning.replanning.whereabouts import Whereabouts
from app.schemas.raw import JsonObject
from app.schemas.replan import Outage
from app.schemas.request import Harvester
from solver import Calendar

_SHORT_OF_HOME_M = 0.001
"""A harvester that starts at its end has no completion time, so one on the way home starts just short."""


class Restart(NamedTuple):
    harvester: JsonObject
    own_points: list[Point]
    """For its `start` and `end`, where they are locations."""


def restart(
    parent: Parent,
    harvester: Harvester,
    place: Whereabouts,
    outage: Outage | None,
    now_s: float,
    calendar: Calendar,
) -> Restart:
    """`calendar` holds the added pauses, which also delay the leg or setup that must be finished first."""
    described = harvester.model_dump(exclude_unset=True, exclude={"start", "start_field"})
    free_s = max(now_s, parent.available_from_s(harvester.id))
    if outage is not None:
        place = Whereabouts(place.point if place.coming_from is None else place.coming_from)
        free_s = max(free_s, parent.seconds(outage.until, outage.until_s))
    elif place.field is not None and place.field != harvester.start_field:
        # It is reported at work, whatever its available_from says.
        free_s, described["available_from"] = now_s, None

    points, busy_s = [], place.busy_s
    if place.field is not None:
        described["start_field"] = place.field
    elif place.is_homebound and place.coming_from is not None:
        described["start"] = parent.location_short_of(place.point, place.coming_from, _SHORT_OF_HOME_M)
        points.append(Point(place.point, _SHORT_OF_HOME_M))
        busy_s -= _SHORT_OF_HOME_M / (harvester.travel_speed_kmh / KMH_PER_M_S)
    elif place.point != DEPOT_POINT:
        described["start"] = parent.location(place.point)
        points.append(Point(place.point))
    if busy_s > 0:
        free_s = float(calendar.ending_s(calendar.working_s(now_s) + busy_s))

    if outage is not None and outage.is_for_good:
        # With a setup, not even a field that takes no time fits into no time.
        setup_s = max(harvester.setup_time_s, 1)
        now = parent.text(now_s)
        described |= {"end": None, "available_from": now, "available_until": now, "setup_time_s": setup_s}
        return Restart(described, points)
    if harvester.end is not None:
        points.append(Point(parent.end_point(harvester.id)))
    return Restart(not_before(parent, described, free_s), points)


def not_before(parent: Parent, harvester: JsonObject, free_s: float) -> JsonObject:
    """One whose time is up by then is left with none, as a request needs its two times in order."""
    begins, ends = harvester.get("available_from"), harvester.get("available_until")
    if begins is None or parent.clock.seconds(begins) < free_s:
        begins = parent.text(free_s)
    begins_s = parent.clock.seconds(begins)
    if ends is not None and parent.clock.seconds(ends, ends_day=True) < begins_s:
        harvester = harvester | {"available_until": parent.text(begins_s)}
    return harvester | {"available_from": begins}
