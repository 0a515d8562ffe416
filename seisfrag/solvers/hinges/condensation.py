"""Static condensation of a frame to its floor displacements and hinge rotations.

Everything in the frame is linear in these, so it is solved once for each *case*: a unit rotation of
each hinge, a unit displacement of each floor, and gravity, with the other hinges and floors held.
The cases lie along the last axis of every array, in that order. A joint's rotation that has inertia
counts as one more floor.
"""

from typing import NamedTuple

import numpy as np

from seisfrag.base.arrays import Floats, Ints
from seisfrag.solvers.bundles import bundle
from seisfrag.solvers.simd.rows import add_scaled, combine, fill
from seisfrag.solvers.simd.vectors import VECTOR, aligned_zeros, load, padded, store
from seisfrag.solvers.small_code import routine, small_kernel

_LOST = 1e-12  # a pivot that has shrunk by this much is rounding error


@bundle
class Members(NamedTuple):
    """Elastic members. Their basic forces are the tension and two counter-clockwise moments.

    Their freedoms are x, y and rotation at the start, the same at the end, and perhaps others.
    """

    equations: Ints  # (members, freedoms); -1 if held; floors come last
    shapes: Floats  # (samples, members, 4, freedoms) elongation, two rotations and sway, per unit
    stiffness: Floats  # (samples, members, 4) axial, start, carry-over and end
    sway: Floats  # (samples, members) tension over length, for P-Δ
    held_forces: Floats  # (samples, members, 3) basic forces under gravity, with both ends held
    yielding: Floats  # (samples, members) the share of bending that passes through the hinges
    loads: Floats  # (samples, equations) gravity on the joints, with the members' ends held


@bundle
class Condensed(NamedTuple):
    """Forces in each case."""

    hinge_moments: Floats  # (samples, hinges, cases), positive when they stretch the bottom face
    floor_forces: Floats  # (samples, floors, cases) that must be applied
    compression: Floats  # (samples, members, cases), or no members if it was not asked for
    end_moments: Floats  # (samples, members, 2, cases) counter-clockwise, likewise
    weak_equation: Ints  # (samples,) a freedom with no stiffness left, or -1


@bundle
class _Room(NamedTuple):
    band: Floats  # (joints' equations, half band + 1), the diagonal last
    displacements: Floats  # (equations + 1, cases); the last row, for held freedoms, is zero
    basic: Floats  # (members, 3, freedoms) basic forces per unit end displacement
    matrices: Floats  # (members, freedoms, freedoms)
    weights: Floats  # (half band + 1,)


def condense(
    members: Members, floors: int, places: Ints, with_compression: bool, with_moments: bool = False
) -> Condensed:
    """Solve every case of every sample. ``places`` are each hinge's member and end, in order."""
    samples, count = members.sway.shape
    equations, width = members.loads.shape[1], members.equations.shape[1]
    joints, cases = equations - floors, padded(len(places) + floors + 1)
    inner = (members.equations >= 0) & (members.equations < joints)
    highest = np.where(inner, members.equations, -1).max(axis=1)
    half_band = int(
        (highest - np.where(inner, members.equations, joints).min(axis=1)).max(initial=0)
    )
    room = _Room(
        np.zeros((joints, half_band + 1)),
        aligned_zeros(equations + 1, cases),
        np.zeros((count, 3, width)),
        np.zeros((count, width, width)),
        np.zeros(half_band + 1),
    )
    condensed = Condensed(
        aligned_zeros(samples, len(places), cases),
        aligned_zeros(samples, floors, cases),
        aligned_zeros(samples, count if with_compression else 0, cases),
        aligned_zeros(samples, count if with_moments else 0, 2, cases),
        np.full(samples, -1),
    )
    _condense(members, places, room, condensed)
    return condensed


