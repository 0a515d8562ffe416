"""A frame, with its bars and walls, on the Newton solver: alone, or as a plane of a building."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from seisfrag.base.arrays import Floats, Ints
from seisfrag.base.errors import InputError
from seisfrag.base.findings import Findings
from seisfrag.base.quantities import Quantity
from seisfrag.components.bars import chord_links
from seisfrag.components.damping import Rayleigh
from seisfrag.components.materials import column
from seisfrag.components.walls import Bearing, FrameWall, Frontage
from seisfrag.mechanics.damping import damping_matrix
from seisfrag.mechanics.dynamics import Dynamics
from seisfrag.mechanics.elastic import ElasticDynamics
from seisfrag.mechanics.frames.along_push import FrameInterior
from seisfrag.mechanics.frames.checks import MemberChecks
from seisfrag.mechanics.frames.description import describe_frame
from seisfrag.mechanics.frames.links import MemberLinks
from seisfrag.mechanics.frames.members import with_p_delta
from seisfrag.mechanics.frames.model import FrameModel, FrameSolver, Yielded
from seisfrag.mechanics.frames.rotations import peak_rotations
from seisfrag.mechanics.linear_system import LinearSystem
from seisfrag.mechanics.members import SHEAR_RATIO
from seisfrag.mechanics.networks import statics
from seisfrag.mechanics.networks.condensation import gravity_forces, lateral_stiffness
from seisfrag.mechanics.networks.dynamics import NewtonDynamics, elastic_dynamics
from seisfrag.mechanics.networks.gauges import (
    HINGE_ROTATION,
    MEMBER_FORCES,
    PANEL_DISTORTION,
    PANEL_ROTATION,
    furthest_rotations,
    gauge_columns,
)
from seisfrag.mechanics.networks.layout import Layout, lean, upright
from seisfrag.mechanics.networks.model import PlanarModel, check_gravity
from seisfrag.mechanics.pushing import Loading, Pushed
from seisfrag.solvers.excitation import Excitation
from seisfrag.solvers.newton.iteration import Solved, solve_steps
from seisfrag.solvers.newton.network import ABSENT, Network, Role
from seisfrag.solvers.newton.schedule import Outcome

_LEAST_ROTATION = 1e-9  # rad; a hinge that has turned less has not yielded
_HOLDING = 1e-5  # of a member's bending: under gravity it keeps a mechanism's rotations finite


@dataclass(frozen=True, eq=False)
class _Parts:
    """The links of what has been added to a network."""

    members: MemberLinks
    nodes: Ints  # (nodes, 4) their freedoms
    bars: list[Ints]
    bearings: list[list[Bearing]]  # of each wall


class NetworkFrame(FrameSolver, Layout):
    """Takes any frame.

    Raises:
        InputError: it is a mechanism.
    """

    @np.errstate(over="ignore", invalid="ignore")  # numbers out of all scale are named later
    def __init__(self, model: FrameModel) -> None:
        self.model, self.members, skeleton = model, model.members, model.skeleton
        self.heights, self.masses, self.p_delta = skeleton.heights, skeleton.masses, model.p_delta
        self.floors, self.inertias = len(skeleton.floors), skeleton.inertias
        self._planar: PlanarModel | None = None
        self._gravity: tuple[Floats, Floats] | None = None
        self._forces = self.members.held_forces.copy()  # (samples, rows, 3) while all is elastic
        self._bar_forces: list[Floats] = []
        self._wall_loads: list[Floats] = []
        if model.p_delta or len(model.places) or len(model.shear_checked):
            self._find_gravity_forces()
        self.compression = -self._forces[:, : len(skeleton.ends), 0]
        if model.p_delta:
            self.members = with_p_delta(model.members, skeleton, self.compression)

    @property
    def planar(self) -> PlanarModel:
        """The frame standing alone."""
        if self._planar is None:
            with np.errstate(over="ignore", invalid="ignore"):
                self._planar = PlanarModel(self, self.model.inputs)
        return self._planar

    @property
    def system(self) -> LinearSystem:
        return self.planar.system

    def stiffness(self, samples: int) -> Floats:
        network = upright(samples, self.floors, self.joints)
        parts = self._add_parts(network, np.arange(network.masters))
        parts.members.add_elastic()
        self._add_p_delta(network, parts, np.arange(network.masters))
        return lateral_stiffness(network, self.p_delta)

    def add(self, network: Network, floors: Ints, lag: Floats | None = None) -> None:
        """With ``lag``, Rayleigh's a1 acts on its elastic deformation."""
        start, hinged = len(network.parts), bool(len(self.model.places))
        parts = self._add_parts(network, floors)
        parts.members.add_elastic(parts.members.elastic_shares(self.hinges) if hinged else None)
        if lag is not None:
            network.damp(start, lag)
        if hinged:
            self.under_gravity()
            parts.members.add_hinges(self.hinges, lag)
        self._add_p_delta(network, parts, floors)
        checks = MemberChecks(self)
        if len(checks.checked):
            ratios = checks.shears().at(
                self._forces - self.members.held_forces[:, : self._forces.shape[1]]
            )
            # Where gravity makes hinges yield, the solver's own gauges tell.
            checks.check_gravity(ratios * ~self.under_gravity()[1].any(axis=1, keepdims=True))
        parts.members.add_gauges(checks.shears(), SHEAR_RATIO)
        parts.members.add_gauges(checks.listed(), MEMBER_FORCES)

    def under_gravity(self) -> tuple[Floats, Floats]:
        if self._gravity is None:
            hinges, (rows, ends) = self.hinges, self.hinges.places.T
            moments = (2 * ends - 1) * hinges.shares * self._forces[:, rows, 1 + ends]
            rotations = np.zeros_like(moments)
            if len(samples := np.flatnonzero(hinges.overloaded(moments))):
                moments[samples], rotations[samples] = self._redistribute(samples)
                self.check_rotations(rotations)
            self._gravity = moments, rotations
        return self._gravity

    def dynamics(self, damping: Quantity | Rayleigh, names: Sequence[str]) -> Dynamics:
        inputs, system, (ratios, lag) = self.model.inputs, self.system, self.damping_terms(damping)
        elastic = elastic_dynamics(self.planar, ratios, inputs.units, names)
        if "hysteretic_energy" not in names and not self.model.options.listed:
            return elastic
        network, matrix = (
            upright(inputs.count, self.floors, self.joints),
            damping_matrix(damping, inputs, system),
        )
        self.add(network, np.arange(network.masters), lag)
        if lag is not None:
            matrix = matrix - lag[:, None, None] * system.stiffness
        return _FrameHistories(self, network, elastic, matrix)

    def push(self, loading: Loading) -> tuple[Pushed, Yielded]:
        pushed, gauges = statics.push(self.planar, loading, self.model.inputs.units)
        none = pushed.displacements[:, :, :0]
        turns = np.dstack([gauges.get(name, none) for name in (HINGE_ROTATION, PANEL_ROTATION)])
        paths = (gauges.get(name, none) for name in (SHEAR_RATIO, MEMBER_FORCES))
        interior = FrameInterior(
            self, MemberChecks(self), turns[:, 0], turns - turns[:, :1], *paths
        )
        yielded, samples = _yielding(pushed, turns), np.arange(len(turns))
        responses = interior.at(samples, (pushed.points - 1).clip(0), np.zeros(len(turns)))
        if PANEL_DISTORTION in gauges:
            responses[PANEL_DISTORTION] = np.abs(gauges[PANEL_DISTORTION][:, -1]).max(axis=1)
        return replace(pushed, responses=responses, interior=interior), yielded

    def describe(self) -> Findings:
        findings, floors = describe_frame(self), np.arange(self.floors)
        for index, wall in enumerate(self.model.walls):
            findings.merge(
                wall.doubts(self._frontage(wall, index, self.model.skeleton.freedoms, floors))
            )
        return findings

    def _find_gravity_forces(self) -> None:
        network = upright(self.model.inputs.count, self.floors, self.joints)
        parts = self._add_parts(network, np.arange(network.masters))
        parts.members.add_elastic()
        forces = gravity_forces(network)
        self._forces += forces[:, parts.members.basic]
        self._bar_forces = [forces[:, own] for own in parts.bars]
        self._wall_loads = [_weights(forces, wall) for wall in parts.bearings]

    def _redistribute(self, samples: Ints) -> tuple[Floats, Floats]:
        """The hinges' moments and rotations in some samples, which gravity alone makes yield."""
        network, hinges = upright(self.model.inputs.count, self.floors, self.joints), self.hinges
        network.one_way, (rows, ends) = True, hinges.places.T
        parts = self._add_parts(network, np.arange(network.masters))
        parts.members.add_elastic(parts.members.elastic_shares(hinges) + _HOLDING)
        parts.members.add_hinges(hinges)
        self._add_p_delta(network, parts, np.arange(network.masters))
        for link in parts.members.basic[:, 1:].ravel():
            network.add(Role.DEFORMATION, [link], 1.0, -np.inf, np.inf, name="_bending")
        signal = Excitation(1.0, np.zeros((1, 1)), 0 * samples, np.ones(len(samples)), samples)
        solved, columns = solve_steps(network, signal, 1), gauge_columns(network)
        if (solved.outcomes == Outcome.FAILED).any():
            check_gravity(solved, network)
        rotations = solved.first[
            :, np.r_[columns[HINGE_ROTATION], columns.get(PANEL_ROTATION, rows[:0])]
        ]
        rotations[np.abs(rotations) < _LEAST_ROTATION] = 0.0
        elastic = solved.first[:, columns["_bending"]].reshape(len(samples), -1, 2)
        elastic[:, rows, ends] -= (2 * ends - 1) * rotations
        stiffness = self.members.stiffness[samples]
        moments = self.members.held_forces[samples][:, rows, 1 + ends]
        for other in (0, 1):
            moments += stiffness[:, rows, 1 + ends + other] * elastic[:, rows, other]
        return (2 * ends - 1) * hinges.shares[samples] * moments, rotations

    def _add_parts(self, network: Network, floors: Ints) -> _Parts:
        """Add all but P-Δ and the members' bending."""
        model, freedoms = self.model, self._add_joints(network, floors)
        members = MemberLinks(network, freedoms, self.members, model)
        nodes, bars = freedoms[model.skeleton.freedoms], []
        for bar, ends in zip(model.bars, model.skeleton.bars, strict=True):
            lengths, cos, sin = self._chords(ends)
            bars.append(
                chord_links(network, nodes[ends[:, 0], :2], nodes[ends[:, 1], :2], cos, sin)
            )
            bar.add(network, bars[-1], lengths, model.inputs)
        bearings = [
            wall.add(network, self._frontage(wall, index, nodes, floors), model.inputs)
            for index, wall in enumerate(model.walls)
        ]
        return _Parts(members, nodes, bars, bearings)

    def _add_p_delta(self, network: Network, parts: _Parts, floors: Ints) -> None:
        if not self.p_delta:
            return
        skeleton, nodes = self.model.skeleton, parts.nodes
        parts.members.add_p_delta()
        for ends, tension in zip(skeleton.bars, self._bar_forces, strict=True):
            lengths, cos, sin = self._chords(ends)
            sway = chord_links(network, nodes[ends[:, 0], :2], nodes[ends[:, 1], :2], -sin, cos)
            network.couple(sway, sway, tension / lengths)
        for weights in self._wall_loads:
            count = weights.shape[1]
            lean(network, floors[:count], weights / skeleton.heights[:, :count])

    def _add_joints(self, network: Network, floors: Ints) -> Ints:
        """The network's freedom for each of the frame's equations, and last for what is held."""
        skeleton = self.model.skeleton
        own = skeleton.freedoms
        names = [""] * (int(own.max()) + 1 - len(floors))
        for node, way in np.argwhere((own >= 0) & (own < len(names))):
            motion = ("along x", "along y", "against rotation")[min(way, 2)]
            names[own[node, way]] = f"{skeleton.node_names[node]} {motion}"
        freedoms = np.r_[network.freedoms(names), floors, ABSENT]
        if skeleton.loaded:
            network.add(Role.LOAD, freedoms[:-1], self.members.loads)
        return freedoms

    def _chords(self, ends: Ints) -> tuple[Floats, Floats, Floats]:
        """(samples, bars) the length, cosine and sine of bars between these nodes."""
        spans = np.diff(self.model.skeleton.coordinates[:, ends], axis=2)[:, :, 0]
        lengths = np.hypot(spans[..., 0], spans[..., 1])
        return lengths, spans[..., 0] / lengths, spans[..., 1] / lengths

    def _frontage(self, wall: FrameWall, index: int, nodes: Ints, floors: Ints) -> Frontage:
        skeleton, name = self.model.skeleton, f"wall {index + 1}"
        heights = wall.heights(self.model.inputs, skeleton.heights)
        floors = floors[: heights.shape[1]]
        if wall.bay is None:
            assert wall.length is not None
            return Frontage(column(wall.length, self.model.inputs), heights, floors, None, name)
        x, key = skeleton.coordinates[..., 0], ("structure", "walls", index, "bay")
        edges = [
            sorted(floor, key=lambda node: x[0, node])[wall.bay - 1 : wall.bay + 1]
            for floor in skeleton.floors[: len(floors)]
        ]
        for floor, pair in enumerate(edges, start=1):
            if len(pair) < 2:
                raise InputError(f"floor {floor} has no bay {wall.bay}", key=key)
            if not np.allclose(x[:, pair], x[:, edges[0]], atol=1e-9 * np.abs(x).max()):
                cause = f"bay {wall.bay} of floor {floor} is not above that of floor 1"
                raise InputError(cause, "Give the wall fewer 'storeys', or a 'length'.", key=key)
        return Frontage(np.diff(x[:, edges[0]]), heights, floors, nodes[edges, 1], name)


