"""Why a file is refused."""

from collections.abc import Iterable
from typing import Literal

from app.schemas.errors import ErrorDetail, InvalidInput

Parameter = Literal["crs", "area_unit", "columns"]


class UnreadableFile(InvalidInput):
    """`cause` is whole sentences, and ends with the fix. `place` is as people say it: "line 7".

    The error points at the query parameter that settles it, if one does.
    """

    def __init__(self, cause: str, *, place: str | None = None, parameter: Parameter | None = None) -> None:
        detail = f"{place[:1].upper()}{place[1:]}: {cause}" if place else cause
        pointer = f"#/{parameter}" if parameter else "#"
        super().__init__([ErrorDetail(pointer=pointer, detail=clean_text(detail))])


class OversizedFile(UnreadableFile):
    """An upload past a limit on bytes."""


def refuse_all(refusals: Iterable[InvalidInput]) -> None:
    """Raises the refusals as one, if there are any, so that the sender can mend them all at once."""
    combined = InvalidInput(error for refusal in refusals for error in refusal.errors)
    if combined.errors:
        raise combined


def clean_text(text: str) -> str:
    """Without the NULs and halves of surrogate pairs that no request may hold."""
    return text.replace("\0", "").encode(errors="replace").decode()


def quoted(value: object) -> str:
    text = str(value)
    return f'"{text}"' if len(text) <= 60 else f'"{text[:60]}…"'


def listed(items: Iterable[str], most: int = 10) -> str:
    names = list(items)
    return ", ".join(names[:most]) + (f" and {len(names) - most:,} more" if len(names) > most else "")
