"""Fixtures for every test that needs a database, a running service or the public data."""

import os
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis.internal.conjecture import providers

from tests.support.database import migrated_engine
from tests.support.servers import Server, new_database


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_setupnodes():
    """Fills the kernel cache first, as each test process would otherwise compile the same kernels."""
    warm = "from app.jobs.warmup import warm_solver; warm_solver()"
    subprocess.run([sys.executable, "-c", warm], cwd=Path(__file__).parents[1], check=True)


def pytest_collection_modifyitems(config, items):
    """The slowest tests run on their usual database alone, unless HARVEST_TEST_BOTH_DATABASES is 1."""
    if os.environ.get("HARVEST_TEST_BOTH_DATABASES") == "1":
        return
    others = [
        item
        for item in items
        if (usual := item.get_closest_marker("usual_database"))
        and item.callspec.params["database_kind"] not in usual.args
    ]
    config.hook.pytest_deselected(items=others)
    items[:] = [item for item in items if item not in others]


@pytest.fixture(scope="session", autouse=True)
def _same_examples_in_any_order():
    """Hypothesis also draws the constants of every loaded module, so a seed alone does not fix examples."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(providers, "_get_local_constants", providers.Constants)
        yield


@pytest.fixture(scope="session")
def shared_folder():
    folder = Path(__file__).parents[1] / os.environ.get("HARVEST_SHARED", "../shared")
    if not folder.is_dir():
        pytest.skip("the public data is missing; name its folder in HARVEST_SHARED")
    return folder


@pytest.fixture(scope="session", params=["sqlite", "postgres"])
def database_kind(request):
    return request.param


@pytest.fixture
def database_url(database_kind, tmp_path):
    """An empty database of each kind."""
    with new_database(database_kind, tmp_path) as url:
        yield url


@pytest.fixture
def engine(database_url):
    """A migrated, empty database of each kind."""
    with migrated_engine(database_url) as engine:
        yield engine


@pytest.fixture(scope="session")
def sqlite_server(tmp_path_factory):
    """A shared service with one worker, for tests to which the database makes no difference."""
    yield from _serve("sqlite", tmp_path_factory)


@pytest.fixture(scope="session")
def postgres_server(tmp_path_factory):
    yield from _serve("postgres", tmp_path_factory)


@pytest.fixture
def server(database_kind, request):
    """The shared service on each kind of database. Leave no job running on it."""
    return request.getfixturevalue(f"{database_kind}_server")


def _serve(kind, tmp_path_factory):
    folder = tmp_path_factory.mktemp(kind)
    with new_database(kind, folder) as url, Server(url, folder) as running:
        yield running
