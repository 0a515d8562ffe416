"""Moment against plastic rotation, as straight branches.

A hinge is on one branch at a time. While it is rigid, the branch ends at two moments. Otherwise it
has a stiffness, and ends at two rotations. A branch with a `sense` holds only while the hinge turns
that way.

A plain hinge is rigid-plastic: its hardening comes from an elastic member in parallel. Any other
is a spring with a straight rule, in series with a stiffened member. Counting the spring's elastic
rotation with the member leaves the frame's matrices as they are for rigid hinges, and turns a slope
s of a spring of stiffness k into s·k/(k − s).
"""

from typing import Any, NamedTuple

import numpy as np

from seisfrag.base.arrays import Floats, Ints
from seisfrag.solvers.bundles import bundle
from seisfrag.solvers.hinges.inverse import RESIDUAL_STIFFNESS
from seisfrag.solvers.jit import inlined
from seisfrag.solvers.rules.table import ADDRESS, SIZE, STATE, SpringTable, parameters_of
from seisfrag.solvers.rules.walk import INTERCEPT, LOWER, SLOPE, UPPER, WAY, next_branch, walk
from seisfrag.solvers.simd.lanes import copy_into, part
from seisfrag.solvers.small_code import routine

RIGID = np.inf
_NEARLY_RIGID = 1e4  # times the member's stiffness; a stiffer branch would cost the inverse digits
_SAME = 1e-5  # of a hinge's strength: moments this close differ only by its residual stiffness

HINGE = np.dtype(
    [
        ("rotation", float),  # this and the next two as of the last `take_stock`
        ("moment", float),
        ("furthest", float, 2),  # magnitudes; these pairs are positive, then negative
        ("strength", float, 2),
        ("capacity", float, 2),
        ("scale", float),  # the stiffness with which the frame resists the hinge's rotation
        ("slope", float),  # of its branch
        ("stiffness", float),  # that the inverse has of it: the slope, as soon as that is stable
        ("sense", float),
        ("ends", float, 2),  # of its branch: the upper, then the lower
        ("anchor", float),  # on its branch, its spring is at anchor + gearing·rotation
        ("gearing", float),
        ("reversal", float, 3),  # the rotation, moment and spring's place as it last turned back
        ("reversed", np.int64),  # the step in which it did, until anything else happens to it
        ("spring", np.int64),  # in the table, or -1 if it is plain
        ("slot", np.int64),  # in the inverse, or -1 while rigid
    ]
)


@bundle
class Laws(NamedTuple):
    """The hinges of some samples."""

    strengths: Floats  # (samples, hinges, 2) magnitudes of the positive and negative yield moments
    capacities: Floats  # (samples, hinges, 2) rotations at which they fail
    scales: Floats  # (samples, hinges) the member's stiffness at the hinge
    locked: Floats  # (samples, hinges) rotations under gravity, from which later ones are counted
    ruled: Ints  # (hinges,) each one's row among the springs, or -1 if it is plain
    springs: SpringTable | None  # None if all are plain, which spares compiling the rest


@bundle
class Memories(NamedTuple):
    """What one run's springs remember."""

    table: SpringTable
    sample: Ints  # (1,)
    states: Floats  # (2, states) as they are, and as they were before each last turned back


@routine
def start(hinge: Any, laws: Laws, sample: int, index: int, moment: float) -> None:
    """Make a hinge new and rigid, under a ``moment``."""
    for side in range(2):
        hinge["furthest"][side] = 0.0
        hinge["strength"][side] = laws.strengths[sample, index, side]
        hinge["capacity"][side] = laws.capacities[sample, index, side]
    hinge["ends"][0], hinge["ends"][1] = hinge["strength"][0], -hinge["strength"][1]
    hinge["scale"], hinge["spring"] = laws.scales[sample, index], laws.ruled[index]
    hinge["rotation"], hinge["moment"], hinge["sense"], hinge["gearing"] = 0.0, moment, 0.0, 1.0
    hinge["stiffness"] = hinge["slope"] = RIGID
    hinge["slot"] = hinge["reversed"] = -1


@routine
def start_spring(hinge: Any, memories: Memories, locked: float) -> None:
    """Load a new hinge's spring, and leave it on a branch of no length, for its first move."""
    address, parameters, state = _spring_of(hinge, memories)
    for at in range(len(state)):
        state[at] = 0.0
    place = locked + hinge["moment"] / parameters[0]
    walk(address, parameters, state, 0.0, place, 0.0)
    state[LOWER], state[UPPER], state[WAY] = place, place, 0.0
    hinge["ends"][0] = hinge["ends"][1] = hinge["moment"]


