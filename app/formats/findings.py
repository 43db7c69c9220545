"""Collects the warnings about one upload."""

from collections import Counter

from app.formats.errors import clean_text
from app.schemas.imports import FileWarning

_MOST_OF_A_KIND = 1_000


class Findings:
    def __init__(self) -> None:
        self._warnings: list[FileWarning] = []
        self._counts: Counter[str] = Counter()

    def warn(self, code: str, detail: str, place: str | None = None) -> None:
        self._counts[code] += 1
        if self._counts[code] <= _MOST_OF_A_KIND:
            placed = f"{place[:1].upper()}{place[1:]}: {detail}" if place else detail
            self._warnings.append(FileWarning(code=code, detail=clean_text(placed)))

    def as_warnings(self) -> list[FileWarning]:
        return self._warnings + [
            FileWarning(
                code=code, detail=f"There are {count - _MOST_OF_A_KIND:,} more warnings of this kind."
            )
            for code, count in self._counts.items()
            if count > _MOST_OF_A_KIND
        ]
