"""Stresses in MPa, which empirical formulas need and in which a wrong unit shows."""

import numpy as np

from seisfrag.base.arrays import Floats
from seisfrag.base.quantities import Inputs, Quantity

STEEL_MODULUS = 200_000.0  # MPa
STEEL_RANGE = (50.0, 2500.0)  # MPa, of a yield stress; beyond it the unit is surely mistaken


def megapascals(inputs: Inputs) -> float:
    """The study's unit of stress, in MPa."""
    return inputs.units.newtons / inputs.units.metres**2 / 1e6


def in_megapascals(stress: Quantity, allowed: tuple[float, float], inputs: Inputs) -> Floats:
    """(samples,) its values, which are refused outside the range ``allowed``."""
    unit = megapascals(inputs)
    values = stress.evaluate(inputs) * unit
    for sample in np.flatnonzero((values < allowed[0]) | (values > allowed[1]))[:1]:
        error = stress.unphysical(
            f"is {values[sample]:.4g} MPa, but must be from {allowed[0]:g} to {allowed[1]:g} MPa",
            inputs,
            sample,
        )
        name = f"{inputs.units.force}/{inputs.units.length}²"
        error.mend = f"Stresses are in {name}, so 1 MPa is {1 / unit:.6g}. {error.mend}".strip()
        raise error
    return values
