"""A rectangular reinforced-concrete section, from its drawing and its materials' strengths."""

from dataclasses import replace
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import PlainValidator, TypeAdapter, model_validator

from seisfrag.base.arrays import Bools, Floats
from seisfrag.base.blocks import refusal
from seisfrag.base.errors import InputError
from seisfrag.base.findings import Findings, Series
from seisfrag.base.quantities import Inputs, Positive, Quantity, Range, Ratio, constant
from seisfrag.base.units import STANDARD_GRAVITY
from seisfrag.components.hysteresis.rule import HingeRule, Setting
from seisfrag.components.sections import regressions
from seisfrag.components.sections.fitted import FittedHinge, FittedOrGiven
from seisfrag.components.sections.reinforcement import Layout, LongitudinalBars, Stirrups, lay_out
from seisfrag.components.sections.section import (
    HingeStrength,
    Interaction,
    Placing,
    Rigidities,
    Section,
)
from seisfrag.components.sections.stresses import (
    STEEL_MODULUS,
    STEEL_RANGE,
    in_megapascals,
    megapascals,
)
from seisfrag.solvers.rules.contract import Spring

_POISSON = 0.2
_USUAL_CRACKING = constant(0.5)
_KGF_PER_CM2 = STANDARD_GRAVITY / 100  # MPa
_CONCRETE_RANGE = (1.0, 200.0)  # MPa; beyond it the unit is surely mistaken
_MODULUS_RANGE = (1000.0, 100_000.0)
# The axial forces of the P–M diagram, as shares of the strength in tension or in compression.
_SHARES = np.array([-1, -0.5, *np.arange(0, 0.51, 0.05), 0.6, 0.7, 0.85, 1])
_CURVE_POINTS = 80

Fraction = Annotated[Quantity, Range("above 0 and at most 1", 0, 1 + 1e-12)]
Rupture = Annotated[Quantity, Range("a strain from 0.015 to below 0.5", 0.015, 0.5, True)]


def _as_shear_strength(given: Any) -> Any:
    return given if given == "aci" else TypeAdapter(Positive).validate_python(given)


ShearStrength = Annotated[
    Literal["aci"] | Positive,
    PlainValidator(_as_shear_strength, json_schema_input_type=Literal["aci"] | Positive),
]


def _as_cracking(given: Any) -> Any:
    return given if given == "haselton" else TypeAdapter(Fraction).validate_python(given)


_Cracking = Fraction | Literal["haselton"]
Cracking = Annotated[_Cracking, PlainValidator(_as_cracking, json_schema_input_type=_Cracking)]


