"""The record of a deck's time history, read as its Fortran format lays it out."""

import re
from pathlib import Path

import numpy as np

from seisfrag.base import limits
from seisfrag.base.arrays import Floats
from seisfrag.base.errors import InputError
from seisfrag.base.numerals import parse_number
from seisfrag.base.sources import read_bytes
from seisfrag.base.text import decode
from seisfrag.importers.drain.deck import Shake

# One descriptor: a skip, or some reals. Retyped decks have a comma for the point.
_DESCRIPTOR = re.compile(r"(\d{1,3})X|(\d{0,2})[FEGD](\d{1,3})(?:[.,](\d{1,2})(?![\dXFEGD]))?")


def find_record(shake: Shake, folder: Path) -> Path | None:
    """The record's file beside the deck, in any letter case, as DOS would find it."""
    name = re.split(r"[\\/]", shake.record.file)[-1].lower()
    return next(
        (p for p in sorted(folder.iterdir()) if p.name.lower() == name and p.is_file()), None
    )


def overall_scale(shake: Shake) -> float:
    """From the file's numbers to the deck's length/s²."""
    return shake.scale * (shake.record.control["scale"] or 1.0)


def time_step(shake: Shake) -> float:
    """Between the file's values, in s; zero if it holds its own times."""
    control = shake.record.control
    return 0.0 if control["data code"] else control["dt"] * _time_scale(shake)


def _time_scale(shake: Shake) -> float:
    return shake.time_scale * (shake.record.control["time scale"] or 1.0)


def read_record(shake: Shake, path: Path) -> tuple[float, Floats]:
    """The step (s), and the file's values for as long as the analysis lasts."""
    control, line = shake.record.control, shake.record.line
    width = 2 if control["data code"] else 1
    wanted = control["count"] * width
    values = _values(path, shake.record.form, (control["values a line"] or 1) * width, wanted)
    if len(values) < wanted or control["count"] < 2:
        cause = f"{path.name} holds {len(values):,} values, and the deck asks for {wanted:,}"
        raise InputError(cause, "Check the count and the format.", line=line)
    ground, dt = np.array(values[:wanted]), time_step(shake)
    if control["data code"]:
        times = (ground[::2] - ground[0]) * _time_scale(shake)
        dt = float(np.diff(times).min())
        if not (dt > 0 and times[-1] / dt < limits.RECORD_POINTS):
            raise InputError("its times do not rise by steps of a usable size", file=str(path))
        ground = np.interp(dt * np.arange(round(times[-1] / dt) + 1), times, ground[1::2])
    if not dt > 0:
        raise InputError("the record has no time step", line=line)
    return dt, ground[: max(2, round(min(shake.duration / dt, len(ground))) + 1)]


def _values(path: Path, form: str, per_line: int, wanted: int) -> list[float]:
    fields, start = [], 0
    for skip, repeats, width, decimals in _DESCRIPTOR.findall(form.upper()):
        start += int(skip or 0)
        for _ in range(int(repeats or 1) if width else 0):
            fields.append((start, start := start + int(width), int(decimals or 0)))
    values: list[float] = []
    for number, line in enumerate(decode(read_bytes(path), str(path)).split("\n"), start=1):
        if len(values) >= wanted:
            break
        if line.strip() and not line.lstrip().startswith("!"):
            values += _line_values(line, fields, per_line, InputError("", "", str(path), number))
    return values


def _line_values(
    line: str, fields: list[tuple[int, int, int]], per_line: int, place: InputError
) -> list[float]:
    """By blanks where they part the numbers, and by the format's columns where numbers touch."""
    words = line.replace(",", " ").split()
    skips = bool(fields) and fields[0][0] > 0
    if fields and (
        any(parse_number(word) is None for word in words)
        or any(len(word) > fields[0][1] - fields[0][0] and not skips for word in words)
    ):
        while len(fields) < per_line:  # a group in brackets repeats
            fields = [*fields, (fields[-1][1], 2 * fields[-1][1] - fields[-1][0], fields[-1][2])]
        words = [piece for low, high, _ in fields[:per_line] if (piece := line[low:high].strip())]
    values = []
    for word in words[-per_line:] if skips else words[:per_line]:
        value = parse_number(word)
        if value is None or not np.isfinite(value):
            place.cause = f"'{word[:30]}' is not a number"
            raise place
        # Fortran reads a number that has no point as if its last digits were decimals.
        implied = fields[0][2] if fields and word.lstrip("+-").isdigit() else 0
        values.append(value / 10**implied)
    return values
