"""A frame's joints, members and gravity loads, in numbers, before anything is condensed."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from seisfrag.base.arrays import Bools, Floats, Ints
from seisfrag.components.hysteresis.points import Points
from seisfrag.components.sections.section import Placing


@dataclass(frozen=True, eq=False)
class Splices:
    """Members that take the section of their second end from some point on."""

    members: Ints  # (splices,)
    distances: Floats  # (samples, splices) from each one's first node


@dataclass(frozen=True, eq=False)
class Panels:
    """Joints that deform in shear. The arrays of numbers are (samples, panels)."""

    nodes: Ints  # (panels,)
    columns: tuple[str, ...]  # the section under each
    backbones: tuple[Points | None, ...]  # where they are typed, in place of the columns' plates
    widths: Floats
    heights: Floats
    doublers: Floats
    hardening: Floats  # (samples, 1)


@dataclass(frozen=True, eq=False)
class Skeleton:
    """A frame in general form. Only its numbers differ from sample to sample."""

    node_names: tuple[str, ...]  # as messages name them: "node B"
    coordinates: Floats  # (samples, nodes, 2)
    restrained: Bools  # (nodes, 3): x, y and rotation
    nodal_loads: Floats  # (samples, nodes, 3)
    floors: tuple[tuple[int, ...], ...]  # the nodes that move sideways as one, from the ground up
    masses: Floats | None  # (samples, floors)

    member_names: tuple[str, ...]  # "member A–B"
    ends: Ints  # (members, 2) nodes
    pins: Bools  # (members, 2)
    sections: tuple[str, ...]  # of each member
    end_sections: tuple[tuple[str, str], ...]  # that give each member's hinges their strength
    uniform_loads: Floats  # (samples, members) downward, force per length of member
    other_end_forces: Floats  # (samples, members, 6) as `fixed_end_forces` were typed

    loaded: bool  # whether gravity was typed, which unlike its values is the same in every batch
    bars: tuple[Ints, ...]  # (bars, 2) the nodes of each bar as it was typed
    leaning_loads: Floats | None = None  # (samples, floors)
    arms: Floats | None = None  # (samples, members, 2) from each node to the face of its joint
    stubs: Floats | None = None  # (samples, members, 2) from each face to the hinge
    splices: Splices | None = None
    panels: Panels | None = None
    turning: tuple[int, ...] = ()  # the nodes whose rotations have inertia
    inertias: Floats | None = None  # (samples, turning)

    @cached_property
    def spans(self) -> Floats:
        """(samples, members, 2) from each member's start to its end."""
        return self.coordinates[:, self.ends[:, 1]] - self.coordinates[:, self.ends[:, 0]]

    @cached_property
    def lengths(self) -> Floats:
        """(samples, members)."""
        return np.sqrt(self.spans[..., 0] ** 2 + self.spans[..., 1] ** 2)

    @cached_property
    def clear_lengths(self) -> Floats:
        """(samples, members) between the faces of the joints."""
        return self.lengths if self.arms is None else self.lengths - self.arms.sum(axis=2)

    @cached_property
    def hinged_lengths(self) -> Floats:
        """(samples, members) between the hinges."""
        clear = self.clear_lengths
        return clear if self.stubs is None else clear - self.stubs.sum(axis=2)

    @cached_property
    def upright(self) -> Bools:
        """(samples, members) which are columns: whatever is steeper than 45°."""
        return np.abs(self.spans[..., 1]) > np.abs(self.spans[..., 0])

    def placing(self, members: Ints, compression: Floats) -> Placing:
        """What a section is told of some members, given the axial forces of them all."""
        own = np.s_[:, members]
        lengths = self.hinged_lengths[own], self.clear_lengths[own]
        return Placing(compression[own], *lengths, self.upright[own])

    @cached_property
    def levels(self) -> Floats:
        """(samples, floors + 1) height of the lowest support, and of each floor."""
        heights = self.coordinates[..., 1]
        base = heights[:, self.restrained.any(axis=1)].min(axis=1)
        return np.column_stack([base, *(heights[:, floor[0]] for floor in self.floors)])

    @property
    def heights(self) -> Floats:
        """(samples, storeys)."""
        return np.diff(self.levels, axis=1)

    @property
    def free_moments(self) -> Floats:
        """(samples, members) wL²/8 between hinges, positive where it stretches the bottom face."""
        return self.uniform_loads * self.spans[..., 0] / self.lengths * self.hinged_lengths**2 / 8

    @cached_property
    def fixed_end_forces(self) -> Floats:
        """(samples, members, 6) all gravity on each member, as the forces that hold its faces.

        They are in the member's axes, and take no account of pins.
        """
        half = self.uniform_loads * (self.clear_lengths / self.lengths) / 2
        along, across = half * self.spans[..., 1], half * self.spans[..., 0]
        moment = across * self.clear_lengths / 6
        uniform = np.stack([along, across, moment, along, across, -moment], axis=-1)
        return uniform + self.other_end_forces

    @cached_property
    def freedoms(self) -> Ints:
        """(nodes, 4) the equation of each freedom, or -1 where there is none.

        They are x, y, the rotation of a joint's vertical sides, and that of its horizontal edges,
        which differ only in a panel zone. The floors come last, and then the rotations that have
        inertia. The others are numbered outwards from the supports, which keeps the band narrow. A
        node at which every member is pinned has no rotation.
        """
        free = np.pad(~self.restrained, ((0, 0), (0, 1)))
        free[self.panels.nodes if self.panels else [], 3] = True
        free[:, 2] &= np.isin(np.arange(len(free)), self.ends[~self.pins])
        for floor in self.floors:
            free[list(floor), 0] = False
        free[list(self.turning), 2] = False
        order = self._outwards()
        count = int(free.sum())
        equations = np.full(free.shape, -1)
        equations[order] = np.where(free[order], np.cumsum(free[order]).reshape(-1, 4) - 1, -1)
        equations[list(self.turning), 2] = count + len(self.floors) + np.arange(len(self.turning))
        equations[:, 3] = np.where(free[:, 3], equations[:, 3], equations[:, 2])
        for index, floor in enumerate(self.floors):
            equations[list(floor), 0] = count + index
        return equations

    @property
    def floor_freedoms(self) -> Ints:
        """(floors,) the equation of each."""
        return self.freedoms[[floor[0] for floor in self.floors], 0]

    @property
    def master_freedoms(self) -> Ints:
        """The equations that have mass: the floors', and then the rotations with inertia."""
        return np.r_[self.floor_freedoms, self.freedoms[list(self.turning), 2]]

    def _outwards(self) -> Sequence[int]:
        neighbours: list[list[int]] = [[] for _ in self.node_names]
        for start, end in self.ends.tolist():
            neighbours[start].append(end)
            neighbours[end].append(start)
        order = np.flatnonzero(self.restrained.any(axis=1)).tolist()
        seen = set(order)
        for node in order:  # which grows as it is walked
            for other in neighbours[node]:
                if other not in seen:
                    seen.add(other)
                    order.append(other)
        return order + [node for node in range(len(neighbours)) if node not in seen]
