"""A frame condensed to its floors and hinges, and standing under gravity."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from seisfrag.base.arrays import Floats, Ints
from seisfrag.base.quantities import Inputs
from seisfrag.components.frame_parts import Hinges
from seisfrag.components.sections.section import Rigidities, Section
from seisfrag.mechanics.frames import faults
from seisfrag.mechanics.frames.members import (
    Strengths,
    end_strengths,
    hinge_places,
    hinge_strengths,
    member_rigidities,
    span_strengths,
)
from seisfrag.mechanics.frames.skeleton import Skeleton
from seisfrag.mechanics.linear_system import LinearSystem
from seisfrag.solvers.hinges.condensation import Condensed, Members, condense
from seisfrag.solvers.hinges.laws import Laws
from seisfrag.solvers.simd.lane_groups import plain

_NO_HINGES = np.zeros((0, 2), np.int64)


@dataclass(frozen=True, eq=False)
class ElasticFrame:
    """Some samples of a frame with its hinges held rigid."""

    skeleton: Skeleton
    rigidities: Rigidities  # (samples, members)
    members: Members
    p_delta: bool
    compression: Floats  # (samples, members) under gravity, to first order
    system: LinearSystem  # floors have unit mass if they were given none

    @property
    def bytes_per_sample(self) -> int:
        """Roughly, with the arrays that assembly passes through."""
        return len(self.skeleton.ends) * (600 + 8 * len(self.skeleton.floors))


@dataclass(frozen=True, eq=False)
class HingedFrame:
    """Some samples of a frame, linear in its floor displacements and hinge rotations.

    Both are counted from the state under gravity. With hardening, a hinge's moments and strengths
    are those of the part of its member that yields.
    """

    elastic: ElasticFrame
    places: Ints  # (hinges, 2) member and end
    condensed: Condensed
    strengths: Strengths  # of the whole sections
    laws: Laws
    gravity_moments: Floats  # (samples, hinges)
    gravity_rotations: Floats  # (samples, hinges)

    @property
    def coupling(self) -> Floats:
        """(samples, hinges, floors) moments per unit floor displacement."""
        hinges, floors = len(self.places), len(self.elastic.skeleton.floors)
        return plain(self.condensed.hinge_moments[:, :, hinges : hinges + floors])

    @property
    def bytes_per_sample(self) -> int:
        """Roughly, with the arrays that assembly passes through."""
        cases = sum(array[0].nbytes for array in self.condensed)
        return cases + self.elastic.bytes_per_sample + 32 * self.coupling[0].size


def elastic_frame(
    skeleton: Skeleton, sections: Mapping[str, Section], p_delta: bool, inputs: Inputs
) -> ElasticFrame:
    """Condense each sample to its floors.

    Raises:
        InputError: it is a mechanism, or buckles under gravity.
    """
    rigidities = member_rigidities(skeleton, sections, inputs)
    members = _members(skeleton, rigidities)
    faults.check_magnitudes(skeleton, members, inputs)
    floors = len(skeleton.floors)
    condensed = condense(members, floors, _NO_HINGES, with_compression=True)
    stiffness = _floor_stiffness(condensed)
    faults.check_stiffness(skeleton, members, condensed.weak_equation, stiffness, inputs)
    sway = _gravity_sway(condensed, stiffness)
    compression = _under_gravity(condensed.compression, 0, sway)
    if p_delta:
        members = members._replace(sway=plain(-compression / skeleton.lengths))
        condensed = condense(members, floors, _NO_HINGES, with_compression=False)
        stiffness = _floor_stiffness(condensed)
        faults.check_stiffness(skeleton, members, condensed.weak_equation, stiffness, inputs)
    masses = np.ones_like(sway) if skeleton.masses is None else skeleton.masses
    mass = masses[:, :, None] * np.eye(floors)
    system = LinearSystem(mass, stiffness, np.ones_like(masses), skeleton.heights)
    return ElasticFrame(skeleton, rigidities, members, p_delta, compression, system)


def hinged_frame(
    elastic: ElasticFrame,
    sections: Mapping[str, Section],
    rule: Hinges,
    inputs: Inputs,
    follow_compression: bool = False,
) -> HingedFrame:
    """Add the hinges, and apply gravity.

    Raises:
        InputError: a sample fails under gravity alone.
    """
    skeleton = elastic.skeleton
    places = hinge_places(skeleton, sections)
    strengths = hinge_strengths(skeleton, sections, inputs, elastic.compression)
    faults.check_crushing(skeleton, places, strengths.moments, elastic.compression, inputs)
    ends = end_strengths(skeleton, places, strengths.moments)
    in_span = span_strengths(skeleton, sections, inputs, elastic.compression, ends)
    faults.check_spans(skeleton, ends, in_span, inputs)
    with_compression = follow_compression and bool(strengths.interactions)
    condensed = condense(elastic.members, len(skeleton.floors), places, with_compression)
    laws = _laws(elastic, places, strengths, rule, inputs)
    sway = _gravity_sway(condensed, elastic.system.stiffness)
    moments = _under_gravity(condensed.hinge_moments, len(places), sway)
    frame = HingedFrame(
        elastic, places, condensed, strengths, laws, moments, np.zeros_like(moments)
    )
    beyond = (moments > laws.strengths[..., 0]) | (-moments > laws.strengths[..., 1])
    for sample in np.flatnonzero(beyond.any(axis=1)):
        _redistribute(frame, int(sample))
    faults.check_rotations(skeleton, places, frame.gravity_rotations, laws.capacities, inputs)
    # What gravity has used of a hinge's capacity is no longer there for the earthquake.
    laws.capacities[...] -= frame.gravity_rotations[:, :, None] * [1, -1]
    return frame


def _redistribute(frame: HingedFrame, sample: int) -> None:
    from seisfrag.solvers.hinges.redistribution import redistribute

    cases, hinges = frame.condensed.hinge_moments[sample], len(frame.places)
    stiffness = frame.elastic.system.stiffness[sample]
    coupling = cases[:, hinges : hinges + len(stiffness)]
    per_rotation = cases[:, :hinges] + coupling @ np.linalg.solve(stiffness, coupling.T)
    frame.gravity_moments[sample], frame.gravity_rotations[sample] = redistribute(
        frame.laws, sample, per_rotation, frame.gravity_moments[sample]
    )


def _laws(
    elastic: ElasticFrame, places: Ints, strengths: Strengths, rule: Hinges, inputs: Inputs
) -> Laws:
    members, ends = places.T
    shares = elastic.members.yielding[:, members]
    bending = shares * (elastic.rigidities.flexural / elastic.skeleton.lengths)[:, members]
    return Laws(
        strengths=plain(strengths.moments * shares[:, :, None]),
        capacities=strengths.rotations.copy(),
        scales=plain(shares * elastic.members.stiffness[:, members, 1 + 2 * ends]),
        springs=plain(6 * rule.stiffness_ratio.evaluate(inputs)[:, None] * bending),
        exponents=rule.unloading_exponent.evaluate(inputs) * (rule.type == "takeda"),
        degrades=rule.type != "bilinear",
    )


def _floor_stiffness(condensed: Condensed) -> Floats:
    stiffness = condensed.floor_forces[:, :, : condensed.floor_forces.shape[1]]
    return (stiffness + stiffness.mT) / 2


def _gravity_sway(condensed: Condensed, stiffness: Floats) -> Floats:
    """(samples, floors) the displacements at which nothing need hold the floors."""
    gravity = condensed.hinge_moments.shape[1] + stiffness.shape[1]
    holding = condensed.floor_forces[:, :, gravity, None]
    return np.asarray(-np.linalg.solve(stiffness, holding)[:, :, 0], float)


def _under_gravity(cases: Floats, hinges: int, sway: Floats) -> Floats:
    forces = cases[:, :, hinges + sway.shape[1]].copy()
    for floor in range(sway.shape[1]):
        forces += cases[:, :, hinges + floor] * sway[:, floor, None]
    return forces


def _members(skeleton: Skeleton, rigidities: Rigidities) -> Members:
    """Timoshenko members, with their pins released."""
    lengths = skeleton.lengths
    with np.errstate(all="ignore"):  # numbers out of all scale are named afterwards
        shear = 12 * rigidities.flexural / (rigidities.shear * lengths**2)
        bending = rigidities.flexural / lengths / (1 + shear)
        direct, carried = bending * (4 + shear), bending * (2 - shear)
        stiffness = np.stack([rigidities.axial / lengths, direct, carried, direct], axis=-1)
        fixed = skeleton.fixed_end_forces
        held = np.stack([(fixed[..., 3] - fixed[..., 0]) / 2, fixed[..., 2], fixed[..., 5]], -1)
        for end, other in ((0, 1), (1, 0)):
            pinned = np.flatnonzero(skeleton.pins[:, end])
            carry_over = stiffness[:, pinned, 2] / stiffness[:, pinned, 1 + 2 * end]
            stiffness[:, pinned, 1 + 2 * other] -= carry_over * stiffness[:, pinned, 2]
            stiffness[:, pinned, 2] = stiffness[:, pinned, 1 + 2 * end] = 0.0
            held[:, pinned, 1 + other] -= carry_over * held[:, pinned, 1 + end]
            held[:, pinned, 1 + end] = 0.0
        loads = _joint_loads(skeleton, held)
    return Members(
        equations=skeleton.freedoms[skeleton.ends].reshape(-1, 6),
        spans=plain(skeleton.spans),
        stiffness=plain(stiffness),
        sway=np.zeros(lengths.shape),
        held_forces=plain(held),
        yielding=1 - rigidities.hardening,
        loads=loads,
    )


def _joint_loads(skeleton: Skeleton, held: Floats) -> Floats:
    """(samples, equations) the nodal loads, less what holds the ends of the members."""
    fixed, lengths = skeleton.fixed_end_forces, skeleton.lengths
    cosine, sine = skeleton.spans[..., 0] / lengths, skeleton.spans[..., 1] / lengths
    released = (held[..., 1] + held[..., 2] - fixed[..., 2] - fixed[..., 5]) / lengths
    freedoms = skeleton.freedoms
    loads = np.zeros((freedoms.max() + 2, len(lengths)))  # the last row takes what supports hold
    np.add.at(loads, freedoms.ravel(), skeleton.nodal_loads.reshape(len(lengths), -1).T)
    for end in (0, 1):
        along, across = fixed[..., 3 * end], fixed[..., 3 * end + 1] + (1 - 2 * end) * released
        forces = along * cosine - across * sine, along * sine + across * cosine, held[..., 1 + end]
        for way, force in enumerate(forces):
            np.subtract.at(loads, freedoms[skeleton.ends[:, end], way], force.T)
    return plain(loads[:-1].T)
