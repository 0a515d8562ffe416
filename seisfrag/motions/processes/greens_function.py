"""The ``greens_function`` process."""

from dataclasses import replace
from typing import Annotated, ClassVar, Literal

import numpy as np
from pydantic import Field

from seisfrag.base import limits
from seisfrag.base.arrays import Floats, Ints
from seisfrag.base.blocks import Text
from seisfrag.base.errors import InputError
from seisfrag.base.findings import Findings
from seisfrag.base.quantities import Inputs, Positive, Quantity, Range, constant
from seisfrag.base.sources import File
from seisfrag.motions.components import Chooser
from seisfrag.motions.formats.reading import Reader
from seisfrag.motions.formats.units import UnitName
from seisfrag.motions.gauge import Gauge
from seisfrag.motions.motion import Motion, Request
from seisfrag.motions.processes import harmonics
from seisfrag.motions.processes.process import Ensemble, Process
from seisfrag.motions.processes.summation import (
    REACH,
    Summation,
    corner_frequency,
    seismic_moment,
    transform_points,
)
from seisfrag.motions.processing import Step
from seisfrag.motions.record import Record
from seisfrag.solvers.excitation import Excitation

Magnitude = Annotated[Quantity, Range("a moment magnitude from 0 to 10", 0, 10, True)]

_SHEAR_VELOCITY = 3500.0  # m/s
_ROCK_VELOCITIES = (1e3, 8e3)  # m/s
_STRESS_DROPS = (2e5, 2e8)  # Pa; bar or MPa typed for kN/m² falls below this
_FEW_COPIES = 10


class GreensFunction(Process):
    """A large earthquake, as the sum of randomly delayed copies of a small one's record at the same
    site (Ordaz, Arboleda and Singh, 1995). The site's response is assumed to stay linear."""

    synthetic: Literal["greens_function"]
    file: File
    """The record of the small earthquake, called the seed, in any format."""
    units: UnitName | None = None
    """Of the file's accelerations, such as `g` or `cm/s2`, where it does not say."""
    dt: Step | None = None
    """The file's time step, in s, where it does not say."""
    component: Text | None = None
    """A channel's name, or its position from 1."""
    sensors: Literal["ground", "any"] = "ground"
    """`any` takes a seed from a sensor off the ground, such as one down a borehole."""
    seed_magnitude: Magnitude
    """The small earthquake's moment magnitude."""
    magnitude: Magnitude | None = None
    """The large earthquake's moment magnitude. Levels of `magnitude` stand in for it."""
    stress_drop: Positive
    """The large earthquake's stress drop, in force/length²; 150 bar is 15,000 kN/m²."""
    seed_stress_drop: Positive | None = None
    """The small earthquake's, if it differs."""
    shear_velocity: Positive | None = None
    """Of shear waves in the rock at the source, not in the soil, in length/s; 3.5 km/s by
    default."""
    padding: Annotated[float, Field(gt=0, strict=True)] | None = None
    """The longest delay, in s, by which the seed is lengthened at each end. By default it is seven
    times the source time of the largest earthquake, or twice that if the source is random."""

    def ensemble(self, mean: Inputs) -> "SummedEnsemble":
        """The motion that is fresh in each sample."""
        self._check_units(mean)
        chooser = Chooser(self.sensors == "any")
        chosen = chooser.choose(Reader().parse(self.file.data, self.file.name), self.component)
        found = [contents.record(channel, self.units, self.dt) for contents, channel in chosen]
        if len(found) != 1:
            raise InputError(
                f"{self.file.name} gives {len(found)} records, and a seed is one",
                "Name one with 'component'.",
                key=("component",),
            )
        return SummedEnsemble(self, found[0], mean)

    def summations(self, inputs: Inputs, magnitudes: Floats) -> list[Summation]:
        """How the seed is summed in each sample, to reach its magnitude.

        Raises:
            InputError: the target is too little larger than the seed.
        """
        units = inputs.units
        pascals = units.newtons / units.metres**2
        velocity = np.full(inputs.count, _SHEAR_VELOCITY)
        if self.shear_velocity is not None:
            velocity = self.shear_velocity.evaluate(inputs) * units.metres
        seed_magnitudes = self.seed_magnitude.evaluate(inputs)
        seed_moment, moment = seismic_moment(seed_magnitudes), seismic_moment(magnitudes)
        seed_stress = (self.seed_stress_drop or self.stress_drop).evaluate(inputs) * pascals
        corner = corner_frequency(moment, self.stress_drop.evaluate(inputs) * pascals, velocity)
        copies = np.rint((corner_frequency(seed_moment, seed_stress, velocity) / corner) ** 4)
        for sample in np.flatnonzero((copies < 2) | (moment <= seed_moment))[:1]:
            larger = moment[sample] > seed_moment[sample]
            raise InputError(
                f"the target of magnitude {magnitudes[sample]:.4g} is "
                f"{'too close in source size to' if larger else 'no larger than'} the seed of "
                f"magnitude {seed_magnitudes[sample]:.4g}, so there is nothing to sum",
                "Keep magnitudes above the seed's, and truncate a random one with 'min'. For an "
                "event of the seed's size, list its record under 'records' and use the method mc.",
                key=self.seed_magnitude.key,
            )
        rows = zip((moment / seed_moment).tolist(), copies.tolist(), corner.tolist(), strict=True)
        return [Summation(ratio, int(count), frequency) for ratio, count, frequency in rows]

    def _check_units(self, mean: Inputs) -> None:
        units = mean.units
        pascals, stress_unit = units.newtons / units.metres**2, f"{units.force}/{units.length}²"
        for key in ("stress_drop", "seed_stress_drop"):
            if (quantity := getattr(self, key)) is not None:
                value = quantity.evaluate(mean)[0]
                if not _STRESS_DROPS[0] <= value * pascals <= _STRESS_DROPS[1]:
                    raise InputError(
                        f"{value:g} {stress_unit} is {value * pascals / 1e5:.3g} bar, and "
                        "earthquakes have from 2 to 2,000",
                        f"Use the study's units: 150 bar is {150e5 / pascals:.5g} {stress_unit}.",
                        key=(key,),
                    )
        if self.shear_velocity is not None:
            value = self.shear_velocity.evaluate(mean)[0]
            if not _ROCK_VELOCITIES[0] <= value * units.metres <= _ROCK_VELOCITIES[1]:
                raise InputError(
                    f"{value:g} {units.length}/s is not the speed of shear waves in rock",
                    f"Give the speed at the source, not in the soil: about "
                    f"{_SHEAR_VELOCITY / units.metres:.6g} {units.length}/s.",
                    key=("shear_velocity",),
                )


