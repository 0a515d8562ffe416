"""Moments of the response to a summed Green's function.

The motion's covariance is a weighted sum, over delays, of products of the delayed seed. So is the
response's, of products of the deterministic response to each delayed seed.
"""

from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from seisfrag.base.arrays import Floats
from seisfrag.methods.random_vibration.bandwidth import (
    INTERVAL,
    follow_bandwidth,
    from_products,
)
from seisfrag.methods.random_vibration.equations import (
    Complexes,
    Equations,
    Moments,
    Spread,
    chunks,
    project,
    refine,
    settled,
)
from seisfrag.methods.random_vibration.excitation import Excitation
from seisfrag.motions.processes.greens_function import SummedEnsemble
from seisfrag.motions.processes.summation import Summation, smear, transform_points
from seisfrag.solvers.linear.state_space import ramp_step

_FIRST_MODE_TURN = 0.3  # rad in a step of Runge–Kutta
_FASTEST_TURN = 1.0  # rad, for the highest mode
_WIDEST_BIN = 0.1  # s
_BINS_PER_PERIOD = 8
_BINS_PER_SOURCE_TIME = 10


class Summed(Excitation):
    """A seed summed to one magnitude."""

    def __init__(self, ensemble: SummedEnsemble, summation: Summation, gravity: float) -> None:
        self._ensemble, self._summation, self._dt = ensemble, summation, ensemble.dt
        self._masses = ensemble.masses(summation)
        size = transform_points(ensemble.points)
        spectrum = np.fft.rfft(gravity * ensemble.seed, size)
        quadrature = np.fft.irfft(-1j * spectrum, size)[: ensemble.points]
        self._seed = gravity * ensemble.seed + 1j * quadrature  # the analytic signal
        self._smooth = smear(self._seed.real, self._masses) + 1j * smear(quadrature, self._masses)

    def ground(self) -> Spread:
        """Its mean is the seed, smoothed by the density of the delays."""
        seed, summation = self._seed.real, self._summation
        square = summation.product_mean(seed, seed, self._masses)
        return Spread.of(self._dt, summation.moment_ratio * self._smooth.real, square)

    def linear(self, equations: Equations) -> Moments:
        """A delayed seed only delays a linear response, so one time history is enough."""
        (transition,), (early,), (late,) = ramp_step(
            equations.matrix[None], equations.forcing, self._dt
        )
        seed = self._seed.view(float).reshape(-1, 1, 2)
        history = np.zeros((len(seed), equations.states + 1, 2))
        history[1:, :-1] = early[:, None] * seed[:-1] + late[:, None] * seed[1:]
        history[:, -1:] = seed
        for state, following in zip(history[:-1, :-1], history[1:, :-1], strict=True):
            following += transition.dot(state)
        real, imaginary = (equations.derivatives @ history[:, :, part].T for part in (0, 1))

        def expected(first: Floats, second: Floats) -> Floats:
            return self._summation.product_mean(first, second, self._masses)

        second = expected(real[:, :, None], real[:, None, :])
        bandwidth = from_products(
            second[:, 0, 0] + expected(imaginary[:, 0], imaginary[:, 0]),
            second[:, 1, 1] + expected(imaginary[:, 1], imaginary[:, 1]),
            expected(real[:, 0], imaginary[:, 1]) - expected(imaginary[:, 0], real[:, 1]),
        )
        mean = self._summation.moment_ratio * smear(real, self._masses)
        return Moments(self._dt, np.moveaxis(second, 3, 0), np.moveaxis(mean, 2, 0), bandwidth.T)

    def linearised(self, equations: Equations, factor: float, coupled: bool) -> Moments:
        """A response for each bin of delay, and one for the mean, share the fitted springs."""
        from seisfrag.solvers.stochastic.moment_equations import advance_columns

        springs, dt, points = equations.springs, self._dt, len(self._seed)
        assert springs is not None
        sizes = np.abs(equations.roots)
        width = min(
            _WIDEST_BIN,
            2 * np.pi / sizes[0] / _BINS_PER_PERIOD,
            1 / self._summation.corner / _BINS_PER_SOURCE_TIME,
        )
        stride = max(1, int(width / dt + 1e-9))
        real = self._columns(self._seed.real, self._smooth.real, stride, factor)
        longest = min(_FIRST_MODE_TURN / sizes[0], _FASTEST_TURN / sizes[-1])

        def attempt(refinement: int) -> Moments | None:
            substeps = refinement * int(np.ceil(dt / longest))
            state = np.zeros((equations.states + 1, real.count))
            second = np.empty((points, len(equations.outputs), 3, 3))
            means, fits = np.empty((points, len(state))), np.empty((points, *springs.shape))
            z, squares = equations.elastic_states, np.empty((points, len(springs)))
            for chunk in chunks(points, 8 * real.count):
                history = np.empty((len(chunk), len(state), len(state)))
                span = slice(chunk.start, chunk.stop)
                forcing = real.between(chunk.start, chunk.stop)
                advance_columns(
                    *(equations.driven, springs, coupled, forcing, dt, substeps),
                    *(state, history, means[span], fits[span]),
                )
                if not (settled(fits[span], dt / substeps) and np.isfinite(state).all()):
                    return None
                second[span] = project(equations.derivatives, history)
                squares[span] = history[:, z, z]
            mean = np.moveaxis(equations.derivatives @ means.T, 2, 0)
            bandwidth = self._bandwidth(equations, fits, stride)
            return Moments(dt, second, mean, bandwidth, fits, np.dstack([means[:, z], squares]))

        return refine(attempt)

    def power(self) -> tuple[Floats, Floats]:
        """The expected square of the Fourier amplitude."""
        copies = self._summation.copies
        power = sum(
            share * np.abs(np.fft.rfft(signal.real)) ** 2
            for share, signal in ((1, self._seed), (copies - 1, self._smooth))
        )
        return 2 * np.pi * np.fft.rfftfreq(len(self._seed), self._dt), np.asarray(power)

    def _bandwidth(self, equations: Equations, fits: Floats, stride: int) -> Floats:
        substeps = max(1, round(INTERVAL / self._dt))
        analytic = self._columns(self._seed, self._smooth, stride, 1.0)

        def inputs(index: int) -> Complexes:
            return analytic.between(index * substeps, (index + 1) * substeps)

        times = self._dt * np.arange(len(self._seed), dtype=float)
        return follow_bandwidth(equations, fits, times, self._dt, substeps, inputs)

    def _columns(
        self, seed: NDArray[Any], smooth: NDArray[Any], stride: int, factor: float
    ) -> "_Columns":
        summation = self._summation
        masses = self._ensemble.masses(summation, stride)
        weights = factor * summation.factor * np.sqrt(summation.copies * masses)
        return _Columns(seed, smooth, stride, weights, factor * summation.moment_ratio)


class _Columns:
    """The motions whose products add up to the second moments: one a delay, then the mean."""

    def __init__(
        self,
        seed: NDArray[Any],
        smooth: NDArray[Any],
        stride: int,
        weights: Floats,
        mean_factor: float,
    ) -> None:
        reach = len(weights) // 2 * stride
        windows = sliding_window_view(np.pad(seed, (reach, reach + 1)), 2 * reach + 1)
        self._delayed, self._smooth = windows[:, ::stride], np.pad(smooth, (0, 1))[:, None]
        self._weights, self._mean_factor = weights, mean_factor
        self.count = len(weights) + 1

    def between(self, first: int, last: int) -> NDArray[Any]:
        """Their values from one point to another, both included, as (points, columns)."""
        span = slice(first, last + 1)
        values = np.empty((last + 1 - first, self.count), self._smooth.dtype)
        np.multiply(self._delayed[span] - self._smooth[span], self._weights, out=values[:, :-1])
        values[:, -1:] = self._mean_factor * self._smooth[span]
        return values
