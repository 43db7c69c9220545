"""Short work that the API hands to a child process, as it may load Numba or hold the interpreter for long.

Bytes and text go in and out. The planner is imported inside each function, so only the child loads it.
"""

from typing import NamedTuple


class Unavailable(NamedTuple):
    """A service that the work needs is failing."""

    detail: str


def evaluate(body: bytes, osrm_url: str | None) -> str | Unavailable:
    from app.planning import PlanningError
    from app.planning.evaluation import evaluate_plan
    from app.schemas.evaluation_parsing import parse_evaluation

    request, plan = parse_evaluation(body, has_roads=osrm_url is not None)
    try:
        return evaluate_plan(request, plan, osrm_url).model_dump_json()
    except PlanningError as error:
        return Unavailable(error.detail)
