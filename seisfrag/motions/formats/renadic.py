"""Chile's RENADIC: the early form of CSMIP volume 1, with pairs of time and acceleration."""

import re

from seisfrag.motions.formats import csmip
from seisfrag.motions.formats.channel import Channel, timed
from seisfrag.motions.formats.fields import blocks, fixed_values, require_ending, search, surplus

NAME = "RENADIC"
_START = r"^UNCORRECTED ACCELEROGRAM DATA"
_HEADER_LINES = 13 + 7 + 7  # of text, integers and reals


def recognises(head: str) -> bool:
    """Whether it is a volume 1 in seconds and tenths of g. (Its stated peak is in g.)"""
    pattern = rf"{_START}(?:.*\n){{1,13}}UNITS.*SEC AND G/10"
    return re.match(pattern, head.lstrip(), re.IGNORECASE) is not None


def read(text: str) -> list[Channel]:
    """Every channel."""
    lines = text.split("\n")
    return [_channel(lines, span) for span in blocks(lines, _START)]


def _channel(lines: list[str], span: range) -> Channel:
    start = span.start + _HEADER_LINES
    header = "\n".join(lines[span.start : start])
    count = int(search(r"^NO\. OF POINTS *= *(\d{1,12})", header, "the number of points")[1])
    pairs, end = fixed_values(lines, start, 2 * count, 10, 7)
    require_ending(lines, range(end, span.stop), "/&")
    extra = surplus(lines, end, span)
    channel = Channel("", pairs[1::2], None, "g/10", corrected=False, warnings=extra)
    return timed(csmip.described(channel, header), pairs[::2])
