"""Concurrent callers share a query."""

import asyncio

from app.api.database import QueryCoalescer


def test_calls_made_during_a_query_share_the_next_one():
    async def scenario():
        coalescer, begun, may_end = QueryCoalescer(), [], asyncio.Event()

        async def query(_items):
            begun.append(number := len(begun))
            await may_end.wait()
            return number

        first = asyncio.create_task(coalescer.share("plan", query))
        while not begun:
            await asyncio.sleep(0)
        leaver, *later = (asyncio.create_task(coalescer.share("plan", query)) for _ in range(4))
        await asyncio.sleep(0)
        leaver.cancel()
        may_end.set()
        return await asyncio.gather(first, *later)

    assert asyncio.run(scenario()) == [0, 1, 1, 1]


def test_a_failure_reaches_neither_other_keys_nor_later_calls():
    async def fail(_items):
        raise OSError

    async def succeed(_items):
        return "plan"

    async def scenario():
        coalescer = QueryCoalescer()
        asked = (
            coalescer.share("one", fail),
            coalescer.share("one", succeed),
            coalescer.share("other", succeed),
        )
        return [*await asyncio.gather(*asked, return_exceptions=True), await coalescer.share("one", succeed)]

    assert [type(answer) for answer in asyncio.run(scenario())] == [OSError, OSError, str, str]


def test_one_query_gets_every_item_and_begins_at_the_earliest_delay():
    async def query(items):
        return items

    async def scenario():
        coalescer = QueryCoalescer()
        slow = asyncio.create_task(coalescer.share("poll", query, "a", delay_s=3600))
        await asyncio.sleep(0.01)
        assert not slow.done()
        return await asyncio.wait_for(asyncio.gather(slow, coalescer.share("poll", query, "b")), 60)

    assert asyncio.run(scenario()) == [{"a", "b"}, {"a", "b"}]


def test_a_query_that_hangs_does_not_hold_up_the_next():
    async def scenario():
        coalescer, begun = QueryCoalescer(), asyncio.Event()

        async def hang(_items):
            begun.set()
            await asyncio.Event().wait()

        hanging = asyncio.create_task(coalescer.share("poll", hang))
        await begun.wait()
        answer = await asyncio.wait_for(coalescer.share("poll", lambda _: asyncio.sleep(0, "fresh")), 60)
        return answer, hanging.done()

    assert asyncio.run(scenario()) == ("fresh", False)
