"""A fixed accelerogram as a motion, which runs share and differ only in scaling."""

import copy
from collections.abc import Iterable
from dataclasses import replace
from itertools import accumulate

import numpy as np

from seisfrag.base.arrays import Floats
from seisfrag.base.errors import InputError
from seisfrag.base.findings import Findings
from seisfrag.base.quantities import Inputs, Quantity
from seisfrag.motions.formats.omissions import LEFT_OUT
from seisfrag.motions.gauge import Gauge
from seisfrag.motions.motion import Motion, Request, unpaired
from seisfrag.motions.pairs import side_by_side
from seisfrag.motions.record import Record
from seisfrag.motions.spectra import pseudo_acceleration
from seisfrag.solvers.excitation import Excitation

_MOST_READINGS = 10_000  # kept, where each of many cases has its own period


class RecordedMotion(Motion):
    """A record, times its entry's ``scale`` or scaled to its ``pga``, or else to a level.

    ``across`` takes the same factor as ``record``. A level sets the intensity whatever the entry's
    amplitude, except a level of `scale`, which multiplies it.
    """

    def __init__(
        self,
        record: Record,
        scale: Quantity | None = None,
        pga: Quantity | None = None,
        across: Record | None = None,
    ) -> None:
        self.name, self.dt = record.name, record.dt
        self.records = (record,) if across is None else (record, across)
        self.points = max(len(each.acceleration) for each in self.records)
        self.amplitude = scale if pga is None else pga
        self._per_amplitude = 1.0 if pga is None else 1 / np.abs(record.acceleration).max()
        self._column = self._as_column(record)
        self._across = None if across is None else self._as_column(across)
        self.readings: dict[Gauge, float] = {}
        self._set_level: float | None = None

    def in_set(self, level: float) -> "RecordedMotion":
        """A copy that levels scale with its set, which is at ``level`` when it is as processed."""
        member = copy.copy(self)
        member._set_level = level
        return member

    def prepared(self, gauge: Gauge | None, levels: tuple[float, ...]) -> Motion:
        if gauge is not None and gauge.name == "magnitude":
            raise InputError(
                f"the record {self.name} cannot be scaled to a magnitude",
                "Use the process 'greens_function', or another intensity measure.",
            )
        return self

    def describe(self) -> Findings:
        """The doubts of its files, and what was passed over in reading them."""
        notes = [note for each in self.records for note in each.notes if note.startswith(LEFT_OUT)]
        return Findings(
            warnings=[warning for each in self.records for warning in each.warnings],
            notes=[f"In reading the records, {note}." for note in notes],
        )

    def excitation(self, request: Request) -> tuple[Excitation, Floats]:
        factors, intensity = self.factors(request)
        scales = factors * request.inputs.units.gravity
        columns = np.zeros(len(scales), np.int64)
        excitation = Excitation(
            self.dt, self._column, columns, scales, request.samples, self._across
        )
        return excitation, intensity

    def factors(self, request: Request) -> tuple[Floats, Floats]:
        """Each run's factor on the record as processed, and its intensity (NaN with no gauge)."""
        gauge, levels = request.gauge, request.levels
        if gauge is None:
            return self.own_factors(request), np.full(len(request.samples), np.nan)
        if levels is None:
            factors = self.own_factors(request)
            return factors, self.reading(gauge) * factors**gauge.exponent
        if gauge.name == "scale":
            return levels * self.own_factors(request), levels
        return (levels / self._scalable(gauge)) ** (1 / gauge.exponent), levels

    def factor_at(self, level: float, gauge: Gauge, inputs: Inputs) -> float:
        """The factor at one level, in the first sample of ``inputs``."""
        first = np.zeros(1, np.int64)
        return float(self.factors(Request(inputs, first, first, gauge, np.array([level])))[0][0])

    def scaled(self, inputs: Inputs) -> Record:
        """The record at the entry's amplitude in the first sample of ``inputs``."""
        record = self.records[0]
        return replace(record, acceleration=self._factors(inputs)[0] * record.acceleration)

    def _as_column(self, record: Record) -> Floats:
        if len(record.acceleration) == self.points:
            return np.require(record.acceleration, float, ["C", "W"])[:, None]
        column = np.zeros((self.points, 1))
        column[: len(record.acceleration), 0] = record.acceleration
        return column

    def own_factors(self, request: Request) -> Floats:
        """The factor of each run, from the entry's amplitude or what stands in for it."""
        if request.amplitudes is not None:
            return request.amplitudes[request.samples] * self._per_amplitude
        return self._factors(request.inputs)[request.samples]

    def _factors(self, inputs: Inputs) -> Floats:
        if self.amplitude is None:
            return np.ones(inputs.count)
        return self.amplitude.evaluate(inputs) * self._per_amplitude

    def reading(self, gauge: Gauge) -> float:
        """The measure of the record as processed, before any factor."""
        if gauge.combine != "first" and len(self.records) < 2:
            raise unpaired(self, gauge)
        if gauge not in self.readings:
            self.readings[gauge] = gauge.of_components(side_by_side(self.records), self.dt)
        return self.readings[gauge]

    def read_ahead(self, gauges: Iterable[Gauge]) -> None:
        """Find the spectral measures of many cases at once, which is quicker than one by one."""
        if len(self.readings) > _MOST_READINGS:
            self.readings.clear()
        spectral = [g for g in dict.fromkeys(gauges) if g.damping and g.combine == "first"]
        if spectral := [gauge for gauge in spectral if gauge not in self.readings]:
            periods = [gauge.spectral_periods for gauge in spectral]
            counts = list(map(len, periods))
            dampings = np.repeat([gauge.damping for gauge in spectral], counts)
            found = pseudo_acceleration(self._column[:, 0], self.dt, np.hstack(periods), dampings)
            for gauge, end, count in zip(spectral, accumulate(counts), counts, strict=True):
                self.readings[gauge] = float(gauge.of_spectrum(found[None, end - count : end])[0])

    def unscaled(self) -> "RecordedMotion":
        """The same records, with no amplitude of their own."""
        return RecordedMotion(self.records[0], across=next(iter(self.records[1:]), None))

    def _scalable(self, gauge: Gauge) -> float:
        reading = self._set_level or self.reading(gauge)
        if not reading > 0:
            raise InputError(
                f"the record {self.name} has no '{gauge.name}' to be scaled by",
                "Choose another measure.",
                key=("intensity", "measure"),
            )
        return reading
