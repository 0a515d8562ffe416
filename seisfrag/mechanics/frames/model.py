"""The one model of a frame, from which each solver starts, and what is asked of a solver."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from seisfrag.base.arrays import Bools, Floats, Ints
from seisfrag.base.errors import InputError
from seisfrag.base.findings import Findings
from seisfrag.base.quantities import Inputs, Quantity
from seisfrag.components.bars import Bar
from seisfrag.components.damping import Rayleigh
from seisfrag.components.frame_parts import Hinges
from seisfrag.components.hysteresis.rule import Setting
from seisfrag.components.sections.section import Section
from seisfrag.components.walls import FrameWall
from seisfrag.mechanics.damping import modal_ratios
from seisfrag.mechanics.dynamics import Dynamics
from seisfrag.mechanics.frames import faults
from seisfrag.mechanics.frames.joints import panel_springs
from seisfrag.mechanics.frames.members import (
    elastic_members,
    geometric_stiffness,
    rigidities_of,
    with_panels,
)
from seisfrag.mechanics.frames.skeleton import Skeleton
from seisfrag.mechanics.frames.strengths import (
    Strengths,
    end_strengths,
    hinge_places,
    hinge_strengths,
    span_strengths,
)
from seisfrag.mechanics.linear_system import LinearSystem
from seisfrag.mechanics.members import MemberOptions
from seisfrag.mechanics.networks.model import COLLAPSE_DRIFT
from seisfrag.mechanics.pushing import Loading, Pushed
from seisfrag.solvers.hinges.condensation import Members
from seisfrag.solvers.rules import peak_oriented
from seisfrag.solvers.rules.backbone import Backbone
from seisfrag.solvers.rules.contract import Spring

_SOFTEST_SPRING = 1 - 1e-9  # over 6EI/L; a softer one leaves its member no flexibility of its own


Rules = tuple[tuple[Ints, Spring], ...]  # hinges, and their springs


def ruled_by(rules: Rules) -> Ints:
    """Their hinges, in order."""
    return np.concatenate([np.zeros(0, np.int64), *(own for own, _ in rules)])


@dataclass(frozen=True, eq=False)
class FrameHinges:
    """The hinges of some samples: those of the members, and then two for each panel zone.

    Moments and rotations are positive in sagging. With hardening, a hinge carries only the share of
    its member that yields.
    """

    places: Ints  # (hinges, 2) the row among the `Members`, and the end
    in_members: int  # how many are not in panel zones
    strengths: Strengths  # of the whole sections
    shares: Floats  # (samples, hinges)
    springs: Floats  # (samples, hinges) initial stiffness, where a hinge is taken as a spring
    rules: Rules  # the other hinges are rigid-plastic
    own_rules: Rules  # those of sections; the frame's has the backbone of a rigid-plastic hinge

    @property
    def ruled(self) -> Ints:
        """The hinges of `rules`, in their order there."""
        return ruled_by(self.rules)

    @property
    def yield_moments(self) -> Floats:
        """(samples, hinges, 2) magnitudes: positive, then negative."""
        return self.strengths.moments * self.shares[:, :, None]

    def overloaded(self, moments: Floats) -> Bools:
        """(samples,) whether any of these (samples, hinges) moments is beyond yield."""
        return np.asarray((moments[:, :, None] * [1, -1] > self.yield_moments).any(axis=(1, 2)))


@dataclass(frozen=True, eq=False)
class Yielded:
    """What the hinges did in a push. Arrays are (samples, hinges)."""

    roof_displacement: Floats  # at which each first yielded, or NaN
    base_shear: Floats
    rotations: Floats  # at the end, from the state under gravity


class FrameModel:
    """Some samples of a frame, before any equation is solved.

    Args:
        compression: (samples, members) from a first pass, for sections that gravity stiffens.

    Raises:
        InputError: its numbers are out of all scale.
    """

    def __init__(
        self,
        skeleton: Skeleton,
        sections: Mapping[str, Section],
        rule: Hinges,
        bars: Sequence[Bar],
        walls: Sequence[FrameWall],
        p_delta: bool,
        inputs: Inputs,
        options: MemberOptions,
        shear_collapses: bool,
        compression: Floats | None = None,
    ) -> None:
        self.options, self.shear_collapses = options, shear_collapses
        self.skeleton, self.sections, self.rule, self.inputs = skeleton, sections, rule, inputs
        self.bars, self.walls, self.p_delta = bars, walls, p_delta
        self.places = hinge_places(skeleton, sections)
        self.rigidities = self._upper = rigidities_of(
            skeleton.sections, sections, inputs, skeleton, compression
        )
        if skeleton.splices:
            tops = [top for _, top in skeleton.end_sections]
            self._upper = rigidities_of(tops, sections, inputs, skeleton, compression)
        self.members = elastic_members(skeleton, self.rigidities, self._upper)
        faults.check_magnitudes(skeleton, self.members, inputs)
        if skeleton.panels:
            stiffnesses, self._panel_moments = panel_springs(skeleton.panels, sections, inputs)
            self.members = with_panels(self.members, skeleton, stiffnesses)

    @property
    def toppling_drift(self) -> float:
        """The drift ratio that is a collapse where the study sets none.

        A frame that loses its strength leans ever faster, so the exact limit hardly matters.
        """
        weakens = any(section.hinge for section in self.sections.values())
        return COLLAPSE_DRIFT if self.p_delta or self.bars or self.walls or weakens else np.inf

    @property
    def panel_rows(self) -> Ints:
        """Those of the panel zones among the `Members`."""
        return np.arange(len(self.skeleton.ends), len(self.members.equations))

    @property
    def shear_checked(self) -> Ints:
        """The members that have a shear strength, in their own section or at an end."""
        strong = {name for name, section in self.sections.items() if section.shear_strength}
        pairs = (
            zip(self.skeleton.sections, self.skeleton.end_sections, strict=True) if strong else ()
        )
        return np.flatnonzero([not strong.isdisjoint((own, *ends)) for own, ends in pairs])

    def hinge_names(self) -> tuple[list[str], list[str]]:
        """The member and the node of each hinge, as tables name them."""
        skeleton, (members, ends) = self.skeleton, self.places.T
        panels = np.repeat(skeleton.panels.nodes, 2) if skeleton.panels else members[:0]
        return (
            [skeleton.member_names[member] for member in members] + ["panel zone"] * len(panels),
            [skeleton.node_names[node] for node in (*skeleton.ends[members, ends], *panels)],
        )

    def hinges(self, compression: Floats) -> FrameHinges:
        """Its hinges, given the (samples, members) axial forces of gravity.

        Raises:
            InputError: gravity crushes a member, or breaks a span.
        """
        skeleton, sections, inputs, places = self.skeleton, self.sections, self.inputs, self.places
        strengths = hinge_strengths(skeleton, sections, inputs, compression)
        faults.check_crushing(skeleton, places, strengths.moments, compression, inputs)
        at_ends = end_strengths(skeleton, places, strengths.moments)
        in_span = span_strengths(skeleton, sections, inputs, compression, at_ends)
        faults.check_spans(skeleton, at_ends, in_span, inputs)
        members, ends = places.T
        flexural = np.where(ends, *(r.flexural[:, members] for r in (self._upper, self.rigidities)))
        bending = 6 * flexural / skeleton.hinged_lengths[:, members]
        if len(rows := self.panel_rows):
            places = np.vstack([places, *([[row, 0], [row, 1]] for row in rows)])
            moments = np.repeat(self._panel_moments.reshape(inputs.count, -1, 1), 2, axis=2)
            strengths = replace(
                strengths,
                moments=np.hstack([strengths.moments, moments]),
                rotations=np.hstack([strengths.rotations, np.full_like(moments, np.inf)]),
            )
            sheared = self.members.stiffness[:, rows, 1::2]
            bending = np.hstack([bending, sheared.reshape(inputs.count, -1)])
        shares = self.members.yielding[:, places[:, 0]]
        springs = self.rule.stiffness_ratio.evaluate(inputs)[:, None] * shares * bending
        rules = tuple(self._rules(springs, strengths.moments * shares[:, :, None], compression))
        for own, spring in rules:
            springs[:, own] = spring.parameters[0]  # a rule with a backbone has its own
        for hinge in np.flatnonzero((springs < _SOFTEST_SPRING * shares * bending).any(axis=0)):
            member, end = places[hinge]
            raise InputError(
                f"the hinge of {skeleton.member_names[member]} is too flexible to be part of it: "
                f"its first slope must be at least 6EI/L, which is {bending[0, hinge]:.4g}",
                "Steepen its backbone.",
                key=("structure", "sections", skeleton.end_sections[member][end], "hinge"),
            )
        own_rules = tuple(rule for rule in rules if self.section_of(rule[0][0]).hinge)
        return FrameHinges(places, len(members), strengths, shares, springs, rules, own_rules)

    def section_of(self, hinge: int) -> Section:
        """That which gives a member's hinge its strength."""
        member, end = self.places[hinge]
        return self.sections[self.skeleton.end_sections[member][end]]

    def _rules(
        self, springs: Floats, moments: Floats, compression: Floats
    ) -> Iterator[tuple[Ints, Spring]]:
        """Those of the sections that have one, and the frame's for the other members' hinges."""
        skeleton, inputs = self.skeleton, self.inputs
        names = np.array([skeleton.end_sections[member][end] for member, end in self.places])
        others = np.ones(len(names), bool)
        for name in (name for name in dict.fromkeys(names.tolist()) if self.sections[name].hinge):
            own = np.flatnonzero(names == name)
            setting = Setting(inputs, springs[:, own], (moments[:, own, 0], moments[:, own, 1]))
            placing = skeleton.placing(self.places[own, 0], compression)
            others[own] = False
            yield own, self.sections[name].hinge_spring(setting, placing)
        if self.rule.type != "bilinear" and len(own := np.flatnonzero(others)):
            exponent = self.rule.unloading_exponent.evaluate(inputs) * (self.rule.type == "takeda")
            backbone = Backbone(springs[:, own], (moments[:, own, 0], moments[:, own, 1]))
            yield own, peak_oriented.spring(backbone, exponent[:, None])


