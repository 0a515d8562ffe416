"""The elastic members of a frame, in the one form from which every solver starts.

A member's basic forces are its tension and the moments at its two hinges. Joints are rigid arms,
and the stubs between them and the hinges only add flexibility. Panel zones and the storeys of a
leaning column take the same form, in rows after the members' own.
"""

from collections.abc import Mapping, Sequence
from dataclasses import fields

import numpy as np

from seisfrag.base.arrays import Floats, Ints
from seisfrag.base.quantities import Inputs
from seisfrag.components.sections.section import Rigidities, Section
from seisfrag.components.walls import bending_stiffness
from seisfrag.mechanics.frames.skeleton import Skeleton
from seisfrag.solvers.hinges.condensation import Members
from seisfrag.solvers.simd.lane_groups import plain

# Rows of `Members.shapes`, and the columns that follow the ends' own six where joints have a size:
# the rotations that swing each end's arm.
ELONGATION, START, END, SWAY = range(4)
LEVERS = 6


def rigidities_of(
    names: Sequence[str],
    sections: Mapping[str, Section],
    inputs: Inputs,
    skeleton: Skeleton,
    compression: Floats | None,
) -> Rigidities:
    """Those of a section in each member, as arrays of shape (samples, members).

    Sections that gravity stiffens have their usual ones until ``compression`` is known.
    """
    distinct = list(dict.fromkeys(names))
    table = np.empty((4, inputs.count, len(distinct)))
    for column, name in enumerate(distinct):
        with np.errstate(over="ignore"):  # the member is named when its stiffness is checked
            rigidities = sections[name].rigidities(inputs)
        for row, field in enumerate(fields(Rigidities)):
            table[row, :, column] = getattr(rigidities, field.name)
    chosen = [distinct.index(name) for name in names]
    found = Rigidities(*np.ascontiguousarray(table[:, :, chosen]))
    for name in (name for name in distinct if sections[name].stiffened_by_gravity):
        if compression is not None:
            members = np.flatnonzero(np.array(names) == name)
            factors = sections[name].stiffening(inputs, skeleton.placing(members, compression))
            found.flexural[:, members] *= factors
            found.shear[:, members] *= factors
    return found


@np.errstate(all="ignore")  # numbers out of all scale are named afterwards
def elastic_members(skeleton: Skeleton, lower: Rigidities, upper: Rigidities) -> Members:
    """Timoshenko members with their pins released, given their sections about any splice."""
    equations, shapes = _equations(skeleton), _shapes(skeleton)
    direct, carried = bending_stiffness(lower.flexural, lower.shear, skeleton.clear_lengths)
    stiffness = np.stack([lower.axial / skeleton.clear_lengths, direct, carried, direct], axis=-1)
    if skeleton.stubs is not None or skeleton.splices:
        stiffness = _uneven_stiffness(skeleton, lower, upper)
    held = unreleased_forces(skeleton)
    fixed = held.copy()
    for end, other in ((0, 1), (1, 0)):
        pinned = np.flatnonzero(skeleton.pins[:, end])
        carry_over = stiffness[:, pinned, 2] / stiffness[:, pinned, 1 + 2 * end]
        stiffness[:, pinned, 1 + 2 * other] -= carry_over * stiffness[:, pinned, 2]
        stiffness[:, pinned, 2] = stiffness[:, pinned, 1 + 2 * end] = 0.0
        held[:, pinned, 1 + other] -= carry_over * held[:, pinned, 1 + end]
        held[:, pinned, 1 + end] = 0.0
    loads = _joint_loads(skeleton, equations, shapes, held - fixed)
    # Where both ends are on one floor, leaving its terms to cancel would cost digits.
    equations[np.ix_(equations[:, 0] == equations[:, 3], [0, 3])] = -1
    sway = np.zeros(direct.shape)
    return Members(equations, shapes, plain(stiffness), sway, held, 1 - lower.hardening, loads)


