"""The text files of Türkiye's AFAD: three columns of accelerations, in cm/s²."""

import re

from seisfrag.motions.formats import peaks
from seisfrag.motions.formats.channel import Channel
from seisfrag.motions.formats.fields import (
    NUMBER,
    column_values,
    line_of,
    optional,
    positive,
    search,
)

NAME = "AFAD"


def recognises(head: str) -> bool:
    """Whether it opens with the network's title."""
    return re.match(r"\s*+STRONG GROUND MOTION RECORDS OF T", head, re.IGNORECASE) is not None


def read(text: str) -> list[Channel]:
    """The three channels."""
    count = int(search(r"^NUMBER OF DATA *: *(\d{1,12})", text, "the number of values")[1])
    dt = positive(search(r"^SAMPLING INTERVAL.*:(.*)", text, "the time step")[1], "the time step")
    lines = text.split("\n")
    pattern = r"^\s*+([A-Z]-[A-Z])\s++([A-Z]-[A-Z])\s++([A-Z]-[A-Z])\s*+$"
    index, names = line_of(pattern, lines, range(len(lines)), "the names of the columns")
    columns = column_values(lines, index + 1, 3, count)
    return [
        Channel(name, values, dt, "cm/s2", peaks=_peak(name, text))
        for name, values in zip(names.groups(), columns, strict=True)
    ]


def _peak(name: str, text: str) -> tuple[peaks.StatedPeak, ...]:
    return peaks.stated(optional(rf"^RAW PGA.{{0,200}}\({name}\) *({NUMBER})", text), "cm/s2")
