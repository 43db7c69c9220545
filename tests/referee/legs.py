"""The drives between the places of a request. A place is a field's id, or a start or an end."""

import math
from itertools import pairwise
from typing import NamedTuple

DEPOT = ("depot",)
ANYWHERE = ("anywhere",)
"""The end of a harvester that stays at its last field."""
GEODESIC_TOLERANCE = 0.001


class Leg(NamedTuple):
    distance_m: float
    """Infinite where there is no road."""
    least_s: float = 0
    doubt_m: float = 0
    """How far off the product may be, within what it promises."""

    def time_s(self, harvester):
        return max(self.least_s, self.distance_m * 3.6 / harvester["travel_speed_kmh"])

    def doubt_s(self, harvester):
        return self.doubt_m * 3.6 / harvester["travel_speed_kmh"]


def start_of(harvester):
    if harvester.get("start_field") is not None:
        return str(harvester["start_field"])
    return ("start", harvester["id"]) if harvester.get("start") else DEPOT


def end_of(harvester):
    if "end" not in harvester:
        return DEPOT
    return ("end", harvester["id"]) if harvester["end"] else ANYWHERE


class Legs:
    """For the mode "roads", `roads` is OSRM's table of the places, in a matrix's order."""

    def __init__(self, request, roads=None):
        travel = request.get("travel") or {}
        places = {DEPOT: {"location": request["depot"]}} | {str(one["id"]): one for one in request["fields"]}
        for harvester in request["harvesters"]:
            for key in filter(harvester.get, ("start", "end")):
                places[key, harvester["id"]] = {"location": harvester[key]}
        self._places = places
        self._index = {place: index for index, place in enumerate(places)}
        self._factor = travel.get("detour_factor", 1)
        self._distances_m = roads["distances"] if travel.get("mode") == "roads" else travel.get("distances_m")
        self._durations_s = roads and roads["durations"]

    def between(self, origin, destination):
        if destination in (origin, ANYWHERE):
            return Leg(0)
        if self._distances_m is None:
            distance_m, doubt_m = _straight_m(self._places[origin], self._places[destination])
            return Leg(distance_m * self._factor, doubt_m=doubt_m * self._factor)
        row, column = self._index[origin], self._index[destination]
        if self._distances_m[row][column] is None:
            return Leg(math.inf)
        return Leg(self._distances_m[row][column], self._durations_s[row][column] if self._durations_s else 0)

    def can_drive(self, *places):
        return all(self.between(*leg).distance_m < math.inf for leg in pairwise(places))


def _straight_m(one, other):
    (here, here_doubt_m), (there, there_doubt_m) = _gate(one), _gate(other)
    if "x" in here:
        return math.hypot(here["x"] - there["x"], here["y"] - there["y"]), 0
    distance_m = _geodesic_m(here["lon"], here["lat"], there["lon"], there["lat"])
    return distance_m, GEODESIC_TOLERANCE * distance_m + here_doubt_m + there_doubt_m


def _gate(place):
    """Any point inside a boundary may be its gate, so that is known only to within the boundary's reach."""
    if place.get("location"):
        return place["location"], 0
    boundary = place["boundary"]
    polygons = [boundary["coordinates"]] if boundary["type"] == "Polygon" else boundary["coordinates"]
    corners = [position[:2] for polygon in polygons for ring in polygon for position in ring]
    lon, lat = corners[0]
    return {"lat": lat, "lon": lon}, max(_geodesic_m(lon, lat, *corner) for corner in corners)


def _geodesic_m(*ends):
    from pyproj import Geod

    return Geod(ellps="WGS84").inv(*ends)[2]