class ConcreteSection(Section):
    """A rectangular reinforced-concrete section. Without `hinge` its hinges are perfectly plastic,
    with a strength that depends on the axial force."""

    type: Literal["concrete"]
    width: Positive
    """Out of the frame's plane, length."""
    depth: Positive
    """In the frame's plane, length."""
    cover: Positive
    """Clear cover, from each face to the stirrups (or to the bars, without them), length."""
    bars: LongitudinalBars
    """The longitudinal bars."""
    stirrups: Stirrups | None = None
    """Without them the core is unconfined."""
    fc: Positive
    """The concrete's cylinder strength f'c, force/length²."""
    fy: Positive
    """The bars' yield strength, force/length². Their modulus is 200 GPa."""
    modulus_rule: Literal["aci", "ntc"] = "aci"
    """The concrete's modulus: 4700√f'c in MPa (`aci`), or 14000√f'c in kgf/cm² (`ntc`)."""
    E: Positive | None = None
    """The concrete's modulus, force/length², in place of a rule."""
    cracking: Cracking = _USUAL_CRACKING
    """The share of the gross section's EI, and of its shear stiffness, that the member keeps.
    With `haselton`, that of Haselton et al. (2016) for its length and its load under gravity."""
    shear_deformation: bool = False
    """Whether the member deforms in shear, on 5/6 of its area."""
    strength_rule: Literal["fibre", "stress_block"] = "fibre"
    """The yield moment: the fibre section's highest until the concrete's strain reaches 0.004 or
    the bars' 0.015 (`fibre`), or that of the rectangular stress block of ACI 318."""
    steel_hardening: Ratio = constant(0)
    """The bars' modulus after yield, over their elastic one."""
    shear_strength: ShearStrength | None = None  # type: ignore[assignment]
    """The shear at which a member fails: a force, or `aci` for that of ACI 318-14 with no reduction
    factor. Without it shear is not checked."""
    rupture_strain: Rupture = constant(0.06)
    """The tensile strain of the bars that ends a hinge's rotation capacity."""
    hinge: Annotated[FittedHinge | HingeRule | None, FittedOrGiven("imk_peak_oriented")] = None  # type: ignore[assignment]
    """A rule for its hinges, which then keep their strength under gravity and have no rotation
    capacity. The keys left out of an IMK rule come from Haselton et al. (2016)."""
    bond_slip: bool = True
    """For that regression: whether the bars can slip out of the joint."""

    @model_validator(mode="after")
    def _check_modulus(self) -> Self:
        if self.E is not None and "modulus_rule" in self.model_fields_set:
            raise refusal("'E' and 'modulus_rule' both set the modulus", "Keep one.")
        return self

    @model_validator(mode="after")
    def _check_regression(self) -> Self:
        fitted = isinstance(self.hinge, FittedHinge)
        if fitted and not self.stirrups:
            raise refusal("the regression for its hinges needs 'stirrups'", "Add them.", ("hinge",))
        if "bond_slip" in self.model_fields_set and not fitted:
            mend = "Remove it, or add 'hinge: {type: imk_peak_oriented}'."
            raise refusal("only an IMK hinge's regression uses 'bond_slip'", mend, ("bond_slip",))
        return self

    @property
    def has_rotation_capacity(self) -> bool:
        return self.hinge is None

    @property
    def stiffened_by_gravity(self) -> bool:
        return self.cracking == "haselton"

    @property
    def yields(self) -> bool:
        return True

    @property
    def has_diagram(self) -> bool:
        return True

    @property
    def joint_depth(self) -> Quantity:
        return self.depth

    def rigidities(self, inputs: Inputs) -> Rigidities:
        layout, modulus = self.layout(inputs), self._modulus(inputs)
        axial = modulus * layout.width * layout.depth
        share = self.cracking if isinstance(self.cracking, Quantity) else _USUAL_CRACKING
        cracked = share.evaluate(inputs) * axial
        shear = cracked * 5 / 6 / (2 + 2 * _POISSON)
        return Rigidities(
            axial=axial,
            flexural=cracked * layout.depth**2 / 12,
            shear=shear if self.shear_deformation else np.full(inputs.count, np.inf),
            hardening=np.zeros(inputs.count),
        )

    def stiffening(self, inputs: Inputs, placing: Placing) -> Floats:
        shear_span = placing.lengths / 2 / self.depth.evaluate(inputs)[:, None]
        share = regressions.concrete_cracking(self._load(inputs, placing), shear_span)
        return share / _USUAL_CRACKING.evaluate(inputs)[:, None]

    def hinge_spring(self, setting: Setting, placing: Placing) -> Spring:
        if not isinstance(self.hinge, FittedHinge):
            return super().hinge_spring(setting, placing)
        ratios = self._ratios(setting.inputs, placing)
        return self.hinge.spring(setting, regressions.concrete_member(ratios, self.bond_slip))

    def beyond_tests(self, mean: Inputs, placing: Placing) -> list[str]:
        if not (isinstance(self.hinge, FittedHinge) and self.hinge.relies_on_tests):
            return []
        spans = regressions.concrete_spans(self._ratios(mean, placing))
        return regressions.beyond_tests(spans, np.ones_like(placing.upright))

    def strength(self, inputs: Inputs, placing: Placing) -> HingeStrength:
        axial, forces = placing.axial, self._axial_forces(inputs)
        self._check_gravity(inputs, axial, forces)
        # Only the points on either side of some member's axial force need their curvatures.
        lowest, highest = axial.min(axis=1)[:, None], axial.max(axis=1)[:, None]
        curved = (forces[:, 2:] >= lowest) & (forces[:, :-2] <= highest) & (not self.hinge)
        ways = self.key_points(inputs, forces[:, 1:-1], curved)
        moments = (np.pad(way[0], ((0, 0), (1, 1))) for way in ways)
        interaction = Interaction(forces, *moments)
        if self.hinge:
            never = np.full(axial.shape, np.inf)
            return HingeStrength(*interaction.moments(axial), never, never)

        # Curvature capacity falls roughly as a power of the axial force: interpolate its logarithm.
        least = 1e-9 / self.depth.evaluate(inputs)[:, None]
        logarithms = (
            np.pad(np.log(np.maximum(ultimate - yielding, least)), ((0, 0), (1, 1)), "edge")
            for _, yielding, ultimate in ways
        )
        positive, negative = np.exp(Interaction(forces, *logarithms).moments(axial))
        hinge = self._hinge_length(inputs, placing.lengths)
        return HingeStrength(
            *interaction.moments(axial), positive * hinge, negative * hinge, interaction
        )

    def shear_capacity(self, inputs: Inputs, axial: Floats) -> Floats:
        """`aci` is ACI 318-14, 22.5.6.1, 22.5.7.1 and 22.5.10.5.3, which are written in MPa."""
        if self.shear_strength != "aci":
            return super().shear_capacity(inputs, axial)
        layout, unit, hoops = self.layout(inputs), megapascals(inputs), self.stirrups
        depth = np.minimum(layout.depths[:, -1], layout.depth - layout.depths[:, 0])
        root = np.sqrt(in_megapascals(self.fc, _CONCRETE_RANGE, inputs))
        web, steel = root / unit * layout.width * depth, np.zeros(inputs.count)
        if hoops:
            area = hoops.legs * np.pi / 4 * hoops.diameter.evaluate(inputs) ** 2
            steel = area * (hoops.fy or self.fy).evaluate(inputs) * depth / layout.spacing
        stress = unit * axial / (layout.width * layout.depth)[:, None]
        gain = np.maximum(1 + stress / np.where(stress > 0, 14, 3.5), 0)
        return 0.17 * gain * web[:, None] + np.minimum(steel, 0.66 * web)[:, None]

    def layout(self, inputs: Inputs) -> Layout:
        """Where the bars lie."""
        size = self.width.evaluate(inputs), self.depth.evaluate(inputs)
        return lay_out(size, self.cover.evaluate(inputs), self.bars, self.stirrups, inputs)

    def key_points(
        self, inputs: Inputs, axial: Floats, curved: Bools | None = None
    ) -> tuple[Floats, Floats]:
        """Yield moment, yield curvature and ultimate curvature, in positive and negative bending.

        Each is (3, samples, forces), under the axial forces (samples, forces). Curvatures are
        left zero where ``curved`` is false.
        """
        from seisfrag.solvers.sections.concrete import key_points

        wanted = np.full(axial.shape, True) if curved is None else curved

        def bend(upside_down: bool) -> Floats:
            rows = self._rows(inputs, upside_down)
            # Samples that differ only elsewhere in the structure share one solution.
            alike = all((array == array[0]).all() for array in (rows, axial, wanted))
            kept = 1 if alike else inputs.count
            sections, forces, flags = rows[:kept], axial[:kept].copy(), wanted[:kept].copy()
            found = key_points(sections, forces, flags, self.strength_rule != "fibre")
            return np.broadcast_to(found, (3, *axial.shape))

        positive = bend(upside_down=False)
        return positive, positive if self.bars.symmetric else bend(upside_down=True)

    def moment_curvature(self, mean: Inputs, axial: float, curvatures: Floats) -> Floats:
        """The fibre section's moments at rising, positive ``curvatures``, for a single sample."""
        from seisfrag.solvers.sections.concrete import moments_at

        return moments_at(self._rows(mean)[0], float(axial), np.array(curvatures, float))

    def describe(self, name: str, mean: Inputs) -> Findings:
        findings = Findings()
        forces = self._axial_forces(mean)
        positive, negative = (way[:, 0] for way in self.key_points(mean, forces[:, 1:-1]))
        for bending, way in (("positive", positive), ("negative", negative)):
            findings.add(
                "concrete_sections",
                section=name,
                bending=bending,
                axial_force=forces[0],
                yield_moment=np.pad(way[0], 1),
                yield_curvature=np.pad(way[1], 1, constant_values=np.nan),
                ultimate_curvature=np.pad(way[2], 1, constant_values=np.nan),
            )
        unloaded = int(np.flatnonzero(_SHARES[1:-1] == 0)[0])
        curvatures = positive[2, unloaded] * np.linspace(0, 1, _CURVE_POINTS) ** 2
        curve = {"curvature": curvatures, "moment": self.moment_curvature(mean, 0, curvatures)}
        findings.series.append(Series("moment_curvature", curve, {"section": name}))
        if self.shear_strength is None:
            findings.notes.append(
                "Shear is not checked in joints, nor in concrete members with no 'shear_strength'."
            )
        return findings

    def _load(self, inputs: Inputs, placing: Placing) -> Floats:
        squash = (
            self.width.evaluate(inputs) * self.depth.evaluate(inputs) * self.fc.evaluate(inputs)
        )
        return np.maximum(placing.axial, 0) * placing.upright / squash[:, None]

    def _ratios(self, inputs: Inputs, placing: Placing) -> regressions.ConcreteRatios:
        assert self.stirrups
        layout, faces = self.layout(inputs), (self.bars.top, self.bars.bottom)
        fc = in_megapascals(self.fc, _CONCRETE_RANGE, inputs)
        fy = in_megapascals(self.fy, STEEL_RANGE, inputs)
        effective = layout.width * (layout.depth - layout.depths[:, 0] + layout.depths[:, -1]) / 2
        hoops = self.stirrups.legs * np.pi / 4 * self.stirrups.diameter.evaluate(inputs) ** 2
        thinner = np.minimum(*(bars.diameter.evaluate(inputs) for bars in faces))
        ratios = {
            "hoops": hoops / (layout.spacing * layout.width),
            "bars": sum(layout.areas.T) / effective,
            "buckling": layout.spacing / thinner * np.sqrt(fy / 100),
            "fc": fc,
            "top": layout.areas[:, 0] * fy / (effective * fc),
            "bottom": layout.areas[:, -1] * fy / (effective * fc),
        }
        columns = {name: values[:, None] for name, values in ratios.items()}
        return regressions.ConcreteRatios(self._load(inputs, placing), **columns)

    def _modulus(self, inputs: Inputs) -> Floats:
        fc = in_megapascals(self.fc, _CONCRETE_RANGE, inputs)
        if self.E is not None:
            return in_megapascals(self.E, _MODULUS_RANGE, inputs) / megapascals(inputs)
        factor = 4700 if self.modulus_rule == "aci" else 14000 * np.sqrt(_KGF_PER_CM2)
        return factor * np.sqrt(fc) / megapascals(inputs)

    def _hinge_length(self, inputs: Inputs, lengths: Floats) -> Floats:
        """After Paulay and Priestley (1992), with the point of contraflexure at mid-length."""
        bar = np.maximum(*(b.diameter.evaluate(inputs) for b in (self.bars.top, self.bars.bottom)))
        penetration = (0.022 * bar * in_megapascals(self.fy, STEEL_RANGE, inputs))[:, None]
        return np.maximum(0.08 * lengths / 2, penetration) + penetration

    def _axial_forces(self, inputs: Inputs) -> Floats:
        from seisfrag.solvers.sections.concrete import squash_loads

        tension = np.cumsum(self.layout(inputs).areas, axis=1)[:, -1] * self.fy.evaluate(inputs)
        compression = squash_loads(self._rows(inputs), self.strength_rule != "fibre")
        return _SHARES * np.where(_SHARES < 0, tension[:, None], compression[:, None])

    def _check_gravity(self, inputs: Inputs, axial: Floats, forces: Floats) -> None:
        beyond = (axial <= forces[:, :1]) | (axial >= forces[:, -1:])
        for sample, member in np.argwhere(beyond)[:1]:
            raise InputError(
                f"gravity gives a member an axial force of {axial[sample, member]:.5g} "
                f"{inputs.units.force} (compression positive), but the section carries from "
                f"{forces[sample, 0]:.5g} to {forces[sample, -1]:.5g}",
                "Check the loads, the section's size and their units.",
                key=self.fc.key[:-1],
            )

    def _rows(self, inputs: Inputs, upside_down: bool = False) -> Floats:
        """Each sample as `solvers.sections.concrete` takes it."""
        layout, unit = self.layout(inputs), megapascals(inputs)
        if upside_down:
            depths = layout.depth[:, None] - layout.depths[:, ::-1]
            layout = replace(layout, depths=depths, areas=layout.areas[:, ::-1])
        fc = in_megapascals(self.fc, _CONCRETE_RANGE, inputs)
        fy = in_megapascals(self.fy, STEEL_RANGE, inputs)
        hoop_fy = (self.stirrups and self.stirrups.fy) or self.fy
        laws = _kent_park(layout, fc, in_megapascals(hoop_fy, STEEL_RANGE, inputs), unit)
        columns = np.broadcast_arrays(
            *(layout.width, layout.depth, layout.cover),
            *laws,
            *(fy / unit, STEEL_MODULUS / unit),
            *(self.steel_hardening.evaluate(inputs), self.rupture_strain.evaluate(inputs)),
            np.clip(0.85 - 0.05 * (fc - 28) / 7, 0.65, 0.85),
        )
        layers = np.stack([layout.depths, layout.areas], axis=2).reshape(inputs.count, -1)
        return np.ascontiguousarray(np.column_stack([*columns, layers]))


def _kent_park(layout: Layout, fc: Floats, hoop_fy: Floats, unit: float) -> list[Floats | float]:
    """The cover's law, the core's, and the core's last strain (Scott, Park and Priestley, 1982).

    Strengths come in MPa, and leave in the study's unit, which is ``unit`` MPa.
    """
    ratio, core = layout.stirrup_ratio, np.minimum(layout.width, layout.depth) - 2 * layout.cover
    gain = 1 + ratio * hoop_fy / fc
    # The strain at half strength has a pole at 6.9 MPa, below the concretes it was fitted to.
    fitted = np.maximum(fc, 10)
    plain_fall = (3 + 0.29 * fitted) / (145 * fitted - 1000) - 0.002
    confined_fall = plain_fall + 0.75 * ratio * np.sqrt(core / layout.spacing) - 0.002 * (gain - 1)
    core_fall = np.maximum(confined_fall, plain_fall)
    return [
        *(fc / unit, 0.002, 0.0, 0.002 + 2 * plain_fall),
        *(gain * fc / unit, 0.002 * gain, 0.2 * gain * fc / unit, 0.002 * gain + 1.6 * core_fall),
        0.004 + 0.9 * ratio * hoop_fy / 300,
    ]
