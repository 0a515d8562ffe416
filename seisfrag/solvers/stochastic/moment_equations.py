"""Second moments of a chain of hysteretic springs, by non-stationary equivalent linearisation.

The state holds each spring's deformation, then their rates v, then their elastic parts z. The rows
of the state matrix that give ż follow the moments, and are found afresh at each stage of the
classical Runge–Kutta method, so nothing is iterated.
"""

import numpy as np

from seisfrag.base.arrays import Floats
from seisfrag.solvers.jit import kernel
from seisfrag.solvers.stochastic.closures import linearise

_STAGE_TIMES = (0.0, 0.5, 0.5, 1.0)
_STAGE_WEIGHTS = (1 / 6, 1 / 3, 1 / 3, 1 / 6)


@kernel
def _fit_springs(
    matrix: Floats, springs: Floats, second: Floats, mean: Floats, fit: Floats
) -> None:
    """Write a0, a2, a3 and whether a cap bound into ``fit``, and a2 and a3 into ``matrix``."""
    count = len(springs)
    for i in range(count):
        v, z = count + i, 2 * count + i
        a0, a2, a3, capped = linearise(
            springs[i],
            mean[v],
            mean[z],
            second[v, v] - mean[v] * mean[v],
            second[v, z] - mean[v] * mean[z],
            second[z, z] - mean[z] * mean[z],
        )
        matrix[z, v], matrix[z, z] = a2, a3
        fit[i, 0], fit[i, 1], fit[i, 2], fit[i, 3] = a0, a2, a3, capped


@kernel
def _finish_stage(
    stage: int, step: float, slope: Floats, start: Floats, trial: Floats, end: Floats
) -> None:
    """Add a stage to ``end`` and set the next one's ``trial``. All four arrays are flat."""
    weight = step * _STAGE_WEIGHTS[stage]
    for i in range(len(slope)):
        end[i] += weight * slope[i]
    if stage < 3:
        ahead = step * _STAGE_TIMES[stage + 1]
        for i in range(len(slope)):
            trial[i] = start[i] + ahead * slope[i]
    else:
        for i in range(len(slope)):
            trial[i] = start[i] = end[i]


@kernel
def advance_covariance(
    matrix: Floats,
    coupling: Floats,
    steady_noise: Floats,
    direct_noise: Floats,
    springs: Floats,
    envelope: Floats,
    step: float,
    covariance: Floats,
    history: Floats,
    fits: Floats,
) -> None:
    """Integrate Σ' = AΣ + ΣAᵀ + D in place: A = matrix + e·coupling, D = steady + e²·direct.

    ``envelope`` is e at every half step. ``history`` (steps, n, n) and ``fits`` (steps, springs, 4)
    receive the values at the start of each step.
    """
    size = len(matrix)
    trial, end = covariance.copy(), covariance.copy()
    current, product, slope = np.empty_like(end), np.empty_like(end), np.empty_like(end)
    no_mean, spare = np.zeros(size), np.empty((len(springs), 4))
    flat = slope.ravel(), covariance.ravel(), trial.ravel(), end.ravel()
    for index in range(len(history)):
        for stage in range(4):
            e = envelope[2 * index + (stage + 1) // 2]
            for i in range(size):
                for j in range(size):
                    current[i, j] = matrix[i, j] + e * coupling[i, j]
                    history[index, i, j] = covariance[i, j]
            _fit_springs(current, springs, trial, no_mean, spare if stage else fits[index])
            np.dot(current, trial, product)
            for i in range(size):
                for j in range(size):
                    noise = steady_noise[i, j] + e * e * direct_noise[i, j]
                    slope[i, j] = (product[i, j] + product[j, i]) + noise
            _finish_stage(stage, step, *flat)


@kernel
def advance_columns(
    matrix: Floats,
    springs: Floats,
    coupled: bool,
    forcing: Floats,
    dt: float,
    substeps: int,
    columns: Floats,
    history: Floats,
    means: Floats,
    fits: Floats,
) -> None:
    """Integrate in place deterministic responses whose outer products add up to the second moments.

    ``columns`` is (states + 1, columns). Its last row is the ground acceleration, which runs
    linearly through the rows of ``forcing``, ``dt`` apart, and its last column is the mean.
    ``matrix`` is (states, states + 1). If ``coupled``, the springs are fitted about the mean, and
    otherwise about zero. ``history``, ``means`` and ``fits`` receive the values at the start of
    each step of ``dt``.
    """
    states, count = len(matrix), columns.shape[1]
    trial, end, current = columns.copy(), columns.copy(), matrix.copy()
    slope, second = np.empty((states, count)), np.empty((states + 1, states + 1))
    mean, spare = np.zeros(states + 1), np.empty((len(springs), 4))
    flat = slope.ravel(), columns.ravel(), trial.ravel(), end.ravel()
    for index in range(len(history)):
        for substage in range(4 * substeps):
            stage = substage % 4
            share = (substage // 4 + _STAGE_TIMES[stage]) / substeps
            ground, now, then = trial[states], forcing[index], forcing[index + 1]
            for k in range(count):
                ground[k] = now[k] + share * (then[k] - now[k])
            moments, fit = (second, spare) if substage else (history[index], fits[index])
            np.dot(trial, trial.T, moments)
            for i in range(states + 1):
                if coupled:
                    mean[i] = trial[i, -1]
                if not substage:
                    means[index, i] = trial[i, -1]
            _fit_springs(current, springs, moments, mean, fit)
            np.dot(current, trial, slope)
            if coupled:
                for i in range(len(springs)):
                    slope[2 * len(springs) + i, -1] = fit[i, 0]
            _finish_stage(stage, dt / substeps, *flat)
