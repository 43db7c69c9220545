"""Fetches road distances and durations from the table service of an OSRM server."""

import asyncio
import logging
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import product
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from app.planning.roads import RoadTable
from app.schemas.errors import PlanningError, StoppedBeforePlanError
from app.schemas.result import PlanWarning
from app.schemas.validation.error_messages import shown
from solver.arrays import Floats

if TYPE_CHECKING:
    import httpx

logger = logging.getLogger(__name__)

TILE_POINTS = 100
"""A server with default settings takes 100 sources by 100 destinations."""
TIMEOUT_S = 15.0
RETRY_PAUSES_S = (0.5, 1.5, 4.0)

_CONNECTIONS = 4
_STOP_POLL_S = 0.05
_FALLBACK = 'use the travel mode "straight" or "matrix"'
# OSRM's codes when the profile, the algorithm or the server's version does not know `exclude=motorway`.
_EXCLUDE_REFUSALS = ("InvalidValue", "NotImplemented", "InvalidQuery")
_MOTORWAYS_ALLOWED = (
    "The OSRM server cannot leave out motorways, so distances and times may follow roads that a harvester "
    'must not use. Have the operator use a profile in which the class "motorway" is excludable.'
)


class _Tile(NamedTuple):
    sources: range
    destinations: range

    def halves(self) -> list["_Tile"]:
        if len(self.sources) >= len(self.destinations):
            return [self._replace(sources=half) for half in _halves(self.sources)]
        return [self._replace(destinations=half) for half in _halves(self.destinations)]


class _TransientError(Exception):
    """A failure that is worth a retry."""


class _ExcludeRefusedError(Exception):
    """The server refused a request, perhaps only because it excludes motorways."""


def fetch_road_table(url: str, positions: Floats, stop: Callable[[], bool]) -> RoadTable:
    """The roads without motorways or, with a warning, all roads if the server cannot exclude them.

    `positions` are latitudes and longitudes. Raises `PlanningError`, or `StoppedBeforePlanError`.
    """
    # Async, because a cancel must interrupt a request that is under way.
    with suppress(_ExcludeRefusedError):
        return asyncio.run(_TableFetcher(url, positions, excludes_motorways=True).run(stop))
    # From the start, so that no table mixes both kinds. A refusal with another cause now comes again.
    table = asyncio.run(_TableFetcher(url, positions, excludes_motorways=False).run(stop))
    logger.warning("The OSRM server refuses exclude=motorway, so these roads may include motorways.")
    warning = PlanWarning(code="motorways_allowed", detail=_MOTORWAYS_ALLOWED, pointer="#/travel/mode")
    return table._replace(warnings=(warning,))


