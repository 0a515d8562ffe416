"""Japan's K-NET and KiK-net: one channel of counts, with a scale factor and an offset."""

import re
from dataclasses import replace

from seisfrag.motions.formats import peaks
from seisfrag.motions.formats.channel import Channel, too_long
from seisfrag.motions.formats.fields import (
    NUMBER,
    fixed_values,
    line_of,
    optional,
    positive,
    require_no_more,
    search,
)

NAME = "K-NET"
# KiK-net numbers its channels: three down the borehole, then three at the surface.
_KIK_NET = {"1": "NS1", "2": "EW1", "3": "UD1", "4": "NS2", "5": "EW2", "6": "UD2"}


def recognises(head: str) -> bool:
    """Whether it opens with the origin time and the latitude."""
    return re.match(r"\s*+Origin Time .*\nLat\.", head, re.IGNORECASE) is not None


def read(text: str) -> list[Channel]:
    """The file's one channel, less its mean, as the networks compute their stated peak."""

    def number(label: str, what: str) -> float:
        return positive(search(rf"^{label} *({NUMBER})", text, what)[1], what)

    rate = number(r"Sampling Freq\(Hz\)", "the sampling rate")
    count = rate * number(r"Duration Time\(s\)", "the duration")
    if count > 1e12:
        raise too_long()
    gals = number("Scale Factor", "the scale factor")
    per_count = gals / number(r"Scale Factor.*\(gal\)/", "the scale factor")
    lines = text.split("\n")
    index, _ = line_of(r"^Memo\.", lines, range(len(lines)), "its last line, 'Memo.'")
    counts, end = fixed_values(lines, index + 1, round(count), 8, 9)
    require_no_more(lines, end, len(counts))
    direction = search(r"^Dir\. *(\S+)", text, "the direction")[1]
    values = (counts - counts.sum() / max(len(counts), 1)) * per_count
    peak = peaks.stated(optional(r"^Max\. Acc\. \(gal\)(.*)", text), "cm/s2")
    return [
        placed(Channel(direction, values, 1 / rate, "cm/s2", (), ("mean removed",), peaks=peak))
    ]


def placed(channel: Channel) -> Channel:
    """The channel with the direction and the place that its number stands for, if it has one."""
    name = _KIK_NET.get(channel.component, channel.component)
    place = "in a borehole" if re.fullmatch("(?:NS|EW|UD)1", name, re.IGNORECASE) else ""
    return replace(channel, component=name, aliases=(channel.component,), place=place)
