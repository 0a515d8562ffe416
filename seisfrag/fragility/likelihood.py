"""Maximum likelihood for capacities that are each known to lie in a bracket.

A search gives closed brackets, and open ones where it is censored.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import log_ndtr

from seisfrag.base.arrays import Floats, Ints
from seisfrag.fragility.curve import Lognormal
from seisfrag.fragility.probit import Terms, as_curve, climb, jacobian, log_density


@dataclass(frozen=True, eq=False)
class Maximum:
    """The most likely curve, with what its uncertainty is worked out from."""

    curve: Lognormal
    influence: Floats  # (brackets, 2): one run's pull on ln(median) and dispersion
    covariance: Floats  # of those two, were all runs independent


def distinct(low: Floats, high: Floats) -> tuple[Floats, Floats, Ints]:
    """The different brackets, and which of them each one given is."""
    pairs = np.empty(len(low), dtype=complex)
    pairs.real, pairs.imag = low, high
    kinds, which = np.unique(pairs, return_inverse=True)
    return kinds.real, kinds.imag, which


def log_mass(lower: Floats, upper: Floats) -> Floats:
    """ln(Φ(upper) − Φ(lower)), accurate in both tails."""
    mirrored = lower > -upper
    near = log_ndtr(np.where(mirrored, -lower, upper))
    far = log_ndtr(np.where(mirrored, -upper, lower))
    return near + np.log(-np.expm1(far - near))


def maximise_likelihood(low: Floats, high: Floats, counts: Floats) -> Maximum | None:
    """Fit ``counts`` capacities in each bracket; one with ``low == high`` is known exactly.

    It is None if the likelihood has no maximum.
    """
    with np.errstate(all="ignore"):
        ends = np.log([low, high])
        known = np.isfinite(ends)
        weights = np.broadcast_to(counts, ends.shape)[known]
        centre = float(np.average(ends[known], weights=weights))
        ends -= centre
        spread = np.sqrt(np.average(ends[known] ** 2, weights=weights))

        def objective(line: Floats) -> Terms:
            values, scores, information = _terms(line, ends, counts)
            return Terms(float(counts @ values), counts @ scores, information)

        line = climb(objective, np.array([0, 1 / spread]))
        curve = as_curve(line, centre)
        if line is None or curve is None:
            return None
        _, scores, information = _terms(line, ends, counts)
    response = jacobian(line) @ np.linalg.inv(information)
    return Maximum(curve, scores @ response.T, response @ jacobian(line).T)


def _terms(line: Floats, ends: Floats, counts: Floats) -> tuple[Floats, Floats, Floats]:
    """Each bracket's log-likelihood and score, and the information of them all."""
    a, b = line
    z = a + b * ends
    known = np.isfinite(ends)
    exact = ends[0] == ends[1]
    values = np.where(exact, log_density(z[0]) + np.log(b), log_mass(z[0], z[1]))

    # The first and second derivatives with respect to z at either end; none at an open end.
    pull = np.where(known, np.exp(log_density(z) - values), 0) * [[-1], [1]]
    bend = np.where(known, z * pull, 0)
    pull[:, exact], bend[:, exact] = -z[:, exact] / 2, 0.5
    x = np.where(known, ends, 0)

    scores = np.column_stack([pull.sum(axis=0), (pull * x).sum(axis=0) + exact / b])
    m0, m1, m2 = (float(((bend * x**power) @ counts).sum()) for power in range(3))
    information = np.array([[m0, m1], [m1, m2 + counts[exact].sum() / b**2]])
    return values, scores, information + (scores.T * (counts * ~exact)) @ scores
