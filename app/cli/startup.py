"""What a command needs before it can run. Each failure ends it with one line that names the fix."""

import ipaddress
import logging
import socket
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING, NoReturn

import typer

if TYPE_CHECKING:
    from sqlalchemy import Connection, Engine

    from app.settings import Settings

logger = logging.getLogger(__name__)


def load_settings() -> "Settings":
    from pydantic import ValidationError

    from app.settings import Settings

    try:
        return Settings()
    except ValidationError as invalid:
        # The values are left out, as a database URL holds a password.
        faults = [
            f"HARVEST_{str(error['loc'][0]).upper()}: {error['msg'].removeprefix('Value error, ')}"
            for error in invalid.errors()
        ]
        refuse("\n".join(faults))


def open_port(settings: "Settings", host: str, port: int) -> tuple["Settings", socket.socket]:
    """Beyond loopback the settings come back closed, so that not even a restored database opens the port."""
    try:
        # IPv4 first, which is where most clients look for `localhost`.
        family, _, _, _, address = min(socket.getaddrinfo(host, port, type=socket.SOCK_STREAM))
        if settings.auth == "auto" and not ipaddress.ip_address(address[0]).is_loopback:
            _insist_on_keys(settings, host)
            settings = settings.model_copy(update={"auth": "required"})
        listener = socket.create_server(address, family=family, backlog=2048)
    except (OSError, UnicodeError) as error:
        refuse(f"Cannot listen on {host}, port {port}: {error}. Choose another --host or --port.")
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return settings, listener


def _insist_on_keys(settings: "Settings", host: str) -> None:
    from app.store.keys import any_created

    with database(settings, wait=True) as connection:
        if not any_created(connection):
            refuse(
                f"The service has no key yet, so it listens on loopback only, and {host} is not loopback. "
                "Run `harvest keys create COOPERATIVE` first, or set HARVEST_AUTH=required. If a proxy or a "
                "firewall guards it, set HARVEST_AUTH=off."
            )


def explain_access(settings: "Settings", engine: "Engine") -> None:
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
def database(settings: "Settings", *, wait: bool = False) -> Iterator["Connection"]:
    """One transaction, for a command that needs no more."""
    from app.store.database import DatabaseUnavailableError, transaction

    engine = prepare_database(settings, wait=wait)
    try:
        with transaction(engine) as connection:
            yield connection
    except DatabaseUnavailableError as outage:
        refuse(f"The database does not answer: {outage}. Try again.")
    finally:
        engine.dispose()


def prepare_database(settings: "Settings", *, wait: bool = False) -> "Engine":
    from sqlalchemy.exc import DBAPIError

    from app.jobs.preparing import prepare
    from app.logs import configure_logs
    from app.store.database import create_engine
    from app.store.migrating import NewerDatabaseError

    configure_logs(settings)
    engine = create_engine(settings.database_url)
    try:
        prepare(engine, wait=wait)
    except DBAPIError as error:
        where = engine.url.set(query={}).render_as_string(hide_password=True)
        refuse(f"Cannot use the database {where}: {str(error.orig).strip()}\nCheck HARVEST_DATABASE_URL.")
    except NewerDatabaseError as error:
        refuse(str(error))
    return engine


def refuse(message: str) -> NoReturn:
    typer.echo(message, err=True)
    raise typer.Exit(1)
