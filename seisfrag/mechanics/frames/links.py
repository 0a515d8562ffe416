"""A frame's members and hinges, as the links and elements of a network."""

import numpy as np

from seisfrag.base.arrays import Floats, Ints
from seisfrag.base.errors import InputError
from seisfrag.components.sections.section import Interaction
from seisfrag.mechanics.frames.checks import Gauging
from seisfrag.mechanics.frames.members import ELONGATION, END, LEVERS, START, SWAY
from seisfrag.mechanics.frames.model import FrameHinges, FrameModel, Rules, ruled_by
from seisfrag.mechanics.networks.gauges import (
    COMPRESSION,
    HINGE_ROTATION,
    PANEL_DISTORTION,
    PANEL_ROTATION,
)
from seisfrag.solvers.hinges.backbones import in_plastic_terms
from seisfrag.solvers.hinges.condensation import Members
from seisfrag.solvers.newton.network import ABSENT, Network, Role
from seisfrag.solvers.rules import bilinear
from seisfrag.solvers.rules.backbone import Backbone

_MOVES = [0, 1, 3, 4]  # the columns of `Members.shapes` that are not rotations


class MemberLinks:
    """Adds the members' axial stiffness at once, and the rest when asked.

    Args:
        freedoms: the network's, for each of the frame's equations.
    """

    def __init__(
        self, network: Network, freedoms: Ints, members: Members, model: FrameModel
    ) -> None:
        self._network, self._members, self._model = network, members, model
        self._freedoms = freedoms[members.equations]
        self._rows = rows = np.arange(len(model.members.equations))  # without a leaning column
        own, panels = rows[: len(model.skeleton.ends)], model.panel_rows
        self.basic = np.zeros((len(rows), 3), np.int64)  # the links of the basic deformations
        self._sprung = np.full((len(rows), 2), ABSENT)  # those that bend beside springs
        self.basic[own, 0] = self._link(own, ELONGATION, _MOVES)
        self.basic[panels, 0] = self._link(panels, ELONGATION, [2, 5])
        network.couple(self.basic[:, 0], self.basic[:, 0], members.stiffness[:, rows, 0])
        each = np.ones(len(panels))  # a weight for each gives it a gauge of its own
        network.add(
            Role.DEFORMATION, self.basic[panels, 0], each, -np.inf, np.inf, name=PANEL_DISTORTION
        )

    def add_p_delta(self) -> None:
        """The axial forces of gravity, acting on the sway."""
        swaying = np.setdiff1d(np.arange(len(self._members.equations)), self._model.panel_rows)
        sway = self._link(swaying, SWAY, _MOVES)
        self._network.couple(sway, sway, self._members.sway[:, swaying])

    def add_elastic(self, shares: Floats | None = None) -> None:
        """Bending with no hinges: all of it, or these (samples, rows) shares."""
        whole = self._members.stiffness[:, self._rows, 1:]
        self.basic[:, 1:] = self._rotations(self._rows)
        self._couple(self.basic[:, 1:], whole if shares is None else shares[..., None] * whole)

    def elastic_shares(self, hinges: FrameHinges) -> Floats:
        """(samples, rows) how much of each member's bending does not pass through hinges."""
        hinged = np.isin(self._rows, hinges.places[:, 0])
        return 1 - np.where(hinged, self._members.yielding[:, self._rows], 0.0)

    def add_hinges(self, hinges: FrameHinges, lag: Floats | None = None) -> None:
        """The rest of the bending, after `add_elastic`. ``lag`` damps its elastic deformation."""
        network, (member, end) = self._network, hinges.places.T
        members, rows = self._members, self._rows
        stiffness = members.yielding[:, rows, None] * members.stiffness[:, rows, 1:]
        rules = hinges.own_rules if network.one_way else hinges.rules
        sprung = np.isin(member, member[ruled_by(rules)]) | (lag is not None)
        links, signs = self.basic[member, 1 + end], np.where(sprung, 1.0, 2 * end - 1.0)
        self._add_rigid(hinges, np.flatnonzero(~sprung), stiffness)
        links[sprung] = self._add_springs(hinges, rules, np.flatnonzero(sprung), stiffness, lag)
        capacities = hinges.strengths.rotations.copy()
        for own, spring in rules if network.one_way else ():  # a push ends with a hinge's backbone
            if backbone := in_plastic_terms(spring, network.samples):
                capacities[:, own] = np.minimum(capacities[:, own], backbone.capacities)
        most, least = np.moveaxis(capacities * [1, -1], 2, 0)
        count = hinges.in_members
        for name, kind in ((HINGE_ROTATION, np.s_[:count]), (PANEL_ROTATION, np.s_[count:])):
            limits = least[:, kind], most[:, kind]
            network.add(Role.PLASTIC_DEFORMATION, links[kind], signs[kind], *limits, name=name)
        varying = self._model.options.varying
        for own, diagram in hinges.strengths.interactions if network.one_way or varying else ():
            if sprung[own].any() and not network.one_way:
                raise InputError(
                    "with bars, walls or curved rules, and in a building, only bilinear hinges "
                    "whose members have no damping of their own can follow their axial force",
                    "Use 'hinges: bilinear' and 'basis: initial', or 'axial_force: gravity'.",
                    key=("analysis", "axial_force"),
                )
            self._follow(hinges, own[~sprung[own]], diagram)

    def add_gauges(self, gauging: Gauging, name: str) -> None:
        """Read the members' forces, once all their bending has been added."""
        links = np.hstack([self.basic, self._sprung])[gauging.members]
        weights = np.moveaxis(gauging.weights[..., [0, 1, 2, 1, 2]], 2, 0)
        limits = np.moveaxis(gauging.limits, 2, 0)
        self._network.add(Role.LINK_FORCE, links, *weights, gauging.offsets, *limits, name=name)

    def _follow(self, hinges: FrameHinges, chosen: Ints, diagram: Interaction) -> None:
        """Let rigid hinges follow a P–M diagram, and fail at its ends."""
        member, end = hinges.places[chosen].T
        axial, tension = (
            self._members.stiffness[:, member, 0],
            self._members.held_forces[:, member, 0],
        )
        moments = np.dstack([diagram.positive, diagram.negative])
        points: list[Floats] = []
        for force, pair in zip(diagram.axial.T, moments.swapaxes(0, 1), strict=True):
            limits = self._limits(hinges, hinges.shares[..., None] * pair[:, None])[:, chosen]
            points += [force[:, None], limits[..., 0], limits[..., 1]]
        links = self.basic[member, 0]
        pairs = np.column_stack([links, self.basic[member, 1 + end]])
        self._network.add(Role.DIAGRAM, pairs, axial, tension, *points)
        ends = diagram.axial[:, :1] + tension, diagram.axial[:, -1:] + tension
        self._network.add(Role.DEFORMATION, links, -axial, *ends, name=COMPRESSION)

    def _limits(self, hinges: FrameHinges, strengths: Floats) -> Floats:
        """(samples, hinges, 2) the least and greatest counter-clockwise moments beyond `_held`."""
        sagging = strengths * [1, -1] - self._held(hinges)[..., None]
        return np.where(hinges.places[:, 1:], sagging[..., ::-1], -sagging)

    def _held(self, hinges: FrameHinges) -> Floats:
        """(samples, hinges) the sagging moments under gravity with the members' ends held."""
        member, end = hinges.places.T
        return (2 * end - 1) * hinges.shares * self._members.held_forces[:, member, 1 + end]

    def _add_rigid(self, hinges: FrameHinges, chosen: Ints, stiffness: Floats) -> None:
        member, end = hinges.places[chosen].T
        bounds = np.tile([-np.inf, np.inf], (*stiffness.shape[:2], 2, 1))
        bounds[:, member, end] = self._limits(hinges, hinges.yield_moments)[:, chosen]
        held = self._members.yielding[..., None] * self._members.held_forces[..., 1:]
        own = np.unique(member)
        values = np.dstack(
            [stiffness, bounds.reshape(*stiffness.shape[:2], 4), held[:, self._rows]]
        )[:, own]
        self._network.add(Role.HINGED_BEAM, self.basic[own, 1:], *np.moveaxis(values, 2, 0))

    def _add_springs(
        self, hinges: FrameHinges, rules: Rules, chosen: Ints, stiffness: Floats, lag: Floats | None
    ) -> Ints:
        """Each spring's rotation is a freedom, and its flexibility is taken out of its member."""
        network, (member, end) = self._network, hinges.places[chosen].T
        names = self._model.skeleton.member_names
        turns = np.full((len(self._rows), 2), ABSENT)
        turns[member, end] = network.freedoms(
            [names[row] if row < len(names) else "a panel zone" for row in member]
        )
        links, springs = network.link(turns[member, end], 1.0), hinges.springs[:, chosen]
        moments, held = hinges.yield_moments[:, chosen], self._held(hinges)[:, chosen]
        for own, spring in rules:
            among = np.searchsorted(chosen, own)
            network.add_springs(links[among], spring, held[:, among])
        plain = ~np.isin(chosen, ruled_by(rules))
        backbone = Backbone(springs[:, plain], (moments[:, plain, 0], moments[:, plain, 1]))
        network.add_springs(links[plain], bilinear.spring(backbone), held[:, plain])

        own, taken = np.unique(member), np.zeros((*stiffness.shape[:2], 3))
        taken[:, member, 2 * end] = 1 / springs
        flexibility = _inverse(stiffness[:, own])
        stiffened, bending = _inverse(flexibility - taken[:, own]), self._rotations(own, turns[own])
        self._couple(bending, stiffened)
        self._sprung[own] = bending
        if lag is not None:
            # The springs have no dashpots, so the member's are larger (Zareian and Medina, 2010).
            square = np.array([[0, 1], [1, 2]])
            viscosity = stiffened[..., square] @ flexibility[..., square] @ stiffened[..., square]
            terms = lag[:, None, None] * viscosity[..., [0, 0, 1], [0, 1, 1]]
            self._couple(bending, terms, Role.VISCOUS)
        return links

    def _link(self, rows: Ints, shape: int, columns: list[int]) -> Ints:
        weights = self._members.shapes[:, rows, shape][..., columns]
        return self._network.link(self._freedoms[rows][:, columns], *np.moveaxis(weights, 2, 0))

    def _rotations(self, rows: Ints, turns: Ints | None = None) -> Ints:
        """(rows, 2) links of the end rotations, less any springs' sagging ``turns``."""
        skeleton, links = self._model.skeleton, []
        both_turn = skeleton.stubs is not None or skeleton.panels is not None
        for end, shape in enumerate((START, END)):
            columns = [*_MOVES, *([2, 5] if both_turn else [2 + 3 * end])]
            columns += range(LEVERS, self._freedoms.shape[1])
            freedoms = self._freedoms[rows][:, columns]
            weights = list(np.moveaxis(self._members.shapes[:, rows, shape][..., columns], 2, 0))
            if turns is not None:
                freedoms = np.column_stack([freedoms, turns[:, end]])
                weights.append(np.array(1.0 - 2 * end))
            links.append(self._network.link(freedoms, *weights))
        return np.column_stack(links)

    def _couple(self, links: Ints, stiffness: Floats, role: Role = Role.ELASTIC) -> None:
        for term, (first, second) in enumerate(((0, 0), (0, 1), (1, 1))):
            self._network.add(role, links[:, [first, second]], stiffness[..., term])


def _inverse(matrices: Floats) -> Floats:
    """Of symmetric 2×2 matrices, each as its three terms. A pinned end's terms stay zero."""
    start, across, end = np.moveaxis(matrices, -1, 0)
    scale = 1 / (np.where(start, start, 1.0) * np.where(end, end, 1.0) - across**2)
    terms = (
        np.where(end, end, 1.0) * (start != 0),
        -across,
        np.where(start, start, 1.0) * (end != 0),
    )
    return scale[..., None] * np.stack(terms, axis=-1)
