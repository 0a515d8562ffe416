"""CSMIP volume 2: corrected accelerations, each followed by its velocities and displacements."""

import re

from seisfrag.motions.formats import csmip
from seisfrag.motions.formats.channel import Channel, not_acceleration
from seisfrag.motions.formats.fields import (
    FORMAT,
    NUMBER,
    blocks,
    fixed_values,
    line_of,
    optional,
    positive,
    require_ending,
    surplus,
)
from seisfrag.motions.formats.units import SPELLING, unit_named

NAME = "CSMIP V2"
_START = r"^CORRECTED ACCELEROGRAM\b"
_VOLUME_3 = r"RESPONSE AND FOURIER AMPLITUDE SPECTRA"
_DATA = rf"^\s*(\d{{1,12}}) POINTS OF ACCEL DATA EQUALLY SPACED AT +({NUMBER})(.{{0,200}})"


def recognises(head: str) -> bool:
    """Whether it opens as volume 2 does, or as volume 3, which is refused by name."""
    return re.match(f"{_START}|{_VOLUME_3}", head.lstrip(), re.IGNORECASE) is not None


def read(text: str) -> list[Channel]:
    """Every channel's accelerations."""
    if re.match(rf"\s*+{_VOLUME_3}", text, re.IGNORECASE):
        raise not_acceleration("spectra")
    lines = text.split("\n")
    return [_channel(lines, span) for span in blocks(lines, _START)]


def _channel(lines: list[str], span: range) -> Channel:
    index, data = line_of(_DATA, lines, span, "the line that describes the accelerations")
    layout = re.search(FORMAT, data[3], re.IGNORECASE)
    per_line, width = (int(layout[1] or 1), int(layout[2])) if layout else (8, 10)
    values, end = fixed_values(lines, index + 1, int(data[1]), per_line, width)
    require_ending(lines, range(end, span.stop), "/&")
    unit = unit_named(optional(rf"(?:\bin|units:) +({SPELLING})", data[3]))
    dt, extra = positive(data[2], "the time step"), surplus(lines, end, span)
    channel = Channel("", values, dt, unit, warnings=extra)
    return csmip.described(channel, "\n".join(lines[span.start : index]))
