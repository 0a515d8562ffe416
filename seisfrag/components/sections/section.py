"""What a frame asks of a cross-section."""

from abc import abstractmethod
from dataclasses import dataclass
from typing import Annotated, Any, Self

import numpy as np
from pydantic import BeforeValidator, model_validator

from seisfrag.base.arrays import Bools, Floats
from seisfrag.base.blocks import Block, Family, refusal
from seisfrag.base.findings import Findings
from seisfrag.base.quantities import Inputs, NonNegative, Positive, Quantity
from seisfrag.components.hysteresis.rule import HingeRule, Setting
from seisfrag.solvers.rules.contract import Spring


@dataclass(frozen=True)
class Rigidities:
    """The elastic properties of a section. Every array has shape (samples,)."""

    axial: Floats  # EA
    flexural: Floats  # EI
    shear: Floats  # G times the shear area; infinite without shear deformation
    hardening: Floats  # the fraction of EI that stays elastic


@dataclass(frozen=True)
class Interaction:
    """Yield moments against axial force, joined by straight lines. Arrays are (samples, points).

    A single point means that the moments do not depend on the axial force. Otherwise the first and
    last points are the strengths in pure tension and pure compression. Every sample must have as
    many points, whatever its batch.
    """

    axial: Floats  # compression positive, strictly ascending
    positive: Floats  # magnitude of the moment that stretches the bottom face
    negative: Floats  # magnitude of the moment that stretches the top face

    def moments(self, axial: Floats) -> tuple[Floats, Floats]:
        """Both yield moments at the axial forces (samples, members); zero beyond the diagram."""
        points = self.axial.shape[1]
        if points == 1:
            ones = np.ones_like(axial)
            return self.positive * ones, self.negative * ones
        above = (axial[:, :, None] >= self.axial[:, None, :]).sum(axis=2).clip(1, points - 1)

        def around(values: Floats) -> tuple[Floats, Floats]:
            return np.take_along_axis(values, above - 1, 1), np.take_along_axis(values, above, 1)

        start, end = around(self.axial)
        share = (axial - start) / (end - start)
        inside = (share >= 0) & (share <= 1)
        positive, negative = (
            np.where(inside, first + share * (second - first), 0.0)
            for first, second in (around(self.positive), around(self.negative))
        )
        return positive, negative


@dataclass(frozen=True)
class HingeStrength:
    """What the hinges of some members can take. Every array has shape (samples, members)."""

    positive: Floats  # magnitudes of the yield moments, under the axial force of gravity
    negative: Floats
    positive_rotation: Floats  # plastic rotation capacities, rad; infinite where there is none
    negative_rotation: Floats
    interaction: Interaction | None = None  # which a pushover follows in place of the moments


@dataclass(frozen=True)
class Placing:
    """The members in which a section stands. Every array has shape (samples, members)."""

    axial: Floats  # under gravity, compression positive
    lengths: Floats  # between the hinges
    clear_lengths: Floats  # between the joints' faces
    upright: Bools  # which are columns


@dataclass(frozen=True)
class Plates:
    """What a panel zone takes from its column. Every array has shape (samples,)."""

    flange_width: Floats
    flange_thickness: Floats
    web_thickness: Floats
    fy: Floats
    modulus: Floats


