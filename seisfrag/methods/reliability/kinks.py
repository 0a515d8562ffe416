"""A design point on a kink of the limit surface.

The peak response of a yielding structure has kinks, and so has any margin written with ``min`` or
``max``. They attract the design point, and no one gradient points at it there. So this is a bundle
method (Kiwiel, 1985): it keeps the tangent planes of all the points it has tried, and heads for
the nearest point that lies beyond every one of them.
"""

import math
from collections.abc import Callable

import numpy as np
from numpy.linalg import norm

from seisfrag.base.arrays import Floats
from seisfrag.methods.reliability.limit_state_function import (
    DesignPoint,
    Differences,
    LimitStateFunction,
)

_ITERATIONS = 80
_GAIN = 1e-3  # in the index: it has converged when the planes promise no more than this
_GAIN_AT_A_JUMP = 0.01  # the same, once not even the shortest step gains anything
_SHORTEST = 2e-3
_ON_SURFACE = 2e-4
_FADING = 0.1  # a plane is trusted less with the square of its distance
_SHARP = math.cos(0.15)  # between the normals that meet at a kink worth the name


def settle_on_kink(
    function: LimitStateFunction,
    start: Floats,
    beta: float,
    slope: float,
    differences: Differences,
    history: list[tuple[int, float]],
) -> DesignPoint | None:
    """Search from a point near the limit surface, where the index is about ``beta``."""
    side = math.copysign(1, beta)

    def distance(u: Floats) -> float:
        """Positive on the origin's side of the surface, in about standard deviations."""
        return side * float(function.explore(u[None])[0]) / slope

    best = _onto_surface(distance, start)
    if best is None:
        return None
    planes: list[tuple[Floats, float, Floats]] = []
    u, trial, radius = best[0], best, 0.3
    for _ in range(_ITERATIONS):
        gradient = side / slope * function.gradient(trial[0], side * slope * trial[1], differences)
        if not np.isfinite(gradient).all():
            return None
        planes.append((*trial, gradient))
        target, normals = _beyond_planes(u, planes)
        gain = float(norm(u) - norm(target))
        history.append((len(function.values), side * float(norm(u))))
        if gain < (_GAIN if radius > _SHORTEST else _GAIN_AT_A_JUMP):
            smooth = bool((normals @ normals.T).min(initial=1) > _SHARP)
            return DesignPoint(history[-1][1], side * u / norm(u), slope, tuple(history), smooth)
        if radius < _SHORTEST / 4:
            return None
        aim = u + (target - u) * min(1, radius / norm(target - u))
        landed = _onto_surface(distance, aim)
        if landed and norm(landed[0]) < norm(u):
            u, radius = landed[0], min(1.5 * radius, 0.5)
        else:
            radius = 0.6 * float(norm(aim - u))
        trial = landed or (aim, distance(aim))
    return None


def _beyond_planes(u: Floats, planes: list[tuple[Floats, float, Floats]]) -> tuple[Floats, Floats]:
    """The nearest point past every plane, and the unit normals of those that hold it there."""
    from scipy.optimize import nnls

    points, values, gradients = (np.array(column) for column in zip(*planes, strict=True))
    away = u - points
    # Each plane is moved, if need be, to leave the present point on its far side.
    slack = np.abs(values + (gradients * away).sum(axis=1))
    slack = np.maximum(slack, _FADING * (away**2).sum(axis=1))
    # Least distance programming (Lawson and Hanson, 1974): the least v with rows @ v >= bounds.
    system = np.vstack([-gradients.T, -slack - gradients @ u])
    wanted = np.eye(len(system))[-1]
    multipliers = nnls(system, wanted, maxiter=100 * len(planes))[0]
    residual = system @ multipliers - wanted
    holding = gradients[multipliers > 0.05 * multipliers.sum()]
    return -residual[:-1] / residual[-1], holding / norm(holding, axis=1, keepdims=True)


def _onto_surface(distance: Callable[[Floats], float], u: Floats) -> tuple[Floats, float] | None:
    """Where the ray through ``u`` crosses the surface nearby, and the value left there."""
    radius = start = float(norm(u))
    inside, outside = 0.0, math.inf
    last: tuple[float, float] | None = None
    for attempt in range(16):
        if radius <= 0 or abs(radius - start) > 1:
            return None
        value = distance(u * (radius / start))
        if not math.isfinite(value):
            return None
        inside, outside = (radius, outside) if value > 0 else (inside, radius)
        if abs(value) < _ON_SURFACE or outside - inside < _ON_SURFACE:
            return u * (radius / start), value
        fall = (last[1] - value) / (radius - last[0]) if last else 1.0
        last, radius = (radius, value), radius + value / max(fall, 0.1)
        if inside > 0 and outside < math.inf and (attempt > 4 or not inside < radius < outside):
            radius = (inside + outside) / 2
    return None
