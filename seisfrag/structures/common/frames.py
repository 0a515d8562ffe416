"""A frame, with its bars and walls, as a network."""

from typing import TYPE_CHECKING

import numpy as np

from seisfrag.base.arrays import Floats, Ints
from seisfrag.base.errors import InputError
from seisfrag.base.findings import Findings, Series
from seisfrag.base.quantities import Inputs
from seisfrag.components.bars import Bar, chord_links
from seisfrag.components.materials import column
from seisfrag.components.walls import Bearing, FrameWall, Frontage, bending_stiffness
from seisfrag.mechanics.frames.description import layout_warnings
from seisfrag.mechanics.frames.members import hinge_places, hinge_strengths, member_rigidities
from seisfrag.mechanics.networks.condensation import gravity_forces
from seisfrag.mechanics.networks.layout import Layout, lean, upright
from seisfrag.solvers.newton.network import ABSENT, Network, Role
from seisfrag.solvers.rules import peak_oriented
from seisfrag.solvers.rules.backbone import Backbone

if TYPE_CHECKING:
    from seisfrag.structures.frame import Frame

HINGE_ROTATION = "max_hinge_rotation"


class FrameLayout(Layout):
    """Members are as the frame's own solver has them, so that the two agree."""

    def __init__(self, frame: "Frame", inputs: Inputs) -> None:
        self._frame, self._inputs = frame, inputs
        self._skeleton = skeleton = frame.skeleton(inputs)
        self.heights, self.masses, self.p_delta = skeleton.heights, skeleton.masses, frame.p_delta
        self.floors = len(skeleton.floors)
        self._hinges = hinge_places(skeleton, frame.sections)
        self._bars = [self._bar_ends(bar, index) for index, bar in enumerate(frame.bars)]
        self._chords = np.vstack([skeleton.ends, *self._bars])
        self._tension: Floats | None = None
        if frame.p_delta or len(self._hinges):
            elastic = upright(inputs.count, self.floors)
            axial, bearings = self._add(elastic, np.arange(self.floors))
            forces = gravity_forces(elastic)
            self._tension = forces[:, axial]
            held = skeleton.fixed_end_forces
            self._tension[:, : len(skeleton.ends)] += (held[..., 3] - held[..., 0]) / 2
            self._wall_loads = [_weights(forces, wall) for wall in bearings]

    def add(self, network: Network, floors: Ints) -> None:
        self._add(network, floors)

    def describe(self) -> Findings:
        skeleton, findings = self._skeleton, Findings()
        nodes, floors = skeleton.freedoms, np.arange(self.floors)
        panels = []
        for index, wall in enumerate(self._frame.walls):
            frontage = self._frontage(wall, index, nodes, floors)
            findings.merge(wall.doubts(frontage))
            if wall.bay:
                left = np.sort(skeleton.coordinates[0, skeleton.floors[0], 0])[wall.bay - 1]
                size = frontage.length[0, 0], frontage.heights[0].sum()
                panels.append((left, skeleton.levels[0, 0], *size))
        points = skeleton.coordinates[0]
        outline = {
            "members": points[skeleton.ends],
            "bars": points[self._chords[len(skeleton.ends) :]],
            "walls": np.reshape(panels, (-1, 4)),
        }
        findings.series.append(Series("elevation", outline))
        findings.warnings.extend(layout_warnings(skeleton))
        return findings

    def _add(self, network: Network, floors: Ints) -> tuple[Ints, list[list[Bearing]]]:
        """Until the forces of gravity are known, this adds no hinges and no P-Δ."""
        skeleton, inputs = self._skeleton, self._inputs
        nodes = self._add_joints(network, floors)
        start, end = nodes[self._chords[:, 0], :2], nodes[self._chords[:, 1], :2]
        spans = np.diff(skeleton.coordinates[:, self._chords], axis=2)[:, :, 0]
        lengths = np.hypot(spans[..., 0], spans[..., 1])
        cos, sin = spans[..., 0] / lengths, spans[..., 1] / lengths
        axial = chord_links(network, start, end, cos, sin)
        first = members = len(skeleton.ends)
        if members:
            self._add_members(network, nodes, axial[:members], cos[:, :members], sin[:, :members])
        for bar, ends in zip(self._frame.bars, self._bars, strict=True):
            own = slice(first, first + len(ends))
            bar.add(network, axial[own], lengths[:, own], inputs)
            first = own.stop
        bearings = [
            wall.add(network, self._frontage(wall, index, nodes, floors), inputs)
            for index, wall in enumerate(self._frame.walls)
        ]
        if self.p_delta and self._tension is not None:
            sway = chord_links(network, start, end, -sin, cos)
            network.couple(sway, sway, self._tension / lengths)
            for weights in self._wall_loads:
                count = weights.shape[1]
                lean(network, floors[:count], weights / self._skeleton.heights[:, :count])
        return axial, bearings

    def _add_joints(self, network: Network, floors: Ints) -> Ints:
        """(nodes, 3) the freedoms of each joint."""
        skeleton = self._skeleton
        own = skeleton.freedoms
        count = int(own.max()) + 1 - len(floors)
        names = [""] * count
        for node, way in np.argwhere((own >= 0) & (own < count)):
            motion = ("along x", "along y", "against rotation")[way]
            names[own[node, way]] = f"{skeleton.node_names[node]} {motion}"
        nodes = np.r_[network.freedoms(names), floors, ABSENT][own]
        if self._loaded:
            network.add(Role.LOAD, nodes.ravel(), skeleton.nodal_loads.reshape(network.samples, -1))
        return nodes

    @property
    def _loaded(self) -> bool:
        """Whether gravity was typed, which unlike its values is the same in every batch."""
        frame = self._frame
        return (
            any(storey.beam_load for storey in frame.storeys)
            or any(node.load for node in frame.nodes.values())
            or any(member.load or member.fixed_end_forces for member in frame.members)
        )

    def _add_members(
        self, network: Network, nodes: Ints, axial: Ints, cos: Floats, sin: Floats
    ) -> None:
        skeleton, lengths = self._skeleton, self._skeleton.lengths
        rigidities = member_rigidities(skeleton, self._frame.sections, self._inputs)
        network.couple(axial, axial, rigidities.axial / lengths)
        joints = nodes[skeleton.ends]  # (members, ends, 3)
        pinned = np.argwhere(skeleton.pins)[:, 0]
        joints[skeleton.pins, 2] = network.freedoms([skeleton.member_names[m] for m in pinned])
        if self._loaded:
            for end, held in enumerate(np.split(skeleton.fixed_end_forces, 2, axis=2)):
                along, across, moment = np.moveaxis(held, 2, 0)
                forces = (across * sin - along * cos, -along * sin - across * cos, -moment)
                for freedoms, force in zip(joints[:, end].T, forces, strict=True):
                    network.add(Role.LOAD, freedoms, force)
        beams = _Beams(network, joints, cos / lengths, sin / lengths)
        near, across = bending_stiffness(rigidities.flexural, rigidities.shear, lengths)
        everyone = np.arange(len(joints))
        links = beams.rotations(everyone, joints[:, :, 2])
        if self._tension is None or not len(self._hinges):
            _couple_ends(network, links, near, across, near)
            return
        hinged = np.isin(everyone, self._hinges[:, 0])
        elastic = np.where(hinged, rigidities.hardening, 1.0)
        _couple_ends(network, links, elastic * near, elastic * across, elastic * near)
        share = 1 - elastic
        if self._frame.hinges.type == "bilinear":
            self._add_rigid_hinges(network, links, share * near, share * across, share)
        else:
            ratio = column(self._frame.hinges.stiffness_ratio, self._inputs)
            springs = share * ratio * 6 * rigidities.flexural / lengths
            self._add_spring_hinges(beams, share * near, share * across, share, springs)

    def _limits(self) -> tuple[Floats, Floats, Floats]:
        """Of each hinge, counter-clockwise: yield moments, capacities and fixed-end moment.

        The first two are (samples, hinges, 2): the least value, and the greatest.
        """
        skeleton, (member, end) = self._skeleton, self._hinges.T
        assert self._tension is not None
        compression = -self._tension[:, : len(skeleton.ends)]
        strengths = hinge_strengths(skeleton, self._frame.sections, self._inputs, compression)
        for hinge in np.flatnonzero((strengths.moments <= 0).any(axis=(0, 2))):
            name = skeleton.member_names[member[hinge]]
            raise InputError(f"{name} fails under its axial force from gravity", key=("structure",))
        # A counter-clockwise moment stretches the bottom face at a member's end, not at its start.
        moments, rotations = (
            np.where(end[:, None] == 1, pairs[..., ::-1], pairs) * [-1, 1]
            for pairs in (strengths.moments, strengths.rotations)
        )
        return moments, rotations, skeleton.fixed_end_forces[:, member, 3 * end + 2]

    def _add_rigid_hinges(
        self, network: Network, links: Ints, near: Floats, across: Floats, share: Floats
    ) -> None:
        member, end = self._hinges.T
        moments, rotations, held = self._limits()
        bounds = np.tile([-np.inf, np.inf], (*near.shape, 2, 1))
        bounds[:, member, end] = share[:, member, None] * (moments - held[..., None])
        own = np.unique(member)
        stiffness = near[:, own], across[:, own], near[:, own]
        limits = bounds[:, own].reshape(network.samples, -1, 4).transpose(2, 0, 1)
        network.add(Role.HINGED_BEAM, links[own], *stiffness, *limits)
        _watch_rotations(network, links[member, end], rotations)

    def _add_spring_hinges(
        self, beams: "_Beams", near: Floats, across: Floats, share: Floats, springs: Floats
    ) -> None:
        network, hinges, (member, end) = beams.network, self._frame.hinges, self._hinges.T
        moments, rotations, held = self._limits()
        inner = beams.joints[:, :, 2].copy()
        inner[member, end] = network.freedoms([self._skeleton.member_names[m] for m in member])
        turns = np.column_stack([beams.joints[member, end, 2], inner[member, end]])
        links = network.link(turns, 1.0, -1.0)
        stiffness, strengths = springs[:, member], share[:, member, None] * np.abs(moments)
        exponent = column(hinges.unloading_exponent, self._inputs) * (hinges.type == "takeda")
        backbone = Backbone(stiffness, (strengths[..., 1], strengths[..., 0]))
        network.add_springs(
            links, peak_oriented.spring(backbone, exponent), share[:, member] * held
        )
        _watch_rotations(network, links, rotations)

        own = np.unique(member)
        give = np.zeros((*near.shape, 2))
        give[:, member, end] = 1 / stiffness
        near, across = near[:, own], across[:, own]
        start, finish = np.moveaxis((near / (near**2 - across**2))[..., None] - give[:, own], 2, 0)
        between = across / (near**2 - across**2)
        scale = 1 / (start * finish - between**2)
        links = beams.rotations(own, inner[own])
        _couple_ends(network, links, finish * scale, between * scale, start * scale)

    def _bar_ends(self, bar: Bar, index: int) -> Ints:
        frame, skeleton = self._frame, self._skeleton
        if bar.nodes is None:
            return bar.grid_ends(len(frame.bays) + 1, self.floors)
        start, end = (list(frame.nodes).index(name) for name in bar.nodes)
        span = np.abs(skeleton.coordinates[:, end] - skeleton.coordinates[:, start]).max(axis=1)
        if (span <= 1e-9 * skeleton.heights.sum(axis=1)).any():
            cause = "the bar has no length: nodes {} and {} are at the same place"
            raise InputError(cause.format(*bar.nodes), key=("structure", "bars", index))
        return np.array([[start, end]])

    def _frontage(self, wall: FrameWall, index: int, nodes: Ints, floors: Ints) -> Frontage:
        skeleton, name = self._skeleton, f"wall {index + 1}"
        heights = wall.heights(self._inputs, skeleton.heights)
        floors = floors[: heights.shape[1]]
        if wall.bay is None:
            assert wall.length is not None
            return Frontage(column(wall.length, self._inputs), heights, floors, None, name)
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


