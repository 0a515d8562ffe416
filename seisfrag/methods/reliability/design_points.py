"""Finding all the design points that matter, or that there is none."""

import functools
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.linalg import norm

from seisfrag.base.arrays import Floats
from seisfrag.base.errors import AnalysisError, InputError
from seisfrag.methods.reliability.descent import descend
from seisfrag.methods.reliability.limit_state_function import (
    ROUGH,
    SMOOTH,
    DesignPoint,
    LimitStateFunction,
    Stalled,
)
from seisfrag.methods.reliability.margin import Margin

_RESTARTS = 6
_REMOTE = 5.0  # standard deviations
_LARGEST_FAN = 128


@dataclass(eq=False)
class OneSided(Exception):
    """The margin has one sign wherever it was tried, and searches bring it no nearer zero."""

    certain: bool  # whether that sign is failure's
    reach: float  # how far from the origin that holds


def function_under_record(margin: Margin, record: int) -> LimitStateFunction:
    """The margin under one fixed record, ready to be searched."""
    differences = SMOOTH if margin.is_formula else ROUGH
    return LimitStateFunction(
        functools.partial(margin.under_record, record), margin.reach, differences
    )


def find_design_points(
    function: LimitStateFunction, size: int, most: int, thorough: bool = False
) -> list[DesignPoint]:
    """Up to ``most`` design points, nearest first.

    A ``thorough`` search probes far enough out to meet any plane that is about as near as the
    first point and square to it, however many variables there are.

    Raises:
        OneSided: failure is impossible, or certain.
        Stalled: both outcomes occur, but no search converged.
    """
    search = _Search(function, size)
    search.find_first()
    if most > 1:
        search.find_others(most, thorough)
    search.confirm_nearest()
    return search.found[:most]


def tangents(alpha: Floats) -> Floats:
    """Orthonormal rows square to a unit vector, each spread over the variables."""
    basis = _spread_basis(len(alpha))
    # Householder's reflection takes the first row to ±alpha, and so the others square to it.
    mirror = basis[0] + math.copysign(1, basis[0] @ alpha) * alpha
    return basis[1:] - np.outer(basis[1:] @ mirror, 2 * mirror / (mirror @ mirror))


def _fan(point: DesignPoint) -> Floats:
    """Points a little further out than a design point, and some 20° to 60° to its side.

    A record's spectrum is jagged, so a peak response has local design points at many periods.
    """
    rng, axes = np.random.default_rng(0), tangents(point.alpha)
    across = rng.standard_normal((min(16 * len(axes), _LARGEST_FAN), len(axes))) @ axes
    angles = rng.uniform(0.35, 1.05, (len(across), 1))
    across /= norm(across, axis=1, keepdims=True)
    along = math.copysign(1, point.beta) * point.alpha
    return (abs(point.beta) + 0.15) * (np.cos(angles) * along + np.sin(angles) * across)


def _spread_basis(size: int) -> Floats:
    """The cosine basis, in which no row takes one variable much further out than the others."""
    basis = np.cos(np.pi / size * np.outer(np.arange(size), np.arange(size) + 0.5))
    return basis / norm(basis, axis=1, keepdims=True)


