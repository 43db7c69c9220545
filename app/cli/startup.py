"""What a command needs before it can run. Each failure ends it with one line that names the fix."""

import ipaddress
import socket
from typing import TYPE_CHECKING, NoReturn

import typer

if TYPE_CHECKING:
    from sqlalchemy import Engine

    from app.settings import Settings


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
        _refuse("\n".join(faults))


def listen(host: str, port: int, *, loopback_only: bool) -> socket.socket:
    try:
        # IPv4 first, which is where most clients look for `localhost`.
        family, _, _, _, address = min(socket.getaddrinfo(host, port, type=socket.SOCK_STREAM))
        if loopback_only and not ipaddress.ip_address(address[0]).is_loopback:
            _refuse(
                f"The service asks for no key, so it listens on loopback only, and {host} is not loopback. "
                "Use --host 127.0.0.1, or set HARVEST_AUTH=off if a proxy or a firewall guards it."
            )
        listener = socket.create_server(address, family=family, backlog=2048)
    except (OSError, UnicodeError) as error:
        _refuse(f"Cannot listen on {host}, port {port}: {error}. Choose another --host or --port.")
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def prepare_database(settings: "Settings") -> "Engine":
    from sqlalchemy.exc import DBAPIError

    from app.jobs.queue import migrate_queue
    from app.logs import configure_logs
    from app.store.database import create_engine
    from app.store.migrating import NewerDatabaseError, migrate

    configure_logs()
    engine = create_engine(settings.database_url)
    try:
        migrate(engine)
        migrate_queue(settings.database_url)
    except DBAPIError as error:
        where = engine.url.set(query={}).render_as_string(hide_password=True)
        _refuse(f"Cannot use the database {where}: {str(error.orig).strip()}\nCheck HARVEST_DATABASE_URL.")
    except NewerDatabaseError as error:
        _refuse(str(error))
    return engine


def _refuse(message: str) -> NoReturn:
    typer.echo(message, err=True)
    raise typer.Exit(1)
