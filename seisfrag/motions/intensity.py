"""The ``intensity`` block: what measures a motion's strength, and the levels it is scaled to."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import BeforeValidator, Field, model_validator

from seisfrag.base.arrays import Floats
from seisfrag.base.blocks import Block, Text, refusal
from seisfrag.base.units import STANDARD_GRAVITY, Units
from seisfrag.motions.spectra import DAMPING, LONGEST_PERIOD, pseudo_acceleration

_AVERAGED_RANGE = (0.2, 3.0)  # multiples of the period, after Eads, Miranda and Lignos (2015)
_AVERAGED_PERIODS = 16
_IN_G = ("pga", "sa", "sa_avg")
_HIGHEST_G = 100
_HIGHEST_MAGNITUDE = 10
_MEASURES_OF_KEY = {
    "period": ("sa", "sa_avg"),
    "damping": ("sa", "sa_avg"),
    "period_range": ("sa_avg",),
    "periods": ("sa_avg",),
}


@dataclass(frozen=True)
class Gauge:
    """An intensity measure with all its settings resolved."""

    name: str
    unit: str
    period: float | None = None  # s; for `sa_avg`, the one its range is built on, if any
    damping: float | None = None
    periods: tuple[float, ...] = ()  # s, those that `sa_avg` averages over
    gravity: float = STANDARD_GRAVITY  # in the study's length/s²

    @property
    def exponent(self) -> int:
        """The power of a motion's scale factor that the measure grows with."""
        return 2 if self.name == "arias" else 1

    @property
    def spectral_periods(self) -> Floats:
        """The periods (s) at which `of_spectrum` wants a spectrum; none for other measures."""
        return np.array({"pga": (0.0,), "sa": (self.period,)}.get(self.name, self.periods), float)

    def of(self, acceleration: Floats, dt: float) -> Floats:
        """The measure of each column of ``acceleration`` (points, columns), given in g.

        An accelerogram does not tell its magnitude, so that measure reads NaN.
        """
        if self.name in ("scale", "magnitude"):
            return np.full(acceleration.shape[1], 1.0 if self.name == "scale" else np.nan)
        if self.name in _IN_G:
            damping = DAMPING if self.damping is None else self.damping
            return self.of_spectrum(
                pseudo_acceleration(acceleration, dt, self.spectral_periods, damping)
            )
        from seisfrag.solvers.linear.ground_integrals import integral_of_square, peak_integral

        columns = np.require(acceleration, np.float64, ["C", "W"])
        if self.name == "pgv":
            return self.gravity * peak_integral(columns, float(dt))
        return np.pi / 2 * self.gravity * integral_of_square(columns, float(dt))

    def of_spectrum(self, ordinates: Floats) -> Floats:
        """The measure of each row of pseudo-accelerations (g) at `spectral_periods`."""
        if ordinates.shape[1] == 1:
            return ordinates[:, 0]
        with np.errstate(divide="ignore"):
            logarithms = np.log(ordinates)
        # Adding whole columns in turn gives a row the same digits in a batch of any size.
        return np.exp(sum(logarithms.T) / ordinates.shape[1])


def _one_or_many(item: Any) -> BeforeValidator:
    def as_list(given: Any) -> Any:
        return [given] if isinstance(given, int | float | str) else given

    return BeforeValidator(as_list, json_schema_input_type=item | list[item])


_Level = Annotated[float, Field(gt=0, strict=True)]
_Period = Annotated[float, Field(gt=0, le=LONGEST_PERIOD, strict=True)]


class Search(Block):
    """Incremental dynamic analysis: find the intensity at which each run reaches each limit."""

    up_to: _Level
    """The highest intensity tried. A run that survives it has a censored capacity."""
    tolerance: float = 0.01
    """The relative width to which a capacity is bracketed."""

    @model_validator(mode="after")
    def _check_tolerance(self) -> Self:
        if not 1e-9 <= self.tolerance < 1:
            raise refusal(
                f"must be a ratio from 1e-9 to below 1, not {self.tolerance:g}",
                "Write 0.01 for 1%.",
                ("tolerance",),
            )
        return self


