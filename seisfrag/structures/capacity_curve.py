"""A building known only by a capacity curve that was made elsewhere."""

from dataclasses import replace
from functools import cached_property
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import model_validator

from seisfrag.base.arrays import Floats
from seisfrag.base.blocks import Text, refusal
from seisfrag.base.errors import InputError
from seisfrag.base.findings import Findings
from seisfrag.base.quantities import Inputs, Positive, Quantity, Range
from seisfrag.base.sources import File
from seisfrag.base.units import Units
from seisfrag.structures.common.structure import Structure
from seisfrag.structures.pushover_table import CurveColumns, PushoverTable, read_pushover

Strength = Annotated[Quantity, Range("positive, in g and below 100", 0, 100, in_g=True)]
MassRatio = Annotated[Quantity, Range("above 0 and at most 1, not a percentage", 0, 1 + 1e-12)]

_POINTS = ("dy", "ay", "du", "au")
_FACTORS = ("participation", "mass_ratio", "weight")


class CapacityCurve(Structure):
    """A capacity spectrum, bilinear or in a table; or a pushover with its first mode's factors."""

    type: Literal["capacity_curve"]
    dy: Positive | None = None
    """Spectral displacement at yield, length."""
    ay: Strength | None = None
    """Spectral acceleration at yield, in g."""
    du: Positive | None = None
    """Ultimate spectral displacement, length."""
    au: Strength | None = None
    """Spectral acceleration at `du`, in g."""
    file: File | None = None
    """In place of those four: a table of roof displacement and base shear, or of Sd and Sa. The
    curve ends at its last point, or where the shear has fallen to 80% of its peak."""
    columns: CurveColumns | None = None
    """Which columns hold the curve, where no header shows it."""
    shear_file: File | None = None
    """A file that holds the shear's columns, row for row with `file`: OpenSees's reactions."""
    units: Units | None = None
    """The file's units, where it does not say."""
    load_case: Text | None = None
    """Which curve to take, if the file holds several."""
    participation: Positive | None = None
    """PF1: the first mode's participation factor times its ordinate at the roof."""
    mass_ratio: MassRatio | None = None
    """α1: the first mode's share of the mass."""
    weight: Positive | None = None
    """The building's seismic weight, force."""

    @model_validator(mode="after")
    def _check_keys(self) -> Self:
        idle = _POINTS if self.file else ("units", "load_case", "columns", "shear_file")
        for key in (key for key in idle if getattr(self, key) is not None):
            raise refusal(
                f"'{key}' has no use {'with' if self.file else 'without'} 'file'",
                "Give either dy, ay, du and au, or a pushover file.",
                (key,),
            )
        try:
            table = self._table
        except InputError as error:
            second = self.shear_file and error.file == self.shear_file.name
            key = "shear_file" if second else "file"
            raise refusal(str(replace(error, mend="")), error.mend, (key,)) from None
        needed = _POINTS if table is None else () if table.spectral else _FACTORS
        if missing := [key for key in needed if getattr(self, key) is None]:
            raise refusal(
                f"{', '.join(missing)} {'is' if len(missing) == 1 else 'are'} missing",
                "Give dy, ay, du and au; a file of Sd and Sa; or a pushover's file with "
                "participation, mass_ratio and weight.",
            )
        if (self.mass_ratio is None) != (self.weight is None):
            raise refusal("'mass_ratio' and 'weight' go together", "Give both, or neither.")
        return self

    @cached_property
    def _table(self) -> PushoverTable | None:
        if self.file is None:
            return None
        spectral = not all(getattr(self, key) for key in _FACTORS)
        return read_pushover(
            self.file, self.units, self.load_case, self.columns, self.shear_file, spectral
        )

    def describe(self, mean: Inputs) -> Findings:
        return self._table.findings if self._table else Findings()

    def default_analysis(self, has_records: bool) -> str:
        return "capacity_spectrum"

    def first_period(self, mean: Inputs) -> float:
        """The period of the initial slope, in s."""
        displacement, acceleration = (values[0, 1] for values in self.spectrum(mean))
        return float(2 * np.pi * np.sqrt(displacement / acceleration / mean.units.gravity))

    def modal_factors(self, inputs: Inputs) -> tuple[Floats, Floats]:
        """PF1, and the first mode's weight α1·W; NaN where they are not given."""
        participation, ratio, weight = (
            np.full(inputs.count, np.nan) if factor is None else factor.evaluate(inputs)
            for factor in (self.participation, self.mass_ratio, self.weight)
        )
        return participation, ratio * weight

    def spectrum(self, inputs: Inputs) -> tuple[Floats, Floats]:
        """Spectral displacements and accelerations (g) from the origin, as (samples, points)."""
        if table := self._table:
            displacement, units = table.displacement / inputs.units.metres, inputs.units
            if table.spectral:
                each = np.ones((inputs.count, 1))
                return each * displacement, each * table.resistance
            participation, weight = (factor[:, None] for factor in self.modal_factors(inputs))
            return displacement / participation, table.resistance / units.newtons / weight
        assert self.dy and self.ay and self.du and self.au
        dy, ay, du, au = (each.evaluate(inputs) for each in (self.dy, self.ay, self.du, self.au))
        for sample in np.flatnonzero(du <= dy)[:1]:
            named = tuple(dict.fromkeys(self.du.random_names + self.dy.random_names))
            complaint = f"is {du[sample]:.6g}, but must be above dy = {dy[sample]:.6g}"
            raise replace(self.du, random_names=named).unphysical(complaint, inputs, sample)
        for sample in np.flatnonzero(au * dy >= ay * du * (1 - 1e-9))[:1]:
            complaint = "lies on or above the elastic line, so the curve never yields"
            raise self.au.unphysical(complaint, inputs, sample)
        origin = np.zeros(inputs.count)
        return np.column_stack([origin, dy, du]), np.column_stack([origin, ay, au])
