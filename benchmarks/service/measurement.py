"""What the benchmarks share: a figure beside its target, a light HTTP client, and readings of processes."""

import json
import os
import statistics
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from http.client import HTTPConnection
from pathlib import Path
from typing import Any

from benchmarks.store import ROOT
from tests.support.servers import Server, new_database

SIXTY_FIELDS = (ROOT / "examples/paper-60.json").read_bytes()


@dataclass(frozen=True)
class Setup:
    database: str
    folder: Path
    scale: float

    def sized(self, count: int) -> int:
        return max(2, round(count * self.scale))


@dataclass(frozen=True)
class Figure:
    measure: str
    value: float | None
    """None if it never happened."""
    at_most: float | None = None
    at_least: float | None = None

    @property
    def is_missed(self) -> bool:
        if self.value is None:
            return True
        is_over = self.at_most is not None and self.value > self.at_most
        return is_over or (self.at_least is not None and self.value < self.at_least)


@contextmanager
def serving(setup: Setup, workers: int = 2) -> Iterator[Any]:
    """`harvest serve` with its default settings, on a new database."""
    with (
        new_database(setup.database, setup.folder) as url,
        Server(url, setup.folder, workers=workers) as server,
    ):
        yield server


class TimedClient:
    """One kept-alive connection. httpx would take more of the shared cores than the API does."""

    def __init__(self, port: int) -> None:
        self._connection = HTTPConnection("127.0.0.1", port, timeout=150)
        self._body = b""

    def time_ms(self, path: str, body: bytes | None = None) -> float:
        """A GET, or a POST if there is a body."""
        began = time.perf_counter()
        self._connection.request("GET" if body is None else "POST", path, body)
        response = self._connection.getresponse()
        self._body = response.read()
        if response.status >= 300:
            raise RuntimeError(f"{path} answered {response.status}: {self._body!r}")
        return 1000 * (time.perf_counter() - began)

    @property
    def last_answer(self) -> Any:
        return json.loads(self._body)


def p95(values: Sequence[float]) -> float:
    return statistics.quantiles(values, n=20, method="inclusive")[-1]


def cpu_s(pid: int) -> float:
    """User and system time, of all threads and of the children that have ended."""
    return sum(map(int, _status(pid)[11:15])) / os.sysconf("SC_CLK_TCK")


def resident_mb(pid: int) -> float:
    return int(_status(pid)[21]) * os.sysconf("SC_PAGE_SIZE") / 1e6


def _status(pid: int) -> list[str]:
    """The columns of proc_pid_stat(5), from the third on."""
    return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
