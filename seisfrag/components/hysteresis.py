"""The ``hysteresis`` of an oscillator or a storey, and the springs that kernels make of it."""

import math
from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, Any, Literal, get_args

import numpy as np
from pydantic_core import core_schema

from seisfrag.base.arrays import Floats, Ints
from seisfrag.base.blocks import Block, refusal
from seisfrag.base.errors import suggest
from seisfrag.base.quantities import Inputs, Positive, Quantity, Range, Ratio, constant
from seisfrag.solvers.springs import spring as codes
from seisfrag.solvers.springs.spring import Spring

_JUST_OVER_ONE = math.nextafter(1, 2)
_Slope = Annotated[Quantity, Range("a ratio between -1 and 1, not a percentage", -1, 1)]
_Share = Annotated[Quantity, Range("from 0 to 1", 0, _JUST_OVER_ONE, True)]
_FromOne = Annotated[Quantity, Range("1 or more", low=1, low_allowed=True)]


class Capping(Block):
    """A descending branch of the backbone. Strength lost on it is not regained."""

    ductility: _FromOne
    """Where the descent starts, in yield displacements."""
    softening: Positive
    """Its slope over the initial stiffness, as a positive number."""
    residual: Ratio = constant(0.0)
    """The strength at which it ends, over the yield force. Reaching zero is a collapse."""


class Rule(Block):
    """What all hysteresis rules share: a backbone that is the same in both directions."""

    type: str
    yield_force: Positive
    """The force at first yield."""
    hardening: _Slope = constant(0.0)
    """Post-yield over initial stiffness. If negative, reaching zero strength is a collapse."""
    capping: Capping | None = None
    """Loss of strength past a given ductility."""
    ultimate_ductility: _FromOne | None = None
    """The ductility exhausted under monotonic load. Giving it adds the response `park_ang`."""
    park_ang_beta: Ratio = constant(0.1)
    """The weight of hysteretic energy in the index of Park and Ang (1985)."""

    @property
    @abstractmethod
    def code(self) -> int:
        """The rule, as kernels know it."""

    def _shape(self, inputs: Inputs) -> dict[str, Floats]:
        """The fields of `Spring` that are this rule's own."""
        return {}

    def spring(self, inputs: Inputs, stiffness: Floats) -> Spring:
        """The spring of each sample, given its initial stiffness."""
        strength, hardening = self.yield_force.evaluate(inputs), self.hardening.evaluate(inputs)
        spring = elastic_spring(stiffness)._replace(
            yield_deformation=strength / stiffness,
            offset=(1 - hardening) * strength,
            hardening=hardening * stiffness,
            **self._shape(inputs),
        )
        if self.capping is None:
            return spring
        if (hardening < 0).any():
            raise self.hardening.unphysical(
                "is negative, but with 'capping' it must be zero or more (for a descent straight "
                "from yield, cap at a ductility of 1)",
                inputs,
                int(np.argmin(hardening)),
            )
        start = self.capping.ductility.evaluate(inputs) * spring.yield_deformation
        softening = self.capping.softening.evaluate(inputs) * stiffness
        return spring._replace(
            cap=spring.offset + (spring.hardening + softening) * start,
            softening=softening,
            residual=self.capping.residual.evaluate(inputs) * strength,
        )


class Bilinear(Rule):
    """Elastic between two parallel lines: kinematic hardening, as in steel."""

    type: Literal["bilinear"]

    @property
    def code(self) -> int:
        return codes.BILINEAR if self.capping else codes.PLAIN


class Clough(Rule):
    """Reloads toward the furthest earlier excursion, and unloads with the initial stiffness."""

    type: Literal["clough"]

    @property
    def code(self) -> int:
        return codes.PEAK_ORIENTED


