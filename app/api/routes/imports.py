"""The routes under `/imports`, which read fields and harvesters from an uploaded file."""

from typing import Annotated

import anyio
from fastapi import APIRouter, HTTPException, Query, Request, Response

from app.api.limits import read_body
from app.api.multipart import is_form, uploaded_file
from app.api.offload import run_on_body
from app.api.openapi import UPLOAD_BODY, error_responses
from app.formats.importers.report import OversizedFile
from app.formats.importers.sandbox import Subject, import_file
from app.schemas.imports import ImportedFields, ImportedHarvesters, ImportQuery

router = APIRouter(prefix="/imports", tags=["Imports"], responses=error_responses(408, 413, 422))

# Each reader is a process that may take a core and much memory, so only two run at once.
_readers = anyio.CapacityLimiter(2)


@router.post("/fields", response_model=ImportedFields, openapi_extra=UPLOAD_BODY)
async def import_fields(request: Request, query: Annotated[ImportQuery, Query()]) -> Response:
    """Reads GeoJSON, a zipped Shapefile, a GeoPackage, KML, KMZ, ISOXML, GML, Telepac XML, CSV, XLSX, XLS or
    ODS. Nothing is stored."""
    return await _import("fields", request, query)


@router.post("/harvesters", response_model=ImportedHarvesters, openapi_extra=UPLOAD_BODY)
async def import_harvesters(request: Request, query: Annotated[ImportQuery, Query()]) -> Response:
    """Reads CSV, XLSX, XLS or ODS. Nothing is stored."""
    return await _import("harvesters", request, query)


async def _import(subject: Subject, request: Request, query: ImportQuery) -> Response:
    content_type = request.headers.get("content-type")
    try:
        async with read_body(request) as body:
            data = await run_on_body(uploaded_file, body, content_type) if is_form(content_type) else body
            answer = await anyio.to_thread.run_sync(import_file, subject, data, query, limiter=_readers)
    except OversizedFile as oversized:
        raise HTTPException(413, oversized.errors[0].detail) from None
    return Response(answer, media_type="application/json")
