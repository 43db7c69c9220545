"""Serves the application on a socket that is already bound."""

import logging
import socket

import sqlalchemy as sa
import uvicorn

from app.api.application import create_app
from app.api.request_log import RequestLog
from app.settings import Settings

logger = logging.getLogger(__name__)


def run_api(settings: Settings, engine: sa.Engine, listener: socket.socket) -> None:
    application = create_app(settings, engine, is_closing=lambda: server.should_exit)
    config = uvicorn.Config(
        RequestLog(application),
        log_config=None,
        access_log=False,
        server_header=False,
        ws="none",
        timeout_graceful_shutdown=5,
    )
    server: uvicorn.Server = uvicorn.Server(config)
    host, port = listener.getsockname()[:2]
    url = f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"
    logger.info("Listening on %s, with the API reference at %s/docs", url, url)
    server.run([listener])
