"""The work on a body's bytes, in functions that a child process can run."""

import hashlib
import json
from contextlib import suppress

from app.api.skimming import skim
from app.jobs import errands
from app.jobs.callbacks import callback_fault
from app.schemas.errors import ErrorDetail, InvalidInput
from app.schemas.parsing import parse_request
from app.schemas.request import ScheduleRequest
from app.settings import Settings
from app.store.schedules import NewSchedule, StoredParent


def prepare_request(body: bytes, settings: Settings) -> NewSchedule:
    skim(body)
    request = parse_request(body, has_roads=settings.osrm_url is not None)
    if request.callback_url is not None and (fault := callback_fault(request.callback_url, settings)):
        raise InvalidInput([ErrorDetail(pointer="#/callback_url", detail=fault)])
    return _new_schedule(request)


def prepare_replan(body: bytes, parent: StoredParent, settings: Settings) -> NewSchedule:
    """Loads the planner, and Numba with it, so only a child may run it."""
    from app.planning.replanning import Parent, derive_replan

    skim(body)
    request, handover = derive_replan(
        Parent(parent.request_json, parent.result_json, parent.handover_json),
        body,
        has_roads=settings.osrm_url is not None,
    )
    # A host that the operator has since struck off must not stand in the way of a replan.
    if parent.callback_url is not None and not callback_fault(parent.callback_url, settings):
        request = request.model_copy(update={"callback_url": parent.callback_url})
    return _new_schedule(request, parent.id, handover.model_dump_json())


def evaluate(body: bytes, osrm_url: str | None) -> str | errands.Unavailable:
    skim(body)
    return errands.evaluate(body, osrm_url)


def fingerprint(body: bytes, parent_id: str | None) -> str:
    """Equal for bodies that differ only in spacing, encoding or the order of keys. Hashes are stored."""
    with suppress(InvalidInput, ValueError, RecursionError):
        skim(body)
        body = json.dumps(json.loads(body), sort_keys=True, separators=(",", ":")).encode()
    digest = hashlib.sha256(f"{parent_id or ''}\n".encode())
    digest.update(body)
    return digest.hexdigest()


def _new_schedule(
    request: ScheduleRequest, parent_id: str | None = None, handover_json: str | None = None
) -> NewSchedule:
    return NewSchedule(
        request.name, request.as_json(), parent_id, handover_json, request.expected_s, request.callback_url
    )
