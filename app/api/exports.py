"""The routes that give a plan as a file."""

import re
import unicodedata
from urllib.parse import quote

import sqlalchemy as sa
from fastapi import APIRouter, HTTPException, Response

from app.api.callers import Target, UsesTarget
from app.api.children import run_in_child
from app.api.exporting import export_stored
from app.api.openapi import file_responses
from app.formats.exports import MEDIA_TYPES, Suffix
from app.store import schedules
from app.store.schedules import StoredSchedule

router = APIRouter(prefix="/schedules", tags=["Exports"], default_response_class=Response)

# At four bytes each, these still fit a file system's 255.
_LONGEST_STEM = 56
# A result's size understates the work, as a workbook is slow to write. A large one must count as heavy.
_RESULT_WEIGHT = 8


@router.get("/{id}/routes.csv", responses=file_responses(MEDIA_TYPES["csv"]))
async def export_csv(target: UsesTarget) -> Response:
    """One row for each stop, in UTF-8 with a byte-order mark. While the job runs, of the best plan so far."""
    return await _export(target, "csv")


@router.get("/{id}/routes.xlsx", responses=file_responses(MEDIA_TYPES["xlsx"]))
async def export_xlsx(target: UsesTarget) -> Response:
    """A workbook with a sheet each for the stops, the harvesters and the fields that are left out."""
    return await _export(target, "xlsx")


@router.get("/{id}/routes.geojson", responses=file_responses(MEDIA_TYPES["geojson"], {"type": "object"}))
async def export_geojson(target: UsesTarget) -> Response:
    """A point for each stop, and a line for each harvester that moves."""
    return await _export(target, "geojson")


async def _export(target: Target, suffix: Suffix) -> Response:
    schedule, request_json = await target.read(_read_with_request)
    state, result_json = schedule.state, schedule.result_json
    if result_json is None and state.status.is_finished:
        raise HTTPException(
            409, f"This schedule ended as {state.status} with no plan. Post its request again."
        )
    if result_json is None:
        detail = f"This schedule is {state.status} and has no plan yet. Try again once it has a result."
        raise HTTPException(409, detail)
    size = len(request_json) + _RESULT_WEIGHT * len(result_json)
    content = await run_in_child(export_stored, suffix, request_json, result_json, size=size)
    headers = {
        "Content-Disposition": attachment(state.name, state.id, suffix),
        "X-Content-Type-Options": "nosniff",
    }
    return Response(content, headers=headers, media_type=MEDIA_TYPES[suffix])


def _read_with_request(connection: sa.Connection, schedule_id: str) -> tuple[StoredSchedule, str] | None:
    schedule = schedules.read(connection, schedule_id)
    request_json = schedules.read_request(connection, schedule_id)
    return (schedule, request_json) if schedule and request_json else None


def attachment(name: str | None, schedule_id: str, suffix: Suffix) -> str:
    """By RFC 6266, with a name in ASCII for the clients that read no other."""
    fallback = f"schedule-{schedule_id[:8]}"
    stem = _stem(unicodedata.normalize("NFC", name or ""))
    ascii_stem = _stem(unicodedata.normalize("NFKD", stem).encode("ascii", "ignore").decode())
    header = f'attachment; filename="{ascii_stem or fallback}-routes.{suffix}"'
    return header if stem.isascii() else f"{header}; filename*=UTF-8''{quote(stem)}-routes.{suffix}"


def _stem(name: str) -> str:
    """Only letters, their marks and digits, with a hyphen for whatever lay between."""
    kept = "".join(one if unicodedata.category(one)[0] in "LMN" else "-" for one in name)
    return re.sub("-+", "-", kept).lstrip("-")[:_LONGEST_STEM].rstrip("-")