class Section(Block):
    """Any block that can stand under a frame's ``sections``."""

    type: str
    hinge_offset: NonNegative | None = None
    """In a grid: how far a beam's hinges lie from the faces of its joints, length."""
    shear_strength: Positive | None = None
    """The shear at which a member fails, force. Without it shear is not checked."""
    hinge: HingeRule | None = None
    """The rule of its hinges, in place of the frame's `hinges`: a `hysteresis` block in moments and
    radians, without `yield_force`. It describes the spring itself, and ignores changes of axial
    force."""

    @model_validator(mode="after")
    def _check_hinge(self) -> Self:
        given = self.hinge.model_fields_set if self.hinge else set()
        if self.hinge and "hardening" in self.model_fields_set:
            mend = "Remove it: the rule in 'hinge' has its own."
            raise refusal("a section with 'hinge' has no 'hardening'", mend, ("hardening",))
        for key in sorted({"ultimate_ductility", "park_ang_beta"} & given):
            mend = "Remove it: a plain section's 'rotation_capacity' limits a hinge."
            raise refusal(f"a hinge has no '{key}'", mend, ("hinge", key))
        if self.hinge and not self.yields:
            raise refusal("'hinge' needs the section's strength", "Add 'yield_moment'.", ("hinge",))
        return self

    @model_validator(mode="after")
    def _check_shear(self) -> Self:
        given = self.shear_strength
        if isinstance(given, Quantity) and given.expression.text.lower() == "aci":
            mend = "Write 'aci'." if self.type == "concrete" else "Give a force."
            cause = "only 'aci' in a concrete section finds its own shear strength"
            raise refusal(cause, mend, ("shear_strength",))
        return self

    @property
    def joint_depth(self) -> Quantity | None:
        """Its depth in the frame's plane, if it has one."""
        return None

    @property
    def offset_key(self) -> str | None:
        """The key that moves a beam's hinges away from its joints, if one is given."""
        return "hinge_offset" if self.hinge_offset else None

    def offset(self, inputs: Inputs) -> Floats:
        """(samples,) from the face of a joint to a beam's hinge."""
        return self.hinge_offset.evaluate(inputs) if self.hinge_offset else np.zeros(inputs.count)

    def plates(self, inputs: Inputs) -> Plates:
        """Those of a `steel` section, of which alone they are asked."""
        raise NotImplementedError

    @property
    @abstractmethod
    def yields(self) -> bool:
        """Whether members of this section have hinges."""

    @property
    def has_rotation_capacity(self) -> bool:
        """Whether its hinges can break."""
        return self.yields

    @abstractmethod
    def rigidities(self, inputs: Inputs) -> Rigidities:
        """The elastic properties of each sample."""

    @abstractmethod
    def strength(self, inputs: Inputs, placing: Placing) -> HingeStrength:
        """The strength of each hinge that has this section. It is asked only if `yields`."""

    @property
    def has_diagram(self) -> bool:
        """Whether its hinges' strength depends on their axial force."""
        return False

    def shear_capacity(self, inputs: Inputs, axial: Floats) -> Floats:
        """(samples, members) under the compressions of gravity; infinite if it is not checked."""
        given = self.shear_strength
        strength = given.evaluate(inputs)[:, None] if isinstance(given, Quantity) else np.inf
        return np.broadcast_to(strength, axial.shape)

    def hinge_spring(self, setting: Setting, placing: Placing) -> Spring:
        """The springs of its hinges. It is asked only if it has a `hinge`."""
        assert self.hinge
        return self.hinge.spring(setting)

    @property
    def stiffened_by_gravity(self) -> bool:
        """Whether `stiffening` must be asked for."""
        return False

    def stiffening(self, inputs: Inputs, placing: Placing) -> Floats:
        """(samples, members) the factor on its bending and shear `rigidities` in each member."""
        return np.ones_like(placing.axial)

    def beyond_tests(self, mean: Inputs, placing: Placing) -> list[str]:
        """Words on each of its ratios that is outside the range of a regression that it uses."""
        return []

    def describe(self, name: str, mean: Inputs) -> Findings:
        """What a report should show or say of this section."""
        return Findings()


def _plain_by_default(given: Any) -> Any:
    if not isinstance(given, dict):
        return given
    if "type" not in given and given.keys() & {"fc", "bars"}:
        raise refusal("a section with 'fc' or 'bars' needs its type", "Add 'type: concrete'.")
    if "type" not in given and given.keys() & {"flange_width", "web_thickness", "rbs"}:
        raise refusal("a section with flanges and a web needs its type", "Add 'type: steel'.")
    return {"type": "plain", **given}


AnySection = Annotated[
    Section, Family("seisfrag.components.sections"), BeforeValidator(_plain_by_default)
]
