"""The route `/evaluations`."""

from fastapi import APIRouter, HTTPException, Request, Response

from app.api.bodies import held_body
from app.api.children import run_in_child
from app.api.openapi import EVALUATION_BODY, problems
from app.api.preparing import evaluate
from app.api.problems import RETRY_SOON
from app.jobs import errands
from app.schemas.evaluation import Evaluation

router = APIRouter(tags=["Evaluations"], responses=problems(400, 408, 413, 422))


@router.post("/evaluations", response_model=Evaluation, openapi_extra=EVALUATION_BODY)
async def evaluate_plan(request: Request) -> Response:
    """Times a plan of your own, and lists the rules that it breaks. Nothing is searched or stored."""
    async with held_body(request) as body:
        answer = await run_in_child(evaluate, body, request.app.state.settings.osrm_url, size=len(body))
    if isinstance(answer, errands.Unavailable):
        raise HTTPException(503, answer.detail, RETRY_SOON)
    return Response(answer, media_type="application/json")
