"""Capacity curves in spectral coordinates (ATC-40, 1996), with their bilinear form."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from seisfrag.analyses.capacity import (
    Capacity,
    initial_slope,
    risk_ue_thresholds,
    yield_displacement,
)
from seisfrag.base.arrays import Bools, Floats, Ints
from seisfrag.base.errors import InputError
from seisfrag.base.quantities import Inputs
from seisfrag.mechanics.pushing import Pushed
from seisfrag.structures.capacity_curve import CapacityCurve

_STRAIGHT = 1e-6  # how far below the initial slope a point may lie and still be elastic


@dataclass(frozen=True, eq=False)
class CapacitySpectra:
    """One curve for each sample, straight between its points. Arrays are (samples,) unless noted.

    A curve with fewer points than the arrays hold repeats its last.
    """

    displacement: Floats  # (samples, points) Sd, length; from zero and never decreasing
    acceleration: Floats  # (samples, points) Sa, g
    participation: Floats  # roof displacement over Sd; NaN if unknown
    weight: Floats  # base shear over Sa, force; NaN if unknown
    gravity: float  # length/s²
    brittle: Bools | bool = False  # which may end before they yield
    curves: Pushed | None = None  # that they come from

    @cached_property
    def slope(self) -> Floats:
        """The initial slope, g/length."""
        return initial_slope(self.displacement, self.acceleration)

    @property
    def period(self) -> Floats:
        """Of the initial slope, in s."""
        return 2 * np.pi / np.sqrt(self.slope * self.gravity)

    @cached_property
    def dy(self) -> Floats:
        """The corner of the bilinear form with the same initial slope, area and last point."""
        return yield_displacement(self.displacement, self.acceleration, self.brittle)

    @property
    def ay(self) -> Floats:
        """At that corner."""
        return self.slope * self.dy

    @property
    def du(self) -> Floats:
        """At the last point."""
        return self.displacement[:, -1]

    @property
    def au(self) -> Floats:
        """At the last point."""
        return self.acceleration[:, -1]

    @property
    def thresholds(self) -> Floats:
        """(samples, 4) RISK-UE spectral displacements."""
        return risk_ue_thresholds(self.dy, self.du)

    @cached_property
    def elastic_limit(self) -> Floats:
        """Where the curve first leaves its initial slope."""
        line = self.slope[:, None] * self.displacement
        bent = np.argmax(np.abs(self.acceleration - line) > _STRAIGHT * line, axis=1)
        return self.displacement[np.arange(len(bent)), bent - 1]

    def with_stand_ins(self) -> "CapacitySpectra":
        """The same, with an arbitrary curve where a pushover failed, to keep NaN from solvers."""
        failed = np.isnan(self.dy)[:, None]
        if not failed.any():
            return self
        padding = ((0, 0), (0, 2))
        sd, sa = (np.pad(x, padding, "edge") for x in (self.displacement, self.acceleration))
        steps = np.arange(sd.shape[1])
        length = self.gravity / (2 * np.pi) ** 2  # that gives a period of 1 s
        return replace(
            self,
            displacement=np.where(failed, length * np.minimum(steps, 2), sd),
            acceleration=np.where(failed, np.minimum(steps, 1), sa),
        )

    def at(self, samples: Ints, sd: Floats) -> tuple[Floats, Floats]:
        """Sa, and the area under the curve so far, at displacements (len(samples), any) on it."""
        rows = samples[:, None]
        low, high = np.zeros(sd.shape, np.int64), np.full(sd.shape, self.displacement.shape[1] - 1)
        while (high - low > 1).any():  # to the first segment that reaches sd
            middle = (low + high) // 2
            before = (self.displacement[rows, middle] < sd) | (middle == low)
            low, high = np.where(before, middle, low), np.where(before, high, middle)
        start, first = self.displacement[rows, low], self.acceleration[rows, low]
        length = self.displacement[rows, high] - start
        share = np.divide(sd - start, length, out=np.zeros(sd.shape), where=length > 0)
        sa = first + share * (self.acceleration[rows, high] - first)
        return sa, self._areas[rows, low] + (sd - start) * (first + sa) / 2

    @cached_property
    def _areas(self) -> Floats:
        heights = (self.acceleration[:, 1:] + self.acceleration[:, :-1]) / 2
        return np.pad(np.cumsum(np.diff(self.displacement) * heights, axis=1), ((0, 0), (1, 0)))


def of_pushover(capacity: Capacity, gravity: float) -> CapacitySpectra:
    """Convert by the elastic first mode. A sample whose pushover failed is NaN throughout."""
    participation = np.where(capacity.failed, np.nan, capacity.participation)
    weight = np.where(capacity.failed, np.nan, capacity.modal_mass * gravity)
    sd = capacity.curves.roof_displacement / participation[:, None]
    sa = capacity.curves.base_shear / weight[:, None]
    return CapacitySpectra(
        sd, sa, participation, weight, gravity, capacity.brittle, capacity.curves
    )


def of_curve(curve: CapacityCurve, inputs: Inputs) -> CapacitySpectra:
    """The spectra of a curve that was made elsewhere.

    Raises:
        InputError: it has no bilinear form.
    """
    spectra = CapacitySpectra(
        *curve.spectrum(inputs), *curve.modal_factors(inputs), inputs.units.gravity
    )
    # Exported numbers are rounded, so a straight line is only nearly straight.
    straight = spectra.au > 0.98 * spectra.slope * spectra.du
    if curve.file and (straight | np.isnan(spectra.dy)).any():
        raise InputError(
            f"the pushover in {curve.file.name} never yields: it does not bend away below its "
            "initial slope, so it has no bilinear form",
            "Push the model further, and check that its hinges are assigned.",
            key=("structure", "file"),
        )
    return spectra
