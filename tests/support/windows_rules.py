"""Run at the start of a Linux process, this imposes the rules of Windows that the service must live with.

It is a model of those rules, written from Python's documentation, and no test on Windows. SIGUSR1 stands for
Ctrl-Break.
"""

import errno
import os
import signal
import subprocess
import sys
from contextlib import suppress
from importlib.machinery import PathFinder
from pathlib import Path

_kill, _open, _SIGKILL = os.kill, os.open, signal.SIGKILL


def _refuse(path):
    raise PermissionError(errno.EACCES, "Access is denied", str(path))


def _only_if_closed(operation):
    def checked(*paths, **options):
        wanted = {os.path.realpath(path) for path in paths}
        for descriptor in Path("/proc/self/fd").iterdir():
            path = None
            with suppress(OSError):
                path = os.readlink(descriptor)
            if path in wanted:
                _refuse(path)
        return operation(*paths, **options)

    return checked


def _open_no_folder(path, flags, *arguments, **options):
    # shutil and tempfile open folders only where they have found that to work.
    if os.path.isdir(path) and sys._getframe(1).f_globals["__name__"] not in ("shutil", "tempfile"):
        _refuse(path)
    return _open(path, flags, *arguments, **options)


class _WindowsSys:
    platform = "win32"

    def __getattr__(self, name):
        return getattr(sys, name)


os.replace, os.rename, os.unlink = map(_only_if_closed, (os.replace, os.rename, os.unlink))
os.open = _open_no_folder
os.kill = lambda pid, _signal: _kill(pid, _SIGKILL)
signal.SIGBREAK = signal.SIGUSR1
subprocess.CREATE_NEW_PROCESS_GROUP = 0
del os.nice, os.killpg, os.sched_getaffinity


class _PlatformSetter:
    """Shows the service's own modules the platform "win32". Libraries must go on seeing the real one."""

    def find_spec(self, name, path, target=None):
        if not name.startswith("app.") or (spec := PathFinder.find_spec(name, path)) is None:
            return None
        execute = spec.loader.exec_module

        def execute_for_windows(module):
            execute(module)
            if getattr(module, "sys", None) is sys:
                module.sys = _WindowsSys()

        spec.loader.exec_module = execute_for_windows
        return spec


sys.meta_path.insert(0, _PlatformSetter())
