"""A frame pushed by its roof displacement, from one hinge event to the next.

An adaptive push follows Vargas et al. (2013), after Satyarno: each increment of load has
the shape of the tangent modes, and the push ends when the tangent frequency has fallen far enough.
"""

from typing import NamedTuple

import numpy as np

from seisfrag.base.arrays import Floats, Ints
from seisfrag.solvers.bundles import bundle
from seisfrag.solvers.hinges import dense, surfaces
from seisfrag.solvers.hinges.laws import Laws
from seisfrag.solvers.hinges.surfaces import (
    BENDS,
    BREAKS,
    CORNER,
    NOTHING,
    YIELDS,
    StaticFrames,
    Yielding,
)
from seisfrag.solvers.jit import inlined
from seisfrag.solvers.simd.rows import copy, dot, fill
from seisfrag.solvers.simd.vectors import aligned_zeros, padded
from seisfrag.solvers.small_code import routine, small_kernel

# Why a push ends, numbered as `mechanics.pushing.Stop`.
_REACHED, _BROKEN, _WEAKENED, _SOFTENED, _UNSTABLE, _CRUSHED, _FAILED = range(7)
_GOING = -1
_INSTANT = 1e-9  # of the whole push: events this close together are one point of the curve


@bundle
class Push(NamedTuple):
    """How each sample is pushed."""

    forces: Floats  # (samples, floors) that sum to one
    targets: Floats  # (samples,) roof displacements
    direction: float
    residual_strength: float  # of the peak base shear, at which a push ends
    modes: int  # that an adaptive push combines; zero for a fixed pattern
    softest: Floats  # (samples,) the tangent ω² at which an adaptive push ends
    masses: Floats  # (samples, floors)
    shapes: Floats  # (samples, modes, floors) elastic, of unit modal mass


@bundle
class Paths(NamedTuple):
    """What each push went through. Values are positive in its direction."""

    curves: Floats  # (samples, room, floors + 1) floor displacements, and last the base shear
    points: Ints  # (samples,) how many of those are filled
    stop: Ints  # (samples,)
    yielded_at: Ints  # (samples, hinges) the point at which each hinge first yielded, or -1
    rotations: Floats  # (samples, hinges) at the end, positive in sagging
    turns: Floats  # (points, samples, hinges) the same along the way; the first axis fills slowly


@bundle
class _Floors(NamedTuple):
    """Working arrays, padded to whole vectors."""

    elastic: Floats
    tangent: Floats
    symmetric: Floats
    system: Floats
    shapes: Floats
    reduced: Floats
    forces: Floats
    rates: Floats  # of the floors, per unit of roof displacement
    masses: Floats
    scratch: Floats


def push_frames(frames: StaticFrames, laws: Laws, push: Push) -> Paths:
    """Push each sample from its state under gravity."""
    samples, floors = push.forces.shape
    hinges = len(frames.members)
    corners = int(np.diff(frames.extents).sum()) + 2 * hinges * (frames.backbones.shape[3] - 1)
    width, most = padded(floors + 1), 4 * hinges + corners + 8
    room = _Floors(*aligned_zeros(6, floors, width), *aligned_zeros(4, width))
    state, kept = surfaces.new_yielding(frames), min(most, 2 * hinges + 32)
    while True:  # again only if some curve has more points than nearly all do
        paths = Paths(
            curves=np.empty((samples, most, floors + 1)),
            points=np.zeros(samples, np.int64),
            stop=np.zeros(samples, np.int64),
            yielded_at=np.full((samples, hinges), -1),
            rotations=np.zeros((samples, hinges)),
            turns=np.empty((kept, samples, hinges)),
        )
        _push_frames(frames, laws._replace(springs=None), push, state, room, paths)
        if paths.points.max() <= kept:
            return paths
        kept = int(paths.points.max())


@small_kernel
def _push_frames(
    frames: StaticFrames, laws: Laws, push: Push, state: Yielding, room: _Floors, paths: Paths
) -> None:
    floors, hinges = len(room.elastic), len(state.each)
    for sample in range(len(push.targets)):
        surfaces.reset(state, frames, laws, sample, push.targets[sample])
        for floor in range(floors):
            room.forces[floor] = push.forces[sample, floor]
            room.masses[floor] = push.masses[sample, floor]
            for other in range(floors):
                room.elastic[floor, other] = frames.floor_forces[sample, floor, hinges + other]
                room.shapes[floor, other] = push.shapes[sample, floor, other]
        paths.stop[sample] = _push(frames, push, sample, state, room, paths)
        for hinge in range(hinges):
            paths.rotations[sample, hinge] = state.each[hinge]["rotation"]


