"""Ctrl-C in `harvest solve`: the first asks for the best plan so far, and the second gives up."""

import os
import signal
from collections.abc import Iterator
from contextlib import contextmanager, suppress

EXIT_CODE = 130
GAVE_UP = "Stopped with no plan."

_NOTICE = "Stopping as soon as there is a plan to keep. Press Ctrl-C again to give up."
_STANDARD_ERROR = 2


class Interruption:
    def __init__(self) -> None:
        self._is_set = False
        self._is_abrupt = False

    def is_set(self) -> bool:
        return self._is_set

    @contextmanager
    def listening(self) -> Iterator[None]:
        usual = signal.signal(signal.SIGINT, self._note)
        try:
            yield
        finally:
            signal.signal(signal.SIGINT, usual)

    @contextmanager
    def abrupt(self) -> Iterator[None]:
        """For code that would swallow a `KeyboardInterrupt`, as the compiler's callbacks do."""
        self._is_abrupt = True
        try:
            yield
        finally:
            self._is_abrupt = False

    def _note(self, *_: object) -> None:
        if not self._is_set:
            self._is_set = True
            _say_at_once(_NOTICE)
        elif self._is_abrupt:
            _say_at_once(GAVE_UP)
            os._exit(EXIT_CODE)
        else:
            raise KeyboardInterrupt


def _say_at_once(message: str) -> None:
    """Past Python's streams and the progress bar, as the signal may have come in the middle of either."""
    clear_line = "\r\x1b[K" if os.isatty(_STANDARD_ERROR) else ""
    with suppress(OSError):
        os.write(_STANDARD_ERROR, f"{clear_line}{message}\n".encode())
