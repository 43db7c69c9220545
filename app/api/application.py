"""Puts the routes, the guards and the error handlers together."""

from collections.abc import Callable
from importlib.metadata import version

import sqlalchemy as sa
from fastapi import FastAPI
from fastapi_offline import FastAPIOffline

from app.api import evaluations, events, exports, health, imports, schedules
from app.api.backend import Backend
from app.api.gate import Gate
from app.api.openapi import complete_openapi
from app.api.problems import handle_errors
from app.api.watching import Lookout
from app.jobs.queue import Producer
from app.settings import Settings
from app.web.serving import page_routes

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
    application.state.backend = Backend(engine, Producer(engine), is_closing)
    application.state.lookout = Lookout(application.state.backend)
    application.include_router(schedules.router)
    application.include_router(events.router)
    application.include_router(exports.router)
    application.include_router(evaluations.router)
    application.include_router(imports.router)
    application.include_router(health.router)
    application.router.routes.extend(page_routes(settings))
    handle_errors(application)
    complete_openapi(application)
    application.add_middleware(Gate)
    return application
