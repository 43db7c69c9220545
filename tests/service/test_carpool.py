import asyncio

from app.api.carpool import Carpool


def test_those_who_ask_during_a_query_share_the_next_one():
    async def story():
        pool, begun, may_end = Carpool(), [], asyncio.Event()

        async def query():
            begun.append(number := len(begun))
            await may_end.wait()
            return number

        first = asyncio.create_task(pool.ask("plan", query))
        while not begun:
            await asyncio.sleep(0)
        leaver, *later = (asyncio.create_task(pool.ask("plan", query)) for _ in range(4))
        await asyncio.sleep(0)
        leaver.cancel()
        may_end.set()
        return await asyncio.gather(first, *later)

    assert asyncio.run(story()) == [0, 1, 1, 1]


def test_other_questions_and_later_ones_get_no_share_of_a_failure():
    async def fail():
        raise OSError

    async def succeed():
        return "plan"

    async def story():
        pool = Carpool()
        asked = pool.ask("one", fail), pool.ask("one", succeed), pool.ask("other", succeed)
        return [*await asyncio.gather(*asked, return_exceptions=True), await pool.ask("one", succeed)]

    assert [type(answer) for answer in asyncio.run(story())] == [OSError, OSError, str, str]
