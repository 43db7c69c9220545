"""The routes for health probes and for Prometheus."""

from collections.abc import Iterable, Iterator
from itertools import accumulate
from typing import TYPE_CHECKING, Literal

import sqlalchemy as sa
from fastapi import APIRouter, HTTPException
from fastapi.responses import PlainTextResponse
from pydantic import BaseModel

from app.api.database import UsesDatabase
from app.api.errors import RETRY_SOON
from app.api.openapi import error_responses
from app.store import counters, outbox, schedules, workers

if TYPE_CHECKING:
    from prometheus_client.core import Metric

router = APIRouter(tags=["Health"], responses=error_responses(403))


_METRICS_TYPE = "text/plain; version=0.0.4; charset=utf-8"


class Health(BaseModel):
    status: Literal["ok"]


@router.get("/healthz")
async def check_alive() -> Health:
    """The API process answers. The database is not asked."""
    return Health(status="ok")


@router.get("/readyz", responses=error_responses(503))
async def check_ready(database: UsesDatabase) -> Health:
    """The database answers, and a worker has its solver loaded."""
    if not await database.query(workers.count_alive):
        detail = (
            "No worker is ready, so jobs are stored and wait. A first start compiles the solver for up to a "
            "minute. If no worker runs, start `harvest worker`."
        )
        raise HTTPException(503, detail, RETRY_SOON)
    return Health(status="ok")


@router.get("/metrics", response_class=PlainTextResponse, responses=error_responses(503))
async def get_metrics(database: UsesDatabase) -> PlainTextResponse:
    """The whole service's queue, solves, failures and webhooks, in Prometheus's text format."""
    from prometheus_client import generate_latest
    from prometheus_client.registry import Collector

    metrics = await database.query(lambda connection: list(_read_metrics(connection)))

    class Snapshot(Collector):
        def collect(self) -> list["Metric"]:
            return metrics

    return PlainTextResponse(generate_latest(Snapshot()), media_type=_METRICS_TYPE)


def _read_metrics(connection: sa.Connection) -> Iterator["Metric"]:
    """All come from the database, so every API process gives the same. No finished schedule is read."""
    from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, HistogramMetricFamily
    from prometheus_client.utils import floatToGoString

    queued, longest_wait_s = schedules.count_and_oldest_age_s(connection, "queued")
    running, _ = schedules.count_and_oldest_age_s(connection, "running")
    for name, meaning, value in [
        ("queue_depth", "Schedules that have not started.", queued),
        ("queue_oldest_age_seconds", "The wait so far of the oldest of them.", longest_wait_s),
        ("jobs_running", "Schedules that have started and not ended.", running),
        ("workers", "Workers that are warm and alive.", workers.count_alive(connection)),
        ("webhook_backlog", "Ended schedules whose webhook is still owed.", outbox.backlog(connection)),
    ]:
        yield GaugeMetricFamily(f"harvest_{name}", meaning, value)
    totals = counters.read(connection)

    def counter(name: str, meaning: str, stored_as: str, label: str, usual: Iterable[str]) -> "Metric":
        # The usual labels are there from the start, so that the first event shows as an increase.
        family = CounterMetricFamily(f"harvest_{name}", meaning, labels=[label])
        for value, total in sorted((dict.fromkeys(usual, 0.0) | totals[stored_as]).items()):
            family.add_metric([value], total)
        return family

    def histogram(name: str, meaning: str, stored: counters.Histogram) -> "Metric":
        by_bound = totals[stored.name]
        counts = accumulate(by_bound.get(str(bound), 0.0) for bound in stored.bounds)
        buckets = list(zip(map(floatToGoString, stored.bounds), counts, strict=True))
        return HistogramMetricFamily(f"harvest_{name}", meaning, buckets, by_bound.get(counters.SUM, 0.0))

    ends, codes = ("succeeded", "failed", "cancelled"), ("internal_error", "worker_died")
    yield counter("jobs_finished", "Schedules that have ended.", counters.ENDS, "status", ends)
    yield counter("job_failures", "Schedules that have failed.", counters.FAILURES, "code", codes)
    outcomes = ("delivered", "retried", "abandoned")
    yield counter("webhook_attempts", "Calls made.", counters.WEBHOOK_ATTEMPTS, "outcome", outcomes)
    restarts = totals[counters.RESTARTS].get("", 0)
    yield CounterMetricFamily("harvest_job_restarts", "Starts after the loss of a worker.", restarts)
    yield histogram("solve_duration_seconds", "From a job's start to its success.", counters.SOLVE_S)
    yield histogram("solve_gap", "The proven gap of each job that succeeded.", counters.GAP)
