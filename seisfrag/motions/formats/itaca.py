"""The older layout of the Italian Accelerometric Archive, with a header of ten lines."""

import re

from seisfrag.motions.formats.channel import Channel, check_count, not_acceleration
from seisfrag.motions.formats.fields import first_numbers, free_values, optional, positive, search
from seisfrag.motions.formats.titles import stated_peaks
from seisfrag.motions.formats.units import SPELLING, unit_named

NAME = "ITACA"


def recognises(head: str) -> bool:
    """Whether it opens with the event's date and the station's code."""
    return re.match(r"\s*+Event Date & Time *:.*\nStation Code", head, re.IGNORECASE) is not None


def read(text: str) -> list[Channel]:
    """The file's one channel."""
    if other := optional(r"^(velocity|displacement|period|.{0,40}spectr)", text):
        raise not_acceleration("a spectrum" if other[0] not in "vVdD" else f"{other.lower()} data")
    dt = positive(search(r"^Time Increment.*:(.*)", text, "the time step")[1], "the time step")
    count = int(search(r"^Number of Data *: *(\d{1,12})", text, "the number of values")[1])
    unit = unit_named(optional(rf"^Accel\w+ time series in ({SPELLING})", text))
    lines = text.split("\n")
    values = free_values(lines, first_numbers(lines))
    check_count(len(values), count)
    peaks = stated_peaks(optional(r"^(PGA.*)", text))
    return [Channel(optional(r"^Orientation *:(.*)", text), values, dt, unit, peaks=peaks)]
