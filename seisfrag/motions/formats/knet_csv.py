"""The CSV files of K-NET and KiK-net, whose values still have the offsets in their header."""

import re
from dataclasses import replace

from seisfrag.base.errors import InputError
from seisfrag.base.numerals import parse_number
from seisfrag.motions.formats import columns, knet
from seisfrag.motions.formats.channel import Channel
from seisfrag.motions.formats.fields import HEAD

NAME = "K-NET CSV"


def recognises(head: str) -> bool:
    """Whether a line near its top says so. Read as plain text, it would keep its offsets."""
    return re.search(r'(?im)^[ \t",;]*+# ?Ki?K?-NET CSV', head[:500]) is not None


def read(text: str) -> list[Channel]:
    """Three channels, or KiK-net's six, less their offsets."""
    channels, offsets = columns.read(text), _numbers_under("Offset", text)
    if len(offsets) != len(channels):
        raise InputError(
            f"is truncated or damaged: it has {len(channels)} channels and {len(offsets)} offsets",
            "Fetch it again.",
        )
    rates, durations = (_numbers_under(label, text) for label in ("SamplingFreq", "DurationTime"))
    count, found = rates[0] * durations[0] if rates and durations else 0, len(channels[0].values)
    short = (f"it may be truncated: its header promises {count:g} rows, but it holds {found}",)
    return [
        knet.placed(
            replace(
                channel,
                values=channel.values - offset,
                notes=(*channel.notes, f"the header's offset of {offset:g} gal removed"),
                warnings=channel.warnings + short * (found < count - 1),
            )
        )
        for channel, offset in zip(channels, offsets, strict=True)
    ]


def _numbers_under(label: str, text: str) -> list[float]:
    """The first comment of numbers after the one that starts with ``label``."""
    head = text[:HEAD].replace('"', "")
    pattern = rf"^# ?{label}.*\n(?:.*\n){{0,4}}?# ?([-+.\d][-+.,;\d \t]*+)$"
    found = re.search(pattern, head, re.IGNORECASE | re.MULTILINE)
    line = found[1] if found else ""
    cells = re.split(r"[;\t]" if re.search(r"[;\t]", line) else ",", line)
    numbers = (parse_number(cell.strip().replace(",", ".")) for cell in cells)
    return [number for number in numbers if number is not None]
