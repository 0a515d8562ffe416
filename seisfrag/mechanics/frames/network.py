"""A frame, with its bars and walls, on the Newton solver: alone, or as a plane of a building."""

from collections.abc import Sequence

import numpy as np

from seisfrag.base.arrays import Floats, Ints
from seisfrag.base.errors import InputError
from seisfrag.base.findings import Findings
from seisfrag.base.quantities import Quantity
from seisfrag.components.bars import chord_links
from seisfrag.components.damping import FrameRayleigh
from seisfrag.components.materials import column
from seisfrag.components.walls import Bearing, FrameWall, Frontage
from seisfrag.mechanics.dynamics import Dynamics
from seisfrag.mechanics.frames.description import describe_frame
from seisfrag.mechanics.frames.links import MemberLinks
from seisfrag.mechanics.frames.members import with_p_delta
from seisfrag.mechanics.frames.model import FrameModel, FrameSolver, Yielded
from seisfrag.mechanics.linear_system import LinearSystem
from seisfrag.mechanics.networks import statics
from seisfrag.mechanics.networks.condensation import gravity_forces, lateral_stiffness
from seisfrag.mechanics.networks.dynamics import dynamics_of
from seisfrag.mechanics.networks.layout import Layout, lean, upright
from seisfrag.mechanics.networks.model import PlanarModel
from seisfrag.mechanics.pushing import Loading, Pushed
from seisfrag.solvers.newton.network import ABSENT, Network, Role


class NetworkFrame(FrameSolver, Layout):
    """Takes any frame.

    Raises:
        InputError: it is a mechanism.
    """

    @np.errstate(over="ignore", invalid="ignore")  # numbers out of all scale are named later
    def __init__(self, model: FrameModel) -> None:
        self.model, self.members, skeleton = model, model.members, model.skeleton
        self.heights, self.masses, self.p_delta = skeleton.heights, skeleton.masses, model.p_delta
        self.floors = len(skeleton.floors)
        self._planar: PlanarModel | None = None
        self._gravity: tuple[Floats, Floats] | None = None
        self._forces = self.members.held_forces.copy()  # (samples, rows, 3) while all is elastic
        self._bar_forces: list[Floats] = []
        self._wall_loads: list[Floats] = []
        if model.p_delta or len(model.places):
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
        network = upright(samples, self.floors)
        self._add_parts(network, np.arange(self.floors))[0].add_elastic()
        return lateral_stiffness(network, self.p_delta)

    def add(self, network: Network, floors: Ints) -> None:
        links, *_ = self._add_parts(network, floors)
        if not len(self.model.places):
            links.add_elastic()
            return
        self.under_gravity()
        links.add_hinged(self.hinges)

    def under_gravity(self) -> tuple[Floats, Floats]:
        if self._gravity is None:
            hinges, (rows, ends) = self.hinges, self.hinges.places.T
            moments = (2 * ends - 1) * hinges.shares * self._forces[:, rows, 1 + ends]
            rotations = np.zeros_like(moments)
            self._gravity = moments, rotations
        return self._gravity

    def dynamics(self, damping: Quantity | FrameRayleigh, names: Sequence[str]) -> Dynamics:
        return dynamics_of(self.planar, damping, self.model.inputs, names)

    def push(self, loading: Loading) -> tuple[Pushed, Yielded]:
        none = np.zeros((self.model.inputs.count, 0))
        return statics.push(self.planar, loading, self.model.inputs.units), Yielded(
            none, none, none
        )

    def describe(self) -> Findings:
        findings, floors = describe_frame(self), np.arange(self.floors)
        for index, wall in enumerate(self.model.walls):
            findings.merge(
                wall.doubts(self._frontage(wall, index, self.model.skeleton.freedoms, floors))
            )
        return findings

    def _find_gravity_forces(self) -> None:
        network = upright(self.model.inputs.count, self.floors)
        links, bars, bearings = self._add_parts(network, np.arange(self.floors))
        links.add_elastic()
        forces = gravity_forces(network)
        self._forces += forces[:, links.basic]
        self._bar_forces = [forces[:, own] for own in bars]
        self._wall_loads = [_weights(forces, wall) for wall in bearings]

    def _add_parts(
        self, network: Network, floors: Ints
    ) -> tuple[MemberLinks, list[Ints], list[list[Bearing]]]:
        """Add all but the members' bending. P-Δ comes in once the forces of gravity are known."""
        model, freedoms = self.model, self._add_joints(network, floors)
        links = MemberLinks(network, freedoms, self.members, model)
        nodes = freedoms[model.skeleton.freedoms]
        bars = [self._add_bar(network, nodes, index) for index in range(len(model.bars))]
        bearings = [
            wall.add(network, self._frontage(wall, index, nodes, floors), model.inputs)
            for index, wall in enumerate(model.walls)
        ]
        for weights in self._wall_loads if self.p_delta else ():
            count = weights.shape[1]
            lean(network, floors[:count], weights / model.skeleton.heights[:, :count])
        return links, bars, bearings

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

    def _add_bar(self, network: Network, nodes: Ints, index: int) -> Ints:
        skeleton, ends = self.model.skeleton, self.model.skeleton.bars[index]
        start, end = nodes[ends[:, 0], :2], nodes[ends[:, 1], :2]
        spans = np.diff(skeleton.coordinates[:, ends], axis=2)[:, :, 0]
        lengths = np.hypot(spans[..., 0], spans[..., 1])
        cos, sin = spans[..., 0] / lengths, spans[..., 1] / lengths
        links = chord_links(network, start, end, cos, sin)
        self.model.bars[index].add(network, links, lengths, self.model.inputs)
        if self.p_delta and self._bar_forces:
            sway = chord_links(network, start, end, -sin, cos)
            network.couple(sway, sway, self._bar_forces[index] / lengths)
        return links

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


def _weights(forces: Floats, bearings: list[Bearing]) -> Floats:
    """(samples, storeys) the weight that a wall carries through each storey."""
    weights = np.zeros((len(forces), len(bearings)))
    for storey, bearing in enumerate(bearings):
        for links, share in bearing:
            weights[:, storey] -= sum((forces[:, links] * share).T)
    return weights
