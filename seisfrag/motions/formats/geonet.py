"""New Zealand's GeoNet volumes 1 and 2 (V1A, V2A), in mm/s²."""

import math
import re

import numpy as np

from seisfrag.base.arrays import Floats
from seisfrag.base.errors import InputError
from seisfrag.motions.formats import peaks
from seisfrag.motions.formats.channel import Channel
from seisfrag.motions.formats.fields import NUMBER, blocks, fixed_values, optional, positive, search

NAME = "GeoNet"
_START = r"^(?:Un)?corrected accelerogram\b"
_TEXT_LINES = 16
_NO_DATA = (999999.9, 9999.999, 99.99999)
_COUNTS = slice(33, 36)  # among the integers: of accelerations, velocities and displacements


def recognises(head: str) -> bool:
    """Whether an accelerogram's title is followed by its site."""
    return re.match(rf"{_START}.*\nSite ", head.lstrip(), re.IGNORECASE) is not None


def read(text: str) -> list[Channel]:
    """Every channel's accelerations."""
    lines = text.split("\n")
    return [_channel(lines, span) for span in blocks(lines, _START)]


def _channel(lines: list[str], span: range) -> Channel:
    header = "\n".join(lines[span.start : span.start + _TEXT_LINES])
    integers, end = fixed_values(lines, span.start + _TEXT_LINES, 40, 10, 8)
    counts = [max(int(count), 0) for count in integers[_COUNTS]]
    start = end + 6  # lines of reals
    values, _ = fixed_values(lines, start, counts[0], 10, 8)
    if start + sum(math.ceil(count / 10) for count in counts) > span.stop:
        raise InputError("is truncated within a channel's velocities or displacements")
    step = search(rf"(?:data at|intervals of) +({NUMBER})", header, "the time step")[1]
    factor = positive(optional(rf"in units of +({NUMBER}) mm/s/s", header) or "1", "the unit")
    name = search(r"^Component +(\S+)", header, "the component")[1]
    corrected = header.lower().startswith("corrected")
    dt = positive(step, "the time step")
    peak = peaks.stated(optional(rf"^Acceleration: +peak +({NUMBER}) mm/s/s", header), "mm/s2")
    values, notes = _without_marks(values, start)
    return Channel(name, values * factor, dt, "mm/s2", (), notes, corrected, peaks=peak)


def _without_marks(values: Floats, start: int) -> tuple[Floats, tuple[str, ...]]:
    """The values between the marks of no data, and a note of those. ``start`` is their line."""
    kept = np.flatnonzero(~np.isin(np.abs(values), _NO_DATA))
    if len(kept) == len(values):
        return values, ()
    if len(gaps := np.flatnonzero(np.diff(kept) > 1)):
        at = int(kept[gaps[0]]) + 1
        raise InputError(
            f"has a gap: {values[at]} is GeoNet's mark of no data",
            "Use another record.",
            line=start + at // 10 + 1,
        )
    before = int(kept[0]) if len(kept) else 0
    after = len(values) - len(kept) - before
    return values[kept], (
        f"marks of no data dropped, {before} at its start and {after} at its end",
    )