class _TableFetcher:
    def __init__(self, url: str, positions: Floats, *, excludes_motorways: bool) -> None:
        count = len(positions)
        self._url = url
        self._excludes_motorways = excludes_motorways
        self._coordinates = [f"{lon:.6f},{lat:.6f}" for lat, lon in positions]
        self._table = RoadTable(np.empty((count, count)), np.empty((count, count)), np.zeros(count))
        blocks = [range(count)[first : first + TILE_POINTS] for first in range(0, count, TILE_POINTS)]
        self._tiles = (_Tile(*pair) for pair in product(blocks, blocks))

    async def run(self, stop: Callable[[], bool]) -> RoadTable:
        import httpx

        async with httpx.AsyncClient(base_url=self._url, timeout=None, trust_env=False) as client:
            tasks = [asyncio.create_task(self._work(client, self._tiles)) for _ in range(_CONNECTIONS)]
            try:
                pending = set(tasks)
                while pending:
                    if stop():
                        raise StoppedBeforePlanError
                    done, pending = await asyncio.wait(pending, timeout=_STOP_POLL_S)
                    for task in done:
                        task.result()
            finally:
                for task in tasks:
                    task.cancel()
                await asyncio.gather(*tasks, return_exceptions=True)
        np.fill_diagonal(self._table.distances_m, 0.0)
        np.fill_diagonal(self._table.durations_s, 0.0)
        return self._table

    async def _work(self, client: "httpx.AsyncClient", tiles: Iterator[_Tile]) -> None:
        for tile in tiles:
            if not await self._fetch_with_retries(client, tile):
                await self._work(client, iter(tile.halves()))

    async def _fetch_with_retries(self, client: "httpx.AsyncClient", tile: _Tile) -> bool:
        """False if the tile is too large for this server."""
        pauses_s = iter(RETRY_PAUSES_S)
        while True:
            try:
                return self._handle_response(tile, await self._request(client, tile))
            except _TransientError as error:
                logger.warning("The OSRM server failed: %s.", error)
                if (pause_s := next(pauses_s, None)) is None:
                    raise PlanningError(
                        "roads_unavailable",
                        f"The OSRM server gave no roads in {len(RETRY_PAUSES_S) + 1} tries: {error}. "
                        f"Have the operator check it and HARVEST_OSRM_URL, or {_FALLBACK}.",
                    ) from None
            await asyncio.sleep(pause_s)

    async def _request(self, client: "httpx.AsyncClient", tile: _Tile) -> "httpx.Response":
        import httpx

        # OSRM wants two coordinates at least, which a last tile of one point would not have.
        points = dict.fromkeys([*tile.sources, *tile.destinations, 0, 1])
        slots = {point: slot for slot, point in enumerate(points)}
        sources, destinations = (";".join(str(slots[point]) for point in side) for side in tile)
        target = (
            f"table/v1/driving/{';'.join(self._coordinates[point] for point in slots)}"
            f"?sources={sources}&destinations={destinations}&annotations=duration,distance&generate_hints=false"
        )
        if self._excludes_motorways:
            target += "&exclude=motorway"
        try:
            # Unlike the time-outs of httpx, this one also ends an answer that arrives slowly.
            async with asyncio.timeout(TIMEOUT_S):
                return await client.get(target)
        except TimeoutError:
            raise _TransientError(f"it did not answer within {TIMEOUT_S:g} s") from None
        except httpx.RequestError as error:
            # The error's own text may hold the address, which users must not see.
            raise _TransientError(f"the connection failed ({type(error).__name__})") from None

    def _handle_response(self, tile: _Tile, response: "httpx.Response") -> bool:
        status = response.status_code
        if status >= 500 or status in (408, 429):
            raise _TransientError(f"it answered with status {status}")
        if status == 200:
            try:
                self._store(tile, response)
            except (ValueError, TypeError, KeyError, OverflowError):
                raise _TransientError("its answer was not a table of distances and durations") from None
            return True
        code, message = _refusal(response)
        if (code == "TooBig" or status == 414) and max(map(len, tile)) > 2:
            return False
        if self._excludes_motorways and code in _EXCLUDE_REFUSALS:
            raise _ExcludeRefusedError
        raise PlanningError(
            "roads_refused",
            f"The OSRM server refused the request with status {status}{message}. Have the operator check "
            f"HARVEST_OSRM_URL and that its map covers these places, or {_FALLBACK}.",
        )

    def _store(self, tile: _Tile, response: "httpx.Response") -> None:
        answer = response.json()
        tables = np.array([answer["distances"], answer["durations"]], dtype=np.float64)
        if tables.shape != (2, *map(len, tile)):
            raise ValueError("the tables have the wrong size")
        # Between two points on one stretch of road OSRM can give a little under 0.
        tables = np.where(np.isfinite(tables).all(axis=0), np.maximum(tables, 0.0), np.inf)
        cells = np.ix_(*tile)
        self._table.distances_m[cells], self._table.durations_s[cells] = tables
        snapped_m = self._table.snapped_m
        for points, key in zip(tile, _Tile._fields, strict=True):
            for point, waypoint in zip(points, answer[key], strict=True):
                snapped_m[point] = max(snapped_m[point], float(waypoint["distance"]))


def _halves(points: range) -> tuple[range, range]:
    return points[: len(points) // 2], points[len(points) // 2 :]


def _refusal(response: "httpx.Response") -> tuple[object, str]:
    """OSRM's code, and its reason in words that can follow the status."""
    try:
        answer = response.json()
        return answer["code"], f", code {shown(answer['code'])}: {shown(answer.get('message', ''))}"
    except (ValueError, TypeError, KeyError):
        return None, ""