@small_kernel
def _condense(members: Members, places: Ints, room: _Room, condensed: Condensed) -> None:
    for sample in range(len(members.sway)):
        _member_matrices(members, sample, room)
        _assemble(members, sample, places, room)
        condensed.weak_equation[sample] = _factorise(room.band, room.weights)
        if condensed.weak_equation[sample] < 0:
            _solve(room.band, room.displacements, room.weights)
            _hinge_moments(members, sample, places, room, condensed.hinge_moments[sample])
            _floor_forces(members, sample, places, room, condensed.floor_forces[sample])
            _compression(members, sample, len(places), room, condensed.compression[sample])
            _end_moments(members, sample, places, room, condensed.end_moments[sample])


@routine
def _member_matrices(members: Members, sample: int, room: _Room) -> None:
    width = members.equations.shape[1]
    for member in range(len(members.equations)):
        shape = members.shapes[sample, member]
        stiffness, basic = members.stiffness[sample, member], room.basic[member]
        for a in range(width):
            basic[0, a] = stiffness[0] * shape[0, a]
            basic[1, a] = stiffness[1] * shape[1, a] + stiffness[2] * shape[2, a]
            basic[2, a] = stiffness[2] * shape[1, a] + stiffness[3] * shape[2, a]
        for a in range(width):
            for b in range(width):
                room.matrices[member, a, b] = (
                    shape[0, a] * basic[0, b]
                    + shape[1, a] * basic[1, b]
                    + shape[2, a] * basic[2, b]
                    + shape[3, a] * shape[3, b] * members.sway[sample, member]
                )


@routine
def _bending_share(members: Members, sample: int, member: int, end: int) -> float:
    """From a member's counter-clockwise end moment to the sagging moment of the hinge there."""
    return (2 * end - 1) * members.yielding[sample, member]


@routine
def _assemble(members: Members, sample: int, places: Ints, room: _Room) -> None:
    """Fill the band with the joints' stiffness, and the displacements with each case's loads."""
    band, cases = room.band, room.displacements
    joints, diagonal, hinges = len(band), band.shape[1] - 1, len(places)
    floors, width = len(cases) - 1 - joints, members.equations.shape[1]
    for row in range(joints):
        for column in range(diagonal + 1):
            band[row, column] = 0.0
        fill(cases[row], 0.0, cases.shape[1])
        cases[row, hinges + floors] = members.loads[sample, row]
    for floor in range(floors):
        cases[joints + floor, hinges + floor] = 1.0
    for member in range(len(members.equations)):
        for a in range(width):
            row = members.equations[member, a]
            for b in range(width if 0 <= row < joints else 0):
                column = members.equations[member, b]
                if column >= joints:
                    cases[row, hinges + column - joints] -= room.matrices[member, a, b]
                elif 0 <= column <= row:
                    band[row, diagonal + column - row] += room.matrices[member, a, b]
    for hinge in range(hinges):
        member, end = places[hinge, 0], places[hinge, 1]
        share = _bending_share(members, sample, member, end)
        for a in range(width):
            row = members.equations[member, a]
            if 0 <= row < joints:
                cases[row, hinge] += share * room.basic[member, 1 + end, a]


@routine
def _factorise(band: Floats, scaled: Floats) -> int:
    """L D Lᵀ in place, keeping -L and 1/D. Returns the first equation with no stiffness, or -1."""
    diagonal = band.shape[1] - 1
    for row in range(len(band)):
        first = max(0, diagonal - row)
        pivot = band[row, diagonal]
        for position in range(first, diagonal):
            above = band[row - diagonal + position]
            value = band[row, position]
            for k in range(first, position):
                value += scaled[k] * above[diagonal - position + k]
            scaled[position] = value
            band[row, position] = -value * above[diagonal]
            pivot += value * band[row, position]
        if not pivot > _LOST * abs(band[row, diagonal]):
            return row
        band[row, diagonal] = 1.0 / pivot
    return -1


