"""Intensity measures: the keys that name one, and how it is read from a motion."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from seisfrag.base.arrays import Floats
from seisfrag.base.blocks import Block, refusal
from seisfrag.base.units import STANDARD_GRAVITY, Units
from seisfrag.motions.measures import CUTOFF, fiv3
from seisfrag.motions.pairs import Combine, combined, combined_spectrum
from seisfrag.motions.spectra import DAMPING, LONGEST_PERIOD, pseudo_acceleration

MeasureName = Literal["pga", "pgv", "sa", "sa_avg", "fiv3", "arias", "scale", "magnitude"]
Period = Annotated[float, Field(gt=0, le=LONGEST_PERIOD, strict=True)]

IN_G = ("pga", "sa", "sa_avg")
_AVERAGED_RANGE = (0.2, 3.0)  # multiples of the period, after Eads, Miranda and Lignos (2015)
_AVERAGED_PERIODS = 16
_MEASURES_OF_KEY = {
    "period": ("sa", "sa_avg", "fiv3"),
    "damping": ("sa", "sa_avg"),
    "period_range": ("sa_avg",),
    "periods": ("sa_avg",),
    "cutoff": ("fiv3",),
    "combine": (*IN_G, "pgv", "fiv3", "arias"),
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
    combine: Combine = "first"
    cutoff: float | None = None  # Hz, of `fiv3`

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
        if self.name in IN_G:
            damping = DAMPING if self.damping is None else self.damping
            return self.of_spectrum(
                pseudo_acceleration(acceleration, dt, self.spectral_periods, damping)
            )
        if self.name == "fiv3":
            assert self.period is not None
            return self.gravity * fiv3(acceleration, dt, self.period, self.cutoff or CUTOFF)
        from seisfrag.solvers.linear.ground_integrals import integral_of_square, peak_integral

        columns = np.require(acceleration, np.float64, ["C", "W"])
        if self.name == "pgv":
            return self.gravity * peak_integral(columns, float(dt))
        return np.pi / 2 * self.gravity * integral_of_square(columns, float(dt))

    def of_components(self, components: Floats, dt: float) -> float:
        """The measure of one motion, whose one or two components (g) are the columns."""
        if self.name not in IN_G:
            return combined(lambda columns: self.of(columns, dt), components, self.combine)
        damping = DAMPING if self.damping is None else self.damping
        spectrum = combined_spectrum(components, dt, self.spectral_periods, self.combine, damping)
        return float(self.of_spectrum(spectrum[None])[0])

    def of_spectrum(self, ordinates: Floats) -> Floats:
        """The measure of each row of pseudo-accelerations (g) at `spectral_periods`."""
        if ordinates.shape[1] == 1:
            return ordinates[:, 0]
        with np.errstate(divide="ignore"):
            logarithms = np.log(ordinates)
        # Adding whole columns in turn gives a row the same digits in a batch of any size.
        return np.exp(sum(logarithms.T) / ordinates.shape[1])


class Measure(Block):
    """An intensity measure."""

    measure: MeasureName
    """Peak ground acceleration (g) or velocity (length/s); pseudo-spectral acceleration (g), or its
    geometric mean over several periods; filtered incremental velocity (length/s); Arias intensity
    (length/s); a plain multiplier; or the moment magnitude of a `greens_function` process."""
    period: Period | None = None
    """The period of `sa` or `fiv3`, in s; the mean structure's first by default. `sa_avg` runs from
    0.2 to 3 times this period."""
    period_range: tuple[Period, Period] | None = None
    """The shortest and longest periods of `sa_avg`, in s, in place of `period`. It averages 16
    periods, evenly spaced in their logarithm."""
    periods: Annotated[tuple[Period, ...], Field(min_length=1, max_length=1000)] | None = None
    """Every period of `sa_avg`, in s, in place of `period`: for example those of a hazard curve."""
    damping: float = DAMPING
    """The damping ratio of `sa` and `sa_avg`."""
    cutoff: Annotated[float, Field(gt=0, le=100, strict=True)] = CUTOFF
    """The corner of the low-pass filter of `fiv3`, in Hz."""
    combine: Combine = "first"
    """How a record with `across` is measured: by its first component, by the geometric mean of the
    two, or by the median or the largest over all directions. Both components take one factor."""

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

    def gauge(self, units: Units, first_period: Callable[[], float]) -> Gauge:
        """Resolve the measure. ``first_period`` gives T1 of the mean structure, in s."""
        speed = f"{units.length}/s"
        unit = (
            "g"
            if self.measure in IN_G
            else {"scale": "", "magnitude": "Mw"}.get(self.measure, speed)
        )
        plain = Gauge(self.measure, unit, gravity=units.gravity, combine=self.combine)
        if self.measure == "fiv3":
            return replace(plain, period=self.period or float(first_period()), cutoff=self.cutoff)
        if self.measure not in ("sa", "sa_avg"):
            return plain
        period, periods, span = None, self.periods or (), self.period_range
        if not (periods or span):
            period = self.period or float(first_period())
            span = (_AVERAGED_RANGE[0] * period, _AVERAGED_RANGE[1] * period)
        if span and self.measure == "sa_avg":
            periods = tuple(np.geomspace(*span, _AVERAGED_PERIODS).tolist())
        return replace(plain, period=period, damping=self.damping, periods=periods)
