"""Swapping the members of a set until its mean and deviation match a target's."""

import math

import numpy as np

from seisfrag.base.arrays import Floats, Ints
from seisfrag.solvers.jit import kernel

DEVIATION_WEIGHT = 2.0  # of the deviation's squared error, beside the mean's (Baker and Lee, 2018)
_BLOCK = 512  # candidates whose errors stay in the fastest cache
_GAIN = 1e-12  # the least that counts as an improvement, so that rounding cannot make a cycle


@kernel
def improve(offsets: Floats, wanted: Floats, event: Ints, per_event: int, members: Ints) -> None:
    """Replace each member in turn by the candidate that lowers the error most, until none does.

    ``offsets`` is (periods, candidates): each ln Sa less the target's mean. ``wanted`` is the
    target's deviation at each period. No more than ``per_event`` members share an ``event``.
    """
    periods, candidates = offsets.shape
    count, share = len(members), 1.0 / len(members)
    used, taken = np.zeros(candidates, np.bool_), np.zeros(event.max() + 1, np.int64)
    sums, squares, errors = np.zeros(periods), np.zeros(periods), np.empty(candidates)
    for member in members:
        used[member] = True
        taken[event[member]] += 1
        for period in range(periods):
            sums[period] += offsets[period, member]
            squares[period] += offsets[period, member] ** 2
    slot = unchanged = 0
    while unchanged < count:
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
                total, square, deviation = sums[period], squares[period], wanted[period]
                for each in range(len(block)):
                    mean = (total + row[each]) * share
                    variance = (square + row[each] * row[each]) * share - mean * mean
                    gap = math.sqrt(abs(variance)) - deviation
                    block[each] += mean * mean + DEVIATION_WEIGHT * gap * gap
        best, least = own, errors[own] - _GAIN
        for each in range(candidates):
            if errors[each] < least and not used[each] and taken[event[each]] < per_event:
                best, least = each, errors[each]
        members[slot], used[best] = best, True
        taken[event[best]] += 1
        for period in range(periods):
            sums[period] += offsets[period, best]
            squares[period] += offsets[period, best] ** 2
        unchanged = unchanged + 1 if best == own else 1
        slot = (slot + 1) % count
