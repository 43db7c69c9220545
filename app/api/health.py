"""The probes for a load balancer or a container runtime, and the figures for monitoring."""

from typing import Literal

from fastapi import APIRouter, HTTPException
from fastapi.responses import PlainTextResponse
from pydantic import BaseModel

from app.api.backend import UsesBackend
from app.api.openapi import problems
from app.api.problems import RETRY_SOON
from app.store import census, workers

router = APIRouter(tags=["Health"], responses=problems(403))


class Health(BaseModel):
    status: Literal["ok"]


@router.get("/healthz")
async def check_alive() -> Health:
    """The API process answers. The database is not asked."""
    return Health(status="ok")


@router.get("/readyz", responses=problems(503))
async def check_ready(backend: UsesBackend) -> Health:
    """The database answers, and a worker has its solver loaded."""
    if not await backend.query(workers.any_alive):
        detail = (
            "No worker is ready, so jobs are stored and wait. A first start compiles the solver for up to a "
            "minute. If no worker runs, start `harvest worker`."
        )
        raise HTTPException(503, detail, RETRY_SOON)
    return Health(status="ok")


@router.get("/metrics", response_class=PlainTextResponse, responses=problems(503))
async def get_metrics(backend: UsesBackend) -> PlainTextResponse:
    """The whole service's queue, solves, failures and webhooks, in Prometheus's text format."""
    from app.api import metrics

    return PlainTextResponse(metrics.render(await backend.query(census.take)), media_type=metrics.MEDIA_TYPE)