def with_panels(members: Members, skeleton: Skeleton, stiffnesses: Floats) -> Members:
    """Add a row for each panel zone, whose three basic deformations are all its distortion."""
    assert skeleton.panels is not None
    rows = _blank(members, len(skeleton.panels.nodes))
    rows.equations[:, [2, 5]] = skeleton.freedoms[skeleton.panels.nodes, 2:]
    rows.shapes[:, :, :SWAY, 2], rows.shapes[:, :, :SWAY, 5] = 1.0, -1.0
    rows.stiffness[..., [0, 1, 3]] = stiffnesses
    return _joined(members, rows)


def with_p_delta(members: Members, skeleton: Skeleton, compression: Floats) -> Members:
    """Let gravity act on the members' sway, and add a row for each storey that leans on them."""
    sway = members.sway.copy()
    sway[:, : len(skeleton.ends)] = -compression / skeleton.lengths
    members = members._replace(sway=sway)
    if skeleton.leaning_loads is None:
        return members
    rows, floors = _blank(members, len(skeleton.floors)), skeleton.floor_freedoms
    rows.equations[1:, 0], rows.equations[:, 3] = floors[:-1], floors
    rows.shapes[:, :, SWAY, 0], rows.shapes[:, :, SWAY, 3] = -1.0, 1.0
    rows.sway[...] = -np.cumsum(skeleton.leaning_loads[:, ::-1], axis=1)[:, ::-1] / skeleton.heights
    return _joined(members, rows)


def geometric_stiffness(members: Members, skeleton: Skeleton) -> Floats:
    """(samples, floors, floors) what P-Δ adds to the stiffness through the floors' own sway."""
    moves = np.einsum(
        "smw,mwf->smf",
        members.shapes[:, :, SWAY],
        members.equations[:, :, None] == skeleton.master_freedoms,
    )
    return moves.mT @ (members.sway[:, :, None] * moves)


def _blank(members: Members, count: int) -> Members:
    samples, width = len(members.sway), members.equations.shape[1]
    return Members(
        equations=np.full((count, width), -1),
        shapes=np.zeros((samples, count, 4, width)),
        stiffness=np.zeros((samples, count, 4)),
        sway=np.zeros((samples, count)),
        held_forces=np.zeros((samples, count, 3)),
        yielding=np.ones((samples, count)),
        loads=members.loads,
    )


def _joined(members: Members, rows: Members) -> Members:
    sampled = (plain(np.hstack(pair)) for pair in zip(members[1:-1], rows[1:-1], strict=True))
    return Members._make((np.vstack([members.equations, rows.equations]), *sampled, members.loads))


def _equations(skeleton: Skeleton) -> Ints:
    ends = skeleton.freedoms[skeleton.ends]  # (members, 2, 4)
    if skeleton.arms is None:
        return np.ascontiguousarray(ends[:, :, :3].reshape(-1, 6))
    # A column turns with its joint's horizontal edges, and is carried by the vertical sides.
    columns = skeleton.upright[0]
    ends[columns] = ends[columns][:, :, [0, 1, 3, 2]]
    return np.ascontiguousarray(np.hstack([ends[:, :, :3].reshape(-1, 6), ends[:, :, 3]]))


def _shapes(skeleton: Skeleton) -> Floats:
    lengths, between = skeleton.lengths, skeleton.hinged_lengths
    cosine, sine = skeleton.spans[..., 0] / lengths, skeleton.spans[..., 1] / lengths
    shapes = np.zeros((*lengths.shape, 4, LEVERS + 2 * (skeleton.arms is not None)))
    for end, sign in ((0, -1.0), (1, 1.0)):
        x, y, turn = 3 * end, 3 * end + 1, 3 * end + 2
        shapes[..., ELONGATION, x], shapes[..., ELONGATION, y] = sign * cosine, sign * sine
        shapes[..., SWAY, x], shapes[..., SWAY, y] = -sign * sine, sign * cosine
        for row in (START, END):  # less the rotation of the chord from hinge to hinge
            shapes[..., row, x] = sign * sine / between
            shapes[..., row, y] = -sign * cosine / between
            if skeleton.stubs is not None:
                shapes[..., row, turn] = skeleton.stubs[..., end] / between
            if skeleton.arms is not None:
                shapes[..., row, LEVERS + end] = skeleton.arms[..., end] / between
        shapes[..., START + end, turn] += 1.0
    return shapes


