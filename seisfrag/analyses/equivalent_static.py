"""Lateral forces that stand in for an earthquake."""

from dataclasses import replace
from typing import Literal, Self

import numpy as np
from pydantic import model_validator

from seisfrag.analyses.analysis import Evaluator, Setting
from seisfrag.analyses.spectral.elastic import Elastic
from seisfrag.analyses.spectral.evaluator import (
    Effects,
    Spectra,
    SpectralAnalysis,
    SpectralEvaluator,
)
from seisfrag.base.arrays import Floats
from seisfrag.base.blocks import refusal
from seisfrag.base.errors import InputError
from seisfrag.base.findings import Findings
from seisfrag.base.quantities import Acceleration, Inputs, NonNegative, constant
from seisfrag.motions.motion import Request


class EquivalentStatic(SpectralAnalysis):
    """Applies a base shear as floor forces in proportion to mass times height. Nothing yields.

    The base shear is the weight times `coefficient`, or times the spectrum at the period that
    Rayleigh's quotient gives for those forces.
    """

    type: Literal["equivalent_static"]
    coefficient: Acceleration | None = None
    """Base shear over weight, in place of a spectrum."""
    exponent: NonNegative = constant(1.0)
    """The power of the height in the floor forces; 0 makes them follow the mass alone."""
    eccentricity: NonNegative | None = None
    """For a `diaphragm_building`: the accidental eccentricity of the forces, length. Each response
    is the larger of those with the forces moved to either side."""

    @model_validator(mode="after")
    def _check_demand(self) -> Self:
        if self.coefficient and self.demand:
            raise refusal(
                "'coefficient' and 'demand' are both given", "Keep one.", ("coefficient",)
            )
        return self

    def prepare(self, setting: Setting) -> Evaluator:
        return _Forces(self, setting)


class _Forces(SpectralEvaluator):
    _options: EquivalentStatic

    @property
    def _takes_records(self) -> bool:
        return not (self._options.coefficient or self._options.demand)

    def _check_demand(self) -> None:
        options, gauge = self._options, self._setting.gauge
        if options.eccentricity and not self._structure.spatial:
            cause = "a planar structure cannot twist"
            raise InputError(cause, "Remove 'eccentricity'.", key=("analysis", "eccentricity"))
        if not options.coefficient:
            super()._check_demand()
        elif gauge and gauge.name != "scale":
            raise InputError(
                f"a 'coefficient' has no {gauge.name} to be measured by",
                "Use 'measure: scale', or give the analysis a 'demand'.",
                key=("intensity", "measure"),
            )

    def _elastic(self, inputs: Inputs) -> Elastic:
        elastic = super()._elastic(inputs)
        kinds = {name: kind for name, kind in elastic.kinds.items() if kind != "acceleration"}
        return replace(elastic, kinds=kinds, rows=elastic.rows[:, ~elastic.having("acceleration")])

    @property
    def _floors(self) -> int:
        return self._mean.system.floor_freedoms // (3 if self._structure.spatial else 1)

    def _own_units(self) -> dict[str, str]:
        force = self._setting.mean.units.force
        forces = {f"force_{floor}": force for floor in range(1, self._floors + 1)}
        return {**forces, "seismic_coefficient": "", "rayleigh_period": "s"}

    def _spectra(self, record: int, request: Request) -> Spectra:
        if self._options.coefficient is None:
            return super()._spectra(record, request)
        samples, rows = np.unique(request.samples, return_inverse=True)
        coefficient = self._options.coefficient.evaluate(request.inputs)[samples, None]
        scales = np.ones(len(rows)) if request.levels is None else request.levels
        intensity = scales if request.gauge else np.full(len(rows), np.nan)
        return Spectra(samples, rows, scales, intensity, (lambda periods, ratios: coefficient,))

    def _effects(
        self, elastic: Elastic, inputs: Inputs, spectra: Spectra, direction: int
    ) -> Effects:
        system, influence, own = elastic.system, elastic.influences[:, direction], spectra.samples
        inertia = (system.mass @ influence[:, :, None])[:, :, 0]
        pattern = inertia * self._height_factors(elastic, inputs)
        weight = inputs.units.gravity * _dot(influence, inertia)
        forces = pattern * (weight / _dot(influence, pattern))[:, None]  # for a coefficient of 1
        moved = system.floor_freedoms
        floor_forces = (
            (forces * influence)[:, :moved].reshape(inputs.count, self._floors, -1).sum(axis=2)
        )
        torques = np.zeros_like(forces)
        if eccentricity := self._options.eccentricity:
            torques[:, 2:moved:3] = floor_forces * eccentricity.evaluate(inputs)[:, None]
        moves = np.linalg.solve(system.stiffness, np.dstack([forces, torques]))
        sway = np.asarray(moves[:, :, 0], dtype=float)
        momentum = (system.mass @ moves)[:, :, 0]
        period = 2 * np.pi * np.sqrt(_dot(sway, momentum) / _dot(sway, forces))
        leading = np.argmax(np.abs(system.participation(influence)), axis=1)
        ratio = elastic.ratios[own, leading[own], None]
        coefficient = spectra.components[direction](period[own, None], ratio)
        named = {
            f"force_{n}": f for n, f in enumerate((floor_forces[own] * coefficient).T, start=1)
        }
        return Effects(
            np.abs(elastic.rows @ moves).sum(axis=2)[own] * coefficient,
            named | {"seismic_coefficient": coefficient[:, 0]},
            {"rayleigh_period": period[own]},
        )

    def _height_factors(self, elastic: Elastic, inputs: Inputs) -> Floats | float:
        if (heights := elastic.system.heights) is None:
            return 1.0
        levels = np.cumsum(heights, axis=1)
        factors = (levels / levels[:, -1:]) ** self._options.exponent.evaluate(inputs)[:, None]
        factors = np.repeat(factors, elastic.system.floor_freedoms // heights.shape[1], axis=1)
        return np.pad(factors, ((0, 0), (0, elastic.system.extras)))

    def describe(self) -> Findings:
        findings = super().describe()
        if self._mean.system.heights is None and self._floors > 1:
            findings.warnings.append(
                "The structure has no heights, so the forces follow its masses alone."
            )
        return findings


def _dot(first: Floats, second: Floats) -> Floats:
    return (first[:, None] @ second[:, :, None])[:, 0, 0]
