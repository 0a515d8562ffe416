"""A frame on the hinge solver: condensed to its floor displacements and hinge rotations.

Both are counted from the state under gravity.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from seisfrag.base.arrays import Floats
from seisfrag.base.findings import Findings
from seisfrag.base.quantities import Quantity
from seisfrag.components.damping import FrameRayleigh
from seisfrag.mechanics.dynamics import Dynamics
from seisfrag.mechanics.elastic import ElasticDynamics
from seisfrag.mechanics.frames import faults
from seisfrag.mechanics.frames.description import describe_frame
from seisfrag.mechanics.frames.dynamics import FrameDynamics
from seisfrag.mechanics.frames.members import with_p_delta
from seisfrag.mechanics.frames.model import FrameModel, FrameSolver, Yielded
from seisfrag.mechanics.frames.network import NetworkFrame
from seisfrag.mechanics.frames.rotations import final_rotations
from seisfrag.mechanics.hinge_push import push_hinges
from seisfrag.mechanics.linear_system import LinearSystem
from seisfrag.mechanics.pushing import Loading, Pushed
from seisfrag.mechanics.recorders import floor_recorders
from seisfrag.solvers.hinges.backbones import Backbones, in_plastic_terms, joined, level
from seisfrag.solvers.hinges.condensation import Condensed, condense
from seisfrag.solvers.hinges.laws import Laws
from seisfrag.solvers.hinges.surfaces import StaticFrames
from seisfrag.solvers.rules.table import tabulate
from seisfrag.solvers.simd.lane_groups import plain

_NO_HINGES = np.zeros((0, 2), np.int64)


@dataclass(frozen=True, eq=False)
class _Hinged:
    """The frame with its hinges free, once gravity has turned those that it does."""

    cases: Condensed
    laws: Laws
    moments: Floats  # (samples, hinges)
    rotations: Floats


class CondensedFrame(FrameSolver):
    """Takes a frame with no bars or walls.

    Raises:
        InputError: it is a mechanism, or buckles under gravity.
    """

    def __init__(self, model: FrameModel) -> None:
        self.model, self.members, skeleton = model, model.members, model.skeleton
        cases, stiffness = self._held_rigid(with_compression=True)
        sway = _gravity_sway(cases, stiffness)
        self.compression = _under_gravity(cases.compression[:, : len(skeleton.ends)], 0, sway)
        if model.p_delta:
            self.members = with_p_delta(model.members, skeleton, self.compression)
            _, stiffness = self._held_rigid(with_compression=False)
        masses = np.ones_like(sway) if skeleton.masses is None else skeleton.masses
        mass = masses[:, :, None] * np.eye(len(skeleton.floors))
        self._system = LinearSystem(mass, stiffness, np.ones_like(masses), skeleton.heights)

    @property
    def system(self) -> LinearSystem:
        return self._system

    def under_gravity(self) -> tuple[Floats, Floats]:
        hinged = self._hinged()
        return hinged.moments, hinged.rotations

    def dynamics(self, damping: Quantity | FrameRayleigh, names: Sequence[str]) -> Dynamics:
        system, skeleton = self.system, self.model.skeleton
        ratios, lag = self.damping_terms(damping)
        elastic = ElasticDynamics(system, ratios, floor_recorders(system), self.model.inputs.units)
        # Roughly, with the arrays that assembly passes through.
        elastic.bytes_per_sample += len(skeleton.ends) * (900 + 8 * len(skeleton.floors))
        if not len(self.model.places):
            return elastic
        hinged = self._hinged()
        return FrameDynamics(self, hinged.cases, hinged.laws, hinged.moments, elastic, lag, names)

    def push(self, loading: Loading) -> tuple[Pushed, Yielded]:
        hinged = self._hinged(with_compression=bool(self.hinges.strengths.interactions))
        if (backbones := self._backbones(hinged.laws)) is None:
            return NetworkFrame(self.model).push(loading)
        capacities = np.minimum(hinged.laws.capacities, backbones.capacities)
        laws = hinged.laws._replace(strengths=backbones.strengths, capacities=capacities)
        static = self._static(hinged, backbones.segments)
        pushed, paths = push_hinges(static, laws, self.system, loading)
        points = np.where(hinged.rotations != 0, 0, paths.yielded_at)
        roof, shear = (
            np.where(points < 0, np.nan, np.take_along_axis(curve, points, axis=1))
            for curve in (pushed.roof_displacement, pushed.base_shear)
        )
        responses = final_rotations(self, paths.rotations, hinged.rotations)
        if self.model.skeleton.panels:
            moves = np.hstack([paths.rotations, loading.direction * pushed.displacements[:, -1]])
            responses["panel_distortion"] = self._distortion(hinged, moves)
        return replace(pushed, responses=responses), Yielded(roof, shear, paths.rotations)

    def describe(self) -> Findings:
        return describe_frame(self)

    def _distortion(self, hinged: _Hinged, moves: Floats) -> Floats:
        """The largest of the panels', given the hinges' rotations and then the floors' moves."""
        webs = np.s_[:, self.hinges.in_members : len(self.hinges.places) : 2]
        cases = hinged.cases.hinge_moments[webs][:, :, : moves.shape[1]]
        moments = hinged.moments[webs] + (cases @ moves[:, :, None])[..., 0]
        plastic = moves[webs] + hinged.rotations[webs]
        return np.abs(plastic + moments / hinged.laws.scales[webs]).max(axis=1)

    def _held_rigid(self, with_compression: bool) -> tuple[Condensed, Floats]:
        skeleton, inputs = self.model.skeleton, self.model.inputs
        cases = condense(self.members, len(skeleton.floors), _NO_HINGES, with_compression)
        stiffness = cases.floor_forces[:, :, : len(skeleton.floors)]
        stiffness = (stiffness + stiffness.mT) / 2
        faults.check_stiffness(skeleton, self.members, cases.weak_equation, stiffness, inputs)
        return cases, stiffness

    def _hinged(self, with_compression: bool = False) -> _Hinged:
        hinges, laws = self.hinges, self._laws()
        floors = len(self.model.skeleton.floors)
        cases = condense(self.members, floors, hinges.places, with_compression)
        sway = _gravity_sway(cases, self.system.stiffness)
        moments = _under_gravity(cases.hinge_moments, len(hinges.places), sway)
        hinged = _Hinged(cases, laws, moments, np.zeros_like(moments))
        for sample in np.flatnonzero(hinges.overloaded(moments)):
            self._redistribute(hinged, int(sample))
        self.check_rotations(hinged.rotations)
        laws.locked[...] = hinged.rotations
        # What gravity has used of a hinge's capacity is no longer there for the earthquake.
        laws.capacities[...] -= hinged.rotations[:, :, None] * [1, -1]
        return hinged

    def _laws(self) -> Laws:
        hinges, (rows, ends) = self.hinges, self.hinges.places.T
        springs, ruled = [spring for _, spring in hinges.rules], np.full(len(rows), -1)
        ruled[hinges.ruled] = np.arange(len(hinges.ruled))
        return Laws(
            strengths=plain(hinges.yield_moments),
            capacities=hinges.strengths.rotations.copy(),
            scales=plain(hinges.shares * self.members.stiffness[:, rows, 1 + 2 * ends]),
            locked=np.zeros(hinges.shares.shape),
            ruled=ruled,
            springs=tabulate(springs, len(hinges.shares)) if springs else None,
        )

    def _redistribute(self, hinged: _Hinged, sample: int) -> None:
        from seisfrag.solvers.hinges.redistribution import redistribute

        cases, stiffness = hinged.cases.hinge_moments[sample], self.system.stiffness[sample]
        coupling = cases[:, len(cases) : len(cases) + len(stiffness)]
        per_rotation = cases[:, : len(cases)] + coupling @ np.linalg.solve(stiffness, coupling.T)
        hinged.moments[sample], hinged.rotations[sample] = redistribute(
            hinged.laws, sample, per_rotation, hinged.moments[sample]
        )

    def _backbones(self, laws: Laws) -> Backbones | None:
        """Those of all the hinges, unless some rule's has no corners to step between."""
        samples, count = laws.scales.shape
        strengths, capacities = laws.strengths.copy(), np.full(laws.strengths.shape, np.inf)
        parts, order = [level(samples, count)], np.arange(count)
        for own, spring in self.hinges.rules:
            if (found := in_plastic_terms(spring, samples)) is None:
                return None
            strengths[:, own], capacities[:, own] = found.strengths, found.capacities
            order[own] = sum(part.shape[1] for part in parts) + np.arange(len(own))
            parts.append(found.segments)
        return Backbones(strengths, plain(joined(parts, axis=1)[:, order]), capacities)

    def _static(self, hinged: _Hinged, backbones: Floats) -> StaticFrames:
        hinges = self.hinges
        diagrams, start = [np.zeros((len(hinged.moments), 0, 3))], 0
        extents = np.zeros((len(hinges.places), 2), np.int64)
        for own, diagram in hinges.strengths.interactions:
            diagrams.append(np.stack([diagram.axial, diagram.positive, diagram.negative], axis=2))
            extents[own] = start, start + diagram.axial.shape[1] - 1
            start += diagram.axial.shape[1]
        return StaticFrames(
            moments=hinged.cases.hinge_moments,
            floor_forces=hinged.cases.floor_forces,
            compression=plain(hinged.cases.compression[:, : self.compression.shape[1]]),
            initial_moments=hinged.moments,
            initial_compression=self.compression,
            members=hinges.places[:, 0].copy(),
            shares=plain(hinges.shares),
            diagrams=plain(np.concatenate(diagrams, axis=1)),
            extents=extents,
            backbones=backbones,
        )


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
