"""The commands that run the service: `serve`, `worker` and `migrate`."""

import signal
from contextlib import suppress
from functools import partial
from typing import Annotated

import typer

from app.cli.startup import explain_access, load_settings, open_port, prepare_database
from app.jobs.loading import few_collections


def serve(
    host: Annotated[str, typer.Option(help="The address to listen on.")] = "127.0.0.1",
    port: Annotated[int, typer.Option(min=0, max=65535, help="The port to listen on.")] = 8000,
    workers: Annotated[int, typer.Option(min=0, help="Worker processes; 0 runs the API alone.")] = 2,
) -> None:
    """Migrate the database, then run the API and its workers."""
    from app.jobs.supervisor import Supervisor

    settings = load_settings()
    settings, listener = open_port(settings, host, port)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with suppress(KeyboardInterrupt), Supervisor(workers, settings.sqlite_path) as supervisor:
        # The slow imports come here, while the first worker is loading the solver on another core.
        with few_collections():
            engine = prepare_database(settings, wait=True)
            from app.api.server import run_api
            from app.jobs.chores import start_chores
            from app.jobs.heartbeat import report_gone

        supervisor.put_to_work(on_worker_end=partial(report_gone, engine))
        explain_access(settings, engine)
        start_chores(engine, settings)
        run_api(settings, engine, listener)


def worker() -> None:
    """Run one worker, on any machine that reaches the database."""
    settings = load_settings()
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with suppress(KeyboardInterrupt):
        with few_collections():
            engine = prepare_database(settings, wait=True)
            from app.jobs.chores import start_chores
            from app.jobs.worker import Worker

        start_chores(engine, settings)
        Worker(settings, engine).run()


def migrate() -> None:
    """Create the database's tables, or bring them up to date."""
    prepare_database(load_settings())
    typer.echo("The database is up to date.")
