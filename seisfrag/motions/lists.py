"""Files that describe other record files: lists of names, steps, counts and factors; times."""

import posixpath
import re
from dataclasses import dataclass, replace

import numpy as np

from seisfrag.base import limits
from seisfrag.base.arrays import Floats
from seisfrag.base.errors import InputError
from seisfrag.base.table_layout import is_filler
from seisfrag.base.tables import Sheet, read_table
from seisfrag.base.text import table_text
from seisfrag.motions import search_results
from seisfrag.motions.files import Finder
from seisfrag.motions.formats import headings, time_column
from seisfrag.motions.formats.channel import Channel
from seisfrag.motions.formats.contents import Contents
from seisfrag.motions.record import Record

_NOT_THERE = "If the files are elsewhere, give 'folder'. If this line is a title, start it with #."


@dataclass(frozen=True)
class Listed:
    """A record's file, and what the lists say of it."""

    file: str
    line: int  # in the list of names
    factor: float | None = None
    step: float | None = None  # s
    count: int | None = None


def read_names(finder: Finder, names: str, folder: str | None) -> list[Listed]:
    """The files in a list of names or in PEER's search results, which lie in ``folder``."""
    text = table_text(finder.read(names), names)
    if text.count("\n") > 10 * limits.ARCHIVE_MEMBERS:
        raise InputError(f"has more than {10 * limits.ARCHIVE_MEMBERS:,} lines", file=names)
    rows: list[tuple[int, str, float | None]]
    if search_results.recognises(text):
        rows = list(search_results.listed(text, names))
    else:
        lines = enumerate(text.split("\n"), 1)
        rows = [(number, _unquoted(line), None) for number, line in lines if not is_filler(line)]
    if not rows:
        raise InputError("names no record", file=names)
    if folder is None:
        folder = posixpath.dirname(names.replace("\\", "/"))
    return [Listed(posixpath.join(folder, name), line, factor) for line, name, factor in rows]


def _unquoted(line: str) -> str:
    return re.sub(r"""^["'“‘](.*)["'”’]$""", r"\1", line.strip(" \t\xa0,;")).strip()


def open_listed(finder: Finder, listed: Listed, names: str) -> list[Contents]:
    """The contents of a file in the list ``names``."""
    try:
        finder.read(listed.file)
    except InputError as error:
        mend = error.mend if error.mend.startswith("Did") else _NOT_THERE
        raise InputError(str(replace(error, mend="")), mend, names, listed.line) from None
    return finder.open_one(listed.file)


def with_numbers(
    finder: Finder, listed: list[Listed], key: str, file: str, names: str
) -> list[Listed]:
    """The files of the list ``names``, with their ``steps``, ``counts`` or ``factors``."""
    if key == "factors" and listed[0].factor is not None:
        raise InputError("has scale factors of its own", "Leave 'factors' out.", names)
    sheet = _one_column(finder, file, "Give each name's number a line of its own.")
    values = sheet.numbers(0)
    if len(values) != len(listed):
        raise InputError(
            f"has {len(values)} {key}, but {names} has {len(listed)} names",
            "Give each name one line, in the same order.",
            file,
        )
    if key == "steps":
        values = values * headings.seconds(sheet, 0)
    low, high = limits.RECORD_STEPS
    sound, what = {
        "steps": ((values >= low) & (values <= high), "a time step in s"),
        "counts": ((values > 0) & (values == values.round()), "a number of points"),
        "factors": (values > 0, "a factor above zero"),
    }[key]
    if not sound.all():
        row = int(np.argmin(sound))
        raise sheet.error(f"{values[row]:g} is not {what}", row=row)
    pairs = zip(listed, values.tolist(), strict=True)
    if key == "counts":
        return [replace(each, count=int(value)) for each, value in pairs]
    return [replace(each, **{key.removesuffix("s"): value}) for each, value in pairs]


def _one_column(finder: Finder, file: str, mend: str) -> Sheet:
    sheet = read_table(finder.read(file), file)
    if sheet.width > 1:
        raise InputError(f"has {sheet.width} columns", mend, file)
    return sheet


def scaled(record: Record, factor: float | None) -> Record:
    """The record times its listed factor."""
    if factor is None or factor == 1:
        return record
    if (peak := factor * np.abs(record.acceleration).max()) > limits.RECORD_PEAK:
        raise InputError(
            f"its factor of {factor:g} would make a peak of {peak:.4g} g",
            "Records are converted to the study's units without a factor.",
            record.file,
        )
    notes = (*record.notes, f"multiplied by its listed factor, {factor:g}")
    return replace(record, acceleration=factor * record.acceleration, notes=notes)


def with_times(finder: Finder, opened: list[Contents], pattern: str) -> list[Contents]:
    """Each file with the times in the file of ``pattern`` that has its place in order of name."""
    names = finder.names(pattern)
    if len(names) != len(opened):
        raise InputError(
            f"'{pattern}' names {len(names)} files of times for {len(opened)} files of values",
            "Each needs one; they are paired in order of name.",
        )
    timed = []
    for contents, name in zip(opened, names, strict=True):
        sheet = _one_column(finder, name, "A file of times has one.")
        times = time_column.in_seconds(sheet, 0, sheet.numbers(0))
        channels = [_timed(channel, times, contents.file, name) for channel in contents.channels]
        timed.append(replace(contents, channels=channels))
    return timed


def _timed(channel: Channel, times: Floats, file: str, name: str) -> Channel:
    if len(times) != len(channel.values):
        cause = f"has {len(times)} times, but {file} has {len(channel.values)} values"
        raise InputError(cause, "Files are paired in order of name.", name)
    try:
        dt = time_column.step_of(times, channel.dt)
    except InputError as error:
        raise replace(error, cause=f"{error.cause} in {name}", file=file) from None
    notes = (*channel.notes, f"times from {name}")
    return replace(channel, dt=dt, times=None if dt else times, notes=notes)
