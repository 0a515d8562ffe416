"""Finding and opening record files, by name or pattern, in folders and in archives."""

import glob
import os
import posixpath
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from fnmatch import fnmatchcase

from seisfrag.base.errors import InputError, suggest
from seisfrag.base.sources import Sources, read_bytes
from seisfrag.base.text import expand
from seisfrag.motions.formats import archive
from seisfrag.motions.formats.contents import Contents
from seisfrag.motions.formats.reading import Reader, documents_beside
from seisfrag.motions.record import Record

_INTO_ARCHIVE = re.compile(r"(.*?\.(?:zip|tar|tgz|tar\.gz))[/\\](.+)", re.IGNORECASE)
_SEARCH_RESULTS = re.compile(r"(?:^|/)_?SearchResults[^/]*\.csv$", re.IGNORECASE)


@dataclass
class Finder:
    """Opens the files of one entry. A path may lead into an archive: ``download.zip/*.AT2``."""

    sources: Sources
    reader: Reader = field(default_factory=Reader)
    search_results: dict[str, bytes] = field(default_factory=dict)  # PEER's, passed on the way
    _last_archive: tuple[str, dict[str, bytes] | None] = ("", None)

    def open_all(self, pattern: str) -> list[Contents]:
        """The contents of every file that a path or a glob names, in order of name."""
        outer, member = self._split(pattern)
        names = self._matches(outer)
        swept = names != [outer]
        books = [name for name in names if swept and archive.is_a_workbook(name)]
        opened = self._open_each([name for name in names if name not in books], member, swept)
        if opened:
            for name in books:
                self.reader.omissions.add("a workbook among other records", name)
        else:
            opened = self._open_each(books, member, swept)
        if not opened:
            cause = f"holds no record that matches '{member}'" if member else "matches no record"
            raise InputError(cause, file=outer)
        if swept:
            self._look_for_search_results(names)
        return opened

    def open_one(self, name: str) -> list[Contents]:
        """The contents of the file with just this name."""
        outer, member = self._split(name)
        data = self.read(name)
        members = self._members(outer) if member else None
        if members is None:
            return self.reader.parse(data, name, documents_beside(self.sources.path(name)))
        return self.reader.parse(data, name, archive.documents(members))

    def read(self, name: str) -> bytes:
        """The bytes of the file with just this name."""
        outer, member = self._split(name)
        if not member or (members := self._members(outer)) is None:
            return read_bytes(self.sources.path(name))
        if (data := members.get(f"{outer}/{posixpath.normpath(member)}")) is None:
            known = [each.removeprefix(f"{outer}/") for each in members]
            raise InputError(f"holds no '{member}'", suggest(member, known), outer)
        return data

    def names(self, pattern: str) -> list[str]:
        """The files that a path or a glob names, in order."""
        outer, member = self._split(pattern)
        names = self._matches(outer)
        if member:
            names = [each for name in names for each in self._within(name, member)]
        if not names:
            raise InputError(f"holds no file that matches '{member}'", file=outer)
        return names

    def _open_each(self, names: Sequence[str], member: str, swept: bool) -> list[Contents]:
        opened = []
        for name in names:
            try:
                opened += self._open(name, member)
            except InputError:
                if not swept or archive.may_be_a_table(name):
                    raise
                self.reader.omissions.add("no record", name)
        return opened

    def _open(self, name: str, member: str) -> list[Contents]:
        members = self._members(name)
        if members is None:
            return [] if member else self.open_one(name)
        wanted = {each: members[each] for each in self._within(name, member or "*")}
        if list(wanted) == [f"{name}/{member}"]:
            return self.open_one(f"{name}/{member}")
        self.search_results |= {k: v for k, v in members.items() if _SEARCH_RESULTS.search(k)}
        if member and not wanted:
            return []
        return self.reader.parse_members(wanted, name, archive.documents(members))

    def _within(self, name: str, pattern: str) -> Iterator[str]:
        for each in self._members(name) or {}:
            within = each.removeprefix(f"{name}/")
            if within == pattern or fnmatchcase(within, pattern):
                yield each

    def _members(self, name: str) -> dict[str, bytes] | None:
        """None if it is no archive. The last is kept, since a list names it for every record."""
        if self._last_archive[0] != name:
            data = expand(read_bytes(self.sources.path(name)), name)
            self._last_archive = (
                name,
                archive.members(data, name) if archive.recognises(data) else None,
            )
        return self._last_archive[1]

    def _split(self, path: str) -> tuple[str, str]:
        inside = _INTO_ARCHIVE.fullmatch(path)
        if inside and not os.path.isdir(self.sources.path(inside[1])):  # noqa: PTH112 (never raises)
            return inside[1], inside[2].replace("\\", "/").removeprefix("./")
        return path, ""

    def _look_for_search_results(self, names: Sequence[str]) -> None:
        for folder in dict.fromkeys(map(posixpath.dirname, names)):
            for path in sorted(self.sources.path(folder).glob("*.[cC][sS][vV]")):
                if _SEARCH_RESULTS.search(path.name) and path.is_file():
                    self.search_results[posixpath.join(folder, path.name)] = read_bytes(path)

    def _matches(self, pattern: str) -> list[str]:
        sources = self.sources
        if os.path.isdir(sources.path(pattern)):  # noqa: PTH112
            folder = pattern.rstrip("/\\")
            raise InputError("is a folder", f"Name its files, as in '{folder}/*.AT2'.", pattern)
        try:
            if not glob.has_magic(pattern) or sources.path(pattern).exists():
                return [pattern]
            pattern = pattern.replace("\\", "/")
            found = glob.glob(pattern, root_dir=sources.folder, recursive=True)  # noqa: PTH207
        except (OSError, ValueError, RecursionError, re.error):
            found = []
        names = sorted({name for name in found if sources.path(name).is_file()})
        if not names:
            raise InputError(
                f"no file matches '{pattern}'",
                f"It is taken from the folder {sources.folder.absolute()}, and letter case counts.",
            )
        return names


def distinct(names: Sequence[str]) -> list[str]:
    """The names, with _2, _3 and so on after those that repeat."""
    taken, copies = set(names), dict.fromkeys(names, 0)
    unique = []
    for name in names:
        copies[name] += 1
        while copies[name] > 1 and f"{name}_{copies[name]}" in taken:
            copies[name] += 1
        unique.append(name if copies[name] == 1 else f"{name}_{copies[name]}")
        taken.add(unique[-1])
    return unique


def distinctly_named(records: Sequence[Record]) -> list[Record]:
    """The records, with a number after any name that repeats."""
    names = distinct([record.name for record in records])
    return [replace(record, name=name) for record, name in zip(records, names, strict=True)]
