"""What the moment equations ask of a process."""

from abc import ABC, abstractmethod

import numpy as np

from seisfrag.base.arrays import Floats
from seisfrag.methods.random_vibration.equations import Equations, Moments, Spread

_NARROW = 0.5  # the middle half of the power lies within this fraction of the median frequency


class Excitation(ABC):
    """One sample of a process's parameters."""

    @abstractmethod
    def ground(self) -> Spread:
        """The ground's acceleration at the points of the motion, in length/s²."""

    @abstractmethod
    def linear(self, equations: Equations) -> Moments:
        """The exact response of a linear system."""

    @abstractmethod
    def linearised(self, equations: Equations, factor: float, coupled: bool) -> Moments:
        """The response of a yielding system to the process times ``factor``.

        If ``coupled``, the springs are fitted about the mean, and otherwise about zero.
        """

    @abstractmethod
    def power(self) -> tuple[Floats, Floats]:
        """Frequencies (rad/s), and in proportion the power that each stands for."""

    def narrow_band_period(self) -> float | None:
        """The dominant period in s, if most of the power lies near it."""
        frequencies, power = self.power()
        low, middle, high = np.interp(
            [0.25, 0.5, 0.75], np.cumsum(power) / power.sum(), frequencies
        )
        return 2 * np.pi / middle if high - low < _NARROW * middle else None
