"""The `harvest` command. Each subcommand imports what it needs when it runs, so that help is quick."""

import typer

from app.cli.keys import key_commands
from app.cli.service import backup, migrate, serve, worker
from app.cli.solve import SolveCommand, solve

commands = typer.Typer(
    name="harvest",
    help="Plans the routes of a fleet of combine harvesters.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)
for command in (serve, worker, migrate, backup):
    commands.command()(command)
commands.command(cls=SolveCommand)(solve)
commands.add_typer(key_commands)


def main() -> None:
    commands()
