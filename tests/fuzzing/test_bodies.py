"""A damaged or extreme body is refused with a message, or it is planned. Nothing else may happen."""

import json
from collections import Counter
from functools import cache

import pytest

from app.planning import PlanningError, plan_harvest
from app.planning.evaluation import evaluate_plan
from app.planning.replanning import Parent, derive_replan
from app.schemas.errors import InvalidInput
from app.schemas.evaluation import Evaluation
from app.schemas.parsing import parse_evaluation, parse_request
from app.schemas.result import Result
from tests.fuzzing import documents
from tests.fuzzing.mutations import cases, check_refusal, damaged_json, no_hang

KINDS = {"planar": documents.planar, "matrix": documents.matrix, "week": documents.week}


def solve(request, previous=None):
    """Plans from the stored text, as a worker does. Reading the result back proves that it has no NaN."""
    try:
        stored = parse_request(request.as_json().encode(), has_roads=False)
    except InvalidInput as refusal:
        pytest.fail(f"an accepted request is refused once it is stored: {refusal}")
    budget = min(stored.options.max_evaluations or 300, 300)
    options = stored.options.model_copy(update={"max_evaluations": budget})
    result = plan_harvest(stored.model_copy(update={"options": options}), threads=1, previous=previous)
    return Result.model_validate_json(result.model_dump_json())


def post_schedule(body, _kind):
    solve(parse_request(body, has_roads=False))


def post_evaluation(body, _kind):
    evaluation = evaluate_plan(*parse_evaluation(body, has_roads=False), None)
    Evaluation.model_validate_json(evaluation.model_dump_json())


def post_replan(body, kind):
    request, handover = derive_replan(parent(kind), body, has_roads=False)
    solve(request, handover.previous)


@cache
def parent(kind):
    request = parse_request(json.dumps(KINDS[kind]()).encode())
    return Parent(request.as_json(), solve(request).model_dump_json(), None)


ROUTES = {
    "schedule": (post_schedule, lambda request: request),
    "evaluation": (post_evaluation, documents.with_plan),
    "replan": (post_replan, documents.replan),
}


def outcome(post, body, kind=None):
    with no_hang(body):
        try:
            post(body, kind)
        except InvalidInput as refusal:
            check_refusal(refusal)
            return "refused"
        except PlanningError:
            return "failed"
        return "planned"


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("route", ROUTES)
def test_damaged(route, kind):
    post, body_for = ROUTES[route]
    valid = body_for(KINDS[kind]())
    assert outcome(post, json.dumps(valid).encode(), kind) == "planned"
    assert Counter(outcome(post, damaged_json(valid, rng), kind) for rng in cases(150))["refused"]


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("route", ROUTES)
def test_extreme(route, kind):
    post, body_for = ROUTES[route]
    outcomes = Counter()
    for rng in cases(20):
        # A few fields are solved exactly, and many are searched.
        request = KINDS[kind](rng.choice((5, 25)) if route == "schedule" else 5)
        outcomes[outcome(post, json.dumps(documents.stretched(body_for(request), rng)).encode(), kind)] += 1
    assert outcomes["planned"]


@pytest.mark.parametrize("algorithm", ["woa", "mwoa-paper"])
def test_extreme_for_the_papers_algorithms(algorithm):
    bodies = (documents.stretched(documents.plain(12, algorithm), rng) for rng in cases(20))
    assert Counter(outcome(post_schedule, json.dumps(body).encode()) for body in bodies)["planned"]


@pytest.mark.parametrize("kind", KINDS)
def test_replanning_an_extreme_parent(kind):
    def post(body, _kind):
        first, changes = json.loads(body)
        request = parse_request(json.dumps(first).encode())
        stored = Parent(request.as_json(), solve(request).model_dump_json(), None)
        derived, handover = derive_replan(stored, json.dumps(changes).encode(), has_roads=False)
        solve(derived, handover.previous)

    outcomes = Counter()
    for rng in cases(15):
        changes = {"at_s": rng.choice((0, 9000, 1e9)), "harvesters_out": [{"harvester": rng.choice("ab")}]}
        outcomes[outcome(post, json.dumps([documents.stretched(KINDS[kind](), rng), changes]).encode())] += 1
    assert outcomes["planned"]
