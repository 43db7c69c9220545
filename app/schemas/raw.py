"""Reading a document that may be misshapen anywhere. What has the wrong shape is passed over."""

from collections.abc import Iterator
from typing import Any

from app.schemas.mistakes import Path

JsonObject = dict[str, Any]


def value_at(document: object, key: str) -> object:
    return document.get(key) if isinstance(document, dict) else None


def list_at(document: object, key: str) -> list[Any]:
    items = value_at(document, key)
    return items if isinstance(items, list) else []


def objects_at(document: object, key: str) -> Iterator[tuple[Path, JsonObject]]:
    for index, item in enumerate(list_at(document, key)):
        if isinstance(item, dict):
            yield (key, index), item
