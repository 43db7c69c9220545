"""Writes a plan's stops as points and its routes as lines, in GeoJSON (RFC 7946)."""

import json
import math
from collections.abc import Iterator
from typing import Any

from app.formats.exporters.plan_tables import Pair, PlanTables

# RFC 7946 knows only WGS84. This member of older GeoJSON keeps a GIS from reading metres as degrees.
_FLAT_MAP = {"type": "name", "properties": {"name": 'LOCAL_CS["Flat map",UNIT["metre",1]]'}}
_DECIMALS = 9


def write_geojson(tables: PlanTables) -> bytes:
    crs = {} if tables.uses_degrees else {"crs": _FLAT_MAP}
    collection = {
        "type": "FeatureCollection",
        **crs,
        "features": [*_stop_features(tables), *_route_features(tables)],
    }
    return json.dumps(collection, ensure_ascii=False, separators=(",", ":")).encode() + b"\n"


def _stop_features(tables: PlanTables) -> Iterator[dict[str, Any]]:
    table = tables.stops()
    for row in table.rows:
        stop = dict(zip(table.columns, row, strict=True))
        position = [stop[axis] for axis in (("lon", "lat") if tables.uses_degrees else ("x", "y"))]
        yield _feature("Point", position, {"kind": "stop", **stop})


def _route_features(tables: PlanTables) -> Iterator[dict[str, Any]]:
    table = tables.routes()
    for route, row in zip(tables.result.routes, table.rows, strict=True):
        if route.stops or route.travel_s > 0:
            waypoints = [
                (round(first, _DECIMALS), round(second, _DECIMALS))
                for first, second in tables.waypoints(route)
            ]
            lines = (
                cut_at_antimeridian([(lon, lat) for lat, lon in waypoints])
                if tables.uses_degrees
                else [waypoints]
            )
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


def cut_at_antimeridian(waypoints: list[Pair]) -> list[list[Pair]]:
    """Splits a line of (longitude, latitude) where it crosses 180°. Each leg takes the shorter direction."""
    lines = [[waypoints[0]]]
    for lon, lat in waypoints[1:]:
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
