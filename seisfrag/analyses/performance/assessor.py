"""What static and dynamic runs of the capacity spectrum method share."""

from abc import abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from seisfrag.analyses.analysis import Batch, Evaluator, Pace, Responses, Setting
from seisfrag.analyses.capacity import Pushing, pushable
from seisfrag.analyses.performance import statistics
from seisfrag.analyses.performance.capacity_spectra import CapacitySpectra, of_curve, of_pushover
from seisfrag.analyses.performance.damage_curves import (
    DamageCurves,
    Distribution,
    damage_index,
    exceedance_table,
    fit_curves,
    state_probabilities,
)
from seisfrag.analyses.run_scaling import SCALING
from seisfrag.analyses.stops import FAILURE, stop_responses, stop_units, summarise_stops
from seisfrag.analyses.thresholds import describe_pushover, doubt_thresholds
from seisfrag.base.arrays import Floats
from seisfrag.base.findings import Findings, Series
from seisfrag.base.quantities import Inputs
from seisfrag.base.runs import Runs, Status
from seisfrag.structures.capacity_curve import CapacityCurve

_STATES = (1, 2, 3, 4)
_DAMAGE = ("damage_index", *(f"probability_{state}" for state in (0, *_STATES)))
_CURVES_AT_ONCE = 2048
_USUAL_PERIODS = (0.03, 8.0)  # s
_HIGHEST_USUAL_STRENGTH = 3.0  # g


@dataclass(frozen=True)
class Rules:
    """The choices that static and dynamic runs share."""

    pushing: Pushing
    distribution: Distribution
    pinned: bool  # medians are held at the thresholds
    title: str  # of the way that the performance point is found


@dataclass(frozen=True, eq=False)
class _Samples:
    spectra: CapacitySpectra
    curves: DamageCurves
    values: dict[str, Floats]  # the responses that no demand enters, each (samples,)


