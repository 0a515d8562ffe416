"""A steel I shape, from its three plates, with the deteriorating hinges of tests."""

from dataclasses import replace
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import model_validator

from seisfrag.base.arrays import Floats
from seisfrag.base.blocks import Block, refusal
from seisfrag.base.findings import Findings
from seisfrag.base.quantities import Inputs, NonNegative, Positive, Quantity, constant
from seisfrag.components.hysteresis.rule import HingeRule, Setting
from seisfrag.components.sections import regressions
from seisfrag.components.sections.fitted import FittedHinge, FittedOrGiven
from seisfrag.components.sections.plain import Moments, Poisson
from seisfrag.components.sections.section import HingeStrength, Placing, Plates, Rigidities, Section
from seisfrag.components.sections.stresses import (
    STEEL_MODULUS,
    STEEL_RANGE,
    in_megapascals,
    megapascals,
)
from seisfrag.solvers.rules.contract import Spring

_MODULUS_RANGE = (50_000.0, 400_000.0)  # MPa
_BEAM_OVERSTRENGTH = 1.1  # My over the plastic moment, for cyclic hardening
_FAR = 3.0  # a property given this many times its plates' is in other units, or of another shape


class ReducedSection(Block):
    """The cuts in the flanges near each end of a beam. They do not lower its stiffness."""

    start: NonNegative
    """From the column's face to the cut, length."""
    length: Positive
    """Of the cut along the beam, length."""
    cut: Positive
    """Its depth into each edge of a flange, length."""


