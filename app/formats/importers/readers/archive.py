"""Unpacks a zip into memory. No member's name is ever used as a path on disk."""

import io
import lzma
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import PurePosixPath

from app.formats.importers.report import OversizedFile, UnreadableFile, quoted

MAX_UNPACKED_BYTES = 256 * 1024 * 1024
_MAX_DEPTH = 3
_CHUNK_BYTES = 1024 * 1024
_ENCRYPTED_FLAG = 1
_DAMAGED_ZIP_ERRORS = (
    zipfile.BadZipFile,
    zlib.error,
    lzma.LZMAError,
    EOFError,
    OSError,
    ValueError,
    NotImplementedError,
)

Members = dict[PurePosixPath, bytes]


def is_zip(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"PK\x05\x06"))


def is_workbook(members: Members) -> bool:
    return any(str(name) in ("[Content_Types].xml", "xl/workbook.xml", "content.xml") for name in members)


def unpack(data: bytes) -> Members:
    """A zip inside is unpacked as a folder, and counts towards the same limit. A workbook stays whole."""
    try:
        return _Unpacker().unpack(data, depth=1)
    except _DAMAGED_ZIP_ERRORS:
        raise UnreadableFile("The zip is damaged or cut short. Pack and send it again.") from None


class _Unpacker:
    def __init__(self) -> None:
        self._bytes_left = MAX_UNPACKED_BYTES

    def unpack(self, data: bytes, depth: int) -> Members:
        if depth > _MAX_DEPTH:
            raise UnreadableFile(f"Zips are nested more than {_MAX_DEPTH} deep. Send the innermost.")
        members: Members = {}
        for name, content in self._files(data):
            if name in members:
                raise UnreadableFile(f"The zip holds {quoted(name)} twice. Pack it again with one.")
            inner = self.unpack(content, depth + 1) if is_zip(content) else None
            if inner is None or is_workbook(inner):
                members[name] = content
            else:
                members |= {name / path: part for path, part in inner.items()}
        return dict(sorted(members.items()))

    def _files(self, data: bytes) -> Iterator[tuple[PurePosixPath, bytes]]:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            self._check_fits(sum(entry.file_size for entry in archive.infolist()))
            for entry in archive.infolist():
                name = PurePosixPath(entry.filename.replace("\\", "/").lstrip("/"))
                if entry.filename.endswith(("/", "\\")) or "__MACOSX" in name.parts or name.name[:1] == ".":
                    continue
                if entry.flag_bits & _ENCRYPTED_FLAG:
                    raise UnreadableFile("The zip has a password. Pack it again without one.")
                yield name, self._read(archive, entry)

    def _read(self, archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> bytes:
        """Counts the unpacked bytes, as the sizes that a zip declares may be false."""
        content = io.BytesIO()
        with archive.open(entry) as stream:
            while chunk := stream.read(_CHUNK_BYTES):
                self._check_fits(len(chunk))
                self._bytes_left -= content.write(chunk)
        return content.getvalue()

    def _check_fits(self, size: int) -> None:
        if size > self._bytes_left:
            raise OversizedFile("The upload unpacks to over the limit of 256 MB. Pack only the fields.")
