"""A job and its state, as the API returns it."""

from datetime import datetime
from enum import StrEnum

from app.schemas.result import ResponsePart, Result, ResultSummary


class Status(StrEnum):
    """A schedule is `queued`, then `running`, and ends in one of the other three."""

    QUEUED = "queued"
    RUNNING = "running"
    SUCCEEDED = "succeeded"
    FAILED = "failed"
    CANCELLED = "cancelled"

    @property
    def is_finished(self) -> bool:
        return self not in (Status.QUEUED, Status.RUNNING)


class Progress(ResponsePart):
    """How far the search is."""

    fraction: float
    """The share of the budget that is used, from 0 to 1."""
    best_s: float | None
    """The objective of the best plan so far; null before the first."""


class ProgressEvent(Progress):
    """The data of a `progress` event."""

    status: Status
    """Where the job stands."""


class JobError(ResponsePart):
    """Why a job failed."""

    code: str
    """The kind of failure, for programs."""
    detail: str
    """The cause and what to do, for people."""


class _ScheduleState(ResponsePart):
    id: str
    """The last part of the schedule's address."""
    name: str | None
    """The request's name."""
    parent_id: str | None = None
    """The schedule that this one was made from; null for one that was posted."""
    status: Status
    """Where the job stands."""
    created_at: datetime
    """When the request was accepted."""
    started_at: datetime | None
    """When a worker took the job."""
    finished_at: datetime | None
    """When the job ended."""
    progress: Progress
    """Updated while the job runs."""
    error: JobError | None
    """Null unless the job failed."""


class Schedule(_ScheduleState):
    """A job, with its plan once there is one."""

    result: Result | None
    """The plan. While the job runs, and after a cancel, the best so far; null before the first."""


class ScheduleSummary(_ScheduleState):
    """A job as the list shows it."""

    result: ResultSummary | None
    """The plan's figures, without routes; null before the first plan."""


class SchedulePage(ResponsePart):
    """One page of the list."""

    items: list[ScheduleSummary]
    """Newest first."""
    next: str | None
    """Pass it as `cursor` to get the next page; null on the last."""
