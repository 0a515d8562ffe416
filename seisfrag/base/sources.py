"""The files that a study names."""

import hashlib
import posixpath
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from pathlib import Path, PureWindowsPath
from typing import Any, TypeVar

from pydantic import ValidationInfo
from pydantic_core import core_schema

from seisfrag.base import limits
from seisfrag.base.blocks import refusal
from seisfrag.base.errors import InputError, suggest

_Made = TypeVar("_Made")

_READ: ContextVar[list[Path]] = ContextVar("files read")


@contextmanager
def noting_files() -> Iterator[list[Path]]:
    """A list that gains each file that `read_bytes` reads meanwhile, whichever reader asks."""
    paths: list[Path] = []
    token = _READ.set(paths)
    try:
        yield paths
    finally:
        _READ.reset(token)


def read_bytes(path: Path, limit: int = limits.FILE_BYTES) -> bytes:
    """A whole file.

    Raises:
        InputError: it is missing, unreadable or larger than ``limit`` bytes.
    """
    try:
        with path.open("rb") as stream:
            # One read of `limit` bytes would reserve that much memory for the smallest file.
            data = bytearray()
            while len(data) <= limit and (piece := stream.read(2**20)):
                data += piece
    except FileNotFoundError:
        neighbours = [other.name for other in path.parent.glob("*")]
        mend = suggest(path.name, neighbours)
        raise InputError(
            "no such file", mend if mend.startswith("Did") else "Check the path.", str(path)
        ) from None
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or str(error)
        raise InputError(f"cannot be read: {reason.lower()}", file=str(path)) from None
    if len(data) > limit:
        raise InputError(f"is larger than the limit of {limit // 2**20} MiB", file=str(path))
    _READ.get([]).append(path)
    return bytes(data)


def checksum(data: bytes) -> str:
    """The SHA-256 digest, in hexadecimal."""
    return hashlib.sha256(data).hexdigest()


@dataclass(frozen=True)
class File:
    """A field that names a file, which is read as the study is validated.

    A block therefore carries its files with it: to a worker with no shared disk, and into
    results.h5.
    """

    name: str  # as the study spells it
    path: Path
    data: bytes = field(repr=False)

    @classmethod
    def __get_pydantic_core_schema__(cls, source: Any, handler: Any) -> core_schema.CoreSchema:
        def validate(given: Any, info: ValidationInfo) -> File:
            if isinstance(given, File):
                return given
            if not isinstance(given, str):
                raise refusal("expected the path of a file")
            try:
                return (info.context or Sources(Path())).read(given)
            except InputError as error:
                raise refusal(f"{error.file}: {error.cause}", error.mend) from None

        return core_schema.with_info_plain_validator_function(
            validate, json_schema_input_schema=core_schema.str_schema()
        )


@dataclass
class Sources:
    """Reads files relative to a study's folder, and remembers them. It is pydantic's context."""

    folder: Path
    kept: dict[str, bytes] = field(default_factory=dict)  # by name, as the study spells it
    prefix: str = ""  # the way from the study's folder to this one
    made: dict[Hashable, Any] = field(default_factory=dict)  # by `once`

    def within(self, folder: str) -> "Sources":
        """The same for a file in ``folder``, whose own paths are relative to itself."""
        return Sources(self.path(folder), self.kept, posixpath.join(self.prefix, folder), self.made)

    def once(self, key: Hashable, make: Callable[[], _Made]) -> _Made:
        """What ``make`` gives, which all the cases of a study then share under ``key``."""
        key = self.prefix, key
        if key not in self.made:
            self.made[key] = make()
        return self.made[key]

    def path(self, name: str) -> Path:
        """Where ``name`` is. Studies written on Windows may separate folders by backslashes."""
        return self.folder / name.replace("\\", "/")

    def read(self, name: str) -> File:
        """The file called ``name``."""
        known = posixpath.join(self.prefix, name)
        if known not in self.kept:
            self.kept[known] = read_bytes(self.path(name))
        return File(name, self.path(name), self.kept[known])


def inside_folder(name: str) -> bool:
    """Whether a relative path stays inside the folder that it starts from."""
    path = PureWindowsPath(name)  # which takes both kinds of slash, and drives
    return bool(path.parts) and not path.anchor and ".." not in path.parts and "\0" not in name
