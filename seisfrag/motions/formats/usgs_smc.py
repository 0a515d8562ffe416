"""The SMC files of the US Geological Survey: one channel each, in cm/s²."""

import re
from dataclasses import replace

from seisfrag.base.arrays import Floats
from seisfrag.base.errors import InputError
from seisfrag.motions.formats import peaks
from seisfrag.motions.formats.channel import Channel, not_acceleration, timed
from seisfrag.motions.formats.fields import NUMBER, first_numbers, fixed_values, optional, positive

NAME = "USGS SMC"
_KIND = re.compile(
    r"\s*+[0-6] ((?:UN)?CORRECTED ACCELEROGRAM|VELOCITY|DISPLACEMENT|RESPONSE SPECTRA"
    r"|FOURIER AMPLITUDE|UNKNOWN)",
    re.IGNORECASE,
)
_TEXT_LINES = 11
_TILT, _AZIMUTH, _COMMENTS, _COUNT = 12, 13, 15, 16  # among the integers, from 0
_PROBLEM, _STRUCTURE, _FLOOR = 17, 18, 24
_RATE = 1  # among the reals, in samples a second
_UNDEFINED_REAL = 1e38


def recognises(head: str) -> bool:
    """Whether the first line is one of the format's numbered kinds of data."""
    return _KIND.match(head) is not None


def read(text: str) -> list[Channel]:
    """The file's one channel. With no sampling rate, its values are pairs of time and value."""
    kind = optional(_KIND.pattern, text).lower()
    if "accelerogram" not in kind:
        raise not_acceleration(f"{kind} data")
    lines = text.split("\n")
    first = next(index for index, line in enumerate(lines) if line.strip())
    integers, end = fixed_values(lines, first + _TEXT_LINES, 48, 8, 10)
    reals, end = fixed_values(lines, end, 50, 5, 15)
    if integers[_COUNT] < 0:
        raise InputError("its header lacks the number of values")
    start = end + max(int(integers[_COMMENTS]), 0)
    values, end = fixed_values(lines, start, int(integers[_COUNT]), 8, 10)
    extra = first_numbers(lines, end) < len(lines)
    notes = (f"numbers from line {end + 1} on are past the header's count, and ignored",) * extra

    header = "\n".join(lines[first : first + _TEXT_LINES])
    name = optional(r"component *= *(\S+)", header)
    aliases = ("vertical",) if integers[_TILT] in (0, 180) else ()
    if not name and not aliases and 0 <= integers[_AZIMUTH] <= 360:
        name = f"{integers[_AZIMUTH]:.0f}"
    flag = ("the agency marks it as having a problem, which the file's comments may explain",)
    channel = Channel(
        name,
        values,
        None,
        "cm/s2",
        aliases,
        notes,
        corrected=kind.startswith("corrected"),
        place=_place(integers),
        peaks=peaks.stated(optional(rf"\bpk(?: acc)? *= *({NUMBER})", header), "cm/s2"),
        warnings=flag if integers[_PROBLEM] == 1 else (),
    )
    if reals[_RATE] > _UNDEFINED_REAL:
        if len(values) % 2:
            raise InputError("is truncated: its last time has no acceleration")
        return [timed(replace(channel, values=values[1::2]), values[::2])]
    return [replace(channel, dt=1 / positive(str(reals[_RATE]), "the sampling rate"))]


def _place(integers: Floats) -> str:
    """Floor 1 is the ground floor."""
    upstairs = f"on floor {integers[_FLOOR]:.0f} of a building" if integers[_FLOOR] > 1 else ""
    return {1: upstairs, 2: "on a bridge", 3: "on a dam"}.get(int(integers[_STRUCTURE]), "")
