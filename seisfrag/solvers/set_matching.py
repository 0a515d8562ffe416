"""Swapping the members of a set until its mean and deviation match a target's."""

import math

import numpy as np
from numpy.typing import NDArray

from seisfrag.base.arrays import Floats, Ints
from seisfrag.solvers.jit import kernel

DEVIATION_WEIGHT = 2.0  # of the deviation's squared error, beside the mean's (Baker and Lee, 2018)
_BLOCK = 512  # candidates whose errors stay in the fastest cache
_GAIN = 1e-5  # of the error: the least that counts as an improvement, well above its rounding
_MOST_PASSES = 200  # a search takes about six


@kernel
def improve(
    offsets: NDArray[np.float32], wanted: Floats, event: Ints, per_event: int, members: Ints
) -> None:
    """Replace each member in turn by the candidate that lowers the error most, until none does.

    ``offsets`` is (periods, candidates): each ln Sa less the target's mean. Single precision ranks
    them as well as double, and a pool of 20,000 then stays in the processor's cache. ``wanted`` is
    the target's deviation at each period. No more than ``per_event`` members share an ``event``.
    """
    periods, candidates = offsets.shape
    count, share, weight = len(members), np.float32(1 / len(members)), np.float32(DEVIATION_WEIGHT)
    used, taken = np.zeros(candidates, np.bool_), np.zeros(event.max() + 1, np.int64)
    sums, squares, errors = np.zeros(periods), np.zeros(periods), np.empty(candidates, np.float32)
    for member in members:
        used[member] = True
        taken[event[member]] += 1
        for period in range(periods):
            sums[period] += offsets[period, member]
            squares[period] += offsets[period, member] ** 2
    unchanged = 0
    for turn in range(_MOST_PASSES * count):
        slot = turn % count
        own = members[slot]
        used[own] = False
        taken[event[own]] -= 1
        for period in range(periods):
            sums[period] -= offsets[period, own]
            squares[period] -= offsets[period, own] ** 2
        for start in range(0, candidates, _BLOCK):
            block = errors[start : start + _BLOCK]
            block[:] = 0.0
            for period in range(periods):
                row = offsets[period, start : start + _BLOCK]
                total, square = np.float32(sums[period]), np.float32(squares[period])
                deviation = np.float32(wanted[period])
                for each in range(len(block)):
                    mean = (total + row[each]) * share
                    variance = (square + row[each] * row[each]) * share - mean * mean
                    gap = math.sqrt(abs(variance)) - deviation
                    block[each] += mean * mean + weight * gap * gap
        best, least = own, errors[own] * (1 - _GAIN)
        for each in range(candidates):
            if errors[each] < least and not used[each] and taken[event[each]] < per_event:
                best, least = each, errors[each]
        members[slot], used[best] = best, True
        taken[event[best]] += 1
        for period in range(periods):
            sums[period] += offsets[period, best]
            squares[period] += offsets[period, best] ** 2
        unchanged = unchanged + 1 if best == own else 1
        if unchanged == count:
            return
