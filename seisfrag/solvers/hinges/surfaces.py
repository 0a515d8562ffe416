"""Hinges under a slow push, which follow their backbones and unload rigidly.

Their yield moments may follow their axial force. A hinge at yield then keeps to its P–M diagram,
and only rotates: it does not lengthen its member. The equations of the hinges at yield are
therefore not symmetric.
"""

from typing import Any, NamedTuple

import numpy as np

from seisfrag.base.arrays import Floats, Ints
from seisfrag.solvers.bundles import bundle
from seisfrag.solvers.hinges import inverse
from seisfrag.solvers.hinges.inverse import RESIDUAL_STIFFNESS
from seisfrag.solvers.hinges.laws import Laws
from seisfrag.solvers.simd.rows import combine, copy, dot, fill
from seisfrag.solvers.simd.vectors import aligned_zeros, padded
from seisfrag.solvers.small_code import routine

# What can happen to a hinge next. It passes a corner of its diagram, and bends with its backbone.
NOTHING, YIELDS, CORNER, BENDS, BREAKS = range(5)
_NOISE = 1e-9  # of a hinge's strength, over the whole push

_HINGE = np.dtype(
    [
        ("strength", float, 2),  # magnitudes; these pairs are positive, then negative
        ("slope", float, 2),  # of the strength against compression
        ("capacity", float, 2),
        ("between", float, 2),  # the compressions at which the slopes change
        ("ahead", float, 2),  # the rotation left before its backbone bends
        ("hardening", float, 2),  # the slope of its backbone until then
        ("segment", np.int64, 2),
        ("scale", float),
        ("noise", float),
        ("rotation", float),
        ("sense", float),  # zero while rigid
        ("axial", np.int64),  # where among the effects its compression is
        ("corner", np.int64),  # the point of its diagram below that compression
        ("slot", np.int64),
    ]
)


@bundle
class StaticFrames(NamedTuple):
    """Some samples of a frame. Cases are as `condensation` orders them."""

    moments: Floats  # (samples, hinges, cases)
    floor_forces: Floats  # (samples, floors, cases)
    compression: Floats  # (samples, members, cases), or no members if no hinge has a diagram
    initial_moments: Floats  # (samples, hinges)
    initial_compression: Floats  # (samples, members)
    members: Ints  # (hinges,)
    shares: Floats  # (samples, hinges) of the diagram's moments that the hinge takes
    diagrams: Floats  # (samples, points, 3) compression and both moments, one after another
    extents: Ints  # (hinges, 2) the first and last point of each hinge's diagram, or zeros
    backbones: Floats  # (samples, hinges, 2, segments, 2) as `backbones.in_plastic_terms` has them


@bundle
class Yielding(NamedTuple):
    """The state of one push's hinges. Its *effects* are their moments, then the compressions."""

    each: Any  # (hinges,) of `_HINGE`
    used: Ints  # (1,) how many slots, each of a hinge at yield
    effects: Floats  # (effects,)
    change: Floats  # (effects,) per unit of roof displacement
    per_floor: Floats  # (floors, effects)
    per_rotation: Floats  # (slots, effects)
    turning: Ints  # (slots,) the hinge in each
    inverse: Floats  # (slots, padded slots)
    driving: Floats  # (slots, padded floors) moment beyond yield, per floor displacement
    relief: Floats  # (slots, padded floors) floor forces per rotation
    rotations: Floats  # (slots, padded floors) per floor displacement
    rates: Floats  # (slots,) rotation per unit of roof displacement
    scratch: Floats  # (5, effects + floors), the last all zeros


def new_yielding(frames: StaticFrames) -> Yielding:
    """Room for the hinges of these frames."""
    hinges, floors = len(frames.members), frames.floor_forces.shape[1]
    effects = padded(hinges + frames.compression.shape[1] + 1)  # the last stays zero
    return Yielding(
        each=np.zeros(hinges, _HINGE),
        used=np.zeros(1, np.int64),
        effects=aligned_zeros(effects),
        change=aligned_zeros(effects),
        per_floor=aligned_zeros(floors, effects),
        per_rotation=aligned_zeros(hinges, effects),
        turning=np.zeros(hinges, np.int64),
        inverse=aligned_zeros(hinges, padded(hinges)),
        driving=aligned_zeros(hinges, padded(floors)),
        relief=aligned_zeros(hinges, padded(floors)),
        rotations=aligned_zeros(hinges, padded(floors)),
        rates=aligned_zeros(hinges),
        scratch=aligned_zeros(5, effects + padded(floors)),
    )


