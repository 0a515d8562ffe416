"""The keys of one spring, as a storey and each part of a ``parallel`` rule have them."""

from typing import Self

from pydantic import model_validator

from seisfrag.base.arrays import Floats
from seisfrag.base.blocks import Block, refusal
from seisfrag.base.errors import Key
from seisfrag.base.quantities import Inputs, Positive
from seisfrag.components.hysteresis.rule import Hysteresis, elastic_stiffness, sets_stiffness


class SpringKeys(Block):
    """A spring, elastic or yielding."""

    stiffness: Positive | None = None
    """Shear over displacement, force/length. A rule with a `backbone`, or `parallel`, sets it."""
    hysteresis: Hysteresis | None = None
    """How it yields; `yield_force` is its shear. Without it, it is elastic."""

    @model_validator(mode="after")
    def _check_stiffness(self) -> Self:
        if self.stiffness is None and not sets_stiffness(self.hysteresis):
            raise refusal("the key 'stiffness' is missing", "Give it, in force/length.")
        return self

    @property
    def key(self) -> Key:
        """Its place in the study file, for messages."""
        placed = self.stiffness or self.hysteresis
        assert placed is not None
        return placed.key[:-1]

    def elastic_stiffness(self, inputs: Inputs) -> Floats:
        """(samples,) in force/length."""
        given = self.stiffness.evaluate(inputs) if self.stiffness else None
        return elastic_stiffness(self.hysteresis, given, (*self.key, "stiffness"), inputs)
