"""COSMOS v1.20 files (V1c, V2c), which may hold several channels one after another."""

import re

from seisfrag.base.arrays import Floats
from seisfrag.base.errors import InputError
from seisfrag.motions.formats import peaks, places
from seisfrag.motions.formats.channel import Channel, not_acceleration
from seisfrag.motions.formats.fields import (
    FORMAT,
    NUMBER,
    blocks,
    fixed_values,
    line_of,
    optional,
    positive,
    require_ending,
    search,
    surplus,
)
from seisfrag.motions.formats.units import SPELLING, unit_named

NAME = "COSMOS"
_START = r"^.{0,40}\(Format v\d\d\.\d\d with"
_UNITS = {2: "g", 4: "cm/s2", 7: "in/s2", 10: "cm/s2", 11: "mg", 12: "ug"}
_STATION = 19 - 1  # among the integers
_STRUCTURES = {11: "on a bridge", 12: "on a dam"}
_AZIMUTH = 54 - 1  # among the integers; 400, 401 and 402 are vertical
_STEP = 62 - 1  # among the reals, in ms. Value 34 is the step before processing.


def recognises(head: str) -> bool:
    """Whether the first line names the format's version."""
    return re.match(_START, head.lstrip("\n"), re.IGNORECASE) is not None


def read(text: str) -> list[Channel]:
    """The channels of acceleration."""
    lines = text.split("\n")
    spans = [span for span in blocks(lines, _START) if "accel" in lines[span.start][:30].lower()]
    if not spans:
        raise not_acceleration(search(r"^\s*([^(\n]*)", text, "a title")[1].strip().lower())
    return [_channel(lines, span) for span in spans]


def _channel(lines: list[str], span: range) -> Channel:
    integers = _header_values(lines, span, "Integer")
    reals = _header_values(lines, span, "Real")
    pattern = rf"^\s*(\d{{1,12}}) [^|]*?\bpts\b.*?units=.{{0,20}}?\( ?(\d+)\).{{0,20}}?{FORMAT}"
    index, data = line_of(pattern, lines, span, "the line that describes the data")
    if int(data[2]) not in _UNITS:
        raise InputError(
            "is in raw counts or another unit that is no acceleration",
            "Use the record's V1c or V2c file.",
            line=index + 1,
        )
    values, end = fixed_values(lines, index + 1, int(data[1]), int(data[3] or 1), int(data[4]))
    require_ending(lines, range(end, span.stop), "End-of-data")

    header = "\n".join(lines[span.start : index])
    number = optional(r"^Sta Cha[n:] *(\d+)", header)
    name = re.sub(r"(?i) *deg.*", "", optional(r"^Sta Cha[n:][^:\n]*:([^(\n]*)", header))
    code = optional(r"<SCNL> *[^.\s]+\.(\w+)", header)
    if name.lower() in ("", "other"):
        name = code or name
    upright = "vertical" if 400 <= integers[_AZIMUTH] <= 402 else ""
    aliases = (code, number and f"chan {number}", upright)
    dt = positive(f"{reals[_STEP] / 1000:.9g}", "the time step (real value 62)")
    corrected = header.lower().startswith("corrected")
    unit = _UNITS[int(data[2])]
    peak = re.search(rf"(?im)^Processed.{{0,80}}\bMax *= *({NUMBER}) *({SPELLING})?", header)
    channel = Channel(
        name,
        values,
        dt,
        unit,
        tuple(filter(None, aliases)),
        corrected=corrected,
        peaks=peaks.stated(peak[1], unit_named(peak[2] or "")) if peak else (),
        warnings=surplus(lines, end, span),
    )
    location = optional(r"^Sta Cha.{0,80}\bLocation:(.*)", header)
    return places.located(channel, location, _STRUCTURES.get(int(integers[_STATION]), ""))


def _header_values(lines: list[str], span: range, kind: str) -> Floats:
    pattern = rf"^\s*(\d{{1,4}}) {kind}.header values.*?{FORMAT}"
    index, found = line_of(pattern, lines, span, f"the {kind.lower()} values")
    if int(found[1]) <= _STEP:
        raise InputError(f"has only {found[1]} {kind.lower()} header values", line=index + 1)
    return fixed_values(lines, index + 1, int(found[1]), int(found[2] or 1), int(found[3]))[0]
