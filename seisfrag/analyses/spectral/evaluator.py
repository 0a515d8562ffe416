"""Evaluating an elastic structure under a target spectrum, or under the spectra of records."""

from abc import abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from seisfrag.analyses.analysis import Analysis, Batch, Evaluator, Pace, Responses, Setting
from seisfrag.analyses.modal import ModalResponses, describe_modes, vibrating
from seisfrag.analyses.performance.demands import check_scaling, target_demand
from seisfrag.analyses.run_scaling import keep_scaling
from seisfrag.analyses.spectral.elastic import DEFORMATIONS, Elastic
from seisfrag.base.arrays import Floats, Ints
from seisfrag.base.errors import InputError
from seisfrag.base.findings import Findings
from seisfrag.base.quantities import Inputs, NonNegative, Quantity
from seisfrag.base.runs import Status
from seisfrag.motions.motion import Motion, Request
from seisfrag.motions.spectra import pseudo_acceleration
from seisfrag.motions.targets.target import AnyTarget, Target
from seisfrag.solvers.excitation import Excitation

_MODES = 3  # reported beside the analysis's own responses
_TASK_NUMBERS = 2**20


class SpectralAnalysis(Analysis):
    """The keys of an analysis whose demand is a spectrum."""

    demand: AnyTarget | None = None
    """A design spectrum. Without it, each record's own spectrum is used. Intensity levels scale
    either."""
    across: NonNegative | None = None
    """For a `diaphragm_building`: the share of the demand that also acts at right angles. By
    default there is none, unless a record has a second component."""
    directions: Literal["srss", "sum"] = "srss"
    """How the two directions' effects combine. `sum` with `across: 0.3` is the 100/30 rule."""


@dataclass(frozen=True, eq=False)
class Spectra:
    """The demand of some runs. Runs that differ only in level share a row, and scale it."""

    samples: Ints  # (rows,)
    rows: Ints  # (runs,)
    scales: Floats  # (runs,)
    intensity: Floats  # (runs,)
    # For each component, from (rows, any) periods and damping ratios to ordinates in g.
    components: tuple[Callable[[Floats, Floats], Floats], ...]
    excitation: Excitation | None = None  # if the demand is an accelerogram's


def target_spectra(target: Target, request: Request) -> Spectra:
    """A target, scaled to the level of each run."""
    demand, intensity = target_demand(target, request)
    inputs = request.inputs.take(demand.samples)
    spectrum = target.at_unit_pga if target.needs_level else target.acceleration
    components = (lambda periods, ratios: spectrum(periods, inputs, ratios),)
    return Spectra(demand.samples, demand.rows, demand.scales, intensity, components)


def record_spectra(motion: Motion, request: Request) -> Spectra:
    """The spectra of a motion's components."""
    excitation, intensity = motion.excitation(request)
    width = excitation.acceleration.shape[1]
    pairs, rows = np.unique(excitation.samples * width + excitation.columns, return_inverse=True)
    samples, columns = np.divmod(pairs, width)

    def spectrum(ground: Floats) -> Callable[[Floats, Floats], Floats]:
        return lambda periods, ratios: pseudo_acceleration(
            ground, excitation.dt, periods, ratios, columns
        )

    grounds = (excitation.acceleration, excitation.across)
    components = tuple(spectrum(ground) for ground in grounds if ground is not None)
    scales = np.abs(excitation.scales) / request.inputs.units.gravity
    return Spectra(samples, rows, scales, intensity, components, excitation)


@dataclass(frozen=True, eq=False)
class Effects:
    """What one direction of the demand does to each row."""

    peaks: Floats  # (rows, outputs)
    scaled: dict[str, Floats]  # further responses, in proportion to the demand
    fixed: dict[str, Floats]  # and those that do not depend on its level


