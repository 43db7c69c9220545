"""The command `backup`."""

from pathlib import Path
from typing import Annotated

import typer

from app.cli.startup import load_settings

_ON_POSTGRES = (
    "harvest backup copies a SQLite file, and HARVEST_DATABASE_URL names Postgres. Use its own tool: "
    "pg_dump --format=custom --file=FILE DATABASE_URL"
)


def backup(
    file: Annotated[Path, typer.Argument(help="Where to write the copy. An older one is replaced.")],
) -> None:
    """Copy the SQLite database to one file, while the service runs."""
    from app.store.backups import BackupError, back_up

    live = load_settings().sqlite_path
    try:
        if live is None:
            raise BackupError(_ON_POSTGRES)
        count = back_up(Path(live), file)
    except BackupError as error:
        typer.echo(error, err=True)
        raise typer.Exit(1) from None
    typer.echo(f"Wrote {file}, with {count:,} {'schedule' if count == 1 else 'schedules'}.")