class Assessor(Evaluator):
    """Pushes each sample and reads its damage. A subclass finds the displacement reached."""

    _dynamic = False

    def __init__(self, setting: Setting, rules: Rules) -> None:
        self._setting, self._rules = setting, rules
        self._given = setting.structure if isinstance(setting.structure, CapacityCurve) else None
        units = setting.mean.units
        self._has_roof = self._given is None or self._given.participation is not None
        self._has_shear = self._given is None or self._given.weight is not None
        self._of_sample = {
            **{"dy": units.length, "ay": "g", "du": units.length, "au": "g"},
            **{"elastic_period": "s", "ductility_capacity": ""},
            **{f"threshold_{state}": units.length for state in _STATES},
            **{f"median_{state}": units.length for state in _STATES},
            **{f"dispersion_{state}": "" for state in _STATES},
            **{f"roof_threshold_{state}": units.length for state in _STATES if self._has_roof},
        }
        if self._has_roof and self._has_shear:
            self._of_sample["initial_stiffness"] = f"{units.force}/{units.length}"
        flags = dict.fromkeys((*_DAMAGE, "capacity_exceeded", "collapsed"), "")
        self.responses = {"sd": units.length, **flags, **self._of_sample}
        if self._given is None:
            self.responses |= stop_units(rules.pushing)
        samples = _CURVES_AT_ONCE if self._given else pushable(setting.structure).push_batch()
        self.pace = Pace(self.pace.runs, samples)
        mean = self._spectra(setting.mean)[0]
        self._mean, self._inside = replace(mean, curves=None), self._inner_units(mean)
        self.whole_at_collapse = frozenset(self.responses) - {"sd"}

    def _inner_units(self, mean: CapacitySpectra) -> dict[str, str]:
        """The drifts and members' responses along a pushover, save names that the study has."""
        setting = self._setting
        if mean.curves is None:
            return {}
        units = pushable(setting.structure).push_responses()
        names = mean.curves.at(np.zeros(1, np.int64), np.zeros(1))
        taken = {*setting.derived, *setting.mean.values, *setting.copies}
        return {name: units.get(name, "") for name in names if name not in taken}

    def _spectra(self, inputs: Inputs) -> tuple[CapacitySpectra, dict[str, Floats]]:
        """Each sample's capacity spectrum, and the responses that say why its pushover ended."""
        if self._given:
            return of_curve(self._given, inputs), {}
        pushing = self._rules.pushing
        capacity = pushing.capacity(self._setting.structure, inputs)
        stops = stop_responses(pushing, capacity.curves.stop)
        return of_pushover(capacity, inputs.units.gravity), stops

    def _samples(self, inputs: Inputs) -> _Samples:
        spectra, values = self._spectra(inputs)
        thresholds = spectra.thresholds
        curves = fit_curves(thresholds, self._rules.distribution, self._rules.pinned)
        by_state = {
            "threshold": thresholds,
            "median": curves.medians,
            "dispersion": curves.dispersions,
            "roof_threshold": thresholds * spectra.participation[:, None],
        }
        values |= {
            f"{name}_{k}": each[:, k - 1] for name, each in by_state.items() for k in _STATES
        }
        values |= {name: getattr(spectra, name) for name in ("dy", "ay", "du", "au")}
        values["elastic_period"] = spectra.period
        values["ductility_capacity"] = spectra.du / spectra.dy
        values["initial_stiffness"] = spectra.slope * spectra.weight / spectra.participation
        return _Samples(spectra, curves, values)

    @abstractmethod
    def _respond(self, batch: Batch, spectra: CapacitySpectra) -> Responses:
        """Everything that the demand enters but damage, in arrays of the batch's whole shape."""

    def evaluate(self, batch: Batch) -> Responses:
        samples = self._samples(batch.inputs)
        found = self._respond(batch, samples.spectra)
        unpushed = np.isnan(samples.spectra.dy)[:, None, None] & (found.status != Status.SKIPPED)
        status = np.where(unpushed, np.int8(Status.FAILED), found.status)
        collapsed = status == Status.COLLAPSED

        curves = samples.curves
        spread = DamageCurves(curves.medians[:, None, None], curves.dispersions[:, None, None])
        exceedance = np.where(collapsed[..., None], 1.0, spread.exceedance(found.values["sd"]))
        damage = (damage_index(exceedance), *np.moveaxis(state_probabilities(exceedance), -1, 0))
        values = {
            **found.values,
            **{name: column[:, None, None] for name, column in samples.values.items()},
            **dict(zip(_DAMAGE, damage, strict=True)),
            "collapsed": collapsed.astype(float),
        }
        failures = found.failures + ((FAILURE,) if unpushed.any() else ())
        kept = {name: values[name] for name in (*self.responses, *SCALING) if name in values}
        return Responses(kept, status, found.intensity, failures)

    def describe(self) -> Findings:
        setting, rules = self._setting, self._rules
        findings = Findings()
        if self._given is None:
            findings.merge(describe_pushover(setting.structure, setting.mean, rules.pushing))
            findings.warnings += doubt_thresholds(setting.structure)
        for threshold, row in zip(_STATES, exceedance_table(rules.distribution), strict=True):
            findings.add("damage_distribution", threshold=threshold, state=_STATES, exceedance=row)
        spectra = self._mean
        arrays = {
            "sd": spectra.displacement[0],
            "sa": spectra.acceleration[0],
            "corner": np.concatenate([spectra.dy, spectra.ay]),
            "thresholds": spectra.thresholds[0],
        }
        labels = {"dynamic": self._dynamic}
        if not np.isnan(spectra.dy[0]):
            findings.series.append(Series("capacity_spectrum", arrays, labels))
        if self._given:
            findings.warnings += _doubts_of_units(spectra)
        findings.notes.append(
            f"Spectral displacements come from {rules.title}. Damage follows RISK-UE thresholds "
            f"and a {rules.distribution} distribution, with each median "
            f"{'held at its threshold' if rules.pinned else 'fitted'}."
        )
        return findings

    def summarise(self, runs: Runs) -> Findings:
        findings = statistics.performance(runs)
        findings.merge(statistics.capacity(runs, self._of_sample, self._setting.copies))
        if self._given is None:
            findings.merge(summarise_stops(self._rules.pushing, runs))
        return findings

    def compare(self, runs: Mapping[str, Runs]) -> Findings:
        return statistics.thresholds_below_reference(runs)


def _doubts_of_units(mean: CapacitySpectra) -> list[str]:
    period, strength = mean.period[0], mean.ay[0]
    if _USUAL_PERIODS[0] <= period <= _USUAL_PERIODS[1] and strength <= _HIGHEST_USUAL_STRENGTH:
        return []
    return [
        f"The capacity curve has a period of {period:.3g} s and yields at {strength:.3g} g, which "
        "is unlike a building. Accelerations are in g, and the rest in the study's units."
    ]