@routine
def reset(state: Yielding, frames: StaticFrames, laws: Laws, sample: int, reach: float) -> None:
    """Start a push of the roof by ``reach``, with rigid hinges under gravity."""
    hinges = len(state.each)
    for slot in range(state.used[0]):
        fill(state.inverse[slot], 0.0, state.used[0])
    state.used[0] = 0
    for floor in range(len(state.per_floor)):
        _take_case(state.per_floor[floor], frames, sample, hinges + floor)
    for member in range(frames.compression.shape[1]):
        state.effects[hinges + member] = frames.initial_compression[sample, member]
    for index in range(hinges):
        hinge = state.each[index]
        state.effects[index] = frames.initial_moments[sample, index]
        for side in range(2):
            hinge["strength"][side], hinge["slope"][side] = laws.strengths[sample, index, side], 0.0
            hinge["capacity"][side] = laws.capacities[sample, index, side]
            _take_backbone(hinge, frames.backbones[sample, index], side, 0)
        hinge["between"][0], hinge["between"][1] = -np.inf, np.inf
        hinge["scale"], hinge["rotation"], hinge["sense"] = laws.scales[sample, index], 0.0, 0.0
        hinge["noise"] = _NOISE * (hinge["strength"][0] + hinge["strength"][1]) / reach
        hinge["axial"], hinge["slot"] = len(state.effects) - 1, -1
        corner, last = frames.extents[index, 0], frames.extents[index, 1]
        if last > corner:
            hinge["axial"] = hinges + frames.members[index]
            compression = state.effects[hinge["axial"]]
            while corner + 1 < last and frames.diagrams[sample, corner + 1, 0] <= compression:
                corner += 1
            _take_segment(hinge, frames.diagrams[sample], corner, frames.shares[sample, index])


@routine
def _take_case(row: Floats, frames: StaticFrames, sample: int, case: int) -> None:
    hinges = len(frames.members)
    for hinge in range(hinges):
        row[hinge] = frames.moments[sample, hinge, case]
    for member in range(frames.compression.shape[1]):
        row[hinges + member] = frames.compression[sample, member, case]


@routine
def _take_segment(hinge: Any, diagram: Floats, corner: int, share: float) -> None:
    low, high = diagram[corner], diagram[corner + 1]
    hinge["corner"] = corner
    for side in range(2):
        hinge["between"][side] = diagram[corner + side, 0]
        hinge["slope"][side] = share * (high[1 + side] - low[1 + side]) / (high[0] - low[0])


@routine
def _take_backbone(hinge: Any, backbones: Floats, side: int, segment: int) -> None:
    hinge["segment"][side] = segment
    hinge["ahead"][side] = backbones[side, segment, 0]
    hinge["hardening"][side] = backbones[side, segment, 1]


@routine
def bend(state: Yielding, frames: StaticFrames, sample: int, index: int) -> None:
    """Move a turning hinge to the next segment of its backbone."""
    hinge = state.each[index]
    side = 0 if hinge["sense"] > 0 else 1
    _take_backbone(hinge, frames.backbones[sample, index], side, hinge["segment"][side] + 1)


@routine
def _beyond_yield(hinge: Any, index: int, effects: Floats) -> float:
    """How much some change of the effects would take a yielded hinge off its diagram."""
    slope = hinge["slope"][0] if hinge["sense"] > 0 else -hinge["slope"][1]
    return effects[index] - slope * effects[hinge["axial"]]


@routine
def admit(state: Yielding, frames: StaticFrames, sample: int, index: int, sense: float) -> None:
    """Let a hinge turn."""
    count, hinge = state.used[0], state.each[index]
    hinge["sense"], hinge["slot"] = sense, count
    state.turning[count], state.used[0] = index, count + 1
    own = state.per_rotation[count]
    _take_case(own, frames, sample, index)
    for floor in range(len(state.per_floor)):
        state.driving[count, floor] = _beyond_yield(hinge, index, state.per_floor[floor])
        state.relief[count, floor] = frames.floor_forces[sample, floor, index]
    column, row = state.scratch[0], state.scratch[1]
    solved_column, solved_row = state.scratch[2], state.scratch[3]
    for slot in range(count):
        other = state.turning[slot]
        column[slot] = -_beyond_yield(state.each[other], other, own)
        row[slot] = -_beyond_yield(hinge, index, state.per_rotation[slot])
    for slot in range(count):
        solved_column[slot] = dot(state.inverse[slot], column, count)
    combine(solved_row, state.scratch[4], row, state.inverse, None, count, count + 1)
    pivot = RESIDUAL_STIFFNESS * hinge["scale"] - _beyond_yield(hinge, index, own)
    pivot += hinge["hardening"][0 if sense > 0 else 1] - dot(solved_row, column, count)
    inverse.append(state.inverse, count, solved_column, solved_row, pivot)


