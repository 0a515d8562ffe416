"""The curves that a hazard file offers, each with what the file says of it."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from seisfrag.base.arrays import Floats
from seisfrag.base.numerals import parse_number
from seisfrag.fragility.measure_names import Named

Values = Literal["rates", "probabilities"]
Program = Literal["OpenQuake", "USGS", "NSHM", ""]


@dataclass(frozen=True, eq=False)
class Listing:
    """A curve's numbers as its file has them. What the file does not say is None."""

    levels: Floats
    ordinates: Floats
    values: Values | None = None
    years: float | None = None  # that the ordinates refer to
    unit: str = ""
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Entry:
    """One of a file's curves. Only the one that is chosen is read."""

    read: Callable[[], Listing]
    program: Program = ""
    where: str = ""  # such as "line 3"
    name: str = ""  # of the site
    place: tuple[float, float] | None = None  # longitude and latitude
    measure: Named | None = None
    spelling: str = ""  # of the measure
    statistic: str | float | None = None  # "mean", a fractile, or the file's own word
    vs30: float | None = None
    others: tuple[str, ...] = ()  # further cells that tell it from the rest
    titles: tuple[str, ...] = ()  # the text around the table

    def __str__(self) -> str:
        statistic = "" if self.statistic is None else f"statistic {self.statistic}"
        vs30 = "" if self.vs30 is None else f"vs30 {self.vs30:g}"
        traits = ", ".join(filter(None, (self.name, self.spelling, statistic, vs30, *self.others)))
        return f"{self.where} ({traits})" if traits else self.where


def read_statistic(word: str) -> str | float | None:
    """``mean``, or the fractile in ``0.84``, ``84th``, ``p84`` or ``quantile-0.84``; or None."""
    word = word.strip().lower()
    if word in ("mean", "median"):
        return "mean" if word == "mean" else 0.5
    kind = r"(?:quantile|fractile|percentile|pct|p|q)?"
    parts = re.fullmatch(rf"{kind}[ _-]?([\d.,]+) ?(%|th|st|nd|rd)?[ _]?{kind}", word)
    number = parts and parse_number(parts[1].replace(",", "."))
    if not parts or not number or number >= 100:
        return None
    return round(number / 100, 9) if number >= 1 or parts[2] else number