class Takeda(Rule):
    """As `clough`, but unloads more softly the further it has yielded, as concrete does."""

    type: Literal["takeda"]
    unloading_exponent: _Share = constant(0.4)
    """The unloading stiffness is the initial one times ductility to minus this power."""

    @property
    def code(self) -> int:
        return codes.PEAK_ORIENTED

    def _shape(self, inputs: Inputs) -> dict[str, Floats]:
        return {"exponent": self.unloading_exponent.evaluate(inputs)}


class BoucWen(Rule):
    """Yields smoothly: `dz/du = (1 − |z|ⁿ (β sgn(z du) + 1 − β)) / uy`, and z tends to ±1."""

    type: Literal["bouc_wen"]
    exponent: _FromOne = constant(1.0)
    """The power n. The larger it is, the sharper the yield."""
    beta: Annotated[Quantity, Range("above 0 and at most 1", 0, _JUST_OVER_ONE)] = constant(0.5)
    """The β of the loop's shape. At 0.5 the spring unloads with its initial stiffness."""

    @property
    def code(self) -> int:
        return codes.BOUC_WEN

    def _shape(self, inputs: Inputs) -> dict[str, Floats]:
        return {"exponent": self.exponent.evaluate(inputs), "beta": self.beta.evaluate(inputs)}


class _ByType:
    """Validates a union of rules as the one that ``type`` names."""

    def __get_pydantic_core_schema__(self, source: Any, handler: Any) -> core_schema.CoreSchema:
        rules = {
            get_args(rule.model_fields["type"].annotation)[0]: rule for rule in get_args(source)
        }

        def validate(given: Any) -> Rule:
            if isinstance(given, Rule):
                return given
            if not isinstance(given, dict):
                raise refusal("expected a block, such as {type: bilinear, yield_force: 100}")
            if "type" not in given:
                raise refusal("the key 'type' is missing", suggest("", rules))
            name = str(given["type"])
            if name not in rules:
                raise refusal(f"'{name}' is not a hysteresis rule", suggest(name, rules), ("type",))
            return rules[name].model_validate(given)

        return core_schema.no_info_plain_validator_function(
            validate, json_schema_input_schema=handler(source)
        )


Hysteresis = Annotated[Bilinear | Clough | Takeda | BoucWen, _ByType()]


def elastic_spring(stiffness: Floats) -> Spring:
    """A plain spring that never yields."""
    return Spring(stiffness, math.inf, math.inf, 0.0, math.inf, 0.0, 0.0, 0.0, 0.0)


@dataclass(frozen=True, eq=False)
class Springs:
    """Some springs in each sample, as kernels take them."""

    rules: Ints  # (springs,)
    table: Floats  # (samples, springs, SPRING_FIELDS)

    @classmethod
    def of(cls, rules: Sequence[Rule | None], stiffness: Floats, inputs: Inputs) -> "Springs":
        """From a rule (None if elastic) for each column of ``stiffness`` (samples, springs)."""
        table = np.empty((*stiffness.shape, codes.SPRING_FIELDS))
        for row, (rule, initial) in enumerate(zip(rules, stiffness.T, strict=True)):
            spring = rule.spring(inputs, initial) if rule else elastic_spring(initial)
            for column, values in enumerate(spring):
                table[:, row, column] = values
        return cls(
            np.array([rule.code if rule else codes.PLAIN for rule in rules], np.int64), table
        )

    @property
    def fields(self) -> Spring:
        """The table by name, each field of shape (samples, springs)."""
        return Spring(*np.moveaxis(self.table, 2, 0))

    def collapse_deformations(self, geometric: Floats | float = 0.0) -> Floats:
        """Where the backbone, less P-Δ's ``geometric`` stiffness, has no strength left."""
        spring = self.fields
        with np.errstate(divide="ignore", invalid="ignore"):
            hardening = spring.offset / np.maximum(geometric - spring.hardening, 0.0)
            descending = spring.cap / (spring.softening + geometric)
            # fmax passes over the 0/0 of a spring with neither residual strength nor P-Δ.
            return np.minimum(np.abs(hardening), np.fmax(descending, spring.residual / geometric))