class _Beams:
    """Makes the links that are members' end rotations about their chords."""

    def __init__(self, network: Network, joints: Ints, cos: Floats, sin: Floats) -> None:
        """``cos`` and ``sin`` are over the members' lengths."""
        self.network, self.joints, self._cos, self._sin = network, joints, cos, sin

    def rotations(self, members: Ints, turns: Ints) -> Ints:
        """(members, 2) links, for ends that turn with the freedoms ``turns``."""
        start, end = self.joints[members, 0, :2], self.joints[members, 1, :2]
        moves = np.where(np.tile(start == end, 2), ABSENT, np.hstack([start, end]))
        cos, sin = self._cos[:, members], self._sin[:, members]
        links = [
            self.network.link(np.column_stack([moves, turn]), -sin, cos, sin, -cos, 1.0)
            for turn in turns.T
        ]
        return np.column_stack(links)


def _couple_ends(network: Network, links: Ints, start: Floats, across: Floats, end: Floats) -> None:
    for first, second, stiffness in ((0, 0, start), (0, 1, across), (1, 1, end)):
        network.couple(links[:, first], links[:, second], stiffness)


def _watch_rotations(network: Network, links: Ints, capacities: Floats) -> None:
    least, most = np.moveaxis(capacities, 2, 0)
    network.add(Role.PLASTIC_DEFORMATION, links, 1.0, least, most, name=HINGE_ROTATION)


def _weights(forces: Floats, bearings: list[Bearing]) -> Floats:
    """(samples, storeys) the weight that a wall carries through each storey."""
    weights = np.zeros((len(forces), len(bearings)))
    for storey, bearing in enumerate(bearings):
        for links, share in bearing:
            weights[:, storey] -= sum((forces[:, links] * share).T)
    return weights
