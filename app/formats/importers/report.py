"""The errors and warnings of an import, and helpers to word them."""

from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Literal

from app.schemas.errors import ErrorDetail, InvalidInput
from app.schemas.imports import FileWarning

Parameter = Literal["crs", "area_unit", "columns", "encoding", "date_order", "layer"]
# Programs read these, so none may be renamed. docs/inputs.md explains each.
WarningCode = Literal[
    "encoding_guessed", "encoding_assumed", "file_left_out", "file_missing", "link_not_followed",
    "layer_left_out", "sheet_skipped", "sheets_joined",
    "feature_left_out", "row_above_header", "total_row_skipped", "note_skipped",
    "ring_left_out", "boundary_inferred", "no_boundary", "obstacles_ignored", "crs_missing", "order_assumed",
    "column_chosen", "column_not_used", "unit_assumed", "area_unit_unused",
    "ids_inferred", "ids_made_up", "ids_repeated", "needs_calendar",
    "columns_unused", "column_guessed", "remark_ignored", "crop_not_found", "crops_unclear",
    "priority_assumed", "cell_merged", "rows_hidden", "crs_assumed", "value_unlikely", "position_unlikely",
    "ground_repeated", "fields_overlap", "field_split", "field_done", "dates_unused",
]  # fmt: skip

_MAX_WARNINGS_PER_CODE = 1_000


class UnreadableFile(InvalidInput):
    """One reason to refuse a file.

    `cause` ends with the fix. `place` is where in the file it is, such as "line 7". `parameter` is the query
    parameter that settles it, if one does.
    """

    def __init__(self, cause: str, *, place: str | None = None, parameter: Parameter | None = None) -> None:
        pointer = f"#/{parameter}" if parameter else "#"
        super().__init__([ErrorDetail(pointer=pointer, detail=_message(cause, place))])


class UnreadableTable(UnreadableFile):
    """A CSV file or a workbook that cannot even be split into cells."""

    def __init__(self, cause: str) -> None:
        super().__init__(f"The table cannot be read: {cause}.")


class OversizedFile(UnreadableFile):
    """An upload past a limit on bytes."""


class Report:
    """Collects the errors and warnings of one import. Each is kept once, however many records cause it."""

    def __init__(self) -> None:
        self.errors: dict[str, ErrorDetail] = {}
        self.refusal_count = 0
        """Counts repeats too, so a caller can tell whether one record caused an error."""
        self._warnings: dict[str, FileWarning] = {}
        self._counts: Counter[str] = Counter()
        self._subjects: dict[str, str | None] = {}

    def refuse(self, refusal: InvalidInput) -> None:
        self.refusal_count += 1
        self.errors |= {error.detail: error for error in refusal.errors}

    def raise_errors(self) -> None:
        """Raises all errors as one, if there are any, so that the user can correct them at once."""
        if self.errors:
            raise InvalidInput(self.errors.values())

    def warn(
        self, code: WarningCode, detail: str, place: str | None = None, about: str | None = None
    ) -> None:
        """The warning will point at the item from the place `about`, or else from `place`."""
        if (message := _message(detail, place)) not in self._warnings:
            self._counts[code] += 1
            if self._counts[code] <= _MAX_WARNINGS_PER_CODE:
                self._warnings[message] = FileWarning(code=code, detail=message)
                self._subjects[message] = about or place

    def warnings(self, pointers: Mapping[str, str] | None = None) -> list[FileWarning]:
        """`pointers` gives the item in the answer for each place in the file."""
        return [
            warning.model_copy(update={"pointer": (pointers or {}).get(self._subjects[message] or "")})
            for message, warning in self._warnings.items()
        ] + [
            FileWarning(code=code, detail=f"There are {omitted:,} more warnings of this kind.")
            for code, count in self._counts.items()
            if (omitted := count - _MAX_WARNINGS_PER_CODE) > 0
        ]


def _message(detail: str, place: str | None) -> str:
    text = f"{place}: {detail}" if place else detail
    return valid_text(text[:1].upper() + text[1:])


def valid_text(text: str) -> str:
    """Removes NULs and replaces unpaired surrogates, which a request may not hold."""
    return text.replace("\0", "").encode(errors="replace").decode()


def quoted(value: object) -> str:
    text = str(value)
    return f'"{text}"' if len(text) <= 60 else f'"{text[:60]}…"'


def choices(options: Mapping[str, str]) -> str:
    """Ends a question with the values that settle it, each with what it would give."""
    return "Choices: " + listed((f'"{value}" ({gives})' for value, gives in options.items()), 30) + "."


def listed(items: Iterable[str], limit: int = 10) -> str:
    names = list(items)
    return ", ".join(names[:limit]) + (f" and {len(names) - limit:,} more" if len(names) > limit else "")