class SteelSection(Section):
    """An I shape bent about its strong axis. Its hinges follow Lignos and Krawinkler (2011) in a
    beam, and Lignos et al. (2019) in whatever is steeper than 45°."""

    type: Literal["steel"]
    depth: Positive
    """Overall, length."""
    flange_width: Positive
    """Length."""
    flange_thickness: Positive
    """Length."""
    web_thickness: Positive
    """Length."""
    fy: Positive
    """The expected yield stress, not the nominal one, force/length²."""
    E: Positive | None = None
    """Modulus of elasticity, force/length²; by default 200 GPa."""
    A: Positive | None = None
    """Area, length². This and the next four come from the plates unless given."""
    I: Positive | None = None  # noqa: E741
    """Second moment of area, length⁴."""
    Z: Positive | None = None
    """Plastic modulus, length³."""
    ry: Positive | None = None
    """Radius of gyration about the weak axis, length."""
    web_slenderness: Positive | None = None
    """h/tw; by default with h between the flanges."""
    shear_area: Positive | None = None
    """Area that resists shear, length². Without it the member has no shear deformation."""
    poisson: Poisson = constant(0.3)
    """Poisson's ratio, which gives the shear modulus."""
    unbraced_length: Positive | None = None
    """By default half a beam's span between the joints' faces, and a column's clear height."""
    yield_moment: Moments = ()
    """In place of the regression's, force·length: one value, or `[positive, negative]`."""
    rbs: ReducedSection | None = None
    """A beam's reduced sections, at whose middles its hinges lie."""
    hinge: Annotated[FittedHinge | HingeRule, FittedOrGiven("imk_bilinear")] = FittedHinge(  # type: ignore[assignment]
        type="imk_bilinear"
    )
    """What differs from the regressions, or another rule altogether."""

    @model_validator(mode="after")
    def _check_keys(self) -> Self:
        if self.rbs and self.hinge_offset:
            raise refusal("'rbs' and 'hinge_offset' both place the hinges", "Keep one.")
        if self.hinge is None:
            raise refusal("a steel section always has hinges", "Leave 'hinge' out.", ("hinge",))
        return self

    @property
    def yields(self) -> bool:
        return True

    @property
    def has_rotation_capacity(self) -> bool:
        return False

    @property
    def joint_depth(self) -> Quantity:
        return self.depth

    @property
    def offset_key(self) -> str | None:
        return "rbs" if self.rbs else super().offset_key

    def offset(self, inputs: Inputs) -> Floats:
        if self.rbs is None:
            return super().offset(inputs)
        return self.rbs.start.evaluate(inputs) + self.rbs.length.evaluate(inputs) / 2

    def plates(self, inputs: Inputs) -> Plates:
        sizes = self.flange_width, self.flange_thickness, self.web_thickness
        width, flange, web = (size.evaluate(inputs) for size in sizes)
        limits = [
            (self.flange_thickness, 2 * flange < self.depth.evaluate(inputs), "leaves no web"),
            (self.web_thickness, web < width, "is not less than the flanges' width"),
        ]
        if self.rbs:
            left = width - 2 * self.rbs.cut.evaluate(inputs)
            limits.append((self.rbs.cut, left > web, "leaves no flange beside the web"))
        for quantity, holds, complaint in limits:
            for sample in np.flatnonzero(~holds)[:1]:
                mend = f"Check that all sizes are in {inputs.units.length}."
                raise quantity.unphysical(complaint, inputs, sample, mend)
        modulus = np.full(inputs.count, STEEL_MODULUS)
        modulus = in_megapascals(self.E, _MODULUS_RANGE, inputs) if self.E else modulus
        fy, unit = in_megapascals(self.fy, STEEL_RANGE, inputs), megapascals(inputs)
        return Plates(width, flange, web, fy / unit, modulus / unit)

    def rigidities(self, inputs: Inputs) -> Rigidities:
        modulus, shape = self.plates(inputs).modulus, self._properties(inputs)
        area = self.shear_area.evaluate(inputs) if self.shear_area else np.inf
        return Rigidities(
            axial=modulus * shape["A"],
            flexural=modulus * shape["I"],
            shear=modulus / (2 + 2 * self.poisson.evaluate(inputs)) * area,
            hardening=np.zeros(inputs.count),
        )

    def strength(self, inputs: Inputs, placing: Placing) -> HingeStrength:
        never = np.full(placing.axial.shape, np.inf)
        if self.yield_moment:
            given = [
                np.broadcast_to(m.evaluate(inputs)[:, None], never.shape) for m in self.yield_moment
            ]
            return HingeStrength(given[0], given[-1], never, never)
        plates, whole = self.plates(inputs), self._properties(inputs)["Z"]
        cut = self.rbs.cut.evaluate(inputs) if self.rbs else 0.0
        arm = self.depth.evaluate(inputs) - plates.flange_thickness
        reduced = whole - 2 * cut * plates.flange_thickness * arm
        of_column = regressions.steel_column_strength(self._ratios(inputs, placing).load)
        moduli = np.where(
            placing.upright, of_column * whole[:, None], _BEAM_OVERSTRENGTH * reduced[:, None]
        )
        moments = plates.fy[:, None] * moduli
        return HingeStrength(moments, moments, never, never)

    def hinge_spring(self, setting: Setting, placing: Placing) -> Spring:
        if not isinstance(self.hinge, FittedHinge):
            return super().hinge_spring(setting, placing)
        assert setting.strengths
        ratios, flexural = (
            self._ratios(setting.inputs, placing),
            self.rigidities(setting.inputs).flexural,
        )
        with np.errstate(invalid="ignore"):  # of a beam that no column could be
            column = regressions.steel_column(ratios)
        fit = column.where(placing.upright, regressions.steel_beam(ratios, cut=bool(self.rbs)))
        elastic = np.array(setting.strengths) * placing.lengths / (6 * flexural[:, None])
        return self.hinge.spring(setting, replace(fit, yield_rotations=(elastic[0], elastic[1])))

    def beyond_tests(self, mean: Inputs, placing: Placing) -> list[str]:
        if not (isinstance(self.hinge, FittedHinge) and self.hinge.relies_on_tests):
            return []
        ratios, upright = self._ratios(mean, placing), placing.upright
        return [
            *regressions.beyond_tests(regressions.steel_beam_spans(ratios), ~upright),
            *regressions.beyond_tests(regressions.steel_column_spans(ratios), upright),
        ]

    def describe(self, name: str, mean: Inputs) -> Findings:
        findings, given = Findings(), self._properties(mean)
        for key, values in self._of_plates(mean).items():
            if not 1 / _FAR < given[key][0] / values[0] < _FAR:
                findings.warnings.append(
                    f"Section {name} has '{key}' = {given[key][0]:.4g}, but its plates give "
                    f"{values[0]:.4g}. Check that all its sizes are in {mean.units.length}."
                )
        return findings

    def _of_plates(self, inputs: Inputs) -> dict[str, Floats]:
        plates, depth = self.plates(inputs), self.depth.evaluate(inputs)
        width, flange, web = plates.flange_width, plates.flange_thickness, plates.web_thickness
        clear = depth - 2 * flange
        area = 2 * width * flange + clear * web
        return {
            "A": area,
            "I": (width * depth**3 - (width - web) * clear**3) / 12,
            "Z": width * flange * (depth - flange) + web * clear**2 / 4,
            "ry": np.sqrt((2 * flange * width**3 + clear * web**3) / 12 / area),
            "web_slenderness": clear / web,
        }

    def _properties(self, inputs: Inputs) -> dict[str, Floats]:
        return {
            key: given.evaluate(inputs) if (given := getattr(self, key)) else values
            for key, values in self._of_plates(inputs).items()
        }

    def _ratios(self, inputs: Inputs, placing: Placing) -> regressions.SteelRatios:
        plates, depth = self.plates(inputs), self.depth.evaluate(inputs)[:, None]
        shape = {key: values[:, None] for key, values in self._properties(inputs).items()}
        unbraced = placing.clear_lengths * np.where(placing.upright, 1.0, 0.5)
        if self.unbraced_length:
            unbraced = self.unbraced_length.evaluate(inputs)[:, None]
        return regressions.SteelRatios(
            web=shape["web_slenderness"],
            flange=(plates.flange_width / (2 * plates.flange_thickness))[:, None],
            bracing=unbraced / shape["ry"],
            shear_span=placing.lengths / 2 / depth,
            depth=depth * inputs.units.metres * 1000,
            fy=plates.fy[:, None] * megapascals(inputs),
            load=np.maximum(placing.axial, 0) / (shape["A"] * plates.fy[:, None]),
        )
