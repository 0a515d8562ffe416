"""The ``hinge`` of a steel or concrete section, whose missing keys come from a regression."""

from typing import Annotated, Any, ClassVar, Literal, Self

import numpy as np
from pydantic import ConfigDict, TypeAdapter, ValidationInfo, model_validator
from pydantic_core import core_schema

from seisfrag.base.arrays import Floats
from seisfrag.base.blocks import Block, refusal
from seisfrag.base.errors import InputError
from seisfrag.base.quantities import Positive, Quantity, Ratio, constant
from seisfrag.components.hysteresis.imk import Wear
from seisfrag.components.hysteresis.rule import FromOne, HingeRule, Positives, Setting, Share, sided
from seisfrag.components.sections.regressions import Fit, Values
from seisfrag.solvers.rules import imk, imk_bilinear, imk_peak_oriented
from seisfrag.solvers.rules.contract import Spring

_PINCHING = ("pinch_force", "pinch_displacement")


class Factors(Block):
    """Multipliers on what a regression gives, through which its scatter can be sampled."""

    precapping: Positive = constant(1.0)
    """On the member's θp."""
    postcapping: Positive = constant(1.0)
    """On the member's θpc."""
    deterioration: Positive = constant(1.0)
    """On Λ, in every mode."""


class FittedHinge(Block):
    """An IMK hinge of a steel or concrete section. Each key left out comes from a regression, and
    those given describe the spring itself. The first five take `[positive, negative]` too."""

    # A study need not write the type, which `FittedOrGiven` fills in.
    model_config = ConfigDict(json_schema_extra={"required": []})
    curved: ClassVar[bool] = False

    type: Literal["imk_bilinear", "imk_peak_oriented", "imk_pinching"]
    """By default `imk_bilinear` for steel, and `imk_peak_oriented` for concrete."""
    capping_ratio: Annotated[tuple[FromOne, FromOne], sided(FromOne)] | None = None
    """The greatest moment, over the yield moment."""
    precapping: Positives | None = None
    """The rotation from yield to the greatest moment, rad."""
    postcapping: Positives | None = None
    """The rotation from there to zero moment, rad."""
    ultimate: Positives | None = None
    """The rotation at which the spring fails, rad."""
    residual: Annotated[tuple[Ratio, Ratio], sided(Ratio)] | None = None
    """The floor of the strength, over the yield moment."""
    deterioration: Wear | None = None
    """One capacity Λ for all modes, rad, or a block with one for each that deteriorates."""
    pinch_force: Share | None = None
    """`imk_pinching` needs it, as in a storey."""
    pinch_displacement: Share | None = None
    """Likewise."""
    factors: Factors = Factors()
    """Multipliers on the regression's values."""

    @model_validator(mode="before")
    @classmethod
    def _refuse_reloading(cls, given: Any) -> Any:
        modes = given.get("deterioration") if isinstance(given, dict) else None
        if isinstance(modes, dict) and "reloading" in modes and given["type"] == "imk_bilinear":
            mend, key = "Remove it, or use imk_peak_oriented.", ("deterioration", "reloading")
            raise refusal("'imk_bilinear' has no 'reloading' mode", mend, key)
        return given

    @model_validator(mode="after")
    def _check_keys(self) -> Self:
        for key in _PINCHING:
            if self.type == "imk_pinching" and getattr(self, key) is None:
                raise refusal(f"'imk_pinching' needs '{key}', which no regression gives", "Add it.")
            if self.type != "imk_pinching" and getattr(self, key):
                mend = "Remove it, or use imk_pinching."
                raise refusal(f"'{self.type}' has no '{key}'", mend, (key,))
        for key in sorted(self.factors.model_fields_set):
            if getattr(self, key):
                cause = f"'{key}' is given, so there is no regression's value to multiply"
                raise refusal(cause, "Keep one of the two.", ("factors", key))
        return self

    @property
    def relies_on_tests(self) -> bool:
        """Whether it takes a rotation or a capacity from its regression."""
        return not (self.precapping and self.postcapping and self.deterioration)

    def spring(self, setting: Setting, fit: Fit) -> Spring:
        """Its springs in each sample.

        Raises:
            InputError: some sample's numbers make no rule.
        """
        backbone, factor = self._backbone(setting, fit), setting(self.factors.deterioration)
        modes = fit.strength_capacity, fit.postcapping_capacity
        wear = imk.Deterioration(
            *(factor * mode for mode in (*modes, fit.reloading_capacity, fit.unloading_capacity))
        )
        wear = self.deterioration.evaluate(setting) if self.deterioration else wear
        if self.type == "imk_bilinear":
            return imk_bilinear.spring(backbone, wear)
        if self.pinch_force and self.pinch_displacement:
            pinching = setting(self.pinch_force), setting(self.pinch_displacement)
            return imk_peak_oriented.spring(backbone, wear, pinching)
        return imk_peak_oriented.spring(backbone, wear)

    def _backbone(self, setting: Setting, fit: Fit) -> imk.Backbone:
        def sides(
            given: tuple[Quantity, Quantity] | None, *fitted: Values
        ) -> tuple[Floats, Floats]:
            return (
                setting.sides(given) if given else (np.asarray(fitted[0]), np.asarray(fitted[-1]))
            )

        assert setting.strengths
        ratios, elastic = sides(self.capping_ratio, fit.capping_ratio), fit.yield_rotations
        on_rise, on_fall = setting(self.factors.precapping), setting(self.factors.postcapping)
        # The member's own elastic rotation grows up to the cap, and is given back beyond it.
        rises = sides(
            self.precapping,
            on_rise * fit.precapping - (ratios[0] - 1) * elastic[0],
            on_rise * fit.negative_precapping - (ratios[1] - 1) * elastic[1],
        )
        falls = sides(
            self.postcapping, *(on_fall * fit.postcapping + ratios[n] * elastic[n] for n in (0, 1))
        )
        ultimate, floors = sides(self.ultimate, fit.ultimate), sides(self.residual, fit.residual)
        for side, strength in enumerate(setting.strengths):
            reach = strength / setting.stiffness
            self._require("precapping", rises[side], (ratios[side] - 1) * reach, setting)
            self._require("ultimate", ultimate[side], reach, setting)
        strengths = setting.strengths
        return imk.Backbone(setting.stiffness, strengths, ratios, rises, falls, floors, ultimate)

    def _require(self, key: str, values: Floats, least: Floats, setting: Setting) -> None:
        values, least = np.broadcast_arrays(values, least)
        for at in map(tuple, np.argwhere(~(values > least))):
            source = "is" if getattr(self, key) else "from the regression is"
            raise InputError(
                f"the hinge's '{key}' {source} {values[at]:.3g} rad, but must exceed the spring's "
                f"elastic {least[at]:.3g}{' in every sample' if setting.inputs.count > 1 else ''}",
                f"Check the member's size, length and load, or give 'hinge' a longer '{key}'.",
                key=self.factors.precapping.key[:-2],
            )


class FittedOrGiven:
    """Annotates a ``hinge``: a `FittedHinge`, by default of type ``usual``, or any other rule."""

    def __init__(self, usual: str) -> None:
        self._usual = usual

    def _validate(self, given: Any, info: ValidationInfo) -> Any:
        if isinstance(given, Block) or given is None:
            return given
        given = {"type": self._usual, **given} if isinstance(given, dict) else given
        if isinstance(given, dict) and str(given["type"]).startswith("imk"):
            return FittedHinge.model_validate(given)
        return TypeAdapter(HingeRule).validate_python(given, context=info.context)

    def __get_pydantic_core_schema__(self, source: Any, handler: Any) -> core_schema.CoreSchema:
        return core_schema.with_info_plain_validator_function(
            self._validate, json_schema_input_schema=handler(source)
        )
