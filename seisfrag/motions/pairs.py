"""One measure for two horizontal components (Boore, 2010)."""

from collections.abc import Callable, Sequence
from typing import Literal

import numpy as np

from seisfrag.base.arrays import Floats
from seisfrag.motions.record import Record
from seisfrag.motions.spectra import DAMPING, check_oscillators, pseudo_acceleration

Combine = Literal["first", "geometric_mean", "rotd50", "rotd100"]

_ANGLES = np.radians(np.arange(180))
_DIRECTIONS = np.array([np.cos(_ANGLES), np.sin(_ANGLES)])
_ROTATED_VALUES = 2**21  # held at a time


def side_by_side(records: Sequence[Record]) -> Floats:
    """The components as (points, components), the shorter padded with zeros."""
    columns = np.zeros((max(len(each.acceleration) for each in records), len(records)))
    for column, record in zip(columns.T, records, strict=True):
        column[: len(record.acceleration)] = record.acceleration
    return columns


def combined(measure: Callable[[Floats], Floats], components: Floats, combine: Combine) -> float:
    """One value for ``components``, given the ``measure`` of each column of an array."""
    if combine == "first":
        return float(measure(components[:, :1])[0])
    if combine == "geometric_mean":
        return float(np.sqrt(measure(components).prod()))
    batches = np.array_split(_DIRECTIONS, min(1 + 180 * len(components) // _ROTATED_VALUES, 180), 1)
    rotated = np.concatenate([measure(components @ directions) for directions in batches])
    return float(_over_directions(rotated, combine))


def combined_spectrum(
    components: Floats, dt: float, periods: Floats, combine: Combine, damping: float = DAMPING
) -> Floats:
    """The pseudo-acceleration at each period (s), in the unit of ``components``."""
    if combine == "first":
        return pseudo_acceleration(components[:, 0], dt, periods, damping)
    if combine == "geometric_mean":
        return np.sqrt(pseudo_acceleration(components, dt, periods, damping).prod(axis=0))
    from seisfrag.solvers.linear.rotated_spectrum import rotated_pseudo_accelerations

    check_oscillators(periods, np.array([damping]))
    ordinates, flexible = np.empty(len(periods)), periods > 0
    rotated = rotated_pseudo_accelerations(components, dt, periods[flexible], damping, _DIRECTIONS)
    ordinates[flexible] = _over_directions(rotated, combine)
    if not flexible.all():
        ordinates[~flexible] = combined(lambda each: np.abs(each).max(axis=0), components, combine)
    return ordinates


def _over_directions(values: Floats, combine: Combine) -> Floats:
    return np.median(values, axis=-1) if combine == "rotd50" else values.max(axis=-1)
