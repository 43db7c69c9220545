"""Finds a large body past the limits on lists and nesting, without parsing it.

Parsed, 60 MB of empty fields take over a gigabyte and many seconds. Whatever passes here is still parsed and
checked in full, so this may miss a fault, but must never refuse a valid body.
"""

import json
import re

from app.schemas.errors import ErrorDetail, InvalidInput
from app.schemas.json_text import MAX_NESTING
from app.schemas.request import MAX_FIELDS, MAX_HARVESTERS
from app.schemas.travel import MAX_POINTS

_WORTH_SKIMMING_BYTES = 2 * 1024 * 1024
_BLOCK_BYTES = 1024 * 1024
_COMMA = 64
_LISTS = {
    ("fields",): (MAX_FIELDS, "fields"),
    ("add_fields",): (MAX_FIELDS, "fields"),
    ("harvesters",): (MAX_HARVESTERS, "harvesters"),
    ("add_harvesters",): (MAX_HARVESTERS, "harvesters"),
    ("plan",): (MAX_HARVESTERS, "routes"),
    ("travel", "distances_m"): (MAX_POINTS, "rows in the matrix"),
}


def skim(body: bytes) -> None:
    if len(body) < _WORTH_SKIMMING_BYTES:
        return
    if (encoding := json.detect_encoding(body)) != "utf-8":
        body = body.decode(encoding, "replace").encode()
    if not re.match(rb"\s*[\[{]", body):
        return
    text = body.replace(b"\\\\", b"__").replace(b'\\"', b"__")
    levels = _levels(text)
    errors = [
        ErrorDetail(
            pointer="#/" + "/".join(path),
            detail=f"There are {count:,} {noun}, and the limit is {limit:,}. Split the request.",
        )
        for path, (limit, noun) in _LISTS.items()
        if (count := _length(text, levels, path)) > limit
    ]
    if errors:
        raise InvalidInput(errors)


def _levels(text: bytes) -> bytearray:
    """For each byte, how deep it is nested, plus `_COMMA` for a comma between items."""
    import numpy as np

    levels = bytearray()
    depth, starts_in_text = 0, False
    for start in range(0, len(text), _BLOCK_BYTES):
        block = np.frombuffer(text[start : start + _BLOCK_BYTES], np.uint8)
        in_text = np.logical_xor.accumulate(block == ord('"')) ^ starts_in_text
        signs = block * ~in_text
        opens, closes = (signs == ord("[")) | (signs == ord("{")), (signs == ord("]")) | (signs == ord("}"))
        depths = np.cumsum(opens.view(np.int8) - closes.view(np.int8), dtype=np.int32) + depth
        if depths.min() < 0:
            return bytearray()
        if depths.max() > MAX_NESTING:
            detail = f"Objects and lists are nested more than {MAX_NESTING} deep. Flatten them."
            raise InvalidInput([ErrorDetail(pointer="#", detail=detail)])
        levels += (depths.astype(np.uint8) + (signs == ord(",")) * np.uint8(_COMMA)).tobytes()
        depth, starts_in_text = int(depths[-1]), bool(in_text[-1])
    return levels


def _length(text: bytes, levels: bytearray, path: tuple[str, ...]) -> int:
    """Of the list at this path. At most 1 if there is none."""
    start, end = 0, len(levels)
    for depth, key in enumerate(path, 1):
        opening = rb"\[" if depth == len(path) else rb"\{"
        found = re.compile(rb'"%b"\s*:\s*%b' % (key.encode(), opening)).finditer(text, start, end)
        start = next((match.end() for match in found if levels[match.start()] == depth), -1)
        if start < 0 or (end := levels.find(depth, start)) < 0:
            return 0
    return levels.count(_COMMA + len(path) + 1, start, end) + 1
