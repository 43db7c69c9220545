"""Starting and stopping processes.

A child is a module run by this interpreter, with a pipe from its parent as standard input. Closing the pipe
asks the child to stop. That needs no signal, which on Windows would be a hard kill, and it also happens when
the parent dies. Small children import this module, so it uses only the standard library.
"""

import gc
import os
import pickle
import signal
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from typing import Any, BinaryIO, cast

# Ctrl-Break, which only Windows has. Unlike Ctrl-C, it reaches every process of the console.
_BREAK_SIGNALS = [signal.SIGBREAK] if hasattr(signal, "SIGBREAK") else []


class ChildDiedError(Exception):
    """The child ended before it answered."""


class Child(subprocess.Popen[bytes]):
    """Runs `python -m module arguments`. Leaving its `with` block kills it if it still runs.

    `environment` replaces the parent's. `stdout` and `stderr` are as for `subprocess.Popen`.
    """

    def __init__(
        self,
        module: str,
        *arguments: str,
        environment: Mapping[str, str] | None = None,
        folder: str | None = None,
        stdout: int | None = None,
        stderr: int | None = None,
    ) -> None:
        # In its own process group a child misses the terminal's Ctrl-C and Ctrl-Z, so its parent decides.
        own_group: dict[str, Any]
        if sys.platform == "win32":
            own_group = {"creationflags": subprocess.CREATE_NEW_PROCESS_GROUP}
        else:
            own_group = {"process_group": 0}
        # With -P and the parent's path, a folder named `app` in the working directory cannot shadow ours.
        path = os.pathsep.join(map(os.path.abspath, sys.path))
        super().__init__(
            [sys.executable, "-P", "-m", module, *arguments],
            env={**(os.environ if environment is None else environment), "PYTHONPATH": path},
            cwd=folder,
            stdin=subprocess.PIPE,
            stdout=stdout,
            stderr=stderr,
            **own_group,
        )
        self._pipe = cast(BinaryIO, self.stdin)

    def __exit__(self, *_error: object) -> None:
        self.close()

    def notify(self) -> None:
        """Sets the event that `stop_with_parent` returned in the child."""
        with suppress(OSError):
            self._pipe.write(b"\n")
            self._pipe.flush()

    def stop(self, timeout_s: float) -> None:
        """Asks the child to stop by closing its pipe, and kills it if it has not after `timeout_s`."""
        with suppress(OSError):
            self._pipe.close()
        with suppress(subprocess.TimeoutExpired):
            self.wait(timeout_s)
        self.close()

    def close(self) -> None:
        """Kills the child if it still runs, and closes its pipes."""
        self.kill()
        self.wait()
        for stream in filter(None, (self.stdin, self.stdout, self.stderr)):
            with suppress(OSError):
                stream.close()


class FunctionChild(Child):
    """A child that runs functions for its parent, one at a time. Arguments and results are pickled."""

    def __init__(self) -> None:
        super().__init__("app.processes", stdout=subprocess.PIPE)

    def call(self, function: Callable[..., object], *arguments: object) -> tuple[Any, Exception | None]:
        """Returns the function's result and None, or None and the exception that it raised."""
        try:
            pickle.dump((function, arguments), self._pipe, pickle.HIGHEST_PROTOCOL)
            self._pipe.flush()
            result, error = pickle.load(cast(BinaryIO, self.stdout))
        except (OSError, EOFError, pickle.UnpicklingError) as broken:
            raise ChildDiedError from broken
        return result, error


def run_child(
    module: str,
    *arguments: str,
    data: bytes,
    timeout_s: float,
    environment: Mapping[str, str] | None = None,
    folder: str | None = None,
) -> subprocess.CompletedProcess[bytes]:
    """Runs a child to its end with `data` as its input, and captures its output.

    After `timeout_s` it kills the child and raises `subprocess.TimeoutExpired`.
    """
    pipe = subprocess.PIPE
    with Child(module, *arguments, environment=environment, folder=folder, stdout=pipe, stderr=pipe) as child:
        stdout, stderr = child.communicate(data, timeout_s)
    return subprocess.CompletedProcess(child.args, child.returncode, stdout, stderr)


def interrupt_on_stop() -> None:
    """Makes every signal that asks for a stop raise `KeyboardInterrupt`, as Ctrl-C does."""
    for number in (signal.SIGTERM, *_BREAK_SIGNALS):
        signal.signal(number, signal.default_int_handler)


def ignore_stop_signals() -> None:
    """For a process that is stopping already."""
    for number in (signal.SIGINT, signal.SIGTERM, *_BREAK_SIGNALS):
        signal.signal(number, signal.SIG_IGN)


def stop_with_parent() -> threading.Event:
    """Call first in a child: it gets SIGTERM when its pipe closes. `Child.notify` sets the returned event."""
    pipe, notified = _detach(0), threading.Event()
    if signal.getsignal(signal.SIGTERM) is signal.SIG_IGN:  # Inherited from a parent that is shutting down.
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
    for number in _BREAK_SIGNALS:
        signal.signal(number, signal.SIG_IGN)  # The parent gets it too, and then closes the pipe.

    def listen() -> None:
        while os.read(pipe, 1):
            notified.set()
        if sys.platform == "win32":
            signal.raise_signal(signal.SIGTERM)  # Unlike os.kill there, this runs the handler.
        else:
            os.kill(os.getpid(), signal.SIGTERM)

    threading.Thread(target=listen, daemon=True).start()
    return notified


@contextmanager
def reduced_gc() -> Iterator[None]:
    """Makes garbage collection rare during a process's imports, which shortens start-up by a fifth."""
    usual = gc.get_threshold()
    gc.set_threshold(500_000, 1, 1)  # Not off altogether, as compiling does leave garbage.
    try:
        yield
    finally:
        # What was loaded stays for good, so later collections need not stall a request or a job to walk it.
        gc.freeze()
        gc.set_threshold(*usual)


def _detach(standard_stream: int) -> int:
    """Moves a standard stream to a new descriptor, which it returns, out of the reach of libraries.

    On Windows, loading OpenBLAS hangs while another thread reads standard input.
    """
    moved, null = os.dup(standard_stream), os.open(os.devnull, os.O_RDWR)
    os.dup2(null, standard_stream)
    os.close(null)
    return moved


def _serve_calls() -> None:
    """The child's side of `FunctionChild`."""
    with suppress(EOFError, OSError), open(_detach(0), "rb") as calls, open(_detach(1), "wb") as answers:
        _detach(2)  # A library's warning would break the parent's log of JSON lines.
        while True:
            answers.write(_answer(*pickle.load(calls)))
            answers.flush()


def _answer(function: Callable[..., object], arguments: tuple[object, ...]) -> bytes:
    try:
        return pickle.dumps((function(*arguments), None), pickle.HIGHEST_PROTOCOL)
    except Exception as error:
        return pickle.dumps((None, error), pickle.HIGHEST_PROTOCOL)


if __name__ == "__main__":
    _serve_calls()
