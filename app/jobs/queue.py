"""The durable job queue, and the migration of its tables. This is the only module that calls DBOS."""

import logging
import re
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from typing import NoReturn

import sqlalchemy as sa
from dbos import DBOS, DBOSClient, DBOSPortableJSONSerializer, WorkflowSerializationFormat

from app.jobs import fairness, queue_tables
from app.jobs.queue_tables import QUEUE
from app.jobs.webhooks import destination_of
from app.store import outbox
from app.store.portability import make_portable
from app.store.tables import schedules

logger = logging.getLogger(__name__)

# Stored jobs carry these names and the queue's. If one changed, jobs queued before an upgrade would not run.
_APPLICATION = "harvest-scheduler"
_VERSION = "1"
_WORKFLOW = "solve_schedule"

# A poll by DBOS costs about ten of ours, so it polls seldom, and we wake it when there is work.
_DBOS_POLL_INTERVAL_S = 2.0
_POLL_INTERVAL_S = 0.05
# DBOS is still recording the last job when we first see the next.
_REPOLL_INTERVAL_S = 0.015

_JOB = sa.select(schedules.c.cooperative_id, schedules.c.expected_s, schedules.c.callback_url).where(
    schedules.c.id == sa.bindparam("id")
)

_LOG_EVERY_N_FAILURES = 10
# A failure to connect carries no SQLSTATE, so only the text tells a mistake in the address from an outage.
_CONFIGURATION_ERRORS = re.compile(
    r"does not exist|authentication failed|no password supplied|pg_hba\.conf|not permitted to log in"
    r"|permission denied for|invalid .* value|certificate|does not support SSL"
)


def _client(engine: sa.Engine) -> DBOSClient:
    return DBOSClient(
        system_database_engine=engine,
        serializer=DBOSPortableJSONSerializer(),
        application_name=_APPLICATION,
        lazy=True,
        retry_connection_errors=False,
    )


class Producer:
    """Adds jobs to the queue. A job exists exactly when the caller's transaction commits."""

    def __init__(self, engine: sa.Engine) -> None:
        self._client = _client(engine)

    def enqueue(self, connection: sa.Connection, schedule_id: str) -> None:
        """Queues the job, and any webhook, of a schedule that this transaction has added."""
        job = connection.execute(_JOB, {"id": schedule_id}).one()
        self._add(connection, schedule_id, job.cooperative_id, job.expected_s)
        if job.callback_url and (destination := destination_of(job.callback_url)):
            outbox.add(connection, schedule_id, destination)

    def enqueue_again(self, connection: sa.Connection, schedule_id: str) -> None:
        """Queues an unfinished schedule whose job was lost. Safe when several workers do it at once."""
        if job := connection.execute(_JOB, {"id": schedule_id}).first():
            queue_tables.delete_jobs(connection, [schedule_id], waiting_too=False)
            self._add(connection, schedule_id, job.cooperative_id, job.expected_s)

    def _add(
        self, connection: sa.Connection, schedule_id: str, cooperative_id: int, expected_s: float
    ) -> None:
        self._client.enqueue_in_transaction(
            connection,
            {
                "workflow_name": _WORKFLOW,
                "queue_name": QUEUE,
                "workflow_id": schedule_id,
                "app_version": _VERSION,
                "priority": fairness.next_priority(connection, cooperative_id, expected_s),
                "serialization_type": WorkflowSerializationFormat.PORTABLE,
            },
            schedule_id,
        )


