"""The bandwidth of a non-stationary response, from the analytic signals of its input.

The definition is that of Michaelov, Sarkani and Lutes (1999): q² = 1 − Im(E[x̄v])² / E|x|²E|v|².
"""

from collections.abc import Callable

import numpy as np

from seisfrag.base.arrays import Floats
from seisfrag.methods.random_vibration.equations import Complexes, Equations, chunks
from seisfrag.solvers.linear.state_space import ramp_step

INTERVAL = 0.1  # s between evaluations: the bandwidth follows envelopes, not cycles


def from_products(squares: Floats, rate_squares: Floats, cross: Floats) -> Floats:
    """q from E|x|², E|v|² and Im E[x̄v]; 1 where there is no motion."""
    scale = np.sqrt(np.maximum(squares, 0)) * np.sqrt(np.maximum(rate_squares, 0))
    coherence = np.divide(cross, scale, out=np.zeros_like(cross), where=scale > 0)
    return np.sqrt(np.clip(1 - coherence**2, 0, 1))


def follow_bandwidth(
    equations: Equations,
    fits: Floats | None,
    times: Floats,
    step: float,
    substeps: int,
    inputs: Callable[[int], Complexes],
) -> Floats:
    """q at ``times`` (s), as (times, outputs), with the springs as ``fits`` has them then.

    ``inputs(n)`` gives the analytic ground accelerations in the n-th interval of ``substeps`` steps
    of ``step`` s, as (substeps + 1, columns). The columns' products add up to the expectations.
    """
    interval = step * substeps
    edges = interval * np.arange(int(times[-1] / interval + 1e-9) + 1, dtype=float)
    rows = equations.derivatives[:, :2].reshape(-1, equations.states + 1)
    products = np.zeros((len(edges), 3, len(equations.outputs)))
    state = np.zeros((equations.states + substeps + 1, inputs(0).shape[1]), complex)
    pairs, states = state.view(float), equations.states
    coefficients = None if fits is None else _averages(fits[:, :, 1:3], times, edges)
    for chunk in chunks(len(edges) - 1, states * len(state)):
        if coefficients is None:
            matrices = equations.matrix[None]
        else:
            matrices = equations.linearised(coefficients[chunk.start : chunk.stop])
        leaps = _leaps(matrices, equations.forcing, step, substeps)
        for index in chunk:
            state[states:] = inputs(index)
            pairs[:states] = leaps[(index - chunk.start) % len(leaps)] @ pairs
            state[states] = state[-1]
            read = (rows @ pairs[: states + 1]).view(complex)
            values, rates = read[0::2], read[1::2]
            products[index + 1] = (
                np.vecdot(values, values).real,
                np.vecdot(rates, rates).real,
                np.vecdot(values, rates).imag,
            )
    bandwidth = from_products(*products.transpose(1, 2, 0))
    return np.column_stack([np.interp(times, edges, each) for each in bandwidth])


def _averages(values: Floats, times: Floats, edges: Floats) -> Floats:
    """The mean of ``values`` (times, …) between each pair of edges, by the trapezoidal rule."""
    running = np.cumsum(values, axis=0) - (values + values[0]) / 2
    places = np.minimum(np.rint(edges / times[1]).astype(int), len(times) - 1)
    return np.diff(running[places], axis=0) / np.diff(places)[:, None, None]


def _leaps(matrices: Floats, forcing: Floats, step: float, substeps: int) -> Floats:
    """What takes an interval's first state, and the inputs in it, to its last state."""
    transition, early, late = ramp_step(matrices, forcing, step)
    count, states, _ = matrices.shape
    leaps = np.tile(np.eye(states, states + substeps + 1), (count, 1, 1))
    for substep in range(substeps):
        leaps = transition @ leaps
        leaps[:, :, states + substep] += early
        leaps[:, :, states + substep + 1] += late
    return leaps
