"""The correlation of ln Sa between two periods (Baker and Jayaram, 2008)."""

import numpy as np

from seisfrag.base.arrays import Floats

PERIOD_RANGE = (0.01, 10.0)  # s, that the model was fitted over
_KNEE = 0.109  # s


def baker_jayaram_2008(periods: Floats, others: Floats) -> Floats:
    """The coefficient for each of ``periods`` (rows) with each of ``others`` (columns), in s."""
    short, long = np.minimum.outer(periods, others), np.maximum.outer(periods, others)
    c1 = 1 - np.cos(np.pi / 2 - 0.366 * np.log(long / np.maximum(short, _KNEE)))
    step = 1 - 1 / (1 + np.exp(100 * np.minimum(long, 0.2) - 5))
    c2 = np.where(long < 0.2, 1 - 0.105 * step * (long - short) / (long - 0.0099), 0)
    c3 = np.where(long < _KNEE, c2, c1)
    c4 = c1 + 0.5 * (np.sqrt(c3) - c3) * (1 + np.cos(np.pi * short / _KNEE))
    return np.select([long < _KNEE, short > _KNEE, long < 0.2], [c2, c1, np.minimum(c2, c4)], c4)
