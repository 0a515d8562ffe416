"""A building known only by a capacity curve that was made elsewhere."""

from dataclasses import replace
from functools import cached_property
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import model_validator

from seisfrag.base.arrays import Floats
from seisfrag.base.blocks import Text, refusal
from seisfrag.base.errors import InputError
from seisfrag.base.quantities import Inputs, Positive, Quantity, Range
from seisfrag.base.sources import File
from seisfrag.base.units import Units
from seisfrag.structures.common.structure import Structure
from seisfrag.structures.pushover_table import read_pushover

Strength = Annotated[Quantity, Range("positive, in g and below 100", 0, 100, in_g=True)]
MassRatio = Annotated[Quantity, Range("above 0 and at most 1, not a percentage", 0, 1 + 1e-12)]

_POINTS = ("dy", "ay", "du", "au")
_FACTORS = ("participation", "mass_ratio", "weight")


class CapacityCurve(Structure):
    """A bilinear capacity spectrum, or a pushover table with the factors of its first mode."""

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
    """In place of those four: roof displacement and base shear, as ETABS and SAP2000 export them.
    The curve ends at its last point, or where the shear has fallen to 80% of its peak."""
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
        idle = _POINTS if self.file else ("units", "load_case")
        for key in (key for key in idle if getattr(self, key) is not None):
            raise refusal(
                f"'{key}' has no use {'with' if self.file else 'without'} 'file'",
                "Give either dy, ay, du and au, or a pushover file.",
                (key,),
            )
        needed = _FACTORS if self.file else _POINTS
        if missing := [key for key in needed if getattr(self, key) is None]:
            raise refusal(
                f"{', '.join(missing)} {'is' if len(missing) == 1 else 'are'} missing",
                "Give dy, ay, du and au; or a file, participation, mass_ratio and weight.",
            )
        if (self.mass_ratio is None) != (self.weight is None):
            raise refusal("'mass_ratio' and 'weight' go together", "Give both, or neither.")
        if self.units and self.units.model_fields_set != {"force", "length"}:
            raise refusal("the file's units need both 'force' and 'length'", key=("units",))
        try:
            _ = self._table
        except InputError as error:
            raise refusal(str(replace(error, mend="")), error.mend, ("file",)) from None
        return self

    @cached_property
    def _table(self) -> tuple[Floats, Floats] | None:
        return read_pushover(self.file, self.units, self.load_case) if self.file else None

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
        if self._table is not None:
            (roof, shear), units = self._table, inputs.units
            participation, weight = (factor[:, None] for factor in self.modal_factors(inputs))
            return roof / units.metres / participation, shear / units.newtons / weight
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
