"""Builds the FastAPI application from its routes, middleware and error handlers, and serves it."""

import logging
import socket
from collections.abc import Callable
from importlib.metadata import version

import sqlalchemy as sa
import uvicorn
from fastapi import FastAPI
from fastapi_offline import FastAPIOffline

from app.api.auth import AuthMiddleware
from app.api.database import Database
from app.api.errors import handle_errors
from app.api.openapi import complete_openapi
from app.api.progress import ProgressPoller
from app.api.request_log import RequestLogMiddleware
from app.api.routes import evaluations, exports, imports, monitoring, schedules
from app.jobs.queue import Producer
from app.settings import Settings
from app.web.page import page_routes

logger = logging.getLogger(__name__)

_DESCRIPTION = (
    "Post a depot, fields and harvesters, and get each harvester's route and completion time. "
    "To see it work, open `POST /schedules` and press **Execute**. "
    "Once the service has keys, enter yours under **Authorize**."
)


def create_app(settings: Settings, engine: sa.Engine, is_closing: Callable[[], bool]) -> FastAPI:
    application = FastAPIOffline(
        title="Harvest scheduler",
        version=version("harvest-scheduler"),
        description=_DESCRIPTION,
        redoc_url=None,
        static_url="/docs/static",
        # The page's validator badge would send our address to a public server.
        swagger_ui_parameters={"tryItOutEnabled": True, "validatorUrl": None},
        generate_unique_id_function=lambda route: route.name,
    )
    application.state.settings = settings
    application.state.database = Database(engine)
    application.state.producer = Producer(engine)
    application.state.poller = ProgressPoller(application.state.database, is_closing)
    for resource in (schedules, exports, evaluations, imports, monitoring):
        application.include_router(resource.router)
    application.router.routes.extend(page_routes(settings))
    handle_errors(application)
    complete_openapi(application)
    application.add_middleware(AuthMiddleware)
    return application


def run_api(settings: Settings, engine: sa.Engine, listener: socket.socket) -> None:
    """Serves on a socket that is already bound, until a signal arrives."""
    application = create_app(settings, engine, is_closing=lambda: server.should_exit)
    config = uvicorn.Config(
        RequestLogMiddleware(application),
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
