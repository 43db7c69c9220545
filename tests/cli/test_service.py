"""`harvest migrate`, and what the commands say when they cannot start."""

import socket
from contextlib import ExitStack

import pytest
from alembic.autogenerate import compare_metadata
from alembic.runtime.migration import MigrationContext

from app.settings import Settings
from app.store.database import create_engine
from app.store.migrations import is_own_table
from app.store.tables import metadata
from tests.support.servers import Process, free_port


def refusal(arguments, folder, database_url="sqlite:///harvest.db", **environment):
    with Process(arguments, database_url, folder, environment) as command:
        assert command.process.wait(60) == 1
        assert "Traceback" not in command.log
        return command.log


def test_migrations_that_start_together_give_the_tables_schema(database_url, tmp_path):
    with ExitStack() as stack:
        commands = [stack.enter_context(Process(["migrate"], database_url, tmp_path)) for _ in range(3)]
        for command in commands:
            assert command.process.wait(120) == 0, command.log
    engine = create_engine(Settings(database_url=database_url).database_url)
    with engine.begin() as connection:
        context = MigrationContext.configure(connection, opts={"include_name": is_own_table})
        assert compare_metadata(context, metadata) == []
        connection.exec_driver_sql("UPDATE alembic_version SET version_num = 'future'")
    engine.dispose()
    assert "newer release" in refusal(["migrate"], tmp_path, database_url)


def test_the_open_service_will_not_listen_beyond_loopback(tmp_path):
    assert "HARVEST_AUTH=off" in refusal(["serve", "--host", "0.0.0.0", "--port", "0"], tmp_path)


def test_a_port_that_is_taken(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert "--port" in refusal(["serve", "--port", str(taken.getsockname()[1])], tmp_path)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("HARVEST_AUTH", "maybe"),
        ("HARVEST_SOLVER_THREADS", "0"),
        ("HARVEST_DATABASE_URL", "mysql://farm:secret@127.0.0.1/harvest"),
        ("HARVEST_DATABASE_URL", "postgres://farm:secret@127.0.0.1:port/harvest"),
        ("HARVEST_DATABASE_URL", "sqlite:///:memory:"),
        ("HARVEST_DATABASE_URL", "sqlite:///missing/harvest.db"),
    ],
)
def test_a_bad_setting_is_named(tmp_path, name, value):
    message = refusal(["migrate"], tmp_path, **{name: value})
    assert name in message
    assert "secret" not in message


def test_an_unreachable_database_is_named_without_its_password(tmp_path):
    message = refusal(["migrate"], tmp_path, f"postgres://farm:secret@127.0.0.1:{free_port()}/harvest")
    assert "HARVEST_DATABASE_URL" in message
    assert "secret" not in message