class Intensity(Block):
    """How records are measured and scaled. With no `levels` or `search`, they are only measured."""

    measure: Literal["pga", "pgv", "sa", "sa_avg", "arias", "scale", "magnitude"]
    """Peak ground acceleration (g) or velocity (length/s); pseudo-spectral acceleration (g), or its
    geometric mean over several periods; Arias intensity (length/s); a plain multiplier; or the
    moment magnitude of a `greens_function` process."""
    levels: Annotated[tuple[_Level, ...], _one_or_many(_Level)] = ()
    """The intensities that every record is scaled to, rising."""
    labels: Annotated[tuple[Text, ...], _one_or_many(Text)] = ()
    """A name for each level in the damage matrix, such as a Mercalli grade."""
    search: Search | None = None
    """In place of `levels`."""
    period: _Period | None = None
    """The period of `sa`, in s; the mean structure's first by default. `sa_avg` runs from 0.2 to 3
    times this period."""
    period_range: tuple[_Period, _Period] | None = None
    """The shortest and longest periods of `sa_avg`, in s, in place of `period`. It averages 16
    periods, evenly spaced in their logarithm."""
    periods: Annotated[tuple[_Period, ...], Field(min_length=1, max_length=1000)] | None = None
    """Every period of `sa_avg`, in s, in place of `period`: for example those of a hazard curve."""
    damping: float = DAMPING
    """The damping ratio of `sa` and `sa_avg`."""

    @model_validator(mode="after")
    def _check_spectral_keys(self) -> Self:
        for key, measures in _MEASURES_OF_KEY.items():
            given = getattr(self, key) != type(self).model_fields[key].default
            if given and self.measure not in measures:
                raise refusal(
                    f"'{key}' means nothing for the measure {self.measure}",
                    f"Remove it, or use the measure {' or '.join(measures)}.",
                    (key,),
                )
        spans = [key for key in ("period", "period_range", "periods") if getattr(self, key)]
        if len(spans) > 1:
            raise refusal(f"'{spans[0]}' and '{spans[1]}' both set the periods", "Keep one.")
        if self.period_range and self.period_range[0] >= self.period_range[1]:
            raise refusal("the shorter period must come first", key=("period_range",))
        if not 0 <= self.damping < 1:
            raise refusal(
                f"must be a ratio from 0 to below 1, not {self.damping:g}",
                "Write 0.05 for 5%.",
                ("damping",),
            )
        return self

    @model_validator(mode="after")
    def _check_levels(self) -> Self:
        if self.levels and self.search:
            raise refusal("'levels' and 'search' cannot both be given", "Keep one.")
        for index, (lower, upper) in enumerate(pairwise(self.levels), start=1):
            if upper <= lower:
                raise refusal(
                    f"levels must rise, but {upper:g} follows {lower:g}",
                    "List each level once, from the lowest.",
                    ("levels", index),
                )
        if self.labels and len(self.labels) != len(self.levels):
            raise refusal(
                f"there are {len(self.labels)} labels for {len(self.levels)} levels",
                "Give one label for each level.",
                ("labels",),
            )
        highest = self.search.up_to if self.search else max(self.levels, default=0)
        key = ("search", "up_to") if self.search else ("levels",)
        if self.measure in _IN_G and highest > _HIGHEST_G:
            raise refusal(
                f"{highest:g} g is beyond any earthquake",
                "Accelerations are in g, whatever the study's units.",
                key,
            )
        if self.measure == "magnitude" and highest > _HIGHEST_MAGNITUDE:
            raise refusal(f"magnitude {highest:g} is beyond any earthquake", key=key)
        return self

    def gauge(self, units: Units, first_period: Callable[[], float]) -> Gauge:
        """Resolve the measure. ``first_period`` gives T1 of the mean structure, in s."""
        speed = f"{units.length}/s"
        unit = {"pgv": speed, "arias": speed, "scale": "", "magnitude": "Mw"}.get(self.measure, "g")
        if self.measure not in ("sa", "sa_avg"):
            return Gauge(self.measure, unit, gravity=units.gravity)
        period, periods, span = None, self.periods or (), self.period_range
        if not (periods or span):
            period = self.period or float(first_period())
            span = (_AVERAGED_RANGE[0] * period, _AVERAGED_RANGE[1] * period)
        if span and self.measure == "sa_avg":
            periods = tuple(np.geomspace(*span, _AVERAGED_PERIODS).tolist())
        return Gauge(self.measure, unit, period, self.damping, periods, units.gravity)
