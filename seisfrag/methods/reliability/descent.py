"""The search for a design point: where a limit surface is locally nearest the origin."""

from collections.abc import Sequence

import numpy as np
from numpy.linalg import norm

from seisfrag.base.arrays import Floats
from seisfrag.methods.reliability.kinks import settle_on_kink
from seisfrag.methods.reliability.limit_state_function import (
    ROUGH,
    DesignPoint,
    Differences,
    LimitStateFunction,
    Stalled,
)

_ITERATIONS = 200
_PATIENCE = 20  # steps, which are plenty where the surface is smooth
_TRIALS = 8  # of one line search


def descend(
    function: LimitStateFunction, u: Floats, value: float, known: Sequence[DesignPoint] = ()
) -> DesignPoint:
    """Search from ``u``, where the margin is ``value``.

    The first step is that of Hasofer and Lind (1974) and Rackwitz and Fiessler (1978). Later ones
    allow for the curvature met so far, and each must lower the merit function of Zhang and
    Der Kiureghian (1995).

    Raises:
        Stalled: it found no design point, or came to one of those ``known``.
    """
    function.obstacle = None
    schemes = list(function.differences)
    if function.differences is ROUGH and function(u[None] + 1e-6)[0] == value:
        del schemes[0]  # the model prints few digits, so short differences would be all noise
    hessian, history = np.eye(len(u)), []
    tried: set[Differences] = set()
    gradient: Floats | None = None
    last: tuple[Floats, Floats, float] | None = None
    for number in range(1, _ITERATIONS + 1):
        _require_new(u, known)
        if gradient is None or not _is_plane(function, u, value, gradient, schemes[0].step):
            gradient = _checked_gradient(function, u, value, schemes[0])
        slope = float(norm(gradient))
        alpha = -gradient / slope
        beta = float(alpha @ u + value / slope) + 0.0
        history.append((len(function.values), beta))
        if norm(beta * alpha - u) < schemes[0].tolerance and abs(value) < 1e-3 * slope:
            return DesignPoint(beta, alpha, slope, tuple(history))
        if norm(u) > function.reach:
            raise Stalled(u, f"it went beyond {function.reach:g} standard deviations")
        if last is not None:
            moved = u - last[0]
            hessian = _updated(hessian, moved, moved + last[2] * (gradient - last[1]))
        step, multiplier = _newton_step(hessian, u, value / slope, -alpha)
        length = min(1.0, _room(function, u) / (float(norm(step)) or 1))
        found = _line_search(function, u, value, gradient, length * step, length * multiplier)
        crawling = not found or norm(found[0] - u) < min(0.02, 0.05 * length * norm(step))
        if (
            (crawling or number == _PATIENCE)
            and abs(value) < 0.3 * slope
            and schemes[0] not in tried
        ):
            tried.add(schemes[0])
            if point := settle_on_kink(function, u, beta, slope, schemes[0], history):
                _require_new(point.u, known)
                return point
        last = (u, gradient, multiplier / slope) if found and length == 1 else None
        if found:
            u, value = found
        elif np.array_equal(hessian, np.eye(len(u))):
            schemes.pop(0)
        if last is None:
            hessian = np.eye(len(u))
        if not schemes:
            raise function.obstacle or Stalled(u, "no step brings it nearer the limit surface")
    raise Stalled(u, f"it was still moving after {_ITERATIONS} steps", conclusive=False)


def _require_new(u: Floats, known: Sequence[DesignPoint]) -> None:
    if any(point.is_near(u) for point in known):
        raise Stalled(u, "it came back to a known design point")


def _is_plane(
    function: LimitStateFunction, u: Floats, value: float, gradient: Floats, step: float
) -> bool:
    """Whether a step landed right on the surface, and the last gradient still holds there.

    One difference in an arbitrary direction shows that, where a new gradient would take many.
    """
    closely = 1e-6 * norm(gradient)
    if abs(value) > closely:
        return False
    direction = np.random.default_rng(0).standard_normal(len(u))
    rise = (function(u + step * direction[None])[0] - value) / step
    return bool(abs(rise - gradient @ direction) < closely)


def _checked_gradient(
    function: LimitStateFunction, u: Floats, value: float, differences: Differences
) -> Floats:
    if np.isfinite(value):
        gradient = function.gradient(u, value, differences)
        if norm(gradient) <= 1e-12 * abs(value):
            gradient = function.gradient(u, value, function.differences[-1])
        if norm(gradient) <= 1e-12 * abs(value):
            raise Stalled(u, "the margin does not change with the variables there")
        if np.isfinite(gradient).all():
            return gradient
    raise Stalled(u, "the structure collapses there, which leaves no margin", conclusive=False)


def _room(function: LimitStateFunction, u: Floats) -> float:
    """The longest step allowed: just enough, near the end of the reach, to pass it."""
    return min(function.longest_step, function.reach + 0.5 - float(norm(u)))


def _newton_step(
    hessian: Floats, u: Floats, distance: float, normal: Floats
) -> tuple[Floats, float]:
    """The step to the best point of the linearised surface, and its Lagrange multiplier."""
    inward, across = np.linalg.solve(hessian, np.column_stack([u, normal])).T
    multiplier = float((distance - normal @ inward) / (normal @ across))
    return -inward - multiplier * across, multiplier


def _updated(hessian: Floats, moved: Floats, change: Floats) -> Floats:
    """The BFGS update, with Powell's (1978) damping to keep it positive definite."""
    predicted = hessian @ moved
    expected, met = moved @ predicted, moved @ change
    if met < 0.2 * expected:
        share = 0.8 * expected / (expected - met)
        change = share * change + (1 - share) * predicted
    updated = hessian + np.outer(change, change) / (moved @ change)
    updated -= np.outer(predicted, predicted) / expected
    return updated if np.linalg.cond(updated) < 1e8 else np.eye(len(moved))


def _line_search(
    function: LimitStateFunction,
    u: Floats,
    value: float,
    gradient: Floats,
    step: Floats,
    multiplier: float,
) -> tuple[Floats, float] | None:
    """The next point and its margin, unless no part of the step lowers the merit function."""
    slope = norm(gradient)
    penalty = 2 * float(np.max([norm(u), norm(u + step), abs(multiplier)])) / slope

    def improvement(trial: Floats) -> tuple[bool, float]:
        there = float(function.explore(trial[None])[0])
        return trial @ trial / 2 + penalty * abs(there) < u @ u / 2 + penalty * abs(value), there

    for attempt in range(_TRIALS):
        trial = u + step
        better, there = improvement(trial)
        if not better and attempt == 0 and abs(there) < 0.5 * slope * norm(step):
            # A good step along a curved surface leaves it, and is refused unless brought back.
            trial = trial - there * gradient / slope**2
            better, there = improvement(trial)
        if better:
            return trial, there
        step = step / (2 if attempt < 2 else 3)
    return None
