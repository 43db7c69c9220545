"""The API's pool of child processes."""

import os
import time

import anyio
import pytest
from fastapi import HTTPException

from app.api import offload
from tests.support.servers import is_running


@pytest.fixture(autouse=True)
def empty_pool():
    yield
    while offload._idle_since:
        offload._idle_since.popitem()[0].close()


async def run(task, *arguments):
    return await offload.run_in_child(task, *arguments, size=0)


def test_a_child_is_reused_after_an_error_and_replaced_after_its_death():
    async def scenario():
        first = await run(os.getpid)
        with pytest.raises(ValueError, match="invalid literal"):
            await run(int, "x")
        assert await run(os.getpid) == first != os.getpid()
        with pytest.raises(HTTPException, match="503"):
            await run(os._exit, 1)
        assert await run(os.getpid) != first

    anyio.run(scenario)


def test_a_cancelled_task_ends_its_child():
    async def scenario():
        pid = await run(os.getpid)
        assert is_running(pid)
        with anyio.move_on_after(0.1):
            await run(time.sleep, 600)
        assert not is_running(pid)

    anyio.run(scenario)


def test_two_children_at_most_and_a_spare_one_ends_when_long_idle(monkeypatch):
    async def scenario():
        async with anyio.create_task_group() as group:
            for _ in range(4):
                group.start_soon(run, os.getpid)
        pids = [child.pid for child in offload._idle_since]
        assert len(pids) == 2
        monkeypatch.setattr(offload, "_LONGEST_IDLE_S", -1)
        assert [await run(os.getpid)] == list(filter(is_running, pids))

    anyio.run(scenario)