class SummedEnsemble(Ensemble):
    """The sums of a seed. They all have one length, whatever their magnitude."""

    has_magnitude: ClassVar[bool] = True

    def __init__(
        self, process: GreensFunction, record: Record, mean: Inputs, levels: tuple[float, ...] = ()
    ) -> None:
        self.process, self._record, self._mean = process, record, mean
        own = () if process.magnitude is None else process.magnitude.evaluate(mean)
        self._magnitudes = np.array(levels or own)
        self._typical = process.summations(
            mean.take(np.zeros(len(self._magnitudes), np.int64)), self._magnitudes
        )
        source_time = max((1 / each.corner for each in self._typical), default=0.0)
        padding = process.padding or REACH * source_time * (2 if process.shaping_variables else 1)
        points = len(record.acceleration) + 2 * padding / record.dt
        if points > limits.RECORD_POINTS:
            raise InputError(
                f"the sum would have {points:.3g} points, and the limit is {limits.RECORD_POINTS:,}"
            )
        self.padding = round(padding / record.dt)  # points at each end
        self.seed = np.pad(record.acceleration, self.padding)  # g
        super().__init__(process, record.dt, len(self.seed))
        for summation in self._typical:
            self.masses(summation)

    def require_strength(self) -> None:
        """Raise `InputError` if the target has no magnitude."""
        if not self._typical:
            raise InputError(
                "the large earthquake has no magnitude",
                "Give 'magnitude', or intensity levels of that measure.",
            )

    def prepared(self, gauge: Gauge | None, levels: tuple[float, ...]) -> Motion:
        """Make room for the delays of the largest magnitude."""
        if gauge is None or gauge.name != "magnitude" or not levels:
            self.require_strength()
            return self
        if self.to_peak:
            raise InputError(
                "'pga' would undo the growth of the motion with magnitude",
                "Remove it.",
                key=("pga",),
            )
        try:
            sized = SummedEnsemble(self.process, self._record, self._mean, levels)
        except InputError as error:
            raise replace(error, key=error.key[2:]) from None  # the study adds the entry's place
        sized.name = self.name
        return sized

    def describe(self) -> Findings:
        """How many copies are summed."""
        copies = [each.copies for each in self._typical]
        span = f"{min(copies):,}" + f" to {max(copies):,}" * (len(copies) > 1)
        findings = Findings(notes=[f"Motions of {self.name} sum {span} copies of the seed."])
        findings.warnings += self._record.warnings
        if min(copies) < _FEW_COPIES:
            findings.warnings.append(
                f"At magnitude {self._magnitudes[np.argmin(copies)]:g}, {self.name} sums only "
                f"{min(copies)} copies of the seed. Rounding to a whole number then shifts its "
                "spectrum, and its motions are far from Gaussian. Use a smaller seed."
            )
        return findings

    def magnitudes(self, inputs: Inputs) -> Floats:
        """Each sample's own."""
        self.require_strength()
        return (self.process.magnitude or constant(self._magnitudes[0])).evaluate(inputs)

    def masses(self, summation: Summation, stride: int = 1) -> Floats:
        """The probabilities of delays that are ``stride`` points apart."""
        source_time = 1 / summation.corner
        if (self.padding + 1) * self.dt < REACH / 2 * source_time:
            raise InputError(
                f"a source time of {source_time:.3g} s needs longer delays than the "
                f"{self.padding * self.dt:.3g} s that there is room for",
                f"Give the process a 'padding' of {REACH * source_time:.3g} s or more.",
                key=self.process.seed_magnitude.key[:-1],
            )
        return summation.masses(stride * self.dt, self.padding // stride)

    def generate(self, inputs: Inputs, streams: Ints) -> Floats:
        """Each sample's accelerogram before any scaling, in g, as (points, samples)."""
        return self._sum(self.process.summations(inputs, self.magnitudes(inputs)), streams)

    def expected_arias(self, inputs: Inputs) -> Floats:
        """Of the whole motion, its mean included, in length/s."""
        summations = self.process.summations(inputs, self.magnitudes(inputs))
        energy = {
            each: each.product_mean(self.seed, self.seed, self.masses(each)).sum() * self.dt
            for each in set(summations)
        }
        return np.pi / 2 * inputs.units.gravity * np.array([energy[each] for each in summations])

    def excitation(self, request: Request) -> tuple[Excitation, Floats]:
        """With levels of magnitude, each run has a motion of its own."""
        if request.gauge is None or request.gauge.name != "magnitude":
            return super().excitation(request)
        samples = request.samples
        if request.levels is None:
            excitation, _ = super().excitation(replace(request, gauge=None))
            return excitation, self.magnitudes(request.inputs)[samples]
        summations = self.process.summations(request.inputs.take(samples), request.levels)
        acceleration = self._sum(summations, request.streams[samples])
        scales = self.amplitudes(request)[samples] * request.inputs.units.gravity
        columns = np.arange(len(samples))
        return Excitation(self.dt, acceleration, columns, scales, samples), request.levels

    def _sum(self, summations: list[Summation], streams: Ints) -> Floats:
        alike: dict[Summation, list[int]] = {}
        for column, summation in enumerate(summations):
            alike.setdefault(summation, []).append(column)
        # The seed's own padding keeps the circular convolution from wrapping round.
        size = transform_points(self.points)
        spectrum = np.fft.rfft(np.roll(np.pad(self.seed, (0, size - self.points)), -self.padding))
        motions = np.empty((self.points, len(summations)))
        for summation, columns in alike.items():
            masses = self.masses(summation)
            reach = len(masses) // 2
            for start in range(0, len(columns), harmonics.ROWS):
                rows = columns[start : start + harmonics.ROWS]
                counts = summation.draw_counts(masses, streams[rows])
                impulses = np.zeros((len(rows), size))
                impulses[:, self.padding - reach : self.padding + reach + 1] = counts
                product = np.fft.rfft(impulses)
                product *= summation.factor * spectrum
                motions[:, rows] = np.fft.irfft(product, size)[:, : self.points].T
        return motions
