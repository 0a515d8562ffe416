"""Physical numbers of a study, any of which may be an expression in its variables."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Annotated, Any

import numpy as np
from pydantic_core import core_schema

from seisfrag.base.arrays import Bools, Floats, Ints
from seisfrag.base.blocks import refusal
from seisfrag.base.errors import InputError, Key
from seisfrag.base.expressions import Expression, parse_expression
from seisfrag.base.units import Units

_NOTHING = 1e-305  # a smaller number is as good as zero, since dividing by it overflows


@dataclass(frozen=True)
class Inputs:
    """The values of all the study's variables, for some samples."""

    count: int
    values: Mapping[str, Floats] = field(default_factory=dict)  # each of shape (count,)
    units: Units = field(default_factory=Units)
    at_means: bool = False  # whether its one sample has every variable at its mean

    @property
    def scope(self) -> dict[str, Any]:
        """What an expression may name."""
        return {"g": self.units.gravity, **self.values}

    def take(self, samples: Ints) -> "Inputs":
        """Some of the samples, by index."""
        values = {name: column[samples] for name, column in self.values.items()}
        return Inputs(len(samples), values, self.units)


@dataclass(frozen=True)
class Range:
    """Annotates a `Quantity` field with the values that are physical for it."""

    wanted: str = "a finite number"  # completes "it must be …"
    low: float = -math.inf
    high: float = math.inf  # never itself allowed
    low_allowed: bool = False
    in_g: bool = False  # an acceleration, in which the constant g would count twice

    def contains(self, values: Any) -> Bools:
        """Which values are physical. NaN never is."""
        above = values >= self.low if self.low_allowed else values > (self.low or _NOTHING)
        return above & (values < self.high)

    def wanted_for(self, refused: float) -> str:
        """What a value should have been. One that is all but zero is positive already."""
        return f"above {_NOTHING:g}" if self.low == 0 < refused <= _NOTHING else self.wanted

    def __get_pydantic_core_schema__(self, source: Any, handler: Any) -> core_schema.CoreSchema:
        def validate(given: Any) -> Quantity:
            try:
                return _read_quantity(given, self)
            except InputError as error:
                raise refusal(error.cause, error.mend) from None

        return core_schema.no_info_plain_validator_function(
            validate,
            json_schema_input_schema=core_schema.union_schema(
                [core_schema.float_schema(), core_schema.str_schema()]
            ),
        )


@dataclass(frozen=True)
class Quantity:
    """A number or an expression, with its physical range and its place in the study file."""

    expression: Expression
    range: Range = Range()
    key: Key = ()
    random_names: tuple[str, ...] = ()  # the random variables behind it, however indirectly

    def evaluate(self, inputs: Inputs) -> Floats:
        """Its value in each sample, as a new array of shape (samples,).

        Raises:
            InputError: a value is not physical. Nothing is ever clipped.
        """
        if isinstance(number := self.expression.tree, float) and self.range.contains(number):
            return np.full(inputs.count, number)
        values = np.full(inputs.count, self.expression.evaluate(inputs.scope))
        physical = self.range.contains(values)
        if not physical.all():
            sample = int(np.argmin(physical))
            wanted = self.range.wanted_for(values[sample])
            raise self.unphysical(f"is {values[sample]:.6g}, but must be {wanted}", inputs, sample)
        return values

    def beside(self, *others: "Quantity") -> "Quantity":
        """Itself, for an error that the variables of ``others`` share in."""
        names = (name for quantity in (self, *others) for name in quantity.random_names)
        return replace(self, random_names=tuple(dict.fromkeys(names)))

    def unphysical(self, complaint: str, inputs: Inputs, sample: int, mend: str = "") -> InputError:
        """The error for a sample in which this quantity "is too small", or the like."""
        cause = f"'{self.expression.text}' {complaint}"
        if not self.random_names:
            return InputError(cause, mend, key=self.key)
        drawn = ", ".join(
            f"{name} = {inputs.values[name][sample]:.6g}" for name in self.random_names
        )
        names = " or ".join(self.random_names)
        truncate = f"Truncate {names} with 'min' or 'max', or make it lognormal."
        return InputError(f"{cause}, in a sample with {drawn}", mend or truncate, key=self.key)


def constant(value: float) -> Quantity:
    """A fixed quantity, for a field's default."""
    return Quantity(Expression(repr(value), float(value)))


def _read_quantity(given: Any, allowed: Range) -> Quantity:
    if isinstance(given, Quantity):
        return given
    if isinstance(given, bool) or not isinstance(given, int | float | str):
        raise InputError("expected a number or an expression")
    if isinstance(given, float) and not math.isfinite(given):
        raise InputError(f"expected a finite number, not {given}")
    expression = parse_expression(str(given))
    if allowed.in_g and "g" in expression.names:
        raise InputError(
            "accelerations are already in g, so the constant g is not allowed here",
            "Write 0.3 for 0.3 g.",
        )
    if not expression.names and not allowed.contains(value := expression.evaluate({})):
        wanted = allowed.wanted_for(float(value))
        refused = "but is" if ", not " in wanted else "not"
        raise InputError(f"must be {wanted}, {refused} {expression.text}")
    return Quantity(expression, allowed)


Number = Annotated[Quantity, Range()]
Positive = Annotated[Quantity, Range("positive", low=0)]
NonNegative = Annotated[Quantity, Range("zero or more", low=0, low_allowed=True)]
Ratio = Annotated[Quantity, Range("a ratio from 0 to below 1, not a percentage", 0, 1, True)]
Acceleration = Annotated[Quantity, Range("zero or more", low=0, low_allowed=True, in_g=True)]


def refuse_variables(part: Any, mend: str) -> None:
    """Raise `InputError` if a block, or any nest of them, has a quantity that names a variable."""
    if isinstance(part, Quantity) and set(part.expression.names) - {"g"}:
        raise InputError(f"'{part.expression.text}' is not a number", mend)
    if isinstance(part, list | tuple) or hasattr(type(part), "model_fields"):
        for member in part:
            refuse_variables(member, mend)
