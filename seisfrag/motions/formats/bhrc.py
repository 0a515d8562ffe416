"""Volume 1 of Iran's Building and Housing Research Center: three channels, in tenths of g."""

import re

from seisfrag.motions.formats import caltech
from seisfrag.motions.formats.channel import Channel
from seisfrag.motions.formats.fields import (
    NUMBER,
    blocks,
    fixed_values,
    positive,
    require_ending,
    search,
    surplus,
)

NAME = "BHRC"
_START = r"\* ?VOL1DS FILE"


def recognises(head: str) -> bool:
    """Whether it opens with the volume's mark."""
    return re.match(_START, head.lstrip(), re.IGNORECASE) is not None


def read(text: str) -> list[Channel]:
    """Every channel: longitudinal, vertical and transverse."""
    lines = text.split("\n")
    return [_channel(lines, span) for span in blocks(lines, _START)]


def _channel(lines: list[str], span: range) -> Channel:
    header = caltech.header(lines, span)
    values, end = fixed_values(lines, header.end, header.count, 10, 13)
    require_ending(lines, range(end, span.stop), "/&")
    duration = search(rf"DURATION *= *({NUMBER})", header.text, "the duration")[1]
    dt = float(f"{positive(duration, 'the duration') / max(header.count, 1):.9g}")
    axis = header.component[:1].upper()
    aliases = (axis, "vertical") if axis == "V" else (axis,)
    extra = surplus(lines, end, span)
    return Channel(
        header.component, values, dt, header.unit, aliases, corrected=False, warnings=extra
    )