@routine
def _solve(band: Floats, cases: Floats, weights: Floats) -> None:
    joints, diagonal, width = len(band), band.shape[1] - 1, cases.shape[1]
    for row in range(joints):
        count = min(row, diagonal)
        below = band[row, diagonal - count :]
        combine(cases[row], cases[row], below, cases[row - count :], None, count, width)
    for row in range(joints - 1, -1, -1):
        count = min(joints - 1 - row, diagonal)
        for at in range(0, width, VECTOR):
            store(cases[row], at, band[row, diagonal] * load(cases[row], at))
        for k in range(count):
            weights[k] = band[row + 1 + k, diagonal - 1 - k]
        combine(cases[row], cases[row], weights, cases[row + 1 :], None, count, width)


@routine
def _add_effect(row: Floats, factor: float, per_end: Floats, ends: Ints, cases: Floats) -> None:
    """Add to each case of ``row`` a force that is linear in a member's end displacements."""
    for a in range(len(ends)):
        if ends[a] >= 0 and per_end[a] != 0.0:
            add_scaled(row, factor * per_end[a], cases[ends[a]], len(row))


@routine
def _hinge_moments(members: Members, sample: int, places: Ints, room: _Room, out: Floats) -> None:
    gravity = len(places) + len(room.displacements) - 1 - len(room.band)
    for hinge in range(len(places)):
        member, end = places[hinge, 0], places[hinge, 1]
        share = _bending_share(members, sample, member, end)
        per_end = room.basic[member, 1 + end]
        _add_effect(out[hinge], share, per_end, members.equations[member], room.displacements)
        out[hinge, gravity] += share * members.held_forces[sample, member, 1 + end]
        for other in range(max(hinge - 1, 0), min(hinge + 2, len(places))):
            if places[other, 0] == member:
                turned = places[other, 1]
                stiffness = members.stiffness[sample, member, 1 + end + turned]
                out[hinge, other] -= share * (2 * turned - 1) * stiffness


@routine
def _floor_forces(members: Members, sample: int, places: Ints, room: _Room, out: Floats) -> None:
    joints, hinges = len(room.band), len(places)
    for member in range(len(members.equations)):
        ends = members.equations[member]
        for a in range(members.equations.shape[1]):
            if ends[a] >= joints:
                per_end = room.matrices[member, a]
                _add_effect(out[ends[a] - joints], 1.0, per_end, ends, room.displacements)
    for hinge in range(hinges):
        member, end = places[hinge, 0], places[hinge, 1]
        share = _bending_share(members, sample, member, end)
        for a in range(members.equations.shape[1]):
            if members.equations[member, a] >= joints:
                floor = members.equations[member, a] - joints
                out[floor, hinge] -= share * room.basic[member, 1 + end, a]
    for floor in range(len(out)):
        out[floor, hinges + len(out)] -= members.loads[sample, joints + floor]


@routine
def _compression(members: Members, sample: int, hinges: int, room: _Room, out: Floats) -> None:
    gravity = hinges + len(room.displacements) - 1 - len(room.band)
    for member in range(len(out)):
        per_end = room.basic[member, 0]
        _add_effect(out[member], -1.0, per_end, members.equations[member], room.displacements)
        out[member, gravity] -= members.held_forces[sample, member, 0]


@routine
def _end_moments(members: Members, sample: int, places: Ints, room: _Room, out: Floats) -> None:
    """Those of the whole section: the share that stays elastic as well as the hinge's."""
    gravity = len(places) + len(room.displacements) - 1 - len(room.band)
    for member in range(len(out)):
        for end in range(2):
            per_end, row = room.basic[member, 1 + end], out[member, end]
            _add_effect(row, 1.0, per_end, members.equations[member], room.displacements)
            row[gravity] += members.held_forces[sample, member, 1 + end]
    for hinge in range(len(places) if len(out) else 0):
        member, turned = places[hinge, 0], places[hinge, 1]
        share = _bending_share(members, sample, member, turned)
        for end in range(2):
            out[member, end, hinge] -= share * members.stiffness[sample, member, 1 + end + turned]
