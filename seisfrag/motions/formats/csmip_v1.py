"""CSMIP volume 1: uncorrected accelerations at an even step."""

import re

from seisfrag.motions.formats import csmip
from seisfrag.motions.formats.channel import Channel
from seisfrag.motions.formats.fields import (
    FORMAT,
    NUMBER,
    blocks,
    fixed_values,
    line_of,
    positive,
    require_ending,
    surplus,
)
from seisfrag.motions.formats.units import unit_stated

NAME = "CSMIP V1"
_START = r"^UNCORRECTED ACCELEROGRAM DATA"
_DATA = (
    rf"^\s*(\d{{1,12}}) (?:ACCELEROGRAM POINTS AT +({NUMBER}) PTS"
    rf"|POINTS OF ACCEL DATA EQUALLY SPACED AT +({NUMBER}))"
)


def recognises(head: str) -> bool:
    """Whether it opens as volume 1 does."""
    return re.match(_START, head.lstrip(), re.IGNORECASE) is not None


def read(text: str) -> list[Channel]:
    """Every channel."""
    lines = text.split("\n")
    return [_channel(lines, span) for span in blocks(lines, _START)]


def _channel(lines: list[str], span: range) -> Channel:
    index, data = line_of(_DATA, lines, span, "the line that describes the data")
    dt = 1 / positive(data[2], "the sampling rate") if data[2] else positive(data[3], "the step")
    layout = re.search(FORMAT, lines[index], re.IGNORECASE)
    per_line, width = (int(layout[1] or 1), int(layout[2])) if layout else (8, 9)
    values, end = fixed_values(lines, index + 1, int(data[1]), per_line, width)
    require_ending(lines, range(end, span.stop), "/&")
    unit, extra = unit_stated(lines[index][:200]), surplus(lines, end, span)
    channel = Channel("", values, dt, unit, corrected=False, warnings=extra)
    return csmip.described(channel, "\n".join(lines[span.start : index]))
