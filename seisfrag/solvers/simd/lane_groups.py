"""Runs dealt into groups, one run to a lane."""

import numpy as np

from seisfrag.base.arrays import Floats, Ints
from seisfrag.solvers.jit import inlined
from seisfrag.solvers.simd.lanes import WIDTH, Lanes, gather, spread


def deal(indices: Ints) -> Ints:
    """``indices`` as (groups, `WIDTH`). Spare lanes repeat the last run, and so its results."""
    groups = np.empty((-(-len(indices) // WIDTH), WIDTH), dtype=np.int64)
    groups.reshape(-1)[: len(indices)] = indices
    groups.reshape(-1)[len(indices) :] = indices[-1:]
    return groups


def plain(array: Floats) -> Floats:
    """``array`` in the one layout that kernels are compiled for; any other would compile again."""
    return np.require(array, np.float64, ["C", "W"])


@inlined
def ground_at(acceleration: Floats, point: int, columns: Ints) -> Lanes:
    """Each lane's column of ``acceleration`` (points, columns), at one point."""
    if acceleration.shape[1] == 1:
        return spread(acceleration[point, 0])
    return gather(acceleration, (point, columns))
