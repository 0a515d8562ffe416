"""How far a fitted curve could move with other records and other samples.

Runs that share a record or a sample are not independent, so their influences on the fit are added
up before they are squared (the cluster-robust covariance of Liang and Zeger, 1986).
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri, stdtrit

from seisfrag.base.arrays import Bools, Floats, Ints

FRESH = -1  # in place of a record's index: a motion that no other sample meets


@dataclass(frozen=True, eq=False)
class Origin:
    """The record and the sample behind each observation, both counted from 0."""

    record: Ints
    sample: Ints

    def take(self, chosen: Ints | Bools) -> "Origin":
        """The origin of some of the observations."""
        return Origin(self.record[chosen], self.sample[chosen])

    def trials(self, group: Ints, runs: Floats) -> Floats:
        """The independent trials in each of some groups, given each observation's ``runs``.

        Runs that share a record are one trial, unless the curve is for that record alone.
        """
        width = int(group.max(initial=-1)) + 1
        fixed = self.record != FRESH
        if not fixed.any() or not np.ptp(self.record):
            return np.bincount(group, runs, width).astype(float)
        pairs = np.unique(self.record[fixed] * width + group[fixed])
        fresh = np.bincount(group, runs * ~fixed, width).astype(float)
        return fresh + np.bincount(pairs % width, None, width)


@dataclass(frozen=True, eq=False)
class Uncertainty:
    """The sampling error of a curve's ln(median) and dispersion."""

    covariance: Floats  # (2, 2)
    freedom: float = math.inf  # degrees of freedom of Student's t

    def margin(self, gradient: Floats, confidence: float) -> Floats:
        """Half the confidence interval of quantities with a ``gradient`` of shape (..., 2)."""
        variance = np.einsum("...i,ij,...j->...", gradient, self.covariance, gradient)
        return self.quantile(confidence) * np.sqrt(np.maximum(variance, 0))

    def quantile(self, confidence: float) -> float:
        """The standard errors in half a confidence interval."""
        upper = (1 + confidence) / 2
        return float(ndtri(upper) if math.isinf(self.freedom) else stdtrit(self.freedom, upper))


def clustered(influence: Floats, origin: Origin) -> Uncertainty | None:
    """Add the error that comes from the choice of records to that from the samples.

    ``influence`` (observations, 2) is how far each observation moves ln(median) and dispersion.
    With one record and one sample nothing can be said.
    """
    fixed = origin.record != FRESH
    scatters = _scatter(influence[fixed], origin.record[fixed]), _scatter(influence, origin.sample)
    parts = [part for part in scatters if part]
    if len(parts) < 2:
        return parts[0] if parts else None
    covariance = np.sum([part.covariance for part in parts], axis=0)
    # Satterthwaite's degrees of freedom, for the median.
    spread = sum(part.covariance[0, 0] ** 2 / part.freedom for part in parts)
    return Uncertainty(covariance, covariance[0, 0] ** 2 / spread if spread else math.inf)


def _scatter(influence: Floats, cluster: Ints) -> Uncertainty | None:
    present = np.bincount(cluster) > 0
    count = int(np.count_nonzero(present))
    if count < 2:
        return None
    totals = np.array([np.bincount(cluster, column)[present] for column in influence.T])
    totals -= totals.sum(axis=1, keepdims=True) / count
    return Uncertainty(count / (count - 1) * totals @ totals.T, count - 1)
