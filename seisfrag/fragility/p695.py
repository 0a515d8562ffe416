"""The collapse margin of FEMA P-695 (2009): its block, and the arithmetic of chapters 6 and 7."""

import math
from statistics import NormalDist
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, field_validator

from seisfrag.base.blocks import Block, Identifier, refusal
from seisfrag.base.quantities import Positive

SHORTEST_PERIOD = 0.25  # s
# The maximum considered earthquake's S_MS and S_M1, in g.
_SPECTRA = {
    "dmax": (1.5, 0.9),
    "dmin": (0.75, 0.30),
    "cmax": (0.75, 0.30),
    "cmin": (0.50, 0.20),
    "bmax": (0.50, 0.20),
    "bmin": (0.25, 0.10),
}
_RATINGS = {"A": 0.10, "B": 0.20, "C": 0.35, "D": 0.50}
_ROUNDING = 0.025  # of the total uncertainty, as in Table 7-2


def _upper(given: Any) -> Any:
    return given.upper() if isinstance(given, str) else given


def _lower(given: Any) -> Any:
    return given.lower() if isinstance(given, str) else given


Rating = Annotated[Literal["A", "B", "C", "D"], BeforeValidator(_upper)]
Category = Annotated[
    Literal["dmax", "dmin", "cmax", "cmin", "bmax", "bmin"], BeforeValidator(_lower)
]


class Quality(Block):
    """The ratings of FEMA P-695, from `A` (superior) to `D` (poor)."""

    design: Rating
    """Of the design requirements."""
    tests: Rating
    """Of the test data."""
    model: Rating
    """Of the model."""


class P695(Block):
    """Judges the collapse margin by FEMA P-695 (2009). It needs a `search` in `sa`, and scales the
    records as one set: every intensity in the results is then the set's."""

    period: Annotated[float, Field(strict=True, le=20)]
    """The code period T = Cu·Ta, in s. It is also the period of `sa`."""
    category: Category
    """The seismic design category, which sets the maximum considered earthquake."""
    design_shear: Positive | None = None
    """The design base shear V, force. Without it there is no overstrength."""
    quality: Quality
    """The ratings that set the total uncertainty."""
    normalise: Literal["pgv", "given"] = "pgv"
    """With `pgv`, the records are pairs of components, in order, and each pair is brought to the
    set's median peak velocity. With `given`, each entry's `scale` is its factor."""
    limit_state: Identifier = "collapse"
    """The one that means collapse."""

    @field_validator("period")
    @classmethod
    def _check_period(cls, period: float) -> float:
        if period < SHORTEST_PERIOD:
            cause = f"the standard's period is at least {SHORTEST_PERIOD} s, not {period:g}"
            raise refusal(cause, f"Use {SHORTEST_PERIOD} for a shorter one.")
        return period

    @property
    def demand(self) -> float:
        """S_MT: the maximum considered earthquake's Sa at the period, in g."""
        plateau, at_one_second = _SPECTRA[self.category]
        return min(plateau, at_one_second / self.period)

    def shape_factor(self, ductility: float) -> float:
        """SSF, for the far-field set (appendix B)."""
        slope = 0.14 * (min(max(ductility, 1.0), 8.0) - 1) ** 0.42
        of_records = min(max(0.6 * (1.5 - self.period), 0.0), 0.6)
        return math.exp(slope * ((1.5 if self.category == "dmax" else 1.0) - of_records))

    def uncertainties(self, ductility: float) -> tuple[float, float]:
        """β_RTR, from record to record, and β_TOT."""
        records = min(max(0.1 + 0.1 * ductility, 0.2), 0.4)
        total = math.hypot(records, *(_RATINGS[rating] for _, rating in self.quality))
        return records, round(round(total / _ROUNDING) * _ROUNDING, 3)


def acceptable_margin(probability: float, uncertainty: float) -> float:
    """The ACMR at which the maximum considered earthquake has this probability of collapse."""
    return math.exp(-NormalDist().inv_cdf(probability) * uncertainty)
