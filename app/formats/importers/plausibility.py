"""Warns of what was read without an error and still looks wrong, and of the columns that gave no key."""

from datetime import date
from statistics import median
from typing import Any

from app.formats.importers.crs_hints import distance_km
from app.formats.importers.registry import ItemKind
from app.formats.importers.report import Report, listed, quoted
from app.formats.importers.table import Item
from app.formats.importers.values.cells import Cell
from app.formats.importers.values.dates import harvest_dates
from app.formats.importers.values.parsers import may_be_several_crops
from app.formats.importers.vocabulary import contains, mentions

_FAR_KM = 200
_USUAL_KM = 50
_FAR_TIMES_THE_MEDIAN = 20
_MAX_YEARS_AWAY = 10
_MAX_LISTED_COLUMNS = 40


def leave_out_done(items: list[Item], report: Report) -> list[Item]:
    """A request takes only fields with something left to cut."""
    for item in items:
        if item.values.get("share_done") == 1:
            report.warn("field_done", "All of it is cut already, so it is left out.", item.label)
    return [item for item in items if item.values.get("share_done") != 1]


def warn_of_values(kind: ItemKind[Any], items: list[Item], report: Report) -> None:
    ranges = {key.name: key.likely_range for key in kind.entries if key.likely_range}
    dates = [key.name for key in kind.entries if key.is_date]
    dated = []
    for item in items:
        values = item.values
        for name, (low, high) in ranges.items():
            if isinstance(value := values.get(name), float) and not low <= value <= high:
                detail = f"Its {name} is {value:g}, where {low:g} to {high:g} is usual. Check its unit."
                report.warn("value_unlikely", detail, item.place)
        for name in filter(values.get, dates):
            dated.append(item)
            if abs(int(values[name][:4]) - date.today().year) > _MAX_YEARS_AWAY:
                report.warn("value_unlikely", f"Its {name} is {values[name]}. Check the year.", item.place)
        if (values.get("harvest_speed_kmh") or 0) > (values.get("travel_speed_kmh") or 0):
            report.warn("value_unlikely", "It cuts faster than it drives. Check both speeds.", item.place)
        for crop in filter(may_be_several_crops, values.get("crops") or ()):
            detail = f"{quoted(crop)} was read as the name of one crop. Put commas between several."
            report.warn("crops_unclear", detail, item.place)
    _warn_of_positions(items, report)
    if dated:
        article = "an" if dates[0][0] in "aeiou" else "a"
        detail = (
            f"{kind.plural} with {article} {' or '.join(dates)}: {len(set(dated)):,}. A request that holds "
            "them needs a calendar with a start_at."
        )
        report.warn("needs_calendar", detail, about=dated[0].place)


def _warn_of_positions(items: list[Item], report: Report) -> None:
    """A lost minus sign or a mistyped digit puts one row far from all others."""
    points = {item: (at["lat"], at["lon"]) for item in items if (at := item.location) and "lat" in at}
    if len(points) < 2:
        return
    latitudes, longitudes = zip(*points.values(), strict=True)
    centre = next(iter(points.values())) if len(points) == 2 else (median(latitudes), median(longitudes))
    distances = {item: distance_km(point, centre) for item, point in points.items()}
    usual = median(distances.values()) if len(points) > 2 else _USUAL_KM
    for item, distance in distances.items():
        if distance > max(_FAR_KM, _FAR_TIMES_THE_MEDIAN * usual):
            detail = f"It lies {distance:,.0f} km from the others. Check its position, and the signs in it."
            report.warn("position_unlikely", detail, item.place)


def warn_of_columns(
    kind: ItemKind[Any], items: list[Item], unused: dict[str, list[str]], report: Report
) -> None:
    """`unused` has some values of each column that went only to `metadata`."""
    if not unused:
        return
    key = "crop" if "crop" in kind.keys else "crops"
    if key in kind.keys and not any(item.values.get(key) for item in items):
        likely = [title for title, values in unused.items() if _may_be_crop(title, values)]
        if likely:
            report.warn(
                "crop_not_found",
                f"No {kind.noun} has its {key}. These columns may hold it: {listed(map(quoted, likely))}. "
                f"Name one with `columns`, as in columns={key}:{likely[0]}.",
            )
    _warn_of_unused_dates(kind, items, unused, report)
    titles = listed(map(quoted, unused), _MAX_LISTED_COLUMNS)
    report.warn("columns_unused", f"These columns went only to metadata, and do not change a plan: {titles}.")


def _warn_of_unused_dates(
    kind: ItemKind[Any], items: list[Item], unused: dict[str, list[str]], report: Report
) -> None:
    """No vocabulary has every name for a date of ripeness, and without that date a field is cut unripe."""
    dates = [key.name for key in kind.entries if key.is_date]
    missing = [name for name in dates if not all(item.values.get(name) for item in items)]
    for title, values in unused.items():
        # A column with the name of a key has had the warning `column_not_used`.
        if missing and title not in dates and _may_be_harvest_dates(title, values):
            fixes = " or ".join(f"columns={name}:{title}" for name in missing)
            report.warn(
                "dates_unused",
                f"Column {quoted(title)} holds dates, which a plan will ignore. If they are the "
                f"{kind.plural}' {' or '.join(missing)}, give {fixes}.",
            )


def _may_be_harvest_dates(title: str, values: list[str]) -> bool:
    readings = [harvest_dates(value[:100]) for value in values if not Cell(value).is_blank]
    dated = [days for days in readings if days]
    if not dated or 2 * len(dated) < len(readings):
        return False
    return not (mentions(title, "PAST_EVENT") and all(min(days) <= date.today() for days in dated))


def _may_be_crop(title: str, values: list[str]) -> bool:
    crops = sum(contains(value[:100], "CROP_NAME") for value in values)
    return contains(title, "LAND_USE") or contains(title, "CROP") or 2 * crops >= len(values)
