"""What the volumes of California's Strong Motion Instrumentation Program have in common."""

import re
from dataclasses import replace

from seisfrag.motions.formats import peaks, places, titles
from seisfrag.motions.formats.channel import Channel
from seisfrag.motions.formats.fields import NUMBER, optional, search


def described(channel: Channel, header: str) -> Channel:
    """The channel with its orientation, its number as another name, its place and stated peak."""
    found = search(r"^CHAN *(\d{1,4}) *: *([^(\n]{0,40})", header, "the channel's orientation")
    name = re.sub(r"(?i) *\bdeg.*| {2,}.*| *location:.*", "", found[2]).strip()
    if channel.corrected:
        peak = titles.stated_peaks(header)
    else:
        peak = peaks.stated(optional(rf"\bMAX *= *({NUMBER}) *G\b", header), "g")
    named = replace(channel, component=name or found[1], aliases=(f"chan {found[1]}",), peaks=peak)
    return places.located(named, optional(r"^CHAN.{0,80}\bLocation:(.*)", header))