class FrameSolver(ABC):
    """A model that stands under gravity, in the terms of one solver."""

    model: FrameModel
    compression: Floats  # (samples, members) under gravity, to first order
    members: Members  # the model's, with P-Δ
    _hinges: FrameHinges | None = None

    @property
    @abstractmethod
    def system(self) -> LinearSystem:
        """With the hinges held rigid. Floors have unit mass if they were given none."""

    @property
    def hinges(self) -> FrameHinges:
        """Found when first asked for, since modes need none."""
        if self._hinges is None:
            self._hinges = self.model.hinges(self.compression)
        return self._hinges

    @abstractmethod
    def under_gravity(self) -> tuple[Floats, Floats]:
        """(samples, hinges) their moments and their rotations.

        Raises:
            InputError: they turn freely, or past their capacity.
        """

    @abstractmethod
    def dynamics(self, damping: Quantity | Rayleigh, names: Sequence[str]) -> Dynamics:
        """Its time histories, which give the responses ``names``."""

    @abstractmethod
    def push(self, loading: Loading) -> tuple[Pushed, Yielded]:
        """The capacity curves with the rotations at their ends, and what led to those."""

    @abstractmethod
    def describe(self) -> Findings:
        """What a report should show or say of its first sample."""

    def check_rotations(self, rotations: Floats) -> None:
        """Refuse hinges that gravity turns freely, or past their capacity."""
        model, own = self.model, np.s_[:, : self.hinges.in_members]
        capacities = self.hinges.strengths.rotations[own]
        faults.check_rotations(
            model.skeleton, model.places, rotations[own], capacities, model.inputs
        )

    def damping_terms(self, damping: Quantity | Rayleigh) -> tuple[Floats, Floats | None]:
        """(samples, modes) the elastic modes' ratios, and a1 (s) if it acts on the members."""
        inputs, modes = self.model.inputs, self.system.modes
        ratios = modal_ratios(damping, inputs, self.system)
        if isinstance(damping, Quantity) or damping.basis == "initial":
            return ratios, None
        _, lag = damping.coefficients(inputs, modes.frequencies)
        sway = geometric_stiffness(self.members, self.model.skeleton) @ modes.shapes
        undamped = np.diagonal(modes.shapes.mT @ sway, axis1=1, axis2=2)
        return ratios - lag[:, None] * undamped / (2 * modes.frequencies), lag
