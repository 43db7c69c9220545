"""The figures for Prometheus. They come from the database, so every API process gives the same."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import accumulate

from prometheus_client import generate_latest
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, HistogramMetricFamily, Metric
from prometheus_client.registry import Collector
from prometheus_client.utils import floatToGoString

from app.store import tallies
from app.store.census import Census

MEDIA_TYPE = "text/plain; version=0.0.4; charset=utf-8"


def render(census: Census) -> bytes:
    return generate_latest(_Figures(census))


@dataclass
class _Figures(Collector):
    census: Census

    def collect(self) -> Iterator[Metric]:
        census = self.census
        for name, meaning, value in [
            ("queue_depth", "Schedules that have not started.", census.queued),
            ("queue_oldest_age_seconds", "The wait so far of the oldest of them.", census.oldest_queued_s),
            ("jobs_running", "Schedules that have started and not ended.", census.running),
            ("workers", "Workers that are warm and alive.", census.workers),
            ("webhook_backlog", "Ended schedules whose webhook is still owed.", census.webhooks_owed),
        ]:
            yield GaugeMetricFamily(f"harvest_{name}", meaning, value)
        ends, codes = ("succeeded", "failed", "cancelled"), ("internal_error", "worker_died")
        yield self._counter("jobs_finished", "Schedules that have ended.", tallies.ENDS, "status", ends)
        yield self._counter("job_failures", "Schedules that have failed.", tallies.FAILURES, "code", codes)
        outcomes = ("delivered", "retried", "abandoned")
        yield self._counter("webhook_attempts", "Calls made.", tallies.WEBHOOK_ATTEMPTS, "outcome", outcomes)
        restarts = census.totals[tallies.RESTARTS].get("", 0)
        yield CounterMetricFamily("harvest_job_restarts", "Starts after the loss of a worker.", restarts)
        yield self._histogram("solve_duration_seconds", "From a job's start to its success.", tallies.SOLVE_S)
        yield self._histogram("solve_gap", "The proven gap of each job that succeeded.", tallies.GAP)

    def _counter(self, name: str, meaning: str, tally: str, label: str, usual: Iterable[str]) -> Metric:
        """The usual labels are there from the start, so that the first event shows as an increase."""
        counter = CounterMetricFamily(f"harvest_{name}", meaning, labels=[label])
        for value, total in sorted((dict.fromkeys(usual, 0.0) | self.census.totals[tally]).items()):
            counter.add_metric([value], total)
        return counter

    def _histogram(self, name: str, meaning: str, histogram: tallies.Histogram) -> Metric:
        totals = self.census.totals[histogram.name]
        counts = accumulate(totals.get(str(bound), 0.0) for bound in histogram.bounds)
        buckets = list(zip(map(floatToGoString, histogram.bounds), counts, strict=True))
        return HistogramMetricFamily(f"harvest_{name}", meaning, buckets, totals.get(tallies.SUM, 0.0))