@routine
def dismiss(state: Yielding, index: int) -> None:
    """Make a hinge rigid again."""
    last, slot = state.used[0] - 1, state.each[index]["slot"]
    inverse.remove(state.inverse, last + 1, slot, state.scratch[0], state.scratch[1])
    for rows in (state.per_rotation, state.driving, state.relief):
        copy(rows[slot], rows[last], rows.shape[1])
    moved = state.turning[slot] = state.turning[last]
    state.each[moved]["slot"] = slot
    state.each[index]["slot"], state.each[index]["sense"] = -1, 0.0
    state.used[0] = last


@routine
def pass_corner(state: Yielding, frames: StaticFrames, sample: int, index: int) -> bool:
    """Move a hinge to the next side of its diagram. Returns false if the diagram ends there."""
    hinge = state.each[index]
    corner = hinge["corner"] + (1 if state.change[hinge["axial"]] > 0 else -1)
    if not frames.extents[index, 0] <= corner < frames.extents[index, 1]:
        return False
    _take_segment(hinge, frames.diagrams[sample], corner, frames.shares[sample, index])
    return True


@routine
def tangent_stiffness(state: Yielding, elastic: Floats, tangent: Floats) -> None:
    """The floors' stiffness with the yielded hinges free, from their ``elastic`` one."""
    count, floors, weights = state.used[0], len(elastic), state.scratch[0]
    for slot in range(count):
        row = state.inverse[slot]
        combine(state.rotations[slot], state.scratch[4], row, state.driving, None, count, floors)
    for floor in range(floors):
        for slot in range(count):
            weights[slot] = state.relief[slot, floor]
        combine(tangent[floor], elastic[floor], weights, state.rotations, None, count, floors)


@routine
def turns_back(state: Yielding, index: int, floor_rates: Floats) -> bool:
    """Find the rate of a hinge, if it is at yield. Returns whether it would turn backwards."""
    hinge = state.each[index]
    if hinge["slot"] < 0:
        return False
    rate = dot(state.rotations[hinge["slot"]], floor_rates, len(state.per_floor))
    state.rates[hinge["slot"]] = rate
    return rate * hinge["sense"] * hinge["scale"] < -hinge["noise"]


@routine
def turning_back(state: Yielding, floor_rates: Floats) -> int:
    """Find the hinges' rates. Returns the first hinge that would turn backwards, or -1."""
    first = len(state.each)
    for slot in range(state.used[0]):
        if turns_back(state, state.turning[slot], floor_rates):
            first = min(first, state.turning[slot])
    return first if first < len(state.each) else -1


@routine
def next_event(state: Yielding, floor_rates: Floats, room: float) -> tuple[float, int, int, float]:
    """How far, up to ``room``, the roof goes to the next event; its kind, hinge and sense."""
    change, width, floors = state.change, len(state.change), len(state.per_floor)
    combine(change, state.scratch[4], floor_rates, state.per_floor, None, floors, width)
    combine(change, change, state.rates, state.per_rotation, None, state.used[0], width)
    kind, which, way = NOTHING, -1, 0.0
    for index in range(len(state.each)):
        hinge = state.each[index]
        squeeze = change[hinge["axial"]]
        gap = hinge["between"][1 if squeeze > 0 else 0] - state.effects[hinge["axial"]]
        if abs(gap) < room * abs(squeeze):
            room, kind, which = max(gap / squeeze, 0.0), CORNER, index
        for side in range(2):
            sense = 1.0 - 2 * side
            if hinge["slot"] < 0:
                closing = sense * change[index] - hinge["slope"][side] * squeeze
                gap = max(hinge["strength"][side] - sense * state.effects[index], 0.0)
                if closing > hinge["noise"] and gap < room * closing:
                    room, kind, which, way = gap / closing, YIELDS, index, sense
            else:
                closing = sense * state.rates[hinge["slot"]]
                gap = max(hinge["capacity"][side] - sense * hinge["rotation"], 0.0)
                if gap < room * closing:
                    room, kind, which = gap / closing, BREAKS, index
                if hinge["ahead"][side] < room * closing * (1 - _NOISE):
                    room, kind, which = max(hinge["ahead"][side], 0.0) / closing, BENDS, index
    return room, kind, which, way


@routine
def advance(state: Yielding, distance: float) -> None:
    """Move the roof on, at the rates that `next_event` found."""
    for index in range(len(state.each)):
        hinge = state.each[index]
        squeezed = distance * state.change[hinge["axial"]]
        hinge["strength"][0] += hinge["slope"][0] * squeezed
        hinge["strength"][1] += hinge["slope"][1] * squeezed
    for slot in range(state.used[0]):
        hinge, turn = state.each[state.turning[slot]], distance * state.rates[slot]
        side = 0 if hinge["sense"] > 0 else 1
        hinge["rotation"] += turn
        hinge["ahead"][side] -= abs(turn)
        hinge["strength"][side] += hinge["hardening"][side] * abs(turn)
    for effect in range(len(state.effects)):
        state.effects[effect] += distance * state.change[effect]
