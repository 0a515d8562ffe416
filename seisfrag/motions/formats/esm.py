"""The DYNA files of the Engineering Strong Motion database, ITACA and AFAD's TADAS."""

import re

from seisfrag.base.numerals import parse_number
from seisfrag.motions.formats import peaks, places
from seisfrag.motions.formats.channel import Channel, check_count, not_acceleration
from seisfrag.motions.formats.fields import first_numbers, free_values, optional, positive, search
from seisfrag.motions.formats.units import unit_named

NAME = "ESM"


def recognises(head: str) -> bool:
    """Whether it opens with the event's name and identifier."""
    return re.match(r"\s*+EVENT_NAME:.*\nEVENT_ID:", head, re.IGNORECASE) is not None


def read(text: str) -> list[Channel]:
    """The file's one channel."""
    kind = optional(r"^DATA_TYPE:(.*)", text).lower()
    if "spectr" in kind or (kind and not kind.startswith("acc")):
        raise not_acceleration(f"{kind} data")
    dt = positive(search(r"^SAMPLING_INTERVAL_S:(.*)", text, "the time step")[1], "the time step")
    count = int(search(r"^NDATA: *(\d{1,12})", text, "the number of values")[1])
    lines = text.split("\n")
    values = free_values(lines, first_numbers(lines))
    check_count(len(values), count)
    name = optional(r"^(?:STREAM|COMPONENT):(.*)", text)
    unit = unit_named(optional(r"^UNITS:(.*)", text))
    corrected = not optional(r"^PROCESSING:(.*)", text).lower().startswith("none")
    depth = parse_number(optional(r"^SENSOR_DEPTH_M:(.*)", text).replace(",", "."))
    place = places.at_depth(abs(depth or 0))
    peak = peaks.stated(optional(r"^PGA_CM/S\^2:(.*)", text), "cm/s2")
    return [Channel(name, values, dt, unit, corrected=corrected, place=place, peaks=peak)]
