"""The commands under `harvest keys`."""

import unicodedata
from datetime import datetime
from typing import Annotated

import typer

from app.cli.service import exit_with_error, load_settings, one_transaction, print_line

MAX_NAME_LENGTH = 200

key_commands = typer.Typer(name="keys", help="Create, list and revoke API keys.", no_args_is_help=True)


@key_commands.command()
def create(
    cooperative: Annotated[str, typer.Argument(help="Its name. Keys of one name see the same schedules.")],
) -> None:
    """Print a new key. The first one closes the service to callers without a key, for good."""
    from app.store import keys

    name = unicodedata.normalize("NFC", " ".join(cooperative.split()))
    if not 0 < len(name) <= MAX_NAME_LENGTH or not name.isprintable():
        exit_with_error(f"Name the cooperative with 1 to {MAX_NAME_LENGTH} printable characters.")
    with one_transaction(load_settings()) as connection:
        key = keys.create(connection, name)
    typer.echo(key)
    typer.echo(f"This key of {name} is not shown again. Send it as `Authorization: Bearer KEY`.", err=True)


@key_commands.command("list")
def list_keys() -> None:
    """Show each key's id, dates and cooperative. The keys themselves are not stored."""
    from app.store import keys

    with one_transaction(load_settings()) as connection:
        listed = keys.list_all(connection)
    if not listed:
        typer.echo("There is no key yet. Make one with `harvest keys create COOPERATIVE`.", err=True)
        return
    rows = [
        (key.id, _format_time(key.created_at), _format_time(key.revoked_at), key.cooperative)
        for key in listed
    ]
    for key_id, created, revoked, cooperative in [("id", "created", "revoked", "cooperative"), *rows]:
        print_line(f"{key_id:<14}{created:<22}{revoked:<22}{cooperative}")


@key_commands.command()
def revoke(key: Annotated[str, typer.Argument(help="The id that `list` shows, or the key itself.")]) -> None:
    """Refuse a key from now on. Its cooperative keeps its schedules."""
    from app.store import keys

    with one_transaction(load_settings()) as connection:
        revoked = keys.revoke(connection, key.strip()) if key.strip().isprintable() else None
    if revoked is None:
        exit_with_error("There is no such key. Give the key itself, or an id from `harvest keys list`.")
    print_line(f"Key {revoked.id} of {revoked.cooperative} is revoked.")


def _format_time(time: datetime | None) -> str:
    return "-" if time is None else f"{time:%Y-%m-%dT%H:%M:%SZ}"
