"""The longest time step that keeps an elastic structure's peaks within 1% of converged."""

import numpy as np

from seisfrag.base.arrays import Floats
from seisfrag.mechanics.dynamics import Integrator

NEWMARK_BETA: dict[Integrator, float] = {
    "average_acceleration": 1 / 4,
    "linear_acceleration": 1 / 6,
}
STABILITY_LIMIT = 12**0.5  # of ω·dt, for linear acceleration
LAG_SHARE = 0.25  # of the step, for damping on the tangent, which is a step late at every corner

_ERROR = 0.008
_LONGEST = 0.02  # s: the ground's own motion has peaks between points too
_CORNER = 2 * np.pi / 0.5  # rad/s: below it, spectral accelerations fall with frequency
_HIGHEST = 2 * np.pi * 25  # rad/s: faster modes follow the ground, and hardly ring
_DURATION = 20.0  # s: how long an undamped mode is taken to remember an error in its period


def longest_step(
    frequencies: Floats, ratios: Floats, shares: Floats, integrator: Integrator
) -> Floats:
    """The step of each sample, in s.

    A mode's error grows as (ω·dt)². Its peak can fall between two steps, which costs up to 1/8 of
    that. Newmark's methods also lengthen its period, by 1/12 or 1/24 of that, which matters the
    more the lighter the damping. Modes count by their share in the output that they disturb most.

    Args:
        frequencies: (samples, modes), in rad/s.
        ratios: (samples, modes), of damping.
        shares: (samples, outputs, modes): each output under a unit pseudo-acceleration of a mode.
    """
    error = np.full_like(frequencies, 1 / 8)
    if integrator != "exact":
        lengthening = (NEWMARK_BETA[integrator] - 1 / 12) / 2
        error += lengthening * 0.5 / (ratios + 1 / (frequencies * _DURATION))
    error *= np.minimum(frequencies, _HIGHEST) ** 2
    squares = (shares * np.minimum(frequencies / _CORNER, 1)[:, None, :]) ** 2
    sums = squares @ np.stack([error**2, np.ones_like(error)], axis=2)
    worst = np.sqrt(sums[..., 0] / np.maximum(sums[..., 1], np.finfo(float).tiny)).max(axis=1)
    step = np.sqrt(_ERROR / np.maximum(worst, _ERROR / _LONGEST**2))
    if integrator == "linear_acceleration":
        return np.minimum(step, 0.9 * STABILITY_LIMIT / frequencies[:, -1])
    return step
