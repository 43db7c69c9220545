"""The routes that return a schedule's plan as a CSV, XLSX or GeoJSON file."""

import re
import unicodedata
from urllib.parse import quote

import sqlalchemy as sa
from fastapi import APIRouter, HTTPException, Response

from app.api.auth import ScheduleAccess, UsesSchedule
from app.api.offload import run_in_child
from app.api.openapi import file_responses
from app.api.tasks import export_stored
from app.formats.exporters import MEDIA_TYPES, Suffix
from app.store import schedules
from app.store.schedules import StoredSchedule

router = APIRouter(prefix="/schedules", tags=["Exports"], default_response_class=Response)

# In characters. At four bytes each, a name still fits a file system's limit of 255.
_LONGEST_STEM = 56
# A result's size understates the work, as a workbook is slow to write. A large one must count as heavy.
_RESULT_WEIGHT = 8


@router.get("/{id}/routes.csv", responses=file_responses(MEDIA_TYPES["csv"]))
async def export_csv(target: UsesSchedule) -> Response:
    """One row for each stop, in UTF-8 with a byte-order mark. While the job runs, of the best plan so far."""
    return await _export(target, "csv")


@router.get("/{id}/routes.xlsx", responses=file_responses(MEDIA_TYPES["xlsx"]))
async def export_xlsx(target: UsesSchedule) -> Response:
    """A workbook with a sheet each for the stops, the harvesters and the fields that are left out."""
    return await _export(target, "xlsx")


@router.get("/{id}/routes.geojson", responses=file_responses(MEDIA_TYPES["geojson"], {"type": "object"}))
async def export_geojson(target: UsesSchedule) -> Response:
    """A point for each stop, and a line for each harvester that moves."""
    return await _export(target, "geojson")


async def _export(target: ScheduleAccess, suffix: Suffix) -> Response:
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
    """The `Content-Disposition` header (RFC 6266), with an ASCII file name for older clients."""
    fallback = f"schedule-{schedule_id[:8]}"
    stem = _stem(unicodedata.normalize("NFC", name or ""))
    ascii_stem = _stem(unicodedata.normalize("NFKD", stem).encode("ascii", "ignore").decode())
    header = f'attachment; filename="{ascii_stem or fallback}-routes.{suffix}"'
    return header if stem.isascii() else f"{header}; filename*=UTF-8''{quote(stem)}-routes.{suffix}"


def _stem(name: str) -> str:
    """Only letters, their marks and digits, with a hyphen for whatever lay between."""
    kept = "".join(one if unicodedata.category(one)[0] in "LMN" else "-" for one in name)
    return re.sub("-+", "-", kept).lstrip("-")[:_LONGEST_STEM].rstrip("-")
