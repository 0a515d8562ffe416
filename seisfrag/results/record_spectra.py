"""The spectra of some records, as curves that make a table or a figure."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from seisfrag.base.arrays import Floats
from seisfrag.base.errors import InputError
from seisfrag.base.findings import Cell, Table
from seisfrag.base.units import METRES, STANDARD_GRAVITY
from seisfrag.motions import spectra
from seisfrag.motions.pairs import Combine, combined_spectrum, side_by_side
from seisfrag.motions.record import Record

_MOST_ROWS = 5_000_000


@dataclass(frozen=True)
class Curve:
    """One spectrum. The first column is its abscissa, or the first two if it is a surface."""

    labels: Mapping[str, Cell]  # the record, and the damping or the like
    columns: Mapping[str, Floats]


@dataclass(frozen=True)
class Spectra:
    """Curves of one kind."""

    title: str
    curves: Sequence[Curve]
    column_units: Mapping[str, str]

    @property
    def units(self) -> str:
        """A sentence that gives the columns' units."""
        return "; ".join(f"{name} in {unit}" for name, unit in self.column_units.items()) + "."

    @property
    def table(self) -> Table:
        """A row for each point of each curve."""
        rows = sum(next(iter(curve.columns.values())).size for curve in self.curves)
        if rows > _MOST_ROWS:
            raise InputError(f"the spectra have {rows:,} rows", "Take fewer records at a time.")
        table = Table()
        for curve in self.curves:
            table.add(**curve.labels, **{name: c.ravel() for name, c in curve.columns.items()})
        return table


def elastic(
    motions: Sequence[Sequence[Record]],
    length: str,
    combine: Combine = "first",
    periods: Sequence[float] = (),
    damping: Sequence[float] = (spectra.DAMPING,),
) -> Spectra:
    """A response spectrum for each record or pair, and each damping ratio."""
    grid, gravity = _grid(periods), STANDARD_GRAVITY / METRES[length]
    curves = []
    for motion in motions:
        record, components = motion[0], side_by_side(motion)
        for ratio in damping:
            psa = combined_spectrum(components, record.dt, grid, combine, ratio)
            found = spectra.ElasticSpectrum.of(grid, ratio, psa, gravity)
            columns = {"period": grid, "psa": found.psa, "psv": found.psv, "sd": found.sd}
            curves.append(Curve({"record": record.name, "damping": ratio}, columns))
    units = {"period": "s", "psa": "g", "psv": f"{length}/s", "sd": length}
    return Spectra(
        "Elastic response spectrum" + f", {combine}" * (combine != "first"), curves, units
    )


def ductility(
    records: Sequence[Record],
    length: str,
    ductility: Sequence[float],
    periods: Sequence[float] = (),
    damping: Sequence[float] = (spectra.DAMPING,),
    hardening: float = 0.0,
) -> Spectra:
    """The strength that a bilinear oscillator needs, for each record, damping and ductility."""
    from seisfrag.motions.inelastic_spectrum import constant_ductility_spectrum

    grid, gravity = _grid(periods), STANDARD_GRAVITY / METRES[length]
    curves = []
    for record in records:
        for ratio in damping:
            for demand in ductility:
                found = constant_ductility_spectrum(
                    record.acceleration, record.dt, grid, demand, ratio, hardening, gravity
                )
                columns = {
                    "period": grid,
                    "yield_acceleration": found.yield_acceleration,
                    "reduction": found.reduction,
                    "sd": found.sd,
                }
                labels = {"record": record.name, "damping": ratio, "ductility": demand}
                curves.append(Curve(labels, columns))  # type: ignore[arg-type]
    units = {"period": "s", "yield_acceleration": "g", "sd": length}
    return Spectra("Constant-ductility spectrum", curves, units)


def fourier(records: Sequence[Record], length: str) -> Spectra:
    """Each record's Fourier amplitudes."""
    curves = []
    for record in records:
        frequencies, amplitudes = spectra.fourier_spectrum(record.acceleration, record.dt)
        columns = {"frequency": frequencies, "amplitude": amplitudes}
        curves.append(Curve({"record": record.name}, columns))
    return Spectra("Fourier amplitude spectrum", curves, {"frequency": "Hz", "amplitude": "g·s"})


def evolutionary(records: Sequence[Record], length: str, window: float = 2.0) -> Spectra:
    """Each record's power over time and frequency."""
    curves = []
    for record in records:
        found = spectra.evolutionary_spectrum(record.acceleration, record.dt, window)
        times, frequencies = np.meshgrid(found.times, found.frequencies, indexing="ij")
        columns = {"time": times, "frequency": frequencies, "density": found.density}
        curves.append(Curve({"record": record.name}, columns))
    units = {"time": "s", "frequency": "Hz", "density": "g²/Hz"}
    return Spectra("Evolutionary power spectrum", curves, units)


def _grid(periods: Sequence[float]) -> Floats:
    return np.array(periods, float) if periods else spectra.default_periods()
