"""Integrals of many accelerograms at once, each summed in time order whatever its neighbours."""

import numpy as np

from seisfrag.base.arrays import Floats
from seisfrag.solvers.jit import kernel


@kernel
def peak_integral(values: Floats, dt: float) -> Floats:
    """The largest absolute running integral of each column, by the trapezoidal rule."""
    running, peak = np.zeros(values.shape[1]), np.zeros(values.shape[1])
    for point in range(1, len(values)):
        for column in range(values.shape[1]):
            running[column] += values[point - 1, column] + values[point, column]
            peak[column] = max(peak[column], abs(running[column]))
    return peak * (dt / 2)


@kernel
def integral_of_square(values: Floats, dt: float) -> Floats:
    """The integral of each column's square, by the trapezoidal rule."""
    total = np.zeros(values.shape[1])
    for point in range(len(values)):
        weight = dt / 2 if point == 0 or point == len(values) - 1 else dt
        for column in range(values.shape[1]):
            total[column] += weight * values[point, column] ** 2
    return total
