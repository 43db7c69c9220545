"""The durable queue. This is the only module that knows DBOS."""

from collections.abc import Callable

import sqlalchemy as sa
from dbos import DBOS, DBOSClient, DBOSPortableJSONSerializer, WorkflowSerializationFormat

# Stored jobs carry these four names. Changing one strands the jobs that an upgrade finds waiting.
_APPLICATION = "harvest-scheduler"
_VERSION = "1"
_QUEUE = "solves"
_WORKFLOW = "solve_schedule"

_POLL_INTERVAL_S = 0.05


def migrate_queue(database_url: str) -> None:
    DBOS.migrate(database_url)


class Producer:
    """The API's end of the queue."""

    def __init__(self, engine: sa.Engine) -> None:
        self._client = DBOSClient(
            system_database_engine=engine,
            serializer=DBOSPortableJSONSerializer(),
            application_name=_APPLICATION,
            lazy=True,
            retry_connection_errors=False,
        )

    def enqueue(self, connection: sa.Connection, schedule_id: str) -> None:
        """The job exists exactly when the caller's transaction commits."""
        self._client.enqueue_in_transaction(
            connection,
            {
                "workflow_name": _WORKFLOW,
                "queue_name": _QUEUE,
                "workflow_id": schedule_id,
                "app_version": _VERSION,
                "serialization_type": WorkflowSerializationFormat.PORTABLE,
            },
            schedule_id,
        )


def start_consuming(engine: sa.Engine, worker_id: str, run_job: Callable[[str], None]) -> None:
    """Calls `run_job` with one schedule id at a time, on another thread, at least once for each job."""
    DBOS(
        config={
            "name": _APPLICATION,
            "application_version": _VERSION,
            "executor_id": worker_id,
            "system_database_url": engine.url.render_as_string(hide_password=False),
            "system_database_engine": engine,
            "serializer": DBOSPortableJSONSerializer(),
            "run_migrations": False,
            "log_level": "WARNING",
        }
    )

    @DBOS.step(name="solve")
    def solve(schedule_id: str) -> None:
        run_job(schedule_id)

    # The schedule's row counts the starts, as only it can tell a crash from an orderly hand-back.
    @DBOS.workflow(
        name=_WORKFLOW, max_recovery_attempts=None, serialization_type=WorkflowSerializationFormat.PORTABLE
    )
    def solve_schedule(schedule_id: str) -> None:
        solve(schedule_id)

    DBOS.launch()
    DBOS.register_queue(_QUEUE, worker_concurrency=1, polling_interval_sec=_POLL_INTERVAL_S)


def busy_workers() -> set[str]:
    """The workers that hold a job, alive or not."""
    held = DBOS.list_workflows(status="PENDING", queue_name=_QUEUE, load_input=False, load_output=False)
    return {job.executor_id for job in held if job.executor_id}


def requeue_jobs_of(worker_id: str) -> None:
    """Harmless when several workers do it at once."""
    DBOS.recover_workflows([worker_id])
