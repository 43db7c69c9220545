"""Loading makes many objects and little garbage, so looking for it would take a fifth of a start."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def few_collections() -> Iterator[None]:
    """Not none at all, as compiling does leave garbage."""
    usual = gc.get_threshold()
    gc.set_threshold(500_000, 1, 1)
    try:
        yield
    finally:
        # What was loaded stays for good, so no later collection need stall a request or a job to walk it.
        gc.freeze()
        gc.set_threshold(*usual)
