"""The stops as points and the routes as lines, in GeoJSON (RFC 7946)."""

import json
import math
from collections.abc import Iterator
from typing import Any

from app.formats.exports.listing import Listing, Pair

# RFC 7946 knows only WGS84. This member of older GeoJSON keeps a GIS from reading metres as degrees.
_FLAT_MAP = {"type": "name", "properties": {"name": 'LOCAL_CS["Flat map",UNIT["metre",1]]'}}
_DECIMALS = 9


def write_geojson(listing: Listing) -> bytes:
    crs = {} if listing.is_on_globe else {"crs": _FLAT_MAP}
    collection = {"type": "FeatureCollection", **crs, "features": [*_stops(listing), *_routes(listing)]}
    return json.dumps(collection, ensure_ascii=False, separators=(",", ":")).encode() + b"\n"


def _stops(listing: Listing) -> Iterator[dict[str, Any]]:
    table = listing.stops()
    for row in table.rows:
        stop = dict(zip(table.columns, row, strict=True))
        position = [stop[axis] for axis in (("lon", "lat") if listing.is_on_globe else ("x", "y"))]
        yield _feature("Point", position, {"kind": "stop", **stop})


def _routes(listing: Listing) -> Iterator[dict[str, Any]]:
    table = listing.routes()
    for route, row in zip(listing.result.routes, table.rows, strict=True):
        if route.stops or route.travel_s > 0:
            way = [
                (round(first, _DECIMALS), round(second, _DECIMALS)) for first, second in listing.way(route)
            ]
            lines = cut_at_antimeridian([(lon, lat) for lat, lon in way]) if listing.is_on_globe else [way]
            properties = {"kind": "route", **dict(zip(table.columns, row, strict=True))}
            if len(lines) == 1:
                yield _feature("LineString", lines[0], properties)
            else:
                yield _feature("MultiLineString", lines, properties)


def _feature(kind: str, coordinates: object, properties: dict[str, Any]) -> dict[str, Any]:
    return {
        "type": "Feature",
        "geometry": {"type": kind, "coordinates": coordinates},
        "properties": properties,
    }


def cut_at_antimeridian(way: list[Pair]) -> list[list[Pair]]:
    """Takes longitudes and latitudes. Each leg goes the short way round."""
    lines = [[way[0]]]
    for lon, lat in way[1:]:
        last_lon, last_lat = lines[-1][-1]
        if abs(lon - last_lon) > 180 and abs(lon) == 180:
            lon = -lon
        elif abs(lon - last_lon) > 180:
            edge = math.copysign(180, last_lon)
            share = (edge - last_lon) / (lon + 2 * edge - last_lon)
            crossing_lat = round(last_lat + share * (lat - last_lat), _DECIMALS)
            if share > 0:
                lines[-1].append((edge, crossing_lat))
            lines.append([(-edge, crossing_lat)])
        lines[-1].append((lon, lat))
    return [line for line in lines if len(line) > 1]
