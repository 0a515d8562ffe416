"""The ``dampers`` of a storey or an oscillator."""

import math
from typing import Annotated

import numpy as np
from pydantic import Field

from seisfrag.base.arrays import Floats
from seisfrag.base.blocks import Block, one_or_many
from seisfrag.base.quantities import Inputs, Positive, Quantity, Range, constant

_Exponent = Annotated[Quantity, Range("from 0.1 to 2", 0.1, math.nextafter(2, 3), True)]


class Damper(Block):
    """A viscous damper, `F = C·sgn(v)·|v|^α`, in the storey's horizontal force and velocity.

    It is OpenSees' `Viscous`, or with `stiffness` its `ViscousDamper`.
    """

    coefficient: Positive
    """C, in force/(length/s)^α. For a diagonal at θ, the damper's own times cos(θ)^(1+α)."""
    exponent: _Exponent = constant(1.0)
    """α."""
    stiffness: Positive | None = None
    """Of the damper and its brace, in series with it (Maxwell), force/length. By default rigid."""

    def evaluate(self, inputs: Inputs) -> Floats:
        """(samples, 3): C, α, and the brace's flexibility."""
        give = 1 / self.stiffness.evaluate(inputs) if self.stiffness else np.zeros(inputs.count)
        laws = self.coefficient.evaluate(inputs), self.exponent.evaluate(inputs)
        return np.column_stack([*laws, give])


Dampers = Annotated[tuple[Damper, ...], Field(max_length=16), one_or_many(Damper)]
