"""What a capacity spectrum is set against: a target spectrum, or the spectra of records."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from seisfrag.analyses.analysis import Setting
from seisfrag.base.arrays import Floats, Ints
from seisfrag.base.errors import InputError
from seisfrag.base.quantities import Inputs
from seisfrag.motions.intensity import Gauge
from seisfrag.motions.motion import Motion, Request
from seisfrag.motions.spectra import DAMPING, LONGEST_PERIOD, pseudo_acceleration
from seisfrag.motions.targets.tabulated import corner_period
from seisfrag.motions.targets.target import Target
from seisfrag.solvers.excitation import Excitation

Behaviour = Literal["A", "B", "C"]

# ATC-40 Tables 8-2 and 8-3: the least SRA and SRV, and the damping that they stand for.
_MOST_REDUCTION = {"A": (0.33, 0.50, 0.40), "B": (0.44, 0.56, 0.29), "C": (0.56, 0.67, 0.20)}
_CORNER_PERIODS = np.geomspace(0.05, 5, 64)


@dataclass(frozen=True, eq=False)
class Demand(ABC):
    """The spectra of some runs. Runs that differ only in level share a row, and scale it.

    Methods take ``rows`` (n,) and ``periods`` (n, any), and give that shape, in g and unscaled.
    """

    samples: Ints  # (rows,) the sample of each row
    rows: Ints  # (runs,) the row of each run
    scales: Floats  # (runs,)

    @property
    def period_range(self) -> tuple[float, float]:
        """The shortest and longest periods (s) at which it is known."""
        return 0.0, LONGEST_PERIOD

    @abstractmethod
    def elastic(self, rows: Ints, periods: Floats) -> Floats:
        """At 5% damping."""

    @abstractmethod
    def damped(self, rows: Ints, periods: Floats, damping: Floats, behaviour: Behaviour) -> Floats:
        """At an effective damping ratio, within the limits of ATC-40."""

    @abstractmethod
    def corner(self, rows: Ints) -> Floats:
        """(n,) the period at which constant acceleration gives way to constant velocity."""


@dataclass(frozen=True, eq=False)
class _TargetDemand(Demand):
    target: Target
    inputs: Inputs

    @property
    def period_range(self) -> tuple[float, float]:
        return self.target.known_periods

    def elastic(self, rows: Ints, periods: Floats) -> Floats:
        return _unscaled(self.target, periods, self.inputs.take(self.samples[rows]))

    def damped(self, rows: Ints, periods: Floats, damping: Floats, behaviour: Behaviour) -> Floats:
        least_sra, least_srv, _ = _MOST_REDUCTION[behaviour]
        logarithm = np.log(100 * damping)
        sra = np.clip((3.21 - 0.68 * logarithm) / 2.12, least_sra, 1)
        srv = np.clip((2.31 - 0.41 * logarithm) / 1.65, least_srv, 1)
        corner = self.corner(rows)[:, None]
        elastic, plateau = self.elastic(rows, periods), self.elastic(rows, corner)
        beyond = np.minimum(sra * np.maximum(plateau, elastic), srv * elastic)
        return np.where(periods <= corner, sra * elastic, beyond)

    def corner(self, rows: Ints) -> Floats:
        return self.target.plateau(self.inputs.take(self.samples[rows]))[1]


@dataclass(frozen=True, eq=False)
class RecordDemand(Demand):
    """The spectra of accelerograms."""

    excitation: Excitation
    columns: Ints  # (rows,)

    def elastic(self, rows: Ints, periods: Floats) -> Floats:
        return self._spectra(self.columns[rows], periods, DAMPING)

    def damped(self, rows: Ints, periods: Floats, damping: Floats, behaviour: Behaviour) -> Floats:
        most = _MOST_REDUCTION[behaviour][2]
        return self._spectra(self.columns[rows], periods, np.minimum(damping, most))

    def corner(self, rows: Ints) -> Floats:
        columns, of_row = np.unique(self.columns[rows], return_inverse=True)
        spectra = self._spectra(columns, _CORNER_PERIODS, DAMPING)
        # A motion of zero amplitude has no corner, and no demand for one to matter to.
        return corner_period(_CORNER_PERIODS, np.maximum(spectra, 1e-300))[of_row]

    def _spectra(self, columns: Ints, periods: Floats, damping: Floats | float) -> Floats:
        ground, dt = self.excitation.acceleration, self.excitation.dt
        return pseudo_acceleration(ground, dt, periods, damping, columns)


def check_scaling(target: Target, setting: Setting) -> None:
    """Refuse an intensity that cannot scale the target, or a target that nothing gives a size."""
    measure = setting.gauge.name if setting.gauge else None
    if measure not in (None, "pga", "sa", "sa_avg", "scale"):
        raise InputError(
            f"a spectrum has no {measure} to be measured by",
            "Use pga, sa, sa_avg or scale.",
            key=("intensity", "measure"),
        )
    scaled = bool(setting.levels) or setting.example_level is not None
    if target.needs_level and (measure == "scale" or not scaled):
        raise InputError(
            "the spectrum's strength is not given",
            "Add 'ag', the acceleration on rock in g, or 'intensity: {measure: pga, levels: […]}'.",
            key=("analysis", "demand"),
        )


def target_demand(target: Target, request: Request) -> tuple[Demand, Floats]:
    """The demand of each run, and its intensity (NaN with no gauge)."""
    samples, rows = np.unique(request.samples, return_inverse=True)
    gauge, levels = request.gauge, request.levels
    inputs = request.inputs.take(samples)
    own = _own_intensity(target, gauge, inputs)[rows] if gauge else np.full(len(rows), np.nan)
    scales = np.ones(len(rows)) if levels is None else levels / own
    demand = _TargetDemand(samples, rows, scales, target, request.inputs)
    return demand, own if levels is None else levels


def _unscaled(target: Target, periods: Floats, inputs: Inputs, damping: float = DAMPING) -> Floats:
    spectrum = target.at_unit_pga if target.needs_level else target.acceleration
    try:
        return spectrum(periods, inputs, damping)
    except InputError as error:
        raise replace(error, key=error.key or ("analysis", "demand")) from None


def _own_intensity(target: Target, gauge: Gauge, inputs: Inputs) -> Floats:
    if gauge.name == "scale":
        return np.ones(inputs.count)
    if gauge.name == "pga":
        return (_unscaled(target, np.zeros(1), inputs) / target.at_unit_pga([0.0], inputs))[:, 0]
    damping = DAMPING if gauge.damping is None else gauge.damping
    return gauge.of_spectrum(_unscaled(target, gauge.spectral_periods, inputs, damping))


def record_demand(motion: Motion, request: Request) -> tuple[Demand, Floats]:
    """The demand of each run, and its intensity (NaN with no gauge)."""
    excitation, intensity = motion.excitation(request)
    width = excitation.acceleration.shape[1]
    pairs, rows = np.unique(excitation.samples * width + excitation.columns, return_inverse=True)
    samples, columns = np.divmod(pairs, width)
    scales = excitation.scales / request.inputs.units.gravity
    return RecordDemand(samples, rows, scales, excitation, columns), intensity
