"""The limit state function G(u) in standard normal space, and the two ways that a search ends."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from seisfrag.base.arrays import Floats
from seisfrag.base.errors import AnalysisError, InputError

Function = Callable[[Floats], Floats]
"""Margins at (points, variables) of standard normal space; −∞ stands for a collapse."""


class Differences(NamedTuple):
    """How gradients are taken, and how closely they let a design point be placed."""

    step: float
    central: bool
    tolerance: float


# A search that stalls goes on with the next of these. Wide central differences bridge the small
# jumps of a response that is rounded, or whose time step changes with the variables.
ROUGH = (Differences(1e-3, False, 5e-3), Differences(0.02, True, 0.02), Differences(0.1, True, 0.1))
SMOOTH = (Differences(1e-6, False, 2e-3), *ROUGH[1:])


@dataclass(frozen=True, eq=False)
class DesignPoint:
    """A converged design point. No other kind is ever made."""

    beta: float  # negative when the origin fails
    alpha: Floats  # the unit normal, towards failure
    slope: float  # the size of the margin's gradient
    history: tuple[tuple[int, float], ...]  # evaluations so far, and the index they gave
    smooth: bool = True  # false on a kink, where the surface has no one normal

    @property
    def u(self) -> Floats:
        """Its place in standard normal space."""
        return self.beta * self.alpha

    def is_near(self, u: Floats) -> bool:
        """Whether a search from ``u`` would only find this point again."""
        return bool(np.linalg.norm(u - self.u) < 0.2 * max(1.5, abs(self.beta)))


@dataclass(eq=False)
class Stalled(Exception):
    """A search ended without a design point."""

    u: Floats
    reason: str
    conclusive: bool = True  # whether the margin came no nearer zero, or else the search gave up


class LimitStateFunction:
    """A margin that remembers where it has been evaluated."""

    def __init__(
        self,
        function: Function,
        reach: float,
        differences: Sequence[Differences] = SMOOTH,
        longest_step: float = 5.0,
    ) -> None:
        self._function = function
        self.reach, self.differences, self.longest_step = reach, differences, longest_step
        self.points: list[Floats] = []
        self.values: list[float] = []
        self.obstacle: Exception | None = None  # why a point that `explore` tried had no margin

    def __call__(self, u: Floats) -> Floats:
        values = self._function(u)
        self.points += list(u)
        self.values += values.tolist()
        return values

    def explore(self, u: Floats) -> Floats:
        """The margins at points that the answer does not depend on; NaN where there is none.

        Such points can lie far out, where a normal variable is no longer physical.
        """
        try:
            return self(u)
        except (InputError, AnalysisError) as error:
            self.obstacle = error
        if len(u) == 1:
            return np.array([np.nan])
        return np.concatenate([self.explore(half) for half in np.array_split(u, 2)])

    def gradient(self, u: Floats, value: float, differences: Differences) -> Floats:
        """The gradient, from one batch."""
        steps = differences.step * np.eye(len(u))
        with np.errstate(invalid="ignore"):
            if not differences.central:
                return (self(u + steps) - value) / differences.step
            ahead, behind = np.split(self(np.vstack([u + steps, u - steps])), 2)
            return (ahead - behind) / (2 * differences.step)
