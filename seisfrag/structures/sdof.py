"""An oscillator with a single degree of freedom."""

from typing import ClassVar, Literal, Self

import numpy as np
from pydantic import model_validator

from seisfrag.base.blocks import refusal
from seisfrag.base.quantities import Inputs, Positive, constant
from seisfrag.components.dampers import Damper, Dampers
from seisfrag.components.hysteresis.rule import Hysteresis, Rule, elastic_stiffness, sets_stiffness
from seisfrag.structures.common.storeyed import Storeyed, Storeys


class Sdof(Storeyed):
    """One mass on one spring, elastic or yielding."""

    roof: ClassVar[str] = "displacement"

    type: Literal["sdof"]
    mass: Positive = constant(1.0)
    """In force·s²/length. It may be left out with `period`: forces are then per unit mass."""
    stiffness: Positive | None = None
    """The initial stiffness, in force/length. A rule with a `backbone`, or `parallel`, sets it."""
    period: Positive | None = None
    """In place of `stiffness`: the elastic period without P-Δ, in s."""
    height: Positive | None = None
    """Gives drift ratios, and is needed for `p_delta`."""
    hysteresis: Hysteresis | None = None
    """How the spring yields. Without it, the oscillator is elastic."""
    dampers: Dampers = ()
    """One viscous damper beside the spring, or a list. Adds the response `damper_force_1`."""

    @model_validator(mode="after")
    def _check_keys(self) -> Self:
        if self.stiffness is None and self.period is None and not sets_stiffness(self.hysteresis):
            raise refusal("the oscillator has no stiffness", "Give 'stiffness' or 'period'.")
        if self.stiffness and self.period:
            raise refusal("'stiffness' and 'period' are both given", "Keep one.", ("period",))
        if self.stiffness and "mass" not in self.model_fields_set:
            raise refusal("the key 'mass' is missing", "Give it, or 'period' for 'stiffness'.")
        if (
            sets_stiffness(self.hysteresis)
            and "mass" not in self.model_fields_set
            and not self.period
        ):
            raise refusal("the key 'mass' is missing", "Give it, in force·s²/length.")
        if self.p_delta and self.height is None:
            raise refusal("P-Δ needs the oscillator's height", "Give 'height'.", ("p_delta",))
        return self

    @property
    def rules(self) -> tuple[Rule | None, ...]:
        return (self.hysteresis,)

    @property
    def storey_dampers(self) -> tuple[tuple[Damper, ...], ...]:
        return (self.dampers,)

    @property
    def has_heights(self) -> bool:
        return self.height is not None

    def evaluate(self, inputs: Inputs) -> Storeys:
        mass = self.mass.evaluate(inputs)
        stiffness = self.stiffness.evaluate(inputs) if self.stiffness else None
        if self.period:
            with np.errstate(over="ignore"):
                stiffness = mass * (2 * np.pi / self.period.evaluate(inputs)) ** 2
        key = (self.period or self.stiffness or self.mass).key
        stiffness = elastic_stiffness(self.hysteresis, stiffness, key, inputs)
        heights = self.height.evaluate(inputs)[:, None] if self.height else None
        return Storeys(mass[:, None], stiffness[:, None], heights)
