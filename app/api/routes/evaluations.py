"""The route `/evaluations`."""

from fastapi import APIRouter, HTTPException, Request, Response

from app.api.errors import RETRY_SOON
from app.api.limits import read_body
from app.api.offload import run_in_child
from app.api.openapi import EVALUATION_BODY, error_responses
from app.api.tasks import Unavailable, evaluate
from app.schemas.evaluation import Evaluation

router = APIRouter(tags=["Evaluations"], responses=error_responses(400, 408, 413, 422))


@router.post("/evaluations", response_model=Evaluation, openapi_extra=EVALUATION_BODY)
async def evaluate_plan(request: Request) -> Response:
    """Times a plan of your own, and lists the rules that it breaks. Nothing is searched or stored."""
    async with read_body(request) as body:
        answer = await run_in_child(evaluate, body, request.app.state.settings.osrm_url, size=len(body))
    if isinstance(answer, Unavailable):
        raise HTTPException(503, answer.detail, RETRY_SOON)
    return Response(answer, media_type="application/json")
