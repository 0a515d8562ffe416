"""A smooth hazard curve through a few points: ln λ = ln k0 − k1·ln x − k2·ln²x."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from seisfrag.base.arrays import Floats
from seisfrag.base.errors import InputError
from seisfrag.risk.hazard_curve import HazardCurve

FitName = Literal["power_law", "second_order", "none"]

_BELOW, _ABOVE = 9.0, 6.0  # in ln(intensity): how far the curve is laid out beyond its points
_STEP = 0.04  # in ln(intensity); power laws across it are within k2/2500 of the parabola
_LOG_RATES = 200.0  # beyond which rates mean nothing, and their products would overflow
_MISFIT = 2.0  # factor on a rate


@dataclass(frozen=True, eq=False)
class HazardFit:
    """A power law (Cornell et al., 2002), or a parabola in logarithms (Vamvatsikos, 2013)."""

    name: FitName
    k0: float
    k1: float
    k2: float
    levels: Floats  # of the given points
    rates: Floats

    def log_rate(self, x: Floats) -> Floats:
        """ln λ at ``x``, the logarithm of the intensity."""
        return np.log(self.k0) - self.k1 * x - self.k2 * x**2

    @property
    def curve(self) -> HazardCurve:
        """The fit at all intensities that can matter. A parabola starts at its top."""
        low, high = np.log(self.levels[[0, -1]])
        start = max(low - _BELOW, -self.k1 / (2 * self.k2) if self.k2 else -np.inf)
        x = np.linspace(start, high + _ABOVE, 2 + int((high + _ABOVE - start) / _STEP))
        x = x[np.abs(self.log_rate(x)) < _LOG_RATES]
        return HazardCurve(np.exp(x), np.minimum.accumulate(np.exp(self.log_rate(x))), self.levels)

    @property
    def warnings(self) -> list[str]:
        """Of a given point that it misses widely."""
        gaps = self.log_rate(np.log(self.levels)) - np.log(self.rates)
        worst = int(np.abs(gaps).argmax())
        if abs(gaps[worst]) < np.log(_MISFIT):
            return []
        better = "second_order or none" if self.name == "power_law" else "none"
        return [
            f"The {self.name} fit of the hazard gives {np.exp(gaps[worst]):.2g} times the stated "
            f"rate at {self.levels[worst]:.4g}. Set hazard.fit to {better}, or keep only the "
            "points near the structure's capacity."
        ]


def fit_hazard(points: HazardCurve, name: FitName) -> HazardFit:
    """Least squares in ln λ.

    Raises:
        InputError: the points are too few, or the fit is no hazard curve.
    """
    levels, rates = points.levels[points.rates > 0], points.rates[points.rates > 0]
    terms, key = 3 if name == "second_order" else 2, ("hazard", "fit")
    if len(levels) < terms:
        mend = "Give more" + (", or use power_law." if terms == 3 else ".")
        raise InputError(f"{name} needs {terms} points, and there are {len(levels)}", mend, key=key)
    design = np.vander(np.log(levels), terms, increasing=True)
    log_k0, k1, k2 = [*np.linalg.lstsq(design, np.log(rates))[0], 0.0][:3] * np.array([1, -1, -1])
    if k2 < -1e-9:
        raise InputError(
            f"the points bend upward (k2 = {k2:.3g}), so the fit would rise at high intensities",
            "Use power_law.",
            key=key,
        )
    k2 = k2 if k2 > 1e-9 else 0.0
    slope = k1 + 2 * k2 * np.log(levels[-1])
    if not (0.01 < slope < 100 and abs(log_k0) < _LOG_RATES):
        cause = f"the fitted rate falls with the power {slope:.3g}, unlike any site's"
        raise InputError(cause, "Check the levels and their order.", key=key)
    return HazardFit(name, float(np.exp(log_k0)), float(k1), float(k2), levels, rates)
