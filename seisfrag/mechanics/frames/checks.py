"""The forces in a frame's members: what either solver is to read, and what follows from that."""

from typing import NamedTuple

import numpy as np

from seisfrag.base.arrays import Floats, Ints
from seisfrag.mechanics.frames import faults
from seisfrag.mechanics.frames.members import unreleased_forces
from seisfrag.mechanics.frames.model import FrameSolver
from seisfrag.mechanics.members import COLUMNS, SHEAR_RATIO

LISTED = 5  # forces of each member: the shears and the moments at its ends, and its compression


class Gauging(NamedTuple):
    """Readings, each linear in what one member's basic forces have gained over its held ones."""

    members: Ints  # (gauges,)
    weights: Floats  # (samples, gauges, 3) of the tension and the two counter-clockwise moments
    offsets: Floats  # (samples, gauges)
    limits: Floats  # (samples, gauges, 2) the least and greatest readings short of collapse

    def of(self, gained: Floats) -> Floats:
        """(samples, gauges, cases) what (samples, members, 3, cases) forces add to them."""
        own = gained[:, self.members]
        return np.asarray(sum(self.weights[..., k, None] * own[:, :, k] for k in range(3)))

    def at(self, gained: Floats) -> Floats:
        """(samples, gauges) their values with (samples, members, 3) such forces."""
        return self.offsets + self.of(gained[..., None])[..., 0]


def joined_gauges(*parts: Gauging) -> Gauging:
    """One after another."""
    return Gauging(*(np.hstack(arrays) for arrays in zip(*parts, strict=True)))


class MemberChecks:
    """The shear strengths of some samples, and the gauges that an analysis needs."""

    def __init__(self, frame: FrameSolver) -> None:
        self._frame, model = frame, frame.model
        self.strengths: Floats = np.full(frame.compression.shape, np.inf)
        self.hinge_count = len(model.places)  # in members
        self.checked = checked = model.shear_checked
        # A member is as weak as the weakest of its own section and those of its ends.
        named = [{model.skeleton.sections[m], *model.skeleton.end_sections[m]} for m in checked]
        for name in sorted(set().union(*named)):
            own = np.s_[:, checked[[name in names for names in named]]]
            strength = model.sections[name].shear_capacity(model.inputs, frame.compression[own])
            self.strengths[own] = np.minimum(self.strengths[own], strength)
        for sample, member in np.argwhere(self.strengths <= 0)[:1]:
            raise faults.sheared(model.skeleton, member, np.inf, model.inputs, sample)

    def shears(self) -> Gauging:
        """The shear over the strength, at both ends of each member that has one."""
        members, weights, offsets, limits = self._forces(self.checked, [0, 1])
        if self._frame.model.shear_collapses:
            limits[...] = -1.0, 1.0
        strengths = self.strengths[:, members]
        return Gauging(members, weights / strengths[..., None], offsets / strengths, limits)

    def listed(self) -> Gauging:
        """The `LISTED` forces of every member, if they were asked for."""
        count = self.strengths.shape[1] * self._frame.model.options.listed
        return self._forces(np.arange(count), list(range(LISTED)))

    def compressions(self, members: Ints) -> Gauging:
        """Those of some members."""
        return self._forces(members, [LISTED - 1])

    def check_gravity(self, ratios: Floats) -> None:
        """Refuse a member that is sheared already, given the readings of `shears`."""
        model = self._frame.model
        for sample, gauge in np.argwhere(np.abs(ratios) >= 1)[:1]:
            member, ratio = self.checked[gauge // 2], abs(ratios[sample, gauge])
            raise faults.sheared(model.skeleton, member, ratio, model.inputs, sample)

    def responses(self, ratios: Floats) -> dict[str, Floats]:
        """From the (runs, …) readings of `shears`, or their extremes."""
        if not len(self.checked):
            return {}
        return {SHEAR_RATIO: np.abs(ratios).reshape(len(ratios), -1).max(axis=1)}

    def columns(
        self,
        samples: Ints,
        forces: Floats,
        furthest: Floats,
        used: Floats,
        earlier: Floats | None = None,
    ) -> dict[str, Floats]:
        """The `COLUMNS` of some runs, with NaN for a capacity that a member lacks.

        Args:
            forces: (runs, states, gauges) the readings of `listed`, whose largest count.
            furthest: (runs, members' hinges, 2) rotations either way, from the state under gravity.
            used: (runs, members' hinges) those under gravity.
            earlier: more readings, which count for the extremes of compression alone.
        """
        frame, shape = self._frame, (len(samples), self.strengths.shape[1])
        sizes = np.abs(forces).max(axis=1).reshape(*shape, LISTED)
        compression = (forces if earlier is None else np.hstack([earlier, forces]))[..., 4::LISTED]
        members, ends = frame.model.places.T
        turned: Floats = np.zeros((*shape, 4))
        left: Floats = np.full((*shape, 4), np.inf)
        own = np.s_[:, members[:, None], 2 * ends[:, None] + [0, 1]]  # both ways at each end
        capacities = frame.hinges.strengths.rotations[samples, : len(members)]
        turned[own] = furthest
        left[own] = capacities - used[..., None] * [1, -1]
        ratios = turned / left
        worst = ratios == ratios.max(axis=2, keepdims=True)
        capacity, shear = np.where(worst, left, np.inf).min(axis=2), sizes[..., :2].max(axis=2)
        strength = np.where(np.isinf(self.strengths), np.nan, self.strengths)[samples]
        found = (
            *(shear, strength, shear / strength, sizes[..., 2:4].max(axis=2), turned.max(axis=2)),
            *np.where(np.isinf(capacity), np.nan, [capacity, ratios.max(axis=2)]),
            *(compression.min(axis=1), compression.max(axis=1)),
        )
        return dict(zip(COLUMNS, found, strict=True))

    def _forces(self, members: Ints, kinds: list[int]) -> Gauging:
        skeleton, samples = self._frame.model.skeleton, len(self.strengths)
        weights = np.zeros((samples, len(members), LISTED, 3))
        offsets = np.zeros(weights.shape[:3])
        if len(members):
            held, lever = self._frame.members.held_forces[:, members], 1 / skeleton.hinged_lengths
            released = held - unreleased_forces(skeleton)[:, members]  # by pins
            for end, sign in enumerate((1.0, -1.0)):
                weights[:, :, end, 1:] = sign * lever[:, members, None]
                offsets[:, :, end] = skeleton.fixed_end_forces[:, members, 1 + 3 * end]
                offsets[:, :, end] += sign * lever[:, members] * released[..., 1:].sum(axis=2)
                weights[:, :, 2 + end, 1 + end], offsets[:, :, 2 + end] = 1.0, held[..., 1 + end]
            weights[:, :, 4, 0], offsets[:, :, 4] = -1.0, -held[..., 0]
        count = len(members) * len(kinds)
        return Gauging(
            np.repeat(members, len(kinds)),
            weights[:, :, kinds].reshape(samples, count, 3),
            offsets[:, :, kinds].reshape(samples, count),
            np.tile([-np.inf, np.inf], (samples, count, 1)),
        )
