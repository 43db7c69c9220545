"""A Postgres server in a temporary folder, which a test may crash."""

import os
import shutil
import signal
import subprocess
import tempfile
from contextlib import suppress

import psycopg

from tests.support.servers import free_port, postgres_program, wait_until


class TemporaryPostgres:
    def __init__(self):
        self._port = free_port()
        self.url = f"postgresql://postgres@127.0.0.1:{self._port}/postgres"
        # Postgres refuses to run as root.
        self._user = "postgres" if os.geteuid() == 0 else None
        self._process = None

    def __enter__(self):
        initdb = [postgres_program("initdb"), "--no-sync", "-A", "trust", "-U", "postgres", "-E", "UTF8"]
        self._folder = tempfile.mkdtemp(prefix="harvest-postgres-")
        try:
            if self._user:
                shutil.chown(self._folder, self._user)
            assert self._run([*initdb, "--no-locale", "-D", "data"]).wait() == 0, "initdb failed"
            self.start()
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *error):
        if self._process:
            self.crash()
        shutil.rmtree(self._folder)

    def start(self):
        address = ["-h", "127.0.0.1", "-p", str(self._port), "-k", ""]
        self._process = self._run([postgres_program("postgres"), "-D", "data", *address])
        wait_until(self._answers, "Postgres to start")

    def crash(self):
        """An immediate shutdown writes no checkpoint, so the next start recovers from the log."""
        self._process.send_signal(signal.SIGQUIT)
        self._process.wait()

    def _run(self, command):
        return subprocess.Popen(
            command, cwd=self._folder, user=self._user, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
        )

    def _answers(self):
        assert self._process.poll() is None, "Postgres ended"
        with suppress(psycopg.OperationalError), psycopg.connect(self.url, connect_timeout=3):
            return True
        return False
