"""The University of Southern California's volumes 1 (digitised pairs) and 2 (corrected)."""

import re

from seisfrag.base.errors import InputError
from seisfrag.motions.formats import caltech, titles
from seisfrag.motions.formats.channel import Channel, not_acceleration, timed
from seisfrag.motions.formats.fields import (
    NUMBER,
    blocks,
    fixed_values,
    line_of,
    optional,
    positive,
    surplus,
)
from seisfrag.motions.formats.units import SPELLING, unit_named

NAME = "USC"
_VOLUME_1 = r"FILE +\d* *OF UNCORRECTED ACCELEROGRAM DATA OF"
_VOLUME_2 = r"CORRECTED ACCELEROGRAM\b"
_DATA = rf"^\s*(\d{{1,12}}) +POINTS OF ACC\w* DATA EQUALLY SPACED AT +({NUMBER})(.{{0,200}})"
_WIDTH = 7  # of volume 1's fields, after a margin that may be absent


def recognises(head: str) -> bool:
    """Whether volume 1's title, which later volumes repeat, is near the top."""
    top = "\n".join(head.lstrip().split("\n")[:4])
    return bool(optional(rf"^ *({_VOLUME_1})", top) and optional(r"^ *(COMP) ", head))


def read(text: str) -> list[Channel]:
    """Every channel's accelerations."""
    lines = text.split("\n")
    for opening, channel in ((_VOLUME_1, _uncorrected), (_VOLUME_2, _corrected)):
        if re.match(rf"\s*+{opening}", text, re.IGNORECASE):
            return [channel(lines, span) for span in blocks(lines, opening)]
    if re.match(r"\s*+(?:RESPONSE|FOURIER)", text, re.IGNORECASE):
        raise not_acceleration("spectra")
    raise InputError("has other text above the title of its USC volume", "Remove it.", line=1)


def _uncorrected(lines: list[str], span: range) -> Channel:
    header = caltech.header(lines, span)
    per_line, margin = divmod(len(lines[header.end].rstrip()), _WIDTH)
    if margin > 1 or not per_line or header.end + 1 == span.stop:
        raise InputError("is truncated or damaged in its first values", line=header.end + 1)
    pairs, end = fixed_values(lines, header.end, 2 * header.count, per_line, _WIDTH, margin)
    extra = surplus(lines, end, span)
    channel = Channel(
        header.component, pairs[1::2], None, header.unit, corrected=False, warnings=extra
    )
    return timed(channel, pairs[::2])


def _corrected(lines: list[str], span: range) -> Channel:
    index, data = line_of(_DATA, lines, span, "the line that describes the accelerations")
    values, end = fixed_values(lines, index + 1, int(data[1]), 8, 10)
    header = "\n".join(lines[span.start : index])
    return Channel(
        caltech.component(header),
        values,
        positive(data[2], "the time step"),
        unit_named(optional(rf"UNITS(?: OF|:)? +({SPELLING})", data[3])),
        peaks=titles.stated_peaks(header),
        warnings=surplus(lines, end, span),
    )
