"""A frame's members and hinges, as the links and elements of a network."""

import numpy as np

from seisfrag.base.arrays import Floats, Ints
from seisfrag.mechanics.frames.members import ELONGATION, END, LEVERS, START, SWAY
from seisfrag.mechanics.frames.model import FrameHinges, FrameModel
from seisfrag.solvers.hinges.condensation import Members
from seisfrag.solvers.newton.network import ABSENT, Network, Role
from seisfrag.solvers.rules import bilinear
from seisfrag.solvers.rules.backbone import Backbone

HINGE_ROTATION, PANEL_DISTORTION = "max_hinge_rotation", "panel_distortion"
_MOVES = [0, 1, 3, 4]  # the columns of `Members.shapes` that are not rotations


class MemberLinks:
    """Adds the members' axial stiffness and P-Δ at once, and their bending when asked.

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
        self.basic[own, 0] = self._link(own, ELONGATION, _MOVES)
        self.basic[panels, 0] = self._link(panels, ELONGATION, [2, 5])
        network.couple(self.basic[:, 0], self.basic[:, 0], members.stiffness[:, rows, 0])
        network.add(
            Role.DEFORMATION, self.basic[panels, 0], 1.0, -np.inf, np.inf, name=PANEL_DISTORTION
        )
        if members is not model.members:
            swaying = np.setdiff1d(np.arange(len(members.equations)), panels)
            sway = self._link(swaying, SWAY, _MOVES)
            network.couple(sway, sway, members.sway[:, swaying])

    def add_elastic(self) -> None:
        """Bending with no hinges."""
        self.basic[:, 1:] = self._rotations(self._rows)
        self._couple(self.basic[:, 1:], self._members.stiffness[:, self._rows, 1:])

    def add_hinged(self, hinges: FrameHinges) -> None:
        """Bending through hinges, beside the share of each member that stays elastic."""
        network, rows, (member, end) = self._network, self._rows, hinges.places.T
        self.basic[:, 1:] = self._rotations(rows)
        share = np.where(np.isin(rows, member), self._members.yielding[:, rows], 0.0)
        whole = self._members.stiffness[:, rows, 1:]
        self._couple(self.basic[:, 1:], (1 - share[..., None]) * whole)
        sprung = np.isin(member, member[hinges.ruled])
        links, signs = self.basic[member, 1 + end], np.where(sprung, 1.0, 2 * end - 1.0)
        self._add_rigid(hinges, np.flatnonzero(~sprung), share[..., None] * whole)
        links[sprung] = self._add_springs(hinges, np.flatnonzero(sprung), share[..., None] * whole)
        own = np.s_[: hinges.in_members]
        most, least = np.moveaxis(hinges.strengths.rotations[:, own] * [1, -1], 2, 0)
        network.add(
            Role.PLASTIC_DEFORMATION, links[own], signs[own], least, most, name=HINGE_ROTATION
        )

    def _held(self, hinges: FrameHinges) -> Floats:
        """(samples, hinges) the sagging moments under gravity with the members' ends held."""
        member, end = hinges.places.T
        return (2 * end - 1) * hinges.shares * self._members.held_forces[:, member, 1 + end]

    def _add_rigid(self, hinges: FrameHinges, chosen: Ints, stiffness: Floats) -> None:
        member, end = hinges.places[chosen].T
        sagging = (hinges.yield_moments * [1, -1] - self._held(hinges)[..., None])[:, chosen]
        bounds = np.tile([-np.inf, np.inf], (*stiffness.shape[:2], 2, 1))
        bounds[:, member, end] = np.where(end[:, None], sagging[..., ::-1], -sagging)
        own = np.unique(member)
        values = np.dstack([stiffness, bounds.reshape(*stiffness.shape[:2], 4)])[:, own]
        self._network.add(Role.HINGED_BEAM, self.basic[own, 1:], *np.moveaxis(values, 2, 0))

    def _add_springs(self, hinges: FrameHinges, chosen: Ints, stiffness: Floats) -> Ints:
        """Each spring's rotation is a freedom, and its flexibility is taken out of its member."""
        network, (member, end) = self._network, hinges.places[chosen].T
        names = self._model.skeleton.member_names
        turns = np.full((len(self._rows), 2), ABSENT)
        turns[member, end] = network.freedoms(
            [names[row] if row < len(names) else "a panel zone" for row in member]
        )
        links, springs = network.link(turns[member, end], 1.0), hinges.springs[:, chosen]
        moments, held = hinges.yield_moments[:, chosen], self._held(hinges)[:, chosen]
        for own, spring in hinges.rules:
            among = np.searchsorted(chosen, own)
            network.add_springs(links[among], spring, held[:, among])
        plain = ~np.isin(chosen, hinges.ruled)  # at the other end of a member from a rule
        backbone = Backbone(springs[:, plain], (moments[:, plain, 0], moments[:, plain, 1]))
        network.add_springs(links[plain], bilinear.spring(backbone), held[:, plain])

        own, taken = np.unique(member), np.zeros((*stiffness.shape[:2], 3))
        taken[:, member, 2 * end] = 1 / springs
        stiffened = _inverse(_inverse(stiffness[:, own]) - taken[:, own])
        self._couple(self._rotations(own, turns[own]), stiffened)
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

    def _couple(self, links: Ints, stiffness: Floats) -> None:
        for term, (first, second) in enumerate(((0, 0), (0, 1), (1, 1))):
            self._network.couple(links[:, first], links[:, second], stiffness[..., term])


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
