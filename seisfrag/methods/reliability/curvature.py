"""The second-order correction of a design point's probability (SORM)."""

import math
from itertools import combinations

import numpy as np
from scipy.special import log_ndtr, ndtri_exp

from seisfrag.base.arrays import Floats
from seisfrag.methods.reliability.design_points import tangents
from seisfrag.methods.reliability.limit_state_function import DesignPoint, LimitStateFunction


def principal_curvatures(
    function: LimitStateFunction, point: DesignPoint, step: float
) -> Floats | None:
    """Positive where the surface bends into the failure region. None if a collapse is that near."""
    axes = tangents(point.alpha)
    pairs = list(combinations(range(len(axes)), 2))
    offsets = step * np.array([*axes, *(axes[i] + axes[j] for i, j in pairs)])
    offsets = offsets.reshape(-1, len(point.u))
    values = function(np.vstack([point.u, point.u + offsets, point.u - offsets]))
    if not np.isfinite(values).all():
        return None
    bends = (values[1:].reshape(2, -1).sum(axis=0) - 2 * values[0]) / step**2
    hessian = np.diag(bends[: len(axes)])
    for (i, j), diagonal in zip(pairs, bends[len(axes) :], strict=True):
        hessian[i, j] = hessian[j, i] = (diagonal - bends[i] - bends[j]) / 2
    return np.linalg.eigvalsh(hessian / point.slope)


def second_order_index(beta: float, curvatures: Floats) -> float | None:
    """The generalised index by Hohenbichler and Rackwitz (1988), where their formula has a value.

    When the origin fails, the formula is applied to the safe region.
    """
    side, tail = math.copysign(1, beta), float(log_ndtr(-abs(beta)))
    mills = math.exp(-(beta**2) / 2 - tail) / math.sqrt(2 * math.pi)
    factors = 1 + side * mills * curvatures
    if (factors <= 0).any():
        return None
    corrected = tail - np.log(factors).sum() / 2
    return -side * float(ndtri_exp(corrected)) if corrected < 0 else None
