"""A webhook receiver on loopback. A call's path chooses how it answers."""

import base64
import threading
import time
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import NamedTuple

from tests.support.servers import wait_until

SECRET = "whsec_" + base64.b64encode(b"the dispatch system's secret").decode()


class Received(NamedTuple):
    path: str
    headers: dict
    body: bytes


class Receiver(ThreadingHTTPServer):
    request_queue_size = 128

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.host = f"127.0.0.1:{self.server_port}"
        self.url = f"http://{self.host}"
        self.calls = []
        self.is_down = False
        self.redirect_to = None
        self.retry_after = None
        self.closing = threading.Event()
        threading.Thread(target=self.serve_forever, args=(0.02,), daemon=True).start()

    def __exit__(self, *error):
        self.closing.set()
        self.shutdown()
        self.server_close()

    def calls_for(self, schedule_id):
        return [call for call in self.calls if schedule_id in call.headers["webhook-id"]]

    def wait_for(self, schedule_id, count=1):
        wait_until(lambda: len(self.calls_for(schedule_id)) >= count, f"call {count}")
        return self.calls_for(schedule_id)


class _Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        receiver, is_down = self.server, self.server.is_down
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        receiver.calls.append(Received(self.path, {k.lower(): v for k, v in self.headers.items()}, body))
        if self.path == "/dripping":
            return self._write_forever(b"HTTP/1.1 200 OK\r\nX-Slow: ", b"x")
        if self.path == "/endless":
            return self._write_forever(
                b"HTTP/1.1 200 OK\r\nContent-Length: 999999999999\r\n\r\n", b"x" * 1000
            )
        self.send_response(500 if is_down else {"/moved": 307, "/gone": 410}.get(self.path, 204))
        self.send_header("Location", receiver.redirect_to or "/")
        if receiver.retry_after:
            self.send_header("Retry-After", receiver.retry_after)
        return self.end_headers()

    do_GET = do_POST  # noqa: N815

    def _write_forever(self, head, more):
        with suppress(OSError):
            self.wfile.write(head)
            while not self.server.closing.is_set():
                self.wfile.write(more)
                time.sleep(0.05)

    def log_message(self, *_):
        pass
