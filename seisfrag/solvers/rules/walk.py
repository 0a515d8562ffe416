"""One spring of a straight rule, taken from corner to corner.

Its *state* is a row of numbers: the branch that it is on, and after that the rule's memory.
"""

import math

from seisfrag.base.arrays import Floats
from seisfrag.solvers.jit import routine
from seisfrag.solvers.rules.contract import call_straight
from seisfrag.solvers.simd.lanes import part

# The way is 1 or -1 on a one-way branch, and otherwise 0. Twice the work done so far is
# `WORK` + u·(2·intercept + slope·u). Zeros are the state at rest: a branch of no length, which the
# first move leaves.
SLOPE, INTERCEPT, LOWER, UPPER, WAY, WORK, MEMORY = range(7)

_MOST_CORNERS = 200  # in one step


@routine
def next_branch(
    address: int, parameters: Floats, state: Floats, deformation: float, direction: float
) -> None:
    """Leave the present branch at ``deformation``, for the one that the rule gives."""
    force = state[INTERCEPT] + state[SLOPE] * deformation
    memory = part(state, MEMORY, len(state) - MEMORY)
    branch = call_straight(address, (parameters, memory, deformation, force, direction))
    intercept = branch.force - branch.slope * deformation
    state[WORK] += deformation * (force + state[INTERCEPT] - branch.force - intercept)
    state[SLOPE], state[INTERCEPT] = branch.slope, intercept
    one_way = math.isnan(branch.back)
    back, state[WAY] = (-direction * math.inf, direction) if one_way else (branch.back, 0.0)
    state[LOWER], state[UPPER] = (back, branch.end) if direction > 0 else (branch.end, back)


@routine
def walk(
    address: int, parameters: Floats, state: Floats, start: float, target: float, flexibility: float
) -> float:
    """Go from the deformation ``start`` to ``target - flexibility * force``, and return the force.

    That line is the rest of a structure, which is linear within an implicit step. The force is NaN
    if a branch falls so steeply that it may meet the line twice.
    """
    share = 1.0 + flexibility * state[SLOPE]
    load = target - flexibility * state[INTERCEPT]  # the deformation on this branch, times share
    direction = 1.0 if load > share * start else -1.0
    reverses = direction * state[WAY] < 0
    for _ in range(_MOST_CORNERS):
        end = start if reverses else state[UPPER if direction > 0 else LOWER]
        if not direction * (load - share * end) > 0:
            return state[INTERCEPT] + state[SLOPE] * load / share
        next_branch(address, parameters, state, end, direction)
        share, load = 1.0 + flexibility * state[SLOPE], target - flexibility * state[INTERCEPT]
        reverses = False
        if not share > 0.5:
            break
    return math.nan
