"""A structure's equations of motion in first-order form, and the moments of their solution."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from seisfrag.base.arrays import Floats, Ints
from seisfrag.base.errors import AnalysisError

Complexes = NDArray[np.complex128]

_MOST_REFINEMENTS = 6
_LARGEST_RELAXATION = 1.0  # |a3| times the step; Runge–Kutta on covariances fails at 1.39
_CHUNK_VALUES = 2**19


@dataclass(frozen=True, eq=False)
class Equations:
    """``x' = matrix·x + forcing·a(t)`` from rest, with a in length/s², read as ``outputs·x``."""

    matrix: Floats  # (states, states), of the elastic structure
    forcing: Floats  # (states,)
    outputs: Floats  # (outputs, states)
    springs: Floats | None = None  # (springs, 4) as `closures.linearise` takes them; None if linear

    @property
    def states(self) -> int:
        """The order of the system."""
        return len(self.matrix)

    @property
    def elastic_states(self) -> Ints:
        """Where the springs' elastic parts z are in x."""
        count = 0 if self.springs is None else len(self.springs)
        return np.arange(2 * count, 3 * count)

    @cached_property
    def roots(self) -> Complexes:
        """The eigenvalues of the elastic modes, in 1/s, the slowest first."""
        roots = np.linalg.eigvals(self.matrix).astype(complex)
        # Each spring adds a root of zero: its elastic part can stand apart from its deformation.
        return roots[np.argsort(np.abs(roots))][0 if self.springs is None else len(self.springs) :]

    @cached_property
    def driven(self) -> Floats:
        """(states, states + 1): the matrix with the forcing as one more column."""
        return np.column_stack([self.matrix, self.forcing])

    @cached_property
    def derivatives(self) -> Floats:
        """(outputs, 3, states + 1): each output and its two derivatives, in terms of x and a."""
        rates = self.outputs @ self.driven
        values = np.pad(self.outputs, ((0, 0), (0, 1)))
        return np.stack([values, rates, rates[:, :-1] @ self.driven], axis=1)

    def linearised(self, coefficients: Floats) -> Floats:
        """The matrix at each of some times, from a2 and a3 as (times, springs, 2)."""
        count = coefficients.shape[1]
        rates, parts = count + np.arange(count), 2 * count + np.arange(count)
        matrices = np.tile(self.matrix, (len(coefficients), 1, 1))
        matrices[:, parts, rates] = coefficients[:, :, 0]
        matrices[:, parts, parts] = coefficients[:, :, 1]
        return matrices


@dataclass(frozen=True, eq=False)
class Spread:
    """The mean and standard deviation of one quantity, at evenly spaced times."""

    step: float  # s
    mean: Floats
    deviation: Floats

    @classmethod
    def of(cls, step: float, mean: Floats, square: Floats) -> "Spread":
        """From the mean and the mean square."""
        return cls(step, mean, np.sqrt(np.maximum(square - mean**2, 0)))

    def scaled(self, factor: float) -> "Spread":
        """Those of the quantity times ``factor``."""
        return Spread(self.step, factor * self.mean, abs(factor) * self.deviation)

    def at(self, times: Floats) -> tuple[Floats, Floats]:
        """The mean and deviation at some times, in s."""
        own = self.step * np.arange(len(self.mean))
        return np.interp(times, own, self.mean), np.interp(times, own, self.deviation)


@dataclass(frozen=True, eq=False)
class Moments:
    """The statistics of each output, its rate and its acceleration, at evenly spaced times."""

    step: float  # s
    second: Floats  # (times, outputs, 3, 3), about zero
    mean: Floats  # (times, outputs, 3)
    bandwidth: Floats  # (times, outputs): Vanmarcke's q
    fits: Floats | None = None  # (times, springs, 4): a0, a2, a3, and 1 where a cap bound
    elastic: Floats | None = None  # (times, springs, 2): the mean and mean square of their z

    @property
    def times(self) -> Floats:
        """In s."""
        return self.step * np.arange(len(self.second), dtype=float)

    @property
    def capped(self) -> bool:
        """Whether a closure ever reached its cap."""
        return self.fits is not None and bool(self.fits[:, :, 3].any())

    def rms(self, output: int) -> Floats:
        """The root of the output's mean square, against time."""
        return np.sqrt(np.maximum(self.second[:, output, 0, 0], 0))

    def deviation(self, output: int) -> Floats:
        """The output's standard deviation, against time."""
        return np.sqrt(np.maximum(self.second[:, output, 0, 0] - self.mean[:, output, 0] ** 2, 0))

    def scaled(self, factor: float) -> "Moments":
        """Those of a linear system under a motion ``factor`` times as strong."""
        return replace(self, second=self.second * factor**2, mean=self.mean * factor)


def project(rows: Floats, second: Floats) -> Floats:
    """(times, outputs, 3, 3) from ``rows`` (outputs, 3, n) and second moments (times, n, n)."""
    outputs, _, size = rows.shape
    half = (second.reshape(-1, size) @ rows.reshape(-1, size).T).reshape(-1, size, outputs, 3)
    return np.einsum("oin,tnoj->toij", rows, half, optimize=True)


def chunks(steps: int, values_per_step: int) -> list[range]:
    """Runs of steps whose working arrays stay within a few megabytes."""
    length = max(1, _CHUNK_VALUES // values_per_step)
    return [range(start, min(start + length, steps)) for start in range(0, steps, length)]


def settled(fits: Floats, step: float) -> bool:
    """Whether a step (s) was short enough for the equivalent coefficients that it met."""
    return bool((np.abs(fits[:, :, 2]) * step <= _LARGEST_RELAXATION).all())


def refine(attempt: Callable[[int], Moments | None]) -> Moments:
    """Call ``attempt`` with 1, 2, 4… times as many steps, until it gives an answer.

    How fast a spring relaxes grows with its ductility, which is not known beforehand.
    """
    for halvings in range(_MOST_REFINEMENTS + 1):
        if (moments := attempt(2**halvings)) is not None:
            return moments
    raise AnalysisError(
        f"The moment equations of rvt diverge even with a step {2**_MOST_REFINEMENTS} times "
        "finer: the structure is driven far beyond yield. Check the units of its strength and of "
        "the motion, or use the method mc."
    )