@inlined
def _push(
    frames: StaticFrames, push: Push, sample: int, state: Yielding, room: _Floors, paths: Paths
) -> int:
    curve, floors, target = paths.curves[sample], len(room.elastic), push.targets[sample]
    for column in range(floors + 1):
        curve[0, column] = 0.0
    point, paths.points[sample] = 0, 1
    _keep_turns(state, paths.turns[0, sample])
    peak, stalled = 0.0, 0
    newest = leader = -1
    changed, bent, adapted = True, True, push.modes == 0
    while stalled < 4 * len(state.each) + 20:
        stalled += 1
        if changed:
            surfaces.tangent_stiffness(state, room.elastic, room.tangent)
            changed, bent = False, True
        slope = _find_rates(room, push.direction)
        if not np.isfinite(slope):
            break
        # A hinge that yields only to turn straight back has made a softening mechanism. It is then
        # made to lead, even if the roof must retreat, while the hinges outside that one unload.
        for hinge in (leader, newest):
            if hinge >= 0 and surfaces.turns_back(state, hinge, room.rates):
                leader = hinge
                for floor in range(floors):
                    room.rates[floor] = -room.rates[floor]
        newest = -1
        index = surfaces.turning_back(state, room.rates)
        if index >= 0:
            surfaces.dismiss(state, index)
            changed = True
            continue
        distance, kind, index, sense = surfaces.next_event(
            state, room.rates, target - curve[point, floors - 1]
        )
        if distance > _INSTANT * target:
            if room.rates[floors - 1] != push.direction:
                return _UNSTABLE
            if bent and not adapted:
                adapted, stop = True, _adapt(room, push.modes, push.softest[sample])
                if stop != _GOING:
                    return stop
                continue
            if bent:
                if point + 1 == len(curve):
                    return _FAILED
                point, paths.points[sample] = point + 1, point + 2
                for column in range(floors + 1):
                    curve[point, column] = curve[point - 1, column]
            stalled, leader, bent, adapted = 0, -1, False, push.modes == 0
            spare = curve[point, floors] - push.residual_strength * peak
            weakened = spare + slope * distance < 0
            distance = -spare / slope if weakened else distance
            surfaces.advance(state, distance)
            if point < len(paths.turns):
                _keep_turns(state, paths.turns[point, sample])
            for floor in range(floors):
                curve[point, floor] += distance * push.direction * room.rates[floor]
            curve[point, floors] += distance * slope
            peak = max(peak, curve[point, floors])
            if weakened:
                return _WEAKENED
        if kind in (NOTHING, BREAKS):
            return _REACHED if kind == NOTHING else _BROKEN
        if kind != YIELDS:
            if kind == BENDS:
                surfaces.bend(state, frames, sample, index)
            elif not surfaces.pass_corner(state, frames, sample, index):
                return _CRUSHED
            sense = state.each[index]["sense"]
            if sense == 0:
                continue
            surfaces.dismiss(state, index)  # to return with its new slope
        surfaces.admit(state, frames, sample, index, sense)
        changed, newest = True, -1 if kind == CORNER else index
        if paths.yielded_at[sample, index] < 0:
            paths.yielded_at[sample, index] = point
    # No set of hinges lets the roof go on. In a softening frame, that is a snap back.
    return _UNSTABLE if leader >= 0 else _FAILED


@routine
def _keep_turns(state: Yielding, row: Floats) -> None:
    for hinge in range(len(row)):
        row[hinge] = state.each[hinge]["rotation"]


@routine
def _find_rates(room: _Floors, direction: float) -> float:
    """Solve for the floors' rates, with the load factor unknown in place of the roof's.

    Returns the rate of the base shear, in the direction of the push.
    """
    floors = len(room.elastic)
    for floor in range(floors):
        copy(room.system[floor], room.tangent[floor], floors)
        room.system[floor, floors] = -direction * room.tangent[floor, floors - 1]
        room.system[floor, floors - 1] = -direction * room.forces[floor]
    dense.solve(room.system, room.rates)
    slope, room.rates[floors - 1] = room.rates[floors - 1], direction
    return slope


@routine
def _lowest_eigenvalue(room: _Floors) -> float:
    """Find the tangent modes. Returns the least ω²."""
    floors = len(room.elastic)
    for floor in range(floors):
        for other in range(floors):
            mean = 0.5 * (room.tangent[floor, other] + room.tangent[other, floor])
            room.symmetric[floor, other] = mean
    dense.update_modes(room.symmetric, room.shapes, room.reduced, room.scratch)
    return room.reduced[_softest_mode(room), _softest_mode(room)]


@routine
def _softest_mode(room: _Floors) -> int:
    softest = 0
    for mode in range(1, len(room.reduced)):
        if room.reduced[mode, mode] < room.reduced[softest, softest]:
            softest = mode
    return softest


@routine
def _adapt(room: _Floors, modes: int, softest: float) -> int:
    """Shape the forces as the lowest tangent modes, each weighted by its participation factor.

    Returns `_GOING`, or why the push ends here.
    """
    floors, eigenvalue = len(room.elastic), _lowest_eigenvalue(room)
    if eigenvalue < softest:
        return _SOFTENED if eigenvalue > 0 else _UNSTABLE
    fill(room.forces, 0.0, floors)
    for _ in range(modes):
        mode = _softest_mode(room)
        room.reduced[mode, mode] = np.inf
        participation = dot(room.shapes[mode], room.masses, floors)
        for floor in range(floors):
            force = participation * room.masses[floor] * room.shapes[mode, floor]
            room.forces[floor] = force if modes == 1 else np.hypot(room.forces[floor], force)
    whole = 0.0
    for floor in range(floors):
        whole += room.forces[floor]
    for floor in range(floors):
        room.forces[floor] /= whole
    return _GOING