@routine
def take_stock(hinge: Any, rotation: float, moment: float) -> float:
    """Bring a hinge along its branch to the present. Returns the work done on the way."""
    work = 0.5 * (hinge["moment"] + moment) * (rotation - hinge["rotation"])
    hinge["rotation"], hinge["moment"] = rotation, moment
    hinge["furthest"][0] = max(hinge["furthest"][0], rotation)
    hinge["furthest"][1] = max(hinge["furthest"][1], -rotation)
    return work


@routine
def change_plain(hinge: Any, sense: float) -> None:
    """Let a plain hinge yield in ``sense``, or turn back if that is zero."""
    hinge["sense"] = sense
    if sense:
        hinge["slope"] = RESIDUAL_STIFFNESS * hinge["scale"]
        hinge["ends"][0], hinge["ends"][1] = np.inf, -np.inf
    else:
        hinge["slope"], hinge["ends"][0] = RIGID, max(hinge["strength"][0], hinge["moment"])
        hinge["ends"][1] = min(-hinge["strength"][1], hinge["moment"])


@routine
def change_spring(hinge: Any, memories: Memories, sense: float, step: int) -> float:
    """Take a spring to the end of its branch in ``sense`` and beyond, or turn it back if zero.

    Returns by how much its moment drops at once, as it does when it snaps.
    """
    address, parameters, state = _spring_of(hinge, memories)
    saved = part(memories.states[1], memories.table.rows[hinge["spring"], STATE], len(state))
    rotation, slope = hinge["rotation"], hinge["slope"]
    direction = np.sign(sense * hinge["gearing"]) if sense else -state[WAY]
    place = state[UPPER if direction > 0 else LOWER]
    if not sense:
        place = min(max(hinge["anchor"] + hinge["gearing"] * rotation, state[LOWER]), state[UPPER])
    # Within a step, a hinge may turn back and at once return, as others change. Rules that
    # deteriorate with every reversal must not count that.
    strength, (was_at, was_under, was) = (
        hinge["strength"][0] + hinge["strength"][1],
        hinge["reversal"],
    )
    away = abs(hinge["moment"] - was_under) + abs(rotation - was_at) * hinge["scale"]
    if hinge["reversed"] == step and direction == saved[WAY] and away < _SAME * strength:
        copy_into(state, saved)
        hinge["reversed"] = -1
        _take_branch(hinge, state, parameters[0], was, rotation)
        return 0.0
    hinge["reversed"] = -1 if sense else step
    if not sense:
        copy_into(saved, state)
        hinge["reversal"][0], hinge["reversal"][1] = rotation, hinge["moment"]
        hinge["reversal"][2] = place
    elif slope != RIGID:
        rotation = hinge["ends"][0 if sense > 0 else 1]  # still ahead, if the hinge leaps
    drop = state[INTERCEPT] + state[SLOPE] * place
    next_branch(address, parameters, state, place, direction)
    drop -= state[INTERCEPT] + state[SLOPE] * place
    _take_branch(hinge, state, parameters[0], place, rotation)
    if slope != RIGID and hinge["slope"] != RIGID:
        drop += (hinge["slope"] - slope) * (rotation - hinge["rotation"])
    return drop if abs(drop) > _SAME * strength else 0.0


@routine
def _take_branch(hinge: Any, state: Floats, initial: float, place: float, rotation: float) -> None:
    """Put a hinge on its spring's branch, which is at ``place`` when it is at ``rotation``."""
    slope, stiffest = state[SLOPE], _NEARLY_RIGID * hinge["scale"]
    if slope * initial < stiffest * abs(initial - slope):
        gearing = initial / (initial - slope)
    elif state[WAY]:  # it must go on turning, or its reversal would not be seen
        gearing = stiffest / slope
    else:
        hinge["slope"], hinge["sense"], hinge["gearing"] = RIGID, 0.0, 1.0
        hinge["ends"][0] = state[INTERCEPT] + slope * state[UPPER]
        hinge["ends"][1] = state[INTERCEPT] + slope * state[LOWER]
        return
    softest = RESIDUAL_STIFFNESS * hinge["scale"]
    hinge["slope"] = slope * gearing if abs(slope * gearing) > softest else softest
    hinge["anchor"], hinge["gearing"] = place - gearing * rotation, gearing
    hinge["sense"] = state[WAY] * np.sign(gearing)
    one, other = (state[UPPER] - place) / gearing, (state[LOWER] - place) / gearing
    hinge["ends"][0], hinge["ends"][1] = rotation + max(one, other), rotation + min(one, other)


@inlined
def _spring_of(hinge: Any, memories: Memories) -> tuple[int, Floats, Floats]:
    row = memories.table.rows[hinge["spring"]]
    parameters = parameters_of(memories.table, memories.sample[0], hinge["spring"])
    return row[ADDRESS], parameters, part(memories.states[0], row[STATE], row[SIZE])
