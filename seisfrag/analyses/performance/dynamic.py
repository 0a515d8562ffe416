"""Runs of the capacity spectrum method whose displacement is the peak of a time history."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from seisfrag.analyses.analysis import Batch, Pace, Responses, Setting
from seisfrag.analyses.performance.assessor import Assessor, Rules
from seisfrag.analyses.performance.capacity_spectra import CapacitySpectra
from seisfrag.analyses.performance.oscillator import equivalent_oscillator, with_properties
from seisfrag.analyses.time_history import TimeHistory
from seisfrag.base.arrays import Floats
from seisfrag.base.findings import Findings
from seisfrag.base.runs import Status
from seisfrag.mechanics.members import SHEARED


class Dynamic(Assessor):
    """The point is the peak of a time history; a `capacity_curve` shakes as its bilinear form."""

    _dynamic = True

    def __init__(self, setting: Setting, rules: Rules, options: TimeHistory) -> None:
        super().__init__(setting, rules)
        inner = replace(setting, wanted=setting.wanted - self.responses.keys())
        if self._given:
            mean = with_properties(setting.mean, self._mean)
            inner = replace(inner, structure=equivalent_oscillator(), mean=mean)
        self._histories = options.prepare(inner)
        own = {} if self._given else self._histories.responses
        self._moving = "roof_displacement" if "roof_displacement" in own else "displacement"
        self.responses = {**self.responses, **own}
        self.whole_at_collapse |= own.keys() & {SHEARED}
        self.records, self.histories = self._histories.records, self._histories.histories
        shaking = self._histories.pace
        self.pace = Pace(shaking.runs, min(shaking.samples, self.pace.samples))

    def _respond(self, batch: Batch, spectra: CapacitySpectra) -> Responses:
        found = self._histories.evaluate(self._shaken(batch, spectra))
        sd = found.values[self._moving]
        status, du = found.status, spectra.du[:, None, None]
        if self._given:  # past its last point, the oscillator would extrapolate the curve
            beyond = (sd > du) | (status == Status.COLLAPSED)
            status = np.where(
                beyond & (status == Status.SURVIVED), np.int8(Status.COLLAPSED), status
            )
            sd = np.where(beyond, du, sd)
        else:
            sd = sd / spectra.participation[:, None, None]
            beyond = sd > du
        values = {**found.values, "sd": sd, "capacity_exceeded": beyond.astype(float)}
        return replace(found, values=values, status=status)

    def _shaken(self, batch: Batch, spectra: CapacitySpectra) -> Batch:
        if not self._given:
            return batch
        return replace(batch, inputs=with_properties(batch.inputs, spectra))

    def trace(self, batch: Batch) -> dict[str, tuple[Floats, str]]:
        return self._histories.trace(self._shaken(batch, self._spectra(batch.inputs)[0]))

    def trace_all(self, batch: Batch, names: Sequence[str]) -> dict[str, Floats]:
        return self._histories.trace_all(self._shaken(batch, self._spectra(batch.inputs)[0]), names)

    def tabulate(self, batch: Batch) -> Findings:
        return Findings() if self._given else self._histories.tabulate(batch)

    def describe(self) -> Findings:
        findings = super().describe()
        findings.merge(self._histories.describe())
        if self._given:
            weight = "the first mode's weight" if self._has_shear else "a weight of 1"
            findings.notes.append(
                f"The capacity curve is shaken as a bilinear oscillator with {weight}, so its "
                "displacement is the spectral one."
            )
        return findings
