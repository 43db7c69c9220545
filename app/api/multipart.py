"""Extracts the uploaded file from a `multipart/form-data` body."""

from collections import defaultdict

from python_multipart.exceptions import FormParserError
from python_multipart.multipart import MultipartParser, parse_options_header

from app.formats.importers.report import UnreadableFile, quoted
from app.schemas.errors import InvalidInput
from app.schemas.imports import ImportQuery

_MAX_PARTS = 20
_ONE_FILE = "Send one part named `file`, as with curl -F file=@FILE."


def is_form(content_type: str | None) -> bool:
    return parse_options_header(content_type)[0].lower() == b"multipart/form-data"


def uploaded_file(body: bytes, content_type: str | None) -> bytes:
    try:
        return _file_part(body, parse_options_header(content_type)[1].get(b"boundary", b""))
    except UnreadableFile as unreadable:
        # Unlike its subclass, this exception can be pickled and sent back from a child process.
        raise InvalidInput(unreadable.errors) from None


def _file_part(body: bytes, boundary: bytes) -> bytes:
    form = _Form()
    try:
        form.parse(body, boundary)
    except FormParserError:
        form.is_complete = False
    if not form.is_complete:
        raise UnreadableFile(f"The multipart body is damaged or cut short. {_ONE_FILE}")
    names = [name for name, _ in form.parts]
    for name in ImportQuery.model_fields:
        if name in names:
            raise UnreadableFile(f"{quoted(name)} is a part of the form. Put it in the query: ?{name}=…")
    if names.count("file") != 1:
        raise UnreadableFile(f"The form has {names.count('file')} parts named `file`. {_ONE_FILE}")
    return dict(form.parts)["file"]


class _Form:
    """Keeps each part as bytes. Starlette's own form would decode one that has no file name."""

    def __init__(self) -> None:
        self.parts: list[tuple[str, bytes]] = []
        self.is_complete = False
        self._name = ""
        self._pending: defaultdict[str, bytearray] = defaultdict(bytearray)

    def parse(self, body: bytes, boundary: bytes) -> None:
        MultipartParser(
            boundary,
            {
                "on_header_field": lambda data, start, end: self._pending["header"].extend(data[start:end]),
                "on_header_value": lambda data, start, end: self._pending["value"].extend(data[start:end]),
                "on_part_data": lambda data, start, end: self._pending["content"].extend(data[start:end]),
                "on_header_end": self._end_header,
                "on_part_end": self._end_part,
                "on_end": self._end,
            },
        ).write(body)

    def _take(self, what: str) -> bytes:
        return bytes(self._pending.pop(what, b""))

    def _end_header(self) -> None:
        header, value = self._take("header"), self._take("value")
        if header.lower() == b"content-disposition":
            self._name = parse_options_header(value)[1].get(b"name", b"").decode(errors="replace")

    def _end_part(self) -> None:
        if len(self.parts) == _MAX_PARTS:
            raise UnreadableFile(f"The form has over {_MAX_PARTS} parts. {_ONE_FILE}")
        self.parts.append((self._name, self._take("content")))
        self._name = ""

    def _end(self) -> None:
        self.is_complete = True
