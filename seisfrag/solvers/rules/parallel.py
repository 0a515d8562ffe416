"""Springs side by side, as one rule.

Its parameters are its stiffness, how many parts it has, a row for each as in a `SpringTable`, and
their own parameters. Its memory is their states. It is curved if any of them is.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import reduce

import numpy as np

from seisfrag.base.arrays import Floats
from seisfrag.solvers.jit import routine
from seisfrag.solvers.rules.contract import (
    ONE_WAY,
    Branch,
    Spring,
    call_curved,
    curved,
    mirrored,
    straight,
)
from seisfrag.solvers.rules.table import ADDRESS, COUNT, CURVED, FIRST, SIZE, STATE, rows_of
from seisfrag.solvers.rules.walk import INTERCEPT, LOWER, SLOPE, UPPER, WAY, next_branch, walk
from seisfrag.solvers.simd.lanes import (
    STRIDE,
    LaneArray,
    Lanes,
    as_numbers,
    bits_of,
    first,
    lowest_bit,
    part,
)

_PARTS, _ROWS, _ROW = 1, 2, SIZE + 1
_LAST = 0  # in its memory, the last deformation; the states follow
_MOST_CORNERS = 8  # of one part at one place


def spring(parts: Sequence[Spring]) -> Spring:
    """Their sum, which yields when the first of them does."""
    counts = [len(each.parameters) for each in parts]
    firsts = _ROWS + _ROW * len(parts) + np.cumsum([0, *counts[:-1]])
    rows = rows_of(zip((each.rule for each in parts), firsts, counts, strict=True))
    rows[:, STATE] += 1
    stiffness = reduce(np.add, (each.parameters[0] for each in parts))
    own = (number for each in parts for number in each.parameters)
    parameters = stiffness, len(parts), *rows.ravel(), *own
    positive, negative = zip(*(each.yield_deformations for each in parts), strict=True)
    yields = reduce(np.minimum, positive), reduce(np.minimum, negative)
    memory = 1 + int(rows[:, SIZE].sum())
    if not rows[:, CURVED].any():
        return Spring(replace(branch, memory=memory), parameters, yields)
    spare = -(-int((rows[:, COUNT] + rows[:, SIZE]).max()) // STRIDE)  # for one lane's numbers
    far = spring([each.asymptote or each for each in parts])
    return Spring(replace(trial, memory=memory + spare), parameters, yields, asymptote=far)


@straight(memory=0)
def branch(
    parameters: Floats, memory: Floats, deformation: float, force: float, direction: float
) -> Branch:
    """The sum of the parts' branches, as far as they all go."""
    total, slope, end, back, one_way = 0.0, 0.0, math.inf, -math.inf, False
    ahead, behind = (UPPER, LOWER) if direction > 0 else (LOWER, UPPER)
    for index in range(int(parameters[_PARTS])):
        row = part(parameters, _ROWS + _ROW * index, _ROW)
        own = part(parameters, int(row[FIRST]), int(row[COUNT]))
        state = part(memory, int(row[STATE]), int(row[SIZE]))
        for _ in range(_MOST_CORNERS):
            if direction * state[WAY] >= 0 and direction * (state[ahead] - deformation) > 0:
                break
            next_branch(int(row[ADDRESS]), own, state, deformation, direction)
        total, slope = total + state[INTERCEPT] + state[SLOPE] * deformation, slope + state[SLOPE]
        end, back = min(end, direction * state[ahead]), max(back, direction * state[behind])
        one_way = one_way or state[WAY] != 0
    return mirrored(direction, direction * total, slope, end, ONE_WAY if one_way else back)


@curved(memory=0)
def trial(
    parameters: LaneArray, memory: LaneArray, updated: LaneArray, deformation: Lanes
) -> tuple[Lanes, Lanes]:
    """The sum of the parts' forces and tangents."""
    force = tangent = 0.0 * deformation
    count, start = int(first(parameters[_PARTS])), memory[_LAST]
    final = part(parameters, _ROWS + _ROW * (count - 1), _ROW)
    used = int(first(final[STATE] + final[SIZE]))
    spare = as_numbers(part(updated, used, len(updated) - used))
    updated[_LAST] = deformation
    for index in range(count):
        row = part(parameters, _ROWS + _ROW * index, _ROW)
        address, at, size = int(first(row[ADDRESS])), int(first(row[STATE])), int(first(row[SIZE]))
        own = part(parameters, int(first(row[FIRST])), int(first(row[COUNT])))
        kept, state = part(memory, at, size), part(updated, at, size)
        if first(row[CURVED]):
            its_force, its_tangent = call_curved(address, (own, kept, state, deformation))
        else:
            for cell in range(size):
                state[cell] = kept[cell]
            beyond = (deformation > state[UPPER]) | (deformation < state[LOWER])
            leaving = bits_of(beyond | ((deformation - start) * state[WAY] < 0))
            ends = as_numbers(memory), as_numbers(updated)
            _detour(address, as_numbers(own), as_numbers(state), ends, leaving, spare)
            its_force, its_tangent = state[INTERCEPT] + state[SLOPE] * deformation, state[SLOPE]
        force, tangent = force + its_force, tangent + its_tangent
    return force, tangent


@routine
def _detour(
    address: int,
    parameters: Floats,
    states: Floats,
    ends: tuple[Floats, Floats],
    lanes: int,
    spare: Floats,
) -> None:
    """Walk some lanes of a straight part between their ``ends``, each with its numbers gathered."""
    own = part(spare, 0, len(parameters) // STRIDE)
    state = part(spare, len(own), len(states) // STRIDE)
    while lanes:
        lane, lanes = lowest_bit(lanes), lanes & (lanes - 1)
        for at in range(len(own)):
            own[at] = parameters[at * STRIDE + lane]
        for at in range(len(state)):
            state[at] = states[at * STRIDE + lane]
        walk(address, own, state, ends[0][lane], ends[1][lane], 0.0)
        for at in range(len(state)):
            states[at * STRIDE + lane] = state[at]