class SpectralEvaluator(Evaluator):
    """Scales, combines and names what a subclass finds for one direction."""

    def __init__(self, options: SpectralAnalysis, setting: Setting) -> None:
        self._options, self._setting = options, setting
        self._structure = vibrating(setting, options.type)
        self._check_demand()
        self._mean = self._elastic(setting.mean)
        if options.across and self._mean.influences.shape[1] == 1:
            cause = "a planar structure feels nothing that acts across it"
            raise InputError(cause, "Remove 'across'.", key=("analysis", "across"))
        self._modal = ModalResponses(self._mean.system, _MODES, setting.wanted)
        units = setting.mean.units
        self.responses = self._mean.units(units) | self._own_units() | self._modal.units
        if self._takes_records:
            self.records = tuple(motion.name for motion in setting.motions)
        drawn = max((motion.points for motion in setting.motions if motion.fresh), default=0)
        samples = max(1, _TASK_NUMBERS // (self._mean.rows.size + drawn))
        self.pace = Pace(max(samples, _TASK_NUMBERS // len(self.responses)), samples)

    @abstractmethod
    def _own_units(self) -> dict[str, str]:
        """The name and unit of what `Effects` holds besides its peaks."""

    @abstractmethod
    def _effects(
        self, elastic: Elastic, inputs: Inputs, spectra: Spectra, direction: int
    ) -> Effects:
        """Of the demand's component for a direction: 0 along, and 1 across."""

    @property
    def _takes_records(self) -> bool:
        return self._options.demand is None

    def _elastic(self, inputs: Inputs) -> Elastic:
        return Elastic.of(self._structure, inputs)

    def _check_demand(self) -> None:
        if self._options.demand:
            check_scaling(self._options.demand, self._setting)
        elif not self._setting.motions:
            raise InputError(
                "the analysis has no demand",
                "Add 'records', or a spectrum such as 'demand: {type: ntc2004, zone: II}'.",
                key=("analysis",),
            )

    def _spectra(self, record: int, request: Request) -> Spectra:
        if target := self._options.demand:
            return target_spectra(target, request)
        return record_spectra(self._setting.motions[record], request)

    def _respond(self, elastic: Elastic, inputs: Inputs, spectra: Spectra) -> dict[str, Floats]:
        options, own = self._options, spectra.samples
        effects = self._effects(elastic, inputs, spectra, 0)
        peaks = effects.peaks
        if elastic.influences.shape[1] == 2 and (options.across or len(spectra.components) == 2):
            both = replace(spectra, components=(spectra.components[0], spectra.components[-1]))
            other = self._effects(elastic, inputs, both, 1).peaks
            other *= _column(options.across, inputs, own) if options.across else 1.0
            peaks = peaks + other if options.directions == "sum" else np.hypot(peaks, other)
        if options.demand:
            factor = options.demand.displacement_factor(inputs)[own, None]
            peaks = peaks * np.where(elastic.having(*DEFORMATIONS), factor, 1.0)
        rows, scales = spectra.rows, spectra.scales
        return {
            **elastic.named(peaks[rows] * scales[:, None]),
            **{name: values[rows] * scales for name, values in effects.scaled.items()},
            **{name: values[rows] for name, values in effects.fixed.items()},
        }

    def evaluate(self, batch: Batch) -> Responses:
        elastic = self._elastic(batch.inputs)
        modal = self._modal.of(elastic.system)
        values = {
            name: np.full(batch.shape, np.nan) for name in self.responses if name not in modal
        }
        status, intensity = (
            np.full(batch.shape, Status.SKIPPED, np.int8),
            np.full(batch.shape, np.nan),
        )
        for position, record in enumerate(batch.records):
            request, slots = batch.request(position, self._setting.gauge)
            if len(slots):
                spectra, place = self._spectra(record, request), (request.samples, position, slots)
                status[place], intensity[place] = Status.SURVIVED, spectra.intensity
                for name, found in self._respond(elastic, batch.inputs, spectra).items():
                    values[name][place] = found
                if spectra.excitation:
                    keep_scaling(values, batch, place, spectra.excitation)
        return Responses(values | modal, status, intensity)

    def describe(self) -> Findings:
        findings, target = describe_modes(self._mean.system), self._options.demand
        if target and target.reduced:
            factor = target.displacement_factor(self._setting.mean)[0]
            findings.notes.append(
                f"The spectrum ({target.title}) is reduced for ductility. Forces are the reduced "
                f"ones, and displacements, drifts and twists are multiplied by {factor:g}."
            )
        if target and self._setting.motions:
            findings.warnings.append("The records are not used, since the analysis has a 'demand'.")
        return findings


def _column(quantity: Quantity, inputs: Inputs, samples: Ints) -> Floats:
    return quantity.evaluate(inputs)[samples, None]
