"""Logging for the API and the workers: JSON lines or text on standard error, with secrets masked."""

import json
import logging
import re
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import UTC, datetime
from typing import Any, Protocol

request_id: ContextVar[str | None] = ContextVar("request_id", default=None)
job_id: ContextVar[str | None] = ContextVar("job_id", default=None)

_MASK = "***"
# We log no secret on purpose, but a library's error may quote an address or a header.
_SECRET_PATTERNS = re.compile(
    r"(?<=://)[^/\s]*(?=@)|(?P<kept>\b(?:https?://[^\s?]{1,2048}\?|Bearer |hk_|whsec_|password=))[^\s'\"]+"
)
# A shorter password may be an ordinary word, and masking that everywhere would give it away.
_SHORTEST_MASKED = 10
_CONTROL_CHARACTERS = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029]")


class LogSettings(Protocol):
    @property
    def log_format(self) -> str: ...

    @property
    def secrets(self) -> list[str]: ...


@contextmanager
def job_context(schedule_id: str, posting_request_id: str | None) -> Iterator[None]:
    """Lines logged inside carry the schedule's id, and that of the request that posted it."""
    job, request = job_id.set(schedule_id), request_id.set(posting_request_id)
    try:
        yield
    finally:
        job_id.reset(job)
        request_id.reset(request)


class LineFormatter(logging.Formatter):
    """Formats a record as one line. A call adds JSON keys with `extra={"details": {...}}`."""

    def __init__(self, settings: LogSettings, *, as_json: bool) -> None:
        super().__init__()
        self._as_json = as_json
        self._secrets = [secret for secret in settings.secrets if len(secret) >= _SHORTEST_MASKED]

    def format(self, record: logging.LogRecord) -> str:
        message = record.getMessage()
        trace = self.formatException(record.exc_info) if record.exc_info else None
        if not self._as_json:
            one_line = _CONTROL_CHARACTERS.sub(" ", message)
            text = f"{self.formatTime(record, '%H:%M:%S')} {record.levelname} {self._masked(one_line)}"
            return f"{text}\n{self._masked(trace)}" if trace else text
        line: dict[str, Any] = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "logger": record.name,
            "process": record.process,
        }
        details = {"message": message, "request_id": request_id.get(), "job_id": job_id.get(), "trace": trace}
        for name, value in (details | getattr(record, "details", {})).items():
            if value is not None:
                line[name] = self._masked(value) if isinstance(value, str) else value
        return json.dumps(line)

    def _masked(self, text: str) -> str:
        for secret in self._secrets:
            text = text.replace(secret, _MASK)
        return _SECRET_PATTERNS.sub(lambda found: (found["kept"] or "") + _MASK, text)


def configure_logs(settings: LogSettings) -> None:
    as_json = settings.log_format == "json" or (settings.log_format == "auto" and not sys.stderr.isatty())
    handler = logging.StreamHandler()
    handler.setFormatter(LineFormatter(settings, as_json=as_json))
    logging.basicConfig(level=logging.WARNING, handlers=[handler])
    logging.captureWarnings(True)
    logging.getLogger("app").setLevel(logging.INFO)
    queue_logger = logging.getLogger("dbos")
    queue_logger.setLevel(logging.WARNING)
    # Finding a handler there, DBOS adds none of its own.
    queue_logger.handlers, queue_logger.propagate = [logging.NullHandler()], True
    threading.excepthook = _log_thread_exception


def _log_thread_exception(uncaught: threading.ExceptHookArgs) -> None:
    logging.getLogger(__name__).error("Uncaught exception in a thread.", exc_info=uncaught.exc_value)
