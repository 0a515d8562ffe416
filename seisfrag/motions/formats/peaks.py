"""The peak that a header states, which is a check on the values and on their units."""

import math
import re
from dataclasses import dataclass

import numpy as np

from seisfrag.base.arrays import Floats
from seisfrag.base.numerals import parse_number
from seisfrag.motions.formats.units import IN_G

_COMMON_UNITS = ("g", "m/s2", "cm/s2")


@dataclass(frozen=True)
class StatedPeak:
    """A peak acceleration in a header."""

    text: str  # the number as it is written
    unit: str | None  # a key of `IN_G`; None if the header does not say
    rivals: tuple[float, ...] = ()  # other figures of the data that it may be, in the data's unit

    @property
    def size(self) -> float:
        """Its absolute value; 0 if it is no number."""
        size = abs(parse_number(self.text.replace(",", ".")) or 0.0)
        return size if math.isfinite(size) else 0.0

    def misfit(self, values: Floats, unit: str) -> float:
        """The factor, 1 or more, between it and the peak of ``values``, which are in ``unit``.

        It has the benefit of every doubt: its rounding, an offset, and an unstated unit.
        """
        digits, _, exponent = re.sub("[ED]", "e", self.text.upper()).partition("e")
        decimals = len(digits.replace(",", ".").partition(".")[2])
        rounding = 10.0 ** min(int(exponent or 0) - decimals, 300) / 2
        peaks = (np.abs(values).max(), np.abs(values - values.mean()).max(), *self.rivals)
        found = [
            float(peak) * IN_G[unit] / IN_G[own]
            for peak in peaks
            for own in ([self.unit] if self.unit else [unit, *_COMMON_UNITS])
        ]
        low, high = self.size - rounding, self.size + rounding
        return min(max(low / each, each / high, 1.0) if each else math.inf for each in found)


def stated(text: str, unit: str | None, rivals: tuple[float, ...] = ()) -> tuple[StatedPeak, ...]:
    """The peak in a header's field; none if the field is blank, zero or a mark of no data."""
    peak = StatedPeak(text.strip(), unit, rivals)
    written = re.fullmatch(r"[-+]?[\d.,]{1,30}(?:[ED][-+]?\d{1,3})?", peak.text, re.IGNORECASE)
    unknown = re.fullmatch(r"-?9{3,}(?:\.[09]*)?", peak.text)
    return (peak,) if written and peak.size and not unknown else ()