def _uneven_stiffness(skeleton: Skeleton, lower: Rigidities, upper: Rigidities) -> Floats:
    """By virtual work along the parts on either side of a splice, stubs included."""
    between = skeleton.hinged_lengths
    first = np.zeros_like(between) if skeleton.stubs is None else -skeleton.stubs[..., 0]
    last = first + skeleton.clear_lengths  # both faces, measured from the first hinge
    change = last.copy()
    if splices := skeleton.splices:
        arms = 0.0 if skeleton.arms is None else skeleton.arms[:, splices.members, 0]
        change[:, splices.members] = first[:, splices.members] + splices.distances - arms
    axial, start, across, end = np.zeros((4, *between.shape))
    for section, low, high in ((lower, first, change), (upper, change, last)):
        # The integrals of 1, ξ and ξ² over EI, with ξ from 0 at one hinge to 1 at the other.
        whole, linear, square = (
            (high**n - low**n) / (n * between ** (n - 1) * section.flexural) for n in (1, 2, 3)
        )
        shear = (high - low) / (section.shear * between**2)
        axial += (high - low) / section.axial
        start += whole - 2 * linear + square + shear
        across += square - linear + shear
        end += square + shear
    scale = 1 / (start * end - across**2)
    return np.stack([1 / axial, scale * end, -scale * across, scale * start], axis=-1)


def unreleased_forces(skeleton: Skeleton) -> Floats:
    """(samples, members, 3) the basic forces under gravity with both faces held, pins or not."""
    fixed = skeleton.fixed_end_forces
    held = np.stack([(fixed[..., 3] - fixed[..., 0]) / 2, fixed[..., 2], fixed[..., 5]], axis=-1)
    if skeleton.stubs is not None:
        shears = fixed[..., [1, 4]] - skeleton.uniform_loads[..., None] * skeleton.stubs / 2
        held[..., 1:] += shears * skeleton.stubs * [-1, 1]
    return plain(held)


def _joint_loads(skeleton: Skeleton, equations: Ints, shapes: Floats, released: Floats) -> Floats:
    """(samples, equations) the nodal loads, less what holds the ends of the members."""
    fixed, lengths, freedoms = skeleton.fixed_end_forces, skeleton.lengths, skeleton.freedoms
    cosine, sine = skeleton.spans[..., 0] / lengths, skeleton.spans[..., 1] / lengths
    loads = np.zeros((freedoms.max() + 2, len(lengths)))  # the last row takes what supports hold
    np.add.at(loads, freedoms[:, :3].ravel(), skeleton.nodal_loads.reshape(len(lengths), -1).T)
    for end in (0, 1):
        along, across, moment = np.moveaxis(fixed[..., 3 * end : 3 * end + 3], 2, 0)
        forces = [along * cosine - across * sine, along * sine + across * cosine, moment]
        if skeleton.arms is not None:
            arms = skeleton.arms[..., end]
            forces[1] += skeleton.uniform_loads * arms
            np.subtract.at(loads, equations[:, LEVERS + end], ((1 - 2 * end) * arms * across).T)
        for way, force in enumerate(forces):
            np.subtract.at(loads, equations[:, 3 * end + way], force.T)
    pinned = np.flatnonzero(skeleton.pins.any(axis=1))
    for row in (START, END):
        relief = shapes[:, pinned, row] * released[:, pinned, row, None]
        np.subtract.at(loads, equations[pinned], np.moveaxis(relief, 0, 2))
    return plain(loads[:-1].T)
