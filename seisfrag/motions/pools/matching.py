"""Choosing a set whose spectra have a target's mean and dispersion (Baker and Lee, 2018)."""

from collections.abc import Iterable

import numpy as np

from seisfrag.base.arrays import Floats, Ints
from seisfrag.motions.scenarios.conditioning import dispersion_of

STARTS = 16


def set_error(offsets: Floats, dispersion: Floats) -> float:
    """E of a set. ``offsets`` is (records, periods): each ln Sa less the target's mean."""
    from seisfrag.solvers.set_matching import DEVIATION_WEIGHT

    gaps = offsets.std(axis=0) - dispersion
    return float(np.mean(offsets.mean(axis=0) ** 2 + DEVIATION_WEIGHT * gaps**2))


def match(
    offsets: Floats, covariance: Floats, count: int, event: Ints, per_event: int, seed: int
) -> Ints:
    """The rows of ``offsets`` (candidates, periods) that make the best set of several starts.

    Each start draws ``count`` spectra from the target, gives each its nearest candidate, and then
    swaps members. The events must have room for ``count`` between them.
    """
    from seisfrag.solvers.set_matching import improve

    dispersion, rng = dispersion_of(covariance), np.random.default_rng(seed)
    # The covariance is singular, so it has no Cholesky factor. Its symmetric root does not depend
    # on the signs that the eigenvectors happen to have.
    variances, vectors = np.linalg.eigh(covariance)
    root = (vectors * np.sqrt(variances.clip(0))) @ vectors.T
    by_period, sizes = np.ascontiguousarray(offsets.T, np.float32), (offsets**2).sum(axis=1)
    sets = []
    for _ in range(STARTS):
        drawn = rng.standard_normal((count, len(root))) @ root
        blocks = np.array_split(drawn.astype(np.float32), 1 + count // 64)
        distances = (sizes - 2 * products for block in blocks for products in block @ by_period)
        members = first_free(distances, event, per_event)
        improve(by_period, dispersion, event, per_event, members)
        sets.append(members)
    return min(sets, key=lambda members: set_error(offsets[members], dispersion))


def cheapest(costs: Floats, event: Ints, per_event: int) -> Ints:
    """The candidates by rising cost, without those whose event has no more room."""
    order = np.argsort(costs, kind="stable")
    by_event = np.argsort(event[order], kind="stable")
    events = event[order][by_event]
    rank = np.arange(len(events)) - np.searchsorted(events, events)
    return order[np.sort(by_event[rank < per_event])]


def first_free(costs: Iterable[Floats], event: Ints, per_event: int) -> Ints:
    """For each row of costs, the cheapest candidate that is unused and whose event has room."""
    barred, taken, members = np.zeros(len(event)), np.zeros(event.max() + 1, int), []
    for cost in costs:
        members.append(member := int((cost + barred).argmin()))
        barred[member] = np.inf
        taken[event[member]] += 1
        if taken[event[member]] == per_event:
            barred[event == event[member]] = np.inf
    return np.array(members, np.int64)
