"""A building class as GEM models it: storey springs calibrated to one capacity curve."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import BeforeValidator, Field, ValidationInfo, model_validator

from seisfrag.base import limits
from seisfrag.base.arrays import Floats
from seisfrag.base.blocks import refusal
from seisfrag.base.findings import Findings
from seisfrag.base.quantities import Inputs, Positive, Quantity, constant
from seisfrag.base.units import Units
from seisfrag.components.hysteresis.rule import PARTIAL_RULES, RULES, Capped, Rule
from seisfrag.mechanics.dynamics import Dynamics
from seisfrag.mechanics.storeys.first_mode import (
    FirstMode,
    Shape,
    WithSpectralDisplacement,
    first_mode,
)
from seisfrag.structures.common.spectrum_points import SpectrumPoints
from seisfrag.structures.common.storeyed import Storeyed, Storeys

_OF_THE_CURVE = ("yield_force", "hardening", "capping", "backbone", "negative", "ultimate")
# Those of Martins and Silva (2021), as oq-vmtk 1.0 gives them to OpenSees.
_GEM_PINCHING = {"reload_displacement": 0.5, "reload_force": 0.25, "unload_force": 0.05}
_GEM_DETERIORATION = {
    "unloading": [0, 0.1, 0, 0, 0.2],
    "reloading": [0, 0.1, 0, 0, 0.2],
    "strength": [0, 0.4, 0, 0.4, 0.9],
    "capacity": 10,
    "by": "energy",
}


def _without_backbone(given: Any, info: ValidationInfo) -> Any:
    """Stand in for the keys that the capacity curve gives. `Stick.rules` replaces them."""
    rule = RULES.find(str(given.get("type"))) if isinstance(given, dict) else None
    if rule is None:
        return given
    for key in (key for key in _OF_THE_CURVE if key in given):
        mend = "Remove it: 'capacity' gives the backbone."
        raise refusal(f"a stick's hysteresis has no '{key}'", mend, (key,))
    count = len(info.data["capacity"].points) if "capacity" in info.data else 2
    if given["type"] == "pinching4":
        own = given.get("deterioration", {})
        worn = {"deterioration": _GEM_DETERIORATION | own} if isinstance(own, dict) else {}
        backbone = [[point + 1, 1] for point in range(count)]
        return {**_GEM_PINCHING, **given, **worn, "backbone": backbone}
    if not issubclass(rule, Capped):
        mend = "Use pinching4; or bilinear, clough or takeda for a curve of two points."
        raise refusal(f"a stick cannot take '{given['type']}'", mend, ("type",))
    if count > 2:
        cause = f"'{given['type']}' takes a capacity curve of two points, and this one has {count}"
        raise refusal(cause, "Use pinching4, which takes up to four.", ("type",))
    return {**given, "yield_force": 1}


@dataclass(frozen=True, kw_only=True)
class _Calibrated(Quantity):
    """A number of a storey's backbone, which follows from the capacity curve."""

    compute: Callable[[Inputs], Floats]

    def evaluate(self, inputs: Inputs) -> Floats:
        return self.compute(inputs)


class Stick(Storeyed):
    """A shear building whose first mode follows a capacity curve. Its effective mass is 1."""

    type: Literal["stick"]
    capacity: SpectrumPoints
    """2 to 4 points `[Sd, Sa]` in length and g, or a table of those two columns. A storey that
    passes its last point collapses."""
    hysteresis: Annotated[Rule, PARTIAL_RULES, BeforeValidator(_without_backbone)]
    """A rule without its backbone: `pinching4`, with GEM's values by default; or for two points
    `bilinear`, `clough` or `takeda`."""
    storeys: Annotated[int, Field(ge=1, le=limits.STOREYS)] = 1
    """How many. One is an oscillator."""
    storey_height: Positive | None = None
    """Gives drift ratios, and is needed for several storeys."""
    shape: Shape = "uniform"
    """The first mode: that of equal springs; (i/n)^0.6 for `frame`; or that of equal springs with
    the lowest 0.2 times as stiff."""
    roof_mass: Positive = constant(0.75)
    """The roof's mass over a floor's."""
    p_delta: bool = False
    """Refused, since a capacity curve holds P-Δ already."""

    @model_validator(mode="after")
    def _check_keys(self) -> Self:
        if self.storeys > 1 and self.storey_height is None:
            raise refusal("several storeys need their height", "Give 'storey_height'.")
        if self.p_delta:
            raise refusal("a capacity curve holds P-Δ already", "Remove it.", ("p_delta",))
        return self

    @property
    def rules(self) -> tuple[Rule | None, ...]:
        return tuple(map(self._rule, range(self.storeys)))

    @property
    def has_heights(self) -> bool:
        return self.storey_height is not None

    def evaluate(self, inputs: Inputs) -> Storeys:
        (sd, sa), mode = self.capacity.evaluate(inputs), self._mode(inputs)
        stiffness = (sa[0] * inputs.units.gravity / sd[0])[:, None]
        height = self.storey_height
        return Storeys(
            mode.masses,
            stiffness * mode.shears / mode.deformations,
            height.evaluate(inputs)[:, None].repeat(self.storeys, axis=1) if height else None,
            sd[-1][:, None] * mode.deformations,
        )

    def history_responses(self, units: Units) -> dict[str, str]:
        return {"sd": units.length, **super().history_responses(units)}

    def key_for(self, response: str) -> str | None:
        key = super().key_for(response)
        return key and key.replace("'height'", "'storey_height'")

    def assemble(self, inputs: Inputs) -> Dynamics:
        return WithSpectralDisplacement(super().assemble(inputs), self._mode(inputs).participation)

    def describe(self, mean: Inputs) -> Findings:
        return Findings(warnings=list(self.capacity.warnings))

    def _mode(self, inputs: Inputs) -> FirstMode:
        return first_mode(self.shape, self.storeys, self.roof_mass.evaluate(inputs))

    def _rule(self, storey: int) -> Rule:
        def calibrated(like: Quantity, compute: Callable[..., Floats], *place: int) -> Quantity:
            parts = like.expression, like.range, like.key, like.random_names
            return _Calibrated(*parts, compute=partial(compute, *place))

        backbone = tuple(
            (calibrated(sd, self._deformation, storey, n), calibrated(sa, self._shear, storey, n))
            for n, (sd, sa) in enumerate(self.capacity.points)
        )
        if not isinstance(self.hysteresis, Capped):
            return self.hysteresis.model_copy(update={"backbone": backbone})
        hardening = calibrated(self.capacity.points[1][1], self._hardening)
        return self.hysteresis.model_copy(
            update={"yield_force": backbone[0][1], "hardening": hardening}
        )

    def _deformation(self, storey: int, point: int, inputs: Inputs) -> Floats:
        return self.capacity.sd(point, inputs) * self._mode(inputs).deformations[:, storey]

    def _shear(self, storey: int, point: int, inputs: Inputs) -> Floats:
        sa = self.capacity.points[point][1].evaluate(inputs)
        return sa * inputs.units.gravity * self._mode(inputs).shears[:, storey]

    def _hardening(self, inputs: Inputs) -> Floats:
        sd, sa = self.capacity.evaluate(inputs)
        ratio = (sa[1] / sa[0] - 1) / (sd[1] / sd[0] - 1)
        if (ratio <= -1).any():
            complaint = "makes the curve fall more steeply than it rose, which needs pinching4"
            raise self.capacity.points[1][1].unphysical(complaint, inputs, int(np.argmin(ratio)))
        return ratio