class _FrameHistories(NewtonDynamics):
    """Adds the rotations by storey and by kind of member."""

    def __init__(
        self, frame: NetworkFrame, network: Network, elastic: ElasticDynamics, damping: Floats
    ) -> None:
        super().__init__(frame.planar, network, elastic, damping, frame.model.inputs.units)
        self._frame, self.toppling_drift = frame, frame.model.toppling_drift

    def responses(
        self, solved: Solved, columns: Mapping[str, Ints], samples: Ints
    ) -> dict[str, Floats]:
        responses = super().responses(solved, columns, samples)
        if HINGE_ROTATION in columns:
            furthest, used = (
                furthest_rotations(solved, columns),
                solved.first[:, columns[HINGE_ROTATION]],
            )
            responses |= peak_rotations(self._frame, furthest, used, samples)
        else:
            furthest, used = np.zeros((len(samples), 0, 2)), np.zeros((len(samples), 0))
        if (own := columns.get(MEMBER_FORCES)) is not None:
            forces = np.stack([solved.least[:, own], solved.most[:, own]], axis=1)
            responses |= MemberChecks(self._frame).columns(samples, forces, furthest, used)
        return responses


def _yielding(pushed: Pushed, turns: Floats) -> Yielded:
    """From the (samples, points, hinges) rotations along the curves."""
    at_first, last = np.abs(turns[:, 0]) > _LEAST_ROTATION, turns.shape[1] - 1
    sizes = np.abs(turns - turns[:, :1])
    point = np.argmax(sizes > _LEAST_ROTATION, axis=1)  # the first beyond yield, or else zero
    around = (point - 1).clip(0), point, (point + 1).clip(0, last)
    roof, shear = (
        [np.take_along_axis(curve, at, axis=1) for at in around]
        for curve in (pushed.roof_displacement, pushed.base_shear)
    )
    size, further = (np.take_along_axis(sizes, at[:, None], axis=1)[:, 0] for at in around[1:])
    with np.errstate(all="ignore"):  # the rate of the next step tells when in this one it began
        back = size / (further - size) * (roof[2] - roof[1]) / (roof[1] - roof[0])
    back = np.nan_to_num(back, nan=0.5).clip(0, 1).round(4)  # so that like hinges tie
    found = (
        np.where(at_first, 0.0, np.where(point > 0, at - back * (at - before), np.nan))
        for before, at, _ in (roof, shear)
    )
    rotations = np.where(point > 0, turns[:, -1] - turns[:, 0], 0.0)
    return Yielded(next(found), next(found), rotations)


def _weights(forces: Floats, bearings: list[Bearing]) -> Floats:
    """(samples, storeys) the weight that a wall carries through each storey."""
    weights = np.zeros((len(forces), len(bearings)))
    for storey, bearing in enumerate(bearings):
        for links, share in bearing:
            weights[:, storey] -= sum((forces[:, links] * share).T)
    return weights
