"""Zip and tar archives, as agencies deliver records. Nothing in one is ever written to disk."""

import io
import posixpath
import re
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator, Mapping
from pathlib import PurePosixPath

from seisfrag.base import limits
from seisfrag.base.errors import InputError
from seisfrag.base.text import expand, read_within
from seisfrag.base.workbooks import is_workbook

_NOT_TABLES = re.compile(
    r"^(?:read_?me|licen[cs]e|notes?\b|~\$|_?search|metadata|manifest)"
    r"|\.(?:md|rst|pdf|png|jpe?g|gif|svg|e?ps|html?|xml|json|docx?|xls|ya?ml|py|m|tcl)$",
    re.IGNORECASE,
)
_HIDDEN = re.compile(r"(?:^|/)(?:\.[^./]|__MACOSX/)")
_TAR_BLOCK = 512  # bytes
_DAMAGE = (zipfile.BadZipFile, tarfile.TarError, zlib.error, EOFError, OSError, ValueError)


def recognises(data: bytes) -> bool:
    """Whether these are the bytes of an archive, once gunzipped. A workbook counts as a table."""
    zipped = data.startswith((b"PK\x03\x04", b"PK\x05\x06"))
    return _is_tar(data) or (zipped and not is_workbook(data))


def _is_tar(data: bytes) -> bool:
    return data[257:263] in (b"ustar\0", b"ustar ") and b"\0" in data[:_TAR_BLOCK]


def is_a_workbook(name: str) -> bool:
    """Whether a file's name is a workbook's. Among other records, that is their metadata."""
    return name.lower().endswith(".xlsx")


def documents(found: Mapping[str, bytes]) -> Callable[[], list[bytes]]:
    """Gives the XML files among an archive's members."""
    return lambda: [data for name, data in found.items() if name.lower().endswith(".xml")]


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
        kind, contents = ("tar", self._tar) if _is_tar(data) else ("zip", self._zip)
        try:
            for member, packed in contents(data, file, depth):
                name = f"{file}/{member}"
                content = expand(packed, name)
                self._spend(max(len(content) - len(packed), 0), file)
                if recognises(content):
                    self.unpack(content, name, depth + 1)
                else:
                    self.found[name] = content
        except (*_DAMAGE, RecursionError, OverflowError):
            raise InputError(
                f"is a truncated or damaged {kind} archive", "Fetch it again.", file
            ) from None
        except RuntimeError:
            raise InputError(
                "is encrypted, or compressed in an unusual way", "Unpack it first.", file
            ) from None

    def _zip(self, data: bytes, file: str, depth: int) -> Iterator[tuple[str, bytes]]:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if "[Content_Types].xml" in archive.namelist():
                if depth == 1:
                    raise InputError("is an Office document, not text", "Save it as CSV.", file)
                return
            self._count(len(archive.infolist()), file)
            for member in sorted(archive.infolist(), key=lambda member: member.filename):
                name = member.filename
                if _HIDDEN.search(name) or name.endswith("/") or not member.file_size:
                    continue
                if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                    # Python expands bzip2 and LZMA members a whole block at a time, however large.
                    raise NotImplementedError
                self._spend(member.file_size, file)
                with archive.open(member) as stream:
                    yield name, read_within(stream, member.file_size, f"{file}/{name}")  # type: ignore[arg-type]

    def _tar(self, data: bytes, file: str, depth: int) -> Iterator[tuple[str, bytes]]:
        with tarfile.open(fileobj=io.BytesIO(data), mode="r:") as archive:
            files = {}
            for member in archive:
                self._count(1, file)
                if member.isreg() and member.size and not _HIDDEN.search(member.name):
                    files[posixpath.normpath(member.name).lstrip("/")] = member
            # tarfile takes a cut or damaged header for the end, which is rightly a block of zeros.
            if data[archive.offset : archive.offset + _TAR_BLOCK] != bytes(_TAR_BLOCK):
                raise tarfile.ReadError
            for name, member in sorted(files.items()):
                self._spend(abs(member.size), file)
                stream = archive.extractfile(member)
                yield name, stream.read() if stream else b""

    def _count(self, members: int, file: str) -> None:
        self.members_left -= members
        if self.members_left < 0:
            raise InputError(
                f"holds more than the limit of {limits.ARCHIVE_MEMBERS:,} files", file=file
            )

    def _spend(self, size: int, file: str) -> None:
        self.bytes_left -= size
        if self.bytes_left < 0:
            limit = limits.FILE_BYTES // 2**20
            raise InputError(f"expands to more than the limit of {limit} MiB", file=file)
