"""What analyses, processes and record selection ask of a target spectrum."""

from abc import abstractmethod
from typing import Annotated

import numpy as np
from numpy.typing import ArrayLike

from seisfrag.base.arrays import Floats
from seisfrag.base.blocks import Block, Family
from seisfrag.base.quantities import Inputs, Quantity, Range
from seisfrag.motions.spectra import DAMPING, LONGEST_PERIOD, check_oscillators

NO_VARIABLES = Inputs(1)

Ordinate = Annotated[Quantity, Range("positive, in g and below 100", 0, 100, in_g=True)]
Reduction = Annotated[Quantity, Range("1 or more", low=1, low_allowed=True)]


class Target(Block):
    """Any block that gives a spectrum of pseudo-accelerations."""

    type: str

    @property
    @abstractmethod
    def title(self) -> str:
        """What figures and notes call it."""

    @property
    def needs_level(self) -> bool:
        """Whether it is only a shape, which `at_unit_pga` gives and `acceleration` refuses."""
        return False

    @property
    def reduced(self) -> bool:
        """Whether it is a design spectrum, lowered for ductility."""
        return False

    @property
    def known_periods(self) -> tuple[float, float]:
        """The shortest and longest periods (s) at which it is known."""
        return 0.0, LONGEST_PERIOD

    @property
    def warnings(self) -> list[str]:
        """Reasons to doubt it."""
        return []

    def median_and_dispersion(self, periods: Floats) -> tuple[Floats, Floats | None]:
        """Its ordinates (g) with no variables, and the dispersion of ln Sa, if it has one."""
        return self.acceleration(periods)[0], None

    @abstractmethod
    def plateau(self, inputs: Inputs = NO_VARIABLES) -> tuple[Floats, Floats]:
        """The periods (s) at which constant acceleration starts and ends, each (samples,)."""

    @abstractmethod
    def _ordinates(self, periods: Floats, inputs: Inputs) -> Floats:
        """At 5% damping, in g. ``periods`` has the shape (samples, periods)."""

    def acceleration(
        self, periods: ArrayLike, inputs: Inputs = NO_VARIABLES, damping: ArrayLike = DAMPING
    ) -> Floats:
        """Pseudo-accelerations in g, as (samples, periods).

        ``periods`` (s) and ``damping`` broadcast to that shape. The correction for damping is that
        of Eurocode 8, which fades from the start of the plateau to nothing at period zero.
        """
        grid, dampings = oscillator_grid(periods, damping, inputs)
        share = np.minimum(grid / self.plateau(inputs)[0][:, None], 1)
        return self._ordinates(grid, inputs) * (1 + share * (damping_correction(dampings) - 1))

    def at_unit_pga(
        self, periods: ArrayLike, inputs: Inputs = NO_VARIABLES, damping: ArrayLike = DAMPING
    ) -> Floats:
        """The spectrum that a ``pga`` level of 1 g stands for."""
        return self.acceleration(periods, inputs, damping) / self.acceleration([0.0], inputs)

    def reduction(self, periods: ArrayLike, inputs: Inputs = NO_VARIABLES) -> Floats:
        """The elastic spectrum over this one, as (samples, periods)."""
        return np.ones(oscillator_grid(periods, DAMPING, inputs)[0].shape)

    def displacement_factor(self, inputs: Inputs = NO_VARIABLES) -> Floats:
        """What the code multiplies displacements by, when they come from this spectrum."""
        return np.ones(inputs.count)


AnyTarget = Annotated[Target, Family("seisfrag.motions.targets")]


def oscillator_grid(
    periods: ArrayLike, damping: ArrayLike, inputs: Inputs
) -> tuple[Floats, Floats]:
    """Checked periods and damping ratios, each as (samples, periods)."""
    grid, dampings, _ = np.broadcast_arrays(
        np.asarray(periods, float), np.asarray(damping, float), np.empty((inputs.count, 1))
    )
    check_oscillators(grid, dampings)
    return grid, dampings


def damping_correction(damping: Floats) -> Floats:
    """η of EN 1998-1, expression 3.6."""
    return np.maximum(np.sqrt(0.10 / (0.05 + damping)), 0.55)


def column(quantity: Quantity, inputs: Inputs) -> Floats:
    """A quantity as (samples, 1), to broadcast against periods."""
    return quantity.evaluate(inputs)[:, None]
