"""The header of Caltech's volume 1, which USC and BHRC keep: text, 100 integers and 50 reals."""

from dataclasses import dataclass

from seisfrag.base.errors import InputError
from seisfrag.motions.formats.fields import first_numbers, line_of, optional, search
from seisfrag.motions.formats.units import SPELLING, unit_named

_LINES_OF_REALS = 7


@dataclass(frozen=True)
class Header:
    """What the header says of a channel."""

    text: str
    component: str
    count: int
    unit: str | None
    end: int  # the line that follows it, from 0


def header(lines: list[str], span: range) -> Header:
    """The header at the start of ``span``."""
    last, _ = line_of(r"^\s*UNITS ", lines, span, "the units")
    integers = first_numbers(lines, last)
    reals, _ = line_of(r"\.", lines, range(integers, span.stop), "the real values")
    if reals + _LINES_OF_REALS >= span.stop:
        raise InputError("is truncated within its header", "Fetch it again.")
    text = "\n".join(lines[span.start : integers])
    count = int(search(r"^ *NO\. OF POINTS *= *(\d{1,12})", text, "the number of points")[1])
    unit = unit_named(optional(rf"^ *UNITS .{{0,40}} AND +({SPELLING})", text))
    return Header(text, component(text), count, unit, reals + _LINES_OF_REALS)


def component(text: str) -> str:
    """The direction, such as N08W or UP."""
    return search(r"^ *COMP +(\S{1,20})", text, "the component")[1]
