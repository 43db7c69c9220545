"""The functions that `offload` runs: parsing a request, deriving a replan, evaluating a plan, exporting one.

Each imports its heavy packages itself. So the API never loads the planner, which brings Numba, and a child
loads only what its task needs.
"""

import hashlib
import json
from contextlib import suppress
from typing import TYPE_CHECKING, NamedTuple

from app.api.limits import check_list_sizes
from app.formats.exporters import Suffix
from app.formats.exporters.plan_tables import PlanTables
from app.schemas.errors import ErrorDetail, InvalidInput
from app.schemas.parsing import parse_request
from app.schemas.request import ScheduleRequest
from app.schemas.result import Result

if TYPE_CHECKING:
    from app.settings import Settings
    from app.store.schedules import NewSchedule, StoredParent


class Unavailable(NamedTuple):
    """The result of a task that needs a service, such as OSRM, which is failing."""

    detail: str


def prepare_request(body: bytes, settings: "Settings") -> "NewSchedule":
    from app.jobs.webhooks import callback_url_error

    check_list_sizes(body)
    request = parse_request(body, has_roads=settings.osrm_url is not None)
    if request.callback_url is not None and (reason := callback_url_error(request.callback_url, settings)):
        raise InvalidInput([ErrorDetail(pointer="#/callback_url", detail=reason)])
    return _new_schedule(request)


def prepare_replan(body: bytes, parent: "StoredParent", settings: "Settings") -> "NewSchedule":
    """Loads the planner, and Numba with it, so only a child may run it."""
    from app.jobs.webhooks import callback_url_error
    from app.planning.replanning import Parent, derive_replan

    check_list_sizes(body)
    request, handover = derive_replan(
        Parent(parent.request_json, parent.result_json, parent.handover_json),
        body,
        has_roads=settings.osrm_url is not None,
    )
    # If the operator no longer allows the parent's webhook host, the replan goes ahead without a webhook.
    if parent.callback_url is not None and not callback_url_error(parent.callback_url, settings):
        request = request.model_copy(update={"callback_url": parent.callback_url})
    return _new_schedule(request, parent.id, handover.model_dump_json())


def evaluate(body: bytes, osrm_url: str | None) -> str | Unavailable:
    """Returns the evaluation as JSON. Loads the planner, so only a child may run it."""
    from app.planning import PlanningError
    from app.planning.evaluation import evaluate_plan
    from app.schemas.parsing import parse_evaluation

    check_list_sizes(body)
    request, plan = parse_evaluation(body, has_roads=osrm_url is not None)
    try:
        return evaluate_plan(request, plan, osrm_url).model_dump_json()
    except PlanningError as error:
        return Unavailable(error.detail)


def hash_request(body: bytes, parent_id: str | None) -> str:
    """A hash that ignores spacing, encoding and the order of keys. It is stored, so it must not change."""
    with suppress(InvalidInput, ValueError, RecursionError):
        check_list_sizes(body)
        body = json.dumps(json.loads(body), sort_keys=True, separators=(",", ":")).encode()
    digest = hashlib.sha256(f"{parent_id or ''}\n".encode())
    digest.update(body)
    return digest.hexdigest()


def _new_schedule(
    request: ScheduleRequest, parent_id: str | None = None, handover_json: str | None = None
) -> "NewSchedule":
    from app.store.schedules import NewSchedule

    return NewSchedule(
        request.name, request.as_json(), parent_id, handover_json, request.expected_s, request.callback_url
    )


def export_stored(suffix: Suffix, request_json: str, result_json: str) -> bytes:
    request = ScheduleRequest.model_validate_json(request_json)
    return export(suffix, request, Result.model_validate_json(result_json))


def export(suffix: Suffix, request: ScheduleRequest, result: Result) -> bytes:
    """Returns the plan as a file. Measuring boundaries loads Numba."""
    tables = _plan_tables(request, result)
    match suffix:
        case "csv":
            from app.formats.exporters.csv import write_csv

            return write_csv(tables)
        case "xlsx":
            from app.formats.exporters.xlsx import write_xlsx

            return write_xlsx(tables)
        case "geojson":
            from app.formats.exporters.geojson import write_geojson

            return write_geojson(tables)


def _plan_tables(request: ScheduleRequest, result: Result) -> PlanTables:
    from app.planning.field_geometry import measure_fields, values_of

    geometry = measure_fields(request.fields, values_of(request.harvesters, "header_width_m"))
    ids = [field.id for field in request.fields]
    gates = dict(zip(ids, map(tuple, geometry.gates.tolist()), strict=True))
    return PlanTables(request, result, gates, dict(zip(ids, geometry.area_ha.tolist(), strict=True)))
