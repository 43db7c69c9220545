"""Replanning as the service does it, with every plan passed by the referee."""

import json
from typing import NamedTuple

from app.planning.replanning import Handover, Parent, derive_replan
from tests.planning.support import solved


class Planned(NamedTuple):
    request: dict
    result: dict
    handover_json: str | None = None


def first_plan(request):
    return Planned(request, solved(request))


def replanned(parent, **body):
    stored = Parent(json.dumps(parent.request), json.dumps(parent.result), parent.handover_json)
    request, handover = derive_replan(stored, json.dumps(body).encode())
    document, handover_json = json.loads(request.as_json()), handover.model_dump_json()
    result = solved(document, previous=Handover.model_validate_json(handover_json).previous)
    return Planned(document, result, handover_json)


def stops_of(planned):
    return {
        route["harvester"]: [(stop["field"], round(stop["share"], 9)) for stop in route["stops"]]
        for route in planned.result["routes"]
    }
