"""What a structure asks of a hysteresis block, and the keys that several share."""

import math
from abc import abstractmethod
from dataclasses import dataclass, replace
from typing import Annotated, Any, ClassVar

import numpy as np
from pydantic import BeforeValidator

from seisfrag.base.arrays import Bools, Floats
from seisfrag.base.blocks import Block, Family, refusal
from seisfrag.base.errors import InputError, Key
from seisfrag.base.quantities import Inputs, Positive, Quantity, Range, Ratio, constant
from seisfrag.solvers.rules import elastic
from seisfrag.solvers.rules.backbone import Backbone
from seisfrag.solvers.rules.contract import Spring

JUST_OVER_ONE = math.nextafter(1, 2)
Slope = Annotated[Quantity, Range("a ratio between -1 and 1, not a percentage", -1, 1)]
Share = Annotated[Quantity, Range("from 0 to 1", 0, JUST_OVER_ONE, True)]
FromOne = Annotated[Quantity, Range("1 or more", low=1, low_allowed=True)]

_MISMATCH = 0.01  # between a stiffness that is given and a rule's own


def sided(number: Any) -> BeforeValidator:
    """Annotates a pair of ``number``, positive side first, for which a study may write one."""

    def as_pair(given: Any) -> Any:
        if not isinstance(given, list | tuple):
            return [given, given]
        if len(given) != 2:
            mend = "Give one value for both sides, or [positive, negative]."
            raise refusal(f"has {len(given)} values", mend)
        return given

    return BeforeValidator(as_pair, json_schema_input_type=number | tuple[number, number])


Positives = Annotated[tuple[Positive, Positive], sided(Positive)]
Shares = Annotated[tuple[Share, Share], sided(Share)]


@dataclass(frozen=True, eq=False)
class Setting:
    """What the place of some springs gives their rule. Arrays broadcast to (samples, springs)."""

    inputs: Inputs
    stiffness: Floats
    strengths: tuple[Floats, Floats] | None = None  # of hinges, in place of `yield_force`

    def __call__(self, quantity: Quantity) -> Floats:
        """A key's values, as (samples, springs)."""
        shape = self.inputs.count, self.stiffness.shape[-1]
        return np.broadcast_to(quantity.evaluate(self.inputs)[:, None], shape)

    def sides(self, pair: tuple[Quantity, Quantity] | None) -> tuple[Floats, Floats]:
        """The values of a `sided` key, which are infinite if it is left out."""
        never = np.full((1, 1), math.inf)
        return (self(pair[0]), self(pair[1])) if pair else (never, never)

    def require(self, holds: Bools, quantity: Quantity, complaint: str, mend: str) -> None:
        """Refuse the first sample in which a relation between keys does not hold."""
        if not holds.all():
            sample = int(np.argwhere(~holds)[0, 0])
            raise quantity.unphysical(complaint, self.inputs, sample, mend)


class Rule(Block):
    """Any block that can stand under ``hysteresis``."""

    stiffness_key: ClassVar[str] = ""  # the key that gives it an `own_stiffness`, if it has one

    type: str
    ultimate_ductility: FromOne | None = None
    """The ductility exhausted under monotonic load. Giving it adds the response `park_ang`."""
    park_ang_beta: Ratio = constant(0.1)
    """The weight of hysteretic energy in the index of Park and Ang (1985)."""

    @property
    def curved(self) -> bool:
        """Whether its loops are, so that no solver can step from corner to corner."""
        return False

    @property
    def key(self) -> Key:
        """Its place in the study file, for messages."""
        return self.park_ang_beta.key[:-1]  # defaults are given their places too

    def own_stiffness(self, inputs: Inputs) -> Floats:
        """(samples,) its elastic stiffness, if it has a `stiffness_key`."""
        raise NotImplementedError

    @abstractmethod
    def spring(self, setting: Setting) -> Spring:
        """Its springs in each sample.

        Raises:
            InputError: some sample's numbers make no rule.
        """


class Capping(Block):
    """A descending branch of the backbone. Strength lost on it is not regained."""

    ductility: FromOne
    """Where the descent starts, in yield displacements."""
    softening: Positive
    """Its slope over the initial stiffness, as a positive number."""
    residual: Ratio = constant(0.0)
    """The strength at which it ends, over the yield force. Reaching zero is a collapse."""


class Capped(Rule):
    """A rule whose backbone is elastic, then hardens, and then perhaps falls."""

    yield_force: Positive
    """The force at first yield."""
    hardening: Slope = constant(0.0)
    """Post-yield over initial stiffness. If negative, reaching zero strength is a collapse."""
    capping: Capping | None = None
    """Loss of strength past a given ductility."""

    def backbone(self, setting: Setting) -> Backbone:
        """That of each spring."""
        strengths = setting.strengths or (setting(self.yield_force),)
        hardening, capping = setting(self.hardening), self.capping
        if capping is None:
            return Backbone(setting.stiffness, strengths, hardening)
        if (hardening < 0).any():
            raise self.hardening.unphysical(
                "is negative, but with 'capping' it must be zero or more (for a descent straight "
                "from yield, cap at a ductility of 1)",
                setting.inputs,
                int(np.argmin(hardening)),
            )
        fall = setting(capping.ductility), setting(capping.softening), setting(capping.residual)
        return Backbone(setting.stiffness, strengths, hardening, fall)


RULES = Family("seisfrag.components.hysteresis")
PARTIAL_RULES = replace(RULES, partial=True)
Hysteresis = Annotated[Rule, RULES]


def _without_strength(given: Any) -> Any:
    rule = RULES.find(str(given.get("type"))) if isinstance(given, dict) else None
    if rule is None or "yield_force" not in rule.model_fields:
        return given
    if "yield_force" in given:
        mend = "Remove it: the section gives the yield moment."
        raise refusal("a hinge has no 'yield_force'", mend, ("yield_force",))
    return {**given, "yield_force": 1}  # never read, since `Setting.strengths` takes its place


HingeRule = Annotated[Rule, PARTIAL_RULES, BeforeValidator(_without_strength)]


def spring_of(rule: Rule | None, setting: Setting) -> Spring:
    """The springs of ``rule``, or elastic ones."""
    return rule.spring(setting) if rule else elastic.spring(setting.stiffness)


def sets_stiffness(rule: Rule | None) -> bool:
    """Whether a spring with this rule needs no ``stiffness`` beside it."""
    return bool(rule and rule.stiffness_key)


def elastic_stiffness(
    rule: Rule | None, given: Floats | None, key: Key, inputs: Inputs, mend: str = ""
) -> Floats:
    """(samples,) a rule's own stiffness, or else that ``given`` by ``key``.

    Raises:
        InputError: there are both, and at the means they differ.
    """
    if rule is None or not rule.stiffness_key:
        assert given is not None
        return given
    own = rule.own_stiffness(inputs)
    if given is not None and inputs.at_means and abs(given[0] / own[0] - 1) > _MISMATCH:
        what = "is" if key[-1] == "stiffness" else "means a stiffness of"
        raise InputError(
            f"'{key[-1]}' {what} {given[0]:.6g}, but the elastic stiffness from the rule's "
            f"'{rule.stiffness_key}' is {own[0]:.6g}",
            mend or f"Leave '{key[-1]}' out: the rule sets it.",
            key=key,
        )
    return own
