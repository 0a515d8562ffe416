"""Each run's scale factor and peak ground acceleration.

They travel with the responses, through checkpoints and clusters, under names that no study can use.
"""

from typing import Any

import numpy as np

from seisfrag.analyses.analysis import Batch
from seisfrag.base.arrays import Floats
from seisfrag.solvers.excitation import Excitation

SCALING = {"(scale_factor)": "scale_factor", "(pga)": "pga"}  # each with its name in stored runs


def keep_scaling(
    values: dict[str, Floats], batch: Batch, place: Any, excitation: Excitation
) -> None:
    """Add them to a batch's ``values``, for the runs at ``place`` that met ``excitation``."""
    ground = excitation.acceleration
    peaks = np.maximum(ground.max(axis=0), -ground.min(axis=0))[excitation.columns]
    factors = excitation.scales / batch.inputs.units.gravity
    keep(values, batch, place, factors, np.abs(factors) * peaks)


def keep(
    values: dict[str, Floats], batch: Batch, place: Any, factor: Floats | float, pga: Floats | float
) -> None:
    """As `keep_scaling`, where the two are known."""
    for name, found in zip(SCALING, (factor, pga), strict=True):
        if name not in values:
            values[name] = np.full(batch.shape, np.nan)
        values[name][place] = found
