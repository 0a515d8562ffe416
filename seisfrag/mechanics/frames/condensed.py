"""A frame on the hinge solver: condensed to its floor displacements and hinge rotations.

Both are counted from the state under gravity.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from seisfrag.base.arrays import Floats
from seisfrag.base.findings import Findings
from seisfrag.base.quantities import Quantity
from seisfrag.components.damping import Rayleigh
from seisfrag.mechanics.dynamics import Dynamics
from seisfrag.mechanics.elastic import ElasticDynamics
from seisfrag.mechanics.frames import axial_forces, faults
from seisfrag.mechanics.frames.along_push import FrameInterior, ended_by_shear
from seisfrag.mechanics.frames.checks import Gauging, MemberChecks, joined_gauges
from seisfrag.mechanics.frames.description import describe_frame
from seisfrag.mechanics.frames.dynamics import FrameDynamics, Gauged
from seisfrag.mechanics.frames.members import with_p_delta
from seisfrag.mechanics.frames.model import FrameModel, FrameSolver, Yielded
from seisfrag.mechanics.frames.network import NetworkFrame
from seisfrag.mechanics.hinge_push import push_hinges
from seisfrag.mechanics.linear_system import LinearSystem, planar_system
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
        self._system = planar_system(masses, skeleton.inertias, stiffness, skeleton.heights)

    @property
    def system(self) -> LinearSystem:
        return self._system

    def under_gravity(self) -> tuple[Floats, Floats]:
        hinged = self._hinged()
        return hinged.moments, hinged.rotations

    def dynamics(self, damping: Quantity | Rayleigh, names: Sequence[str]) -> Dynamics:
        system, skeleton = self.system, self.model.skeleton
        ratios, lag = self.damping_terms(damping)
        elastic = ElasticDynamics(system, ratios, floor_recorders(system), self.model.inputs.units)
        # Roughly, with the arrays that assembly passes through.
        elastic.bytes_per_sample += len(skeleton.ends) * (900 + 8 * len(skeleton.floors))
        checks = MemberChecks(self)
        shears, listed = checks.shears(), checks.listed()
        bent = bool(len(shears.members) or len(listed.members))
        if not (bent or len(self.model.places)):
            return elastic
        diagrams, compressions = axial_forces.followed(self, checks)
        gauging = joined_gauges(compressions, shears, listed)
        hinged = self._hinged(bool(len(gauging.members)), bent)
        initial, cases = self._gauges(hinged, gauging)
        parts = np.cumsum([len(part.members) for part in (compressions, shears)])
        checks.check_gravity(initial[:, parts[0] : parts[1]])
        gauged = Gauged(checks, diagrams, initial, cases, gauging.limits, parts, hinged.rotations)
        frame = hinged.cases, hinged.laws, hinged.moments
        return FrameDynamics(self, *frame, elastic, lag, names, gauged)

    def push(self, loading: Loading) -> tuple[Pushed, Yielded]:
        checks = MemberChecks(self)
        gauging = joined_gauges(checks.shears(), checks.listed())
        bent = bool(len(gauging.members))
        hinged = self._hinged(bent or bool(self.hinges.strengths.interactions), bent)
        if (backbones := self._backbones(hinged.laws)) is None:
            return NetworkFrame(self.model).push(loading)
        capacities = np.minimum(hinged.laws.capacities, backbones.capacities)
        laws = hinged.laws._replace(strengths=backbones.strengths, capacities=capacities)
        static = self._static(hinged, backbones.segments)
        pushed, paths = push_hinges(static, laws, self.system, loading)
        turns = paths.turns.swapaxes(0, 1)
        shears, forces = self._along(hinged, checks, gauging, pushed, turns, loading.direction)
        points = np.where(hinged.rotations != 0, 0, paths.yielded_at)
        roof, shear = (
            np.where(points < 0, np.nan, np.take_along_axis(curve, points, axis=1))
            for curve in (pushed.roof_displacement, pushed.base_shear)
        )
        if self.model.shear_collapses and len(checks.checked):
            pushed = ended_by_shear(pushed, shears, turns, forces)
            roof[roof > pushed.roof_displacement[:, -1:]] = np.nan
        interior = FrameInterior(self, checks, hinged.rotations, turns, shears, forces)
        last = np.arange(len(turns)), pushed.points - 1
        responses = interior.at(*last, np.zeros(len(turns)))
        if self.model.skeleton.panels:
            moves = np.hstack([turns[last], loading.direction * pushed.displacements[:, -1]])
            responses["panel_distortion"] = self._distortion(hinged, moves)
        pushed = replace(pushed, responses=responses, interior=interior)
        return pushed, Yielded(roof, shear, turns[last])

    def describe(self) -> Findings:
        return describe_frame(self)

    def _gauges(self, hinged: _Hinged, gauging: Gauging) -> tuple[Floats, Floats]:
        """Their readings under gravity, and (samples, gauges, moves) per unit of each move."""
        cases, (samples, hinges) = hinged.cases, hinged.rotations.shape
        gravity, count = hinges + cases.floor_forces.shape[1], self.compression.shape[1]
        if not len(gauging.members):
            return gauging.offsets, np.zeros((samples, 0, gravity))
        held = self.members.held_forces[:, :count]
        if not cases.end_moments.size:  # they are all compressions
            return self.compression[:, gauging.members], cases.compression[
                :, gauging.members, :gravity
            ]
        forces = np.concatenate(
            [-cases.compression[:, :count, None], cases.end_moments[:, :count]], 2
        )
        turns = hinged.rotations[..., None]
        holding = cases.floor_forces[:, :, [gravity]] + cases.floor_forces[:, :, :hinges] @ turns
        moves = np.hstack([turns, -np.linalg.solve(self.system.stiffness, holding)])
        initial = forces[..., gravity] + (forces[..., :gravity] @ moves[:, None])[..., 0]
        initial[..., 0] = -self.compression  # as the hinges' strengths take it
        return gauging.at(initial - held), gauging.of(forces[..., :gravity])

    def _along(
        self,
        hinged: _Hinged,
        checks: MemberChecks,
        gauging: Gauging,
        pushed: Pushed,
        turns: Floats,
        direction: float,
    ) -> list[Floats]:
        """(samples, points, gauges) the shears' and then the listed readings along the curves."""
        initial, cases = self._gauges(hinged, gauging)
        checks.check_gravity(initial[:, : 2 * len(checks.checked)])
        readings = np.zeros((*pushed.base_shear.shape, initial.shape[1]))
        for sample, count in enumerate(pushed.points if initial.size else ()):
            own = np.s_[sample, :count]
            moves = np.hstack([turns[own], direction * pushed.displacements[own]])
            readings[own] = initial[sample] + moves @ cases[sample].T
        return np.split(readings, [2 * len(checks.checked)], axis=2)

    def _distortion(self, hinged: _Hinged, moves: Floats) -> Floats:
        """The largest of the panels', given the hinges' rotations and then the floors' moves."""
        webs = np.s_[:, self.hinges.in_members : len(self.hinges.places) : 2]
        cases = hinged.cases.hinge_moments[webs][:, :, : moves.shape[1]]
        moments = hinged.moments[webs] + (cases @ moves[:, :, None])[..., 0]
        plastic = moves[webs] + hinged.rotations[webs]
        return np.abs(plastic + moments / hinged.laws.scales[webs]).max(axis=1)

    def _held_rigid(self, with_compression: bool) -> tuple[Condensed, Floats]:
        skeleton, inputs = self.model.skeleton, self.model.inputs
        masters = len(skeleton.master_freedoms)
        cases = condense(self.members, masters, _NO_HINGES, with_compression)
        stiffness = cases.floor_forces[:, :, :masters]
        stiffness = (stiffness + stiffness.mT) / 2
        faults.check_stiffness(skeleton, self.members, cases.weak_equation, stiffness, inputs)
        return cases, stiffness

    def _hinged(self, with_compression: bool = False, with_moments: bool = False) -> _Hinged:
        hinges, laws = self.hinges, self._laws()
        masters = len(self.model.skeleton.master_freedoms)
        cases = condense(self.members, masters, hinges.places, with_compression, with_moments)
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
        diagrams, extents = axial_forces.stacked(hinges)
        return StaticFrames(
            moments=hinged.cases.hinge_moments,
            floor_forces=hinged.cases.floor_forces,
            compression=plain(hinged.cases.compression[:, : self.compression.shape[1]]),
            initial_moments=hinged.moments,
            initial_compression=self.compression,
            members=hinges.places[:, 0].copy(),
            shares=plain(hinges.shares),
            diagrams=diagrams,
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
