"""The commands that run and maintain the service: `serve`, `worker`, `migrate` and `backup`.

A command that cannot start exits with a message that names the fix.
"""

import ipaddress
import logging
import socket
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, NoReturn

import typer

from app.processes import interrupt_on_stop, reduced_gc

if TYPE_CHECKING:
    from sqlalchemy import Connection, Engine

    from app.settings import Settings

logger = logging.getLogger(__name__)

_NO_POSTGRES_BACKUP = (
    "harvest backup copies a SQLite file, and HARVEST_DATABASE_URL names Postgres. Use its own tool: "
    "pg_dump --format=custom --file=FILE DATABASE_URL"
)


def serve(
    host: Annotated[str, typer.Option(help="The address to listen on.")] = "127.0.0.1",
    port: Annotated[int, typer.Option(min=0, max=65535, help="The port to listen on.")] = 8000,
    workers: Annotated[int, typer.Option(min=0, help="Worker processes; 0 runs the API alone.")] = 2,
) -> None:
    """Migrate the database, then run the API and its workers."""
    from app.jobs.supervisor import Supervisor

    settings = load_settings()
    settings, listener = open_port(settings, host, port)
    interrupt_on_stop()
    with suppress(KeyboardInterrupt), Supervisor(workers, settings.sqlite_path) as supervisor:
        # The slow imports come here, while the first worker is loading the solver on another core.
        with reduced_gc():
            engine = prepare_database(settings, wait=True)
            from app.api.application import run_api
            from app.jobs.heartbeat import remove_dead_worker

        supervisor.start_working(on_worker_end=partial(remove_dead_worker, engine))
        _log_access_mode(settings, engine)
        _start_background_threads(engine, settings)
        run_api(settings, engine, listener)


def worker() -> None:
    """Run one worker, on any machine that reaches the database."""
    settings = load_settings()
    interrupt_on_stop()
    with suppress(KeyboardInterrupt):
        with reduced_gc():
            engine = prepare_database(settings, wait=True)
            from app.jobs.worker import Worker

        _start_background_threads(engine, settings)
        Worker(settings, engine).run()


def migrate() -> None:
    """Create the database's tables, or bring them up to date."""
    prepare_database(load_settings())
    typer.echo("The database is up to date.")


def backup(
    file: Annotated[Path, typer.Argument(help="Where to write the copy. An older one is replaced.")],
) -> None:
    """Copy the SQLite database to one file, while the service runs."""
    from app.store.backups import BackupError, back_up

    live = load_settings().sqlite_path
    try:
        if live is None:
            raise BackupError(_NO_POSTGRES_BACKUP)
        count = back_up(Path(live), file)
    except BackupError as error:
        exit_with_error(str(error))
    print_line(f"Wrote {file}, with {count:,} {'schedule' if count == 1 else 'schedules'}.")


def _start_background_threads(engine: "Engine", settings: "Settings") -> None:
    from app.jobs.retention import start_retention
    from app.jobs.webhooks import start_webhook_sender

    start_webhook_sender(engine, settings)
    start_retention(engine, settings)


def load_settings() -> "Settings":
    from pydantic import ValidationError

    from app.settings import Settings

    try:
        return Settings()
    except ValidationError as invalid:
        # The values are left out, as a database URL holds a password.
        lines = [
            f"HARVEST_{str(error['loc'][0]).upper()}: {error['msg'].removeprefix('Value error, ')}"
            for error in invalid.errors()
        ]
        exit_with_error("\n".join(lines))


def open_port(settings: "Settings", host: str, port: int) -> tuple["Settings", socket.socket]:
    """Binds the port. Beyond loopback the returned settings require a key, whatever the database holds."""
    try:
        # IPv4 first, which is where most clients look for `localhost`.
        family, _, _, _, address = min(socket.getaddrinfo(host, port, type=socket.SOCK_STREAM))
        if settings.auth == "auto" and not ipaddress.ip_address(address[0]).is_loopback:
            _require_a_key(settings, host)
            settings = settings.model_copy(update={"auth": "required"})
        listener = socket.create_server(address, family=family, backlog=2048)
    except (OSError, UnicodeError) as error:
        exit_with_error(f"Cannot listen on {host}, port {port}: {error}. Choose another --host or --port.")
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return settings, listener


def _require_a_key(settings: "Settings", host: str) -> None:
    from app.store.keys import any_created

    with one_transaction(settings, wait=True) as connection:
        if not any_created(connection):
            exit_with_error(
                f"The service has no key yet, so it listens on loopback only, and {host} is not loopback. "
                "Run `harvest keys create COOPERATIVE` first, or set HARVEST_AUTH=required. If a proxy or a "
                "firewall guards it, set HARVEST_AUTH=off."
            )


def _log_access_mode(settings: "Settings", engine: "Engine") -> None:
    from app.store.database import DatabaseUnavailableError, transaction
    from app.store.keys import any_created

    if settings.auth == "off":
        logger.warning("HARVEST_AUTH is off: whoever reaches the port acts as the first cooperative.")
        return
    with suppress(DatabaseUnavailableError), transaction(engine) as connection:
        if not any_created(connection):
            state = "is open to this machine" if settings.auth == "auto" else "refuses every data request"
            logger.info("The service %s until you make a key: harvest keys create COOPERATIVE", state)


@contextmanager
def one_transaction(settings: "Settings", *, wait: bool = False) -> Iterator["Connection"]:
    """Migrates the database and opens a transaction, for a short command."""
    from app.store.database import DatabaseUnavailableError, transaction

    engine = prepare_database(settings, wait=wait)
    try:
        with transaction(engine) as connection:
            yield connection
    except DatabaseUnavailableError as outage:
        exit_with_error(f"The database does not answer: {outage}. Try again.")
    finally:
        engine.dispose()


def prepare_database(settings: "Settings", *, wait: bool = False) -> "Engine":
    from sqlalchemy.exc import DBAPIError

    from app.jobs.queue import migrate_all
    from app.logs import configure_logs
    from app.store.database import create_engine
    from app.store.migrations import NewerDatabaseError, OldSQLiteError

    configure_logs(settings)
    engine = create_engine(settings.database_url)
    try:
        migrate_all(engine, wait=wait)
    except DBAPIError as error:
        where = engine.url.set(query={}).render_as_string(hide_password=True)
        exit_with_error(
            f"Cannot use the database {where}: {str(error.orig).strip()}\nCheck HARVEST_DATABASE_URL."
        )
    except (NewerDatabaseError, OldSQLiteError) as error:
        exit_with_error(str(error))
    return engine


def print_line(text: str) -> None:
    """Escapes what the output's encoding lacks. On Windows a redirected output has a legacy code page."""
    encoding = sys.stdout.encoding or "utf-8"
    typer.echo(text.encode(encoding, "backslashreplace").decode(encoding))


def exit_with_error(message: str) -> NoReturn:
    typer.echo(message, err=True)
    raise typer.Exit(1)
