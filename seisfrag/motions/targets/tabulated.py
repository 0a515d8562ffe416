"""What targets that are known only at some periods share."""

from abc import abstractmethod

import numpy as np

from seisfrag.base.arrays import Floats
from seisfrag.base.errors import InputError
from seisfrag.base.quantities import Inputs
from seisfrag.motions.targets.target import NO_VARIABLES, Target

_RIGID = 0.02  # s; a spectrum that starts by this period starts at the ground's acceleration


class Tabulated(Target):
    """A spectrum that is straight between its points, and unknown beyond them."""

    @property
    @abstractmethod
    def points(self) -> tuple[Floats, Floats]:
        """Rising periods (s), and their pseudo-accelerations (g) at 5% damping."""

    @property
    def known_periods(self) -> tuple[float, float]:
        first, last = self.points[0][[0, -1]]
        return (0.0 if first <= _RIGID else first), last

    def plateau(self, inputs: Inputs = NO_VARIABLES) -> tuple[Floats, Floats]:
        end = np.full(inputs.count, corner_period(*self.points))
        return 0.2 * end, end

    def _ordinates(self, periods: Floats, inputs: Inputs) -> Floats:
        known, values = self.points
        shortest, longest = self.known_periods
        outside = (periods < shortest * (1 - 1e-9)) | (periods > longest * (1 + 1e-9))
        for period in periods[outside][:1]:
            raise InputError(
                f"{self.title} runs from {known[0]:g} to {known[-1]:g} s, but is needed at "
                f"{period:.4g} s",
                "Extend it, since spectra are not extrapolated."
                if period
                else "Add the peak ground acceleration at period 0, or do not scale by pga.",
            )
        return np.interp(periods, known, values)


def corner_period(periods: Floats, ordinates: Floats) -> Floats:
    """Where the highest acceleration meets the highest pseudo-velocity, along the last axis (s)."""
    return (ordinates * periods).max(axis=-1) / ordinates.max(axis=-1)