class _Search:
    def __init__(self, function: LimitStateFunction, size: int) -> None:
        self.function, self.origin = function, np.zeros(size)
        self.at_origin = float(function(self.origin[None])[0])
        self.side = 1 if self.at_origin > 0 else -1
        self.reach = function.reach
        self.found: list[DesignPoint] = []
        self.stalls: list[Stalled] = []

    def find_first(self) -> None:
        """Search from the origin and, if that stalls, from the best of many probes around it."""
        if not len(self.origin):
            raise OneSided(self.side < 0, self.reach)
        if self._try(self.origin, self.at_origin):
            return
        if self.at_origin == -math.inf:
            raise self.stalls[0]
        probes, values = self._probe_outward()
        crossed = self._crossed()
        for u, value in crossed[:_RESTARTS]:
            if self._try(*self._approach(u, value)):
                return
        if not crossed:
            order = [k for k in np.argsort(self.side * values) if np.isfinite(values[k])]
            if any(self._try(probes[index], values[index]) for index in order[:2]):
                return
        # A search may step a little past the reach, and cross a limit that is too remote to count.
        within = any(norm(u) <= self.function.reach for u, _ in self._crossed())
        if within or not all(stall.conclusive for stall in self.stalls):
            raise self._diagnosis()
        raise OneSided(self.side < 0, self.reach)

    def find_others(self, most: int, thorough: bool) -> None:
        """Probe opposite and beside the first point, and search from what it does not explain."""
        first, size = self.found[0], len(self.origin)
        radius = abs(first.beta) + 1
        beside = tangents(first.alpha) * (math.sqrt(size - 1) if thorough else 1)
        probes = radius * np.vstack([-self.side * first.alpha, beside, -beside])
        # Equal coordinates would start a search on the ridge between two modes of failure.
        probes *= np.random.default_rng(0).uniform(1, 1.1, probes.shape)
        if self.function.differences is ROUGH and size > 1:
            probes = np.vstack([probes, _fan(first)])
        values = self.function.explore(probes)
        past = np.flatnonzero(self.side * values < 0)
        fruitless = 0
        for index in past[np.argsort(self.side * values[past], kind="stable")]:
            if len(self.found) >= most or fruitless >= (4 if thorough else 2):
                return
            if not self._explained(probes[index]):
                fruitless += not self._try_quietly(probes[index], values[index])

    def confirm_nearest(self) -> None:
        """A point past the limit, and nearer than every design point, shows that one is missed."""
        for _ in range(_RESTARTS):
            crossed = self._crossed()
            if not crossed or norm(crossed[0][0]) > abs(self.found[0].beta) - 0.02:
                return
            if not self._try(*self._approach(*crossed[0])):
                break
        raise self._diagnosis()

    def _try(self, u: Floats, value: float, known: Sequence[DesignPoint] = ()) -> bool:
        try:
            point = descend(self.function, u, value, known)
        except Stalled as stall:
            self.stalls.append(stall)
            return False
        except InputError:
            # So far out, a normal variable that turns negative is no fault of the study's.
            end = self.function.points[-1]
            if norm(end) < _REMOTE:
                raise
            self.reach = min(self.reach, float(norm(end)))
            self.stalls.append(Stalled(end, "a variable stops being physical there"))
            return False
        if self.side * point.beta < -1e-3:
            self.stalls.append(Stalled(point.u, "it reached the far side of the failure region"))
            return False
        others = [other for other in self.found if not point.is_near(other.u)]
        self.found = sorted([*others, point], key=lambda point: round(abs(point.beta), 4))
        return True

    def _try_quietly(self, u: Floats, value: float) -> bool:
        try:
            return self._try(*self._approach(u, value), self.found)
        except (InputError, AnalysisError):
            return False

    def _explained(self, u: Floats) -> bool:
        """Whether a point lies past the tangent plane of a known design point."""
        return any(self.side * (point.alpha @ u - point.beta) > 0 for point in self.found)

    def _crossed(self) -> list[tuple[Floats, float]]:
        """The points met so far whose outcome is not the origin's, nearest first."""
        met = zip(self.function.points, self.function.values, strict=True)
        return sorted((pair for pair in met if self.side * pair[1] < 0), key=lambda p: norm(p[0]))

    def _approach(self, u: Floats, value: float) -> tuple[Floats, float]:
        """A point with a margin, near where the ray from the origin to ``u`` meets the limit."""
        near, far = (self.origin, self.at_origin), (u, value)
        while norm(far[0] - near[0]) > 0.6:
            middle = (near[0] + far[0]) / 2
            there = float(self.function.explore(middle[None])[0])
            if math.isnan(there):
                break
            near, far = ((middle, there), far) if self.side * there > 0 else (near, (middle, there))
        return far if math.isfinite(far[1]) else near

    def _probe_outward(self) -> tuple[Floats, Floats]:
        """Margins on ever wider spheres, up to the first that holds the other outcome."""
        size = len(self.origin)
        scattered = np.random.default_rng(0).standard_normal((8 if size > 1 else 0, size))
        half = np.vstack([np.eye(size), _spread_basis(size), scattered])
        directions = np.vstack([half, -half]) / np.tile(norm(half, axis=1), 2)[:, None]
        probes, values = [], []
        for radius in np.geomspace(1, 0.99 * self.reach, 6):
            probes.append(radius * directions)
            values.append(self.function.explore(probes[-1]))
            if (self.side * values[-1] < 0).any():
                break
        return np.vstack(probes), np.concatenate(values)

    def _diagnosis(self) -> Stalled:
        crossed = self._crossed()
        if crossed and crossed[0][1] == -math.inf:
            return Stalled(
                crossed[0][0], "the structure collapses there before the margin reaches zero"
            )
        if self.stalls:
            return self.stalls[-1]
        return Stalled(crossed[0][0], "that point is past the limit, and nearer than any it found")