class Consumer:
    """Calls `run_job` with one schedule id at a time, on another thread, at least once for each job."""

    def __init__(self, engine: sa.Engine, worker_id: str, run_job: Callable[[str], None]) -> None:
        self.worker_id = worker_id
        self._engine = engine
        self._run_job = run_job
        self._solving = threading.Lock()
        self._idle_since = time.monotonic()

    def start(self) -> None:
        """Begins to take jobs. During an outage it retries until the database is back."""

        @DBOS.step(name="solve")
        def solve(schedule_id: str) -> None:
            with self._solving:
                try:
                    self._run_job(schedule_id)
                finally:
                    self._idle_since = time.monotonic()

        # The schedule's row counts the starts, as only it can tell a crash from an orderly shutdown.
        @DBOS.workflow(
            name=_WORKFLOW,
            max_recovery_attempts=None,
            serialization_type=WorkflowSerializationFormat.PORTABLE,
        )
        def solve_schedule(schedule_id: str) -> None:
            solve(schedule_id)

        while True:
            try:
                return self._launch()
            except sa.exc.OperationalError as error:
                logger.warning("Waiting for the database: %s", error)
                DBOS.destroy()
                time.sleep(1)

    def _launch(self) -> None:
        # DBOS looks for new queues once a second, so one that is there at its launch is served sooner.
        _client(self._engine).register_queue(
            QUEUE, worker_concurrency=1, polling_interval_sec=_DBOS_POLL_INTERVAL_S
        )
        DBOS(
            config={
                "name": _APPLICATION,
                "application_version": _VERSION,
                "executor_id": self.worker_id,
                "system_database_url": self._engine.url.render_as_string(hide_password=False),
                "system_database_engine": self._engine,
                "serializer": DBOSPortableJSONSerializer(),
                "run_migrations": False,
                "log_level": "WARNING",
            }
        )
        DBOS.launch()

    def is_busy(self) -> bool:
        return self._solving.locked()

    @contextmanager
    def hold_if_idle(self, for_at_least_s: float) -> Iterator[bool]:
        """Yields whether no job has run for that long. If so, none starts inside the block."""
        if not self._solving.acquire(blocking=False):
            yield False
            return
        try:
            yield time.monotonic() - self._idle_since >= for_at_least_s
        finally:
            self._solving.release()

    def poll_forever(self) -> NoReturn:
        while True:
            try:
                self._poll()
            except Exception:
                # DBOS's own poll goes on, and the heartbeat reports an outage.
                time.sleep(0.5)

    def _poll(self) -> NoReturn:
        """Wakes DBOS when a job waits. A raw connection is used, as an idle service does little else."""
        query = queue_tables.any_waiting_sql(self._engine)
        with self._engine.connect().execution_options(isolation_level="AUTOCOMMIT") as connection:
            connection.detach()
            with closing(connection.connection.cursor()) as cursor:
                while True:
                    with self._solving:
                        pass  # A busy worker has no need to poll.
                    cursor.execute(query)
                    if is_waiting := cursor.fetchall()[0][0] is not None:
                        DBOS.wake_queue(QUEUE)
                    time.sleep(_REPOLL_INTERVAL_S if is_waiting else _POLL_INTERVAL_S)


def requeue_jobs_of(worker_id: str) -> None:
    """Puts a worker's jobs back in the queue. Safe when several workers do it at once."""
    DBOS.recover_workflows([worker_id])


def migrate_all(engine: sa.Engine, *, wait: bool = False) -> None:
    """Brings our tables and the queue's up to date. With `wait`, it retries until an outage is over."""
    from app.store.migrations import migrate  # Alembic is slow to load, and a supervised worker needs none.

    failures = 0
    while True:
        try:
            migrate(engine)
            DBOS.migrate(engine.url.render_as_string(hide_password=False))
            if engine.dialect.name == "sqlite":
                make_portable(engine)
            return
        except sa.exc.DBAPIError as error:
            if not (wait and _is_temporary(engine, error)):
                raise
            if failures % _LOG_EVERY_N_FAILURES == 0:
                logger.warning(
                    "Waiting for the database: %s. If it is not down, check HARVEST_DATABASE_URL.",
                    str(error.orig).strip().partition("\n")[0],
                )
        failures += 1
        time.sleep(1)


def _is_temporary(engine: sa.Engine, error: sa.exc.DBAPIError) -> bool:
    if engine.dialect.name == "sqlite":
        return "locked" in str(error.orig)
    is_outage = error.connection_invalidated or isinstance(error, sa.exc.OperationalError)
    return is_outage and not _CONFIGURATION_ERRORS.search(str(error.orig))
