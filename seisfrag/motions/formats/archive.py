"""Zip archives, as agencies deliver records. Nothing in one is ever written to disk."""

import io
import re
import zipfile
import zlib
from pathlib import PurePosixPath

from seisfrag.base import limits
from seisfrag.base.errors import InputError
from seisfrag.base.text import expand, read_within
from seisfrag.base.workbooks import is_workbook

_NOT_TABLES = re.compile(
    r"^(?:read_?me|licen[cs]e|notes?\b|_?search|metadata|manifest)"
    r"|\.(?:md|rst|pdf|png|jpe?g|gif|svg|e?ps|html?|xml|json|docx?|xlsx?|ya?ml|py|m|tcl)$",
    re.IGNORECASE,
)
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, OSError, ValueError)


def recognises(data: bytes) -> bool:
    """Whether these are the bytes of a zip archive. A workbook counts as a table."""
    return data.startswith((b"PK\x03\x04", b"PK\x05\x06")) and not is_workbook(data)


def may_be_a_table(name: str) -> bool:
    """Whether a file's name is not that of a note, a figure or the like."""
    return not _NOT_TABLES.search(PurePosixPath(name).name)


def members(data: bytes, file: str) -> dict[str, bytes]:
    """Every file in the archive and in archives within it, expanded, by ``file/member``.

    Raises:
        InputError: it is damaged or encrypted, or it passes a limit.
    """
    unpacker = _Unpacker()
    unpacker.unpack(data, file, depth=1)
    return unpacker.found


class _Unpacker:
    """Keeps one account of bytes and members for an archive and all those within it."""

    def __init__(self) -> None:
        self.found: dict[str, bytes] = {}
        self.bytes_left = limits.FILE_BYTES
        self.members_left = limits.ARCHIVE_MEMBERS

    def unpack(self, data: bytes, file: str, depth: int) -> None:
        if depth > limits.ARCHIVE_DEPTH:
            raise InputError(
                f"lies more than {limits.ARCHIVE_DEPTH} archives deep", "Unpack it.", file
            )
        try:
            with zipfile.ZipFile(io.BytesIO(data)) as archive:
                if "[Content_Types].xml" not in archive.namelist():
                    self._unpack_members(archive, file, depth)
                elif depth == 1:
                    raise InputError("is an Office document, not text", "Save it as CSV.", file)
        except _DAMAGE:
            raise InputError(
                "is a truncated or damaged zip archive", "Fetch it again.", file
            ) from None
        except RuntimeError:
            raise InputError(
                "is encrypted, or compressed in an unusual way", "Unpack it first.", file
            ) from None

    def _unpack_members(self, archive: zipfile.ZipFile, file: str, depth: int) -> None:
        self.members_left -= len(archive.infolist())
        if self.members_left < 0:
            raise InputError(
                f"holds more than the limit of {limits.ARCHIVE_MEMBERS:,} files", file=file
            )
        for member in sorted(archive.infolist(), key=lambda member: member.filename):
            hidden = re.search(r"(?:^|/)(?:\.[^./]|__MACOSX/)", member.filename)
            if hidden or member.filename.endswith("/") or not member.file_size:
                continue
            if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                # Python expands bzip2 and LZMA members a whole block at a time, however large.
                raise NotImplementedError
            name = f"{file}/{member.filename}"
            self._spend(member.file_size, file)
            with archive.open(member) as stream:
                packed = read_within(stream, member.file_size, name)  # type: ignore[arg-type]
            content = expand(packed, name)
            self._spend(max(len(content) - len(packed), 0), file)
            if recognises(content):
                self.unpack(content, name, depth + 1)
            else:
                self.found[name] = content

    def _spend(self, size: int, file: str) -> None:
        self.bytes_left -= size
        if self.bytes_left < 0:
            limit = limits.FILE_BYTES // 2**20
            raise InputError(f"expands to more than the limit of {limit} MiB", file=file)
