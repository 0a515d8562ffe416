"""The text files of Taiwan's Central Weather Bureau: time, then three accelerations."""

import re

from seisfrag.base import limits
from seisfrag.motions.formats import peaks
from seisfrag.motions.formats.channel import Channel, not_acceleration, too_long
from seisfrag.motions.formats.fields import column_values, first_numbers, optional, positive, search
from seisfrag.motions.formats.units import OF_OTHER_MOTION, SPELLING, unit_named

NAME = "CWB"


def recognises(head: str) -> bool:
    """Whether its comments name a station, as the Bureau's do."""
    return all(re.search(rf"(?im)^#{key}", head) for key in ("StationCode:", "InstrumentKind:"))


def read(text: str) -> list[Channel]:
    """The three channels."""

    def number(label: str, what: str) -> float:
        return positive(search(rf"^#{label}[^:\n]*:(.*)", text, what)[1], what)

    rate = number("SampleRate", "the sampling rate")
    count = rate * number("RecordLength", "the duration")
    if count > limits.RECORD_POINTS:
        raise too_long()
    unit = unit_named(optional(rf"^#AmplitudeUnit: *({SPELLING})", text))
    if unit is None and optional(rf"^#AmplitudeUnit: *({OF_OTHER_MOTION})", text):
        raise not_acceleration("velocities or displacements")
    sequence = search(r"^#DataSequence: *Time (.*)", text, "the names of the columns")[1]
    names = [name.partition("(")[0].strip() for name in sequence.split(";") if name.strip()]
    lines = text.split("\n")
    columns = column_values(lines, first_numbers(lines), 1 + len(names), round(count), spare=1)
    return [
        Channel(name, values, 1 / rate, unit, peaks=_peak(name, text, unit))
        for name, values in zip(names, columns[1:], strict=True)
    ]


def _peak(name: str, text: str, unit: str | None) -> tuple[peaks.StatedPeak, ...]:
    """The larger end of the channel's stated range."""
    ends = optional(rf"^#AmplitudeMAX\. *{re.escape(name)}:(.*)", text).split("~")
    found = [peak for end in ends for peak in peaks.stated(end, unit)]
    return tuple(sorted(found, key=lambda peak: peak.size)[-1:])
