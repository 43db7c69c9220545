"""Makes a plan's files. Measuring boundaries loads Numba, so the API runs this in a child process."""

from app.formats.exports import Suffix
from app.formats.exports.listing import Listing
from app.schemas.request import ScheduleRequest
from app.schemas.result import Result


def export_stored(suffix: Suffix, request_json: str, result_json: str) -> bytes:
    request = ScheduleRequest.model_validate_json(request_json)
    return export(suffix, request, Result.model_validate_json(result_json))


def export(suffix: Suffix, request: ScheduleRequest, result: Result) -> bytes:
    listing = _listing(request, result)
    match suffix:
        case "csv":
            from app.formats.exports.delimited import write_csv

            return write_csv(listing)
        case "xlsx":
            from app.formats.exports.workbook import write_xlsx

            return write_xlsx(listing)
        case "geojson":
            from app.formats.exports.geojson import write_geojson

            return write_geojson(listing)


def _listing(request: ScheduleRequest, result: Result) -> Listing:
    from app.planning.land import column, measure_land

    land = measure_land(request.fields, column(request.harvesters, "header_width_m"))
    ids = [field.id for field in request.fields]
    gates = dict(zip(ids, map(tuple, land.gates.tolist()), strict=True))
    return Listing(request, result, gates, dict(zip(ids, land.area_ha.tolist(), strict=True)))
