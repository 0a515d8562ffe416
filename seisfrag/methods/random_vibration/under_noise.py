"""Moments of the response to modulated, filtered white noise: the Lyapunov equation.

The filter's states are appended to the structure's, so that the input is white.
"""

from dataclasses import replace

import numpy as np

from seisfrag.base.arrays import Floats
from seisfrag.base.quantities import Inputs
from seisfrag.methods.random_vibration.bandwidth import INTERVAL, follow_bandwidth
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
from seisfrag.motions.processes.filtered_noise import FilteredNoise
from seisfrag.solvers.linear.state_space import noisy_step

_LONGEST_STEP = 0.02  # s
_FIRST_MODE_TURN = 0.15  # rad in a step of Runge–Kutta
_FASTEST_TURN = 0.6  # rad, for the highest mode and the filter; covariances turn twice as fast
_LOWEST_TOP = 40.0  # rad/s: bandwidth counts frequencies at least up to this


class Noise(Excitation):
    """White noise, Kanai–Tajimi or Clough–Penzien."""

    def __init__(self, process: FilteredNoise, inputs: Inputs) -> None:
        self._process, self._inputs = process, inputs
        self._filter = process.filter(inputs)
        self._density = float(process.bedrock_density(inputs)[0])
        self._duration = float(process.times[-1])
        self._intervals = max(8, round(self._duration / INTERVAL))
        self._roots = np.linalg.eigvals(self._filter.matrix[0])

    def ground(self) -> Spread:
        """The filter starts stationary, so the deviation follows the envelope."""
        dt, envelope = self._process.dt, self._envelope(len(self._process.times) - 1)
        deviation = np.sqrt(self._density * self._filter.variance(dt)) * np.abs(envelope)
        return Spread(dt, np.zeros_like(deviation), deviation)

    def linear(self, equations: Equations) -> Moments:
        """Exact but for the envelope, which is held at its middle value through each step."""
        steps = self._steps(_LONGEST_STEP)
        step, states = self._duration / steps, equations.states
        matrix, coupling, steady, direct, covariance = self._augment(equations, self._density)
        transition, added = noisy_step(matrix + coupling, steady + direct, step)
        envelope = self._envelope(2 * steps)
        second = np.zeros((steps + 1, len(equations.outputs), 3, 3))
        for chunk in chunks(steps, matrix.size):
            # The structure is driven by e times the input, so e scales its rows alone.
            scales = np.ones((len(chunk), len(matrix)))
            scales[:, :states] = envelope[2 * chunk.start + 1 : 2 * chunk.stop : 2, None]
            transitions = np.tile(transition, (len(chunk), 1, 1))
            transitions[:, :states, states:] *= scales[:, :1, None]
            history = added * scales[:, :, None] * scales[:, None, :]
            for moving, following in zip(transitions, history, strict=True):
                following += moving.dot(covariance).dot(moving.T)
                covariance = following
            ends = slice(chunk.start + 1, chunk.stop + 1)
            second[ends] = self._read(equations, history, envelope[::2][ends], self._density)
        return self._complete(equations, step, second, None)

    def linearised(self, equations: Equations, factor: float, coupled: bool) -> Moments:
        """The process has no mean, so coupling changes nothing."""
        from seisfrag.solvers.stochastic.moment_equations import advance_covariance

        springs, density = equations.springs, self._density * factor**2
        assert springs is not None
        z = equations.elastic_states
        fastest = np.abs(np.concatenate([equations.roots, self._roots])).max()
        longest = min(_FIRST_MODE_TURN / abs(equations.roots[0]), _FASTEST_TURN / fastest)

        def attempt(refinement: int) -> Moments | None:
            kept = self._steps(min(_LONGEST_STEP, _FIRST_MODE_TURN / abs(equations.roots[0])))
            stride = refinement * int(np.ceil(self._duration / kept / longest - 1e-9))
            steps, step = kept * stride, self._duration / (kept * stride)
            matrix, coupling, steady, direct, covariance = self._augment(equations, density)
            system = matrix, coupling, steady, direct
            envelope = np.pad(self._envelope(2 * steps), (0, 2), "edge")
            second, all_fits, squares = [], [], []
            for chunk in chunks(steps + 1, covariance.size):
                history = np.empty((len(chunk), *covariance.shape))
                fits = np.empty((len(chunk), *springs.shape))
                halves = envelope[2 * chunk.start : 2 * chunk.stop + 1]
                advance_covariance(*system, springs, halves, step, covariance, history, fits)
                if not (settled(fits, step) and np.isfinite(covariance).all()):
                    return None
                keep = slice(-chunk.start % stride, None, stride)
                second.append(self._read(equations, history[keep], halves[:-1:2][keep], density))
                all_fits.append(fits[keep])
                squares.append(history[keep, z, z])
            moments = self._complete(
                equations, step * stride, np.concatenate(second), np.concatenate(all_fits)
            )
            square = np.concatenate(squares)
            return replace(moments, elastic=np.dstack([np.zeros_like(square), square]))

        return refine(attempt)

    def power(self) -> tuple[Floats, Floats]:
        """Up to the highest frequency that the process's step can carry."""
        frequencies = np.linspace(0, np.pi / self._process.dt, 20_000)
        return frequencies, self._process.gain(frequencies, self._inputs)[0]

    def _steps(self, longest: float) -> int:
        """A number of steps that the bandwidth's intervals divide."""
        return self._intervals * int(np.ceil(self._duration / self._intervals / longest - 1e-9))

    def _envelope(self, steps: int) -> Floats:
        times = np.linspace(0, self._duration, steps + 1)
        return self._process.envelope.evaluate(times, self._inputs)[:, 0]

    def _augment(
        self, equations: Equations, density: float
    ) -> tuple[Floats, Floats, Floats, Floats, Floats]:
        """The parts of A = matrix + e·coupling and D = steady + e²·direct, and the initial Σ."""
        states, filter_ = equations.states, self._filter
        size = states + filter_.states
        matrix, coupling, steady, direct, covariance = np.zeros((5, size, size))
        matrix[:states, :states] = equations.matrix
        matrix[states:, states:] = filter_.matrix[0]
        coupling[:states, states:] = np.outer(equations.forcing, filter_.output[0])
        steady[states:, states:] = 2 * np.pi * density * np.outer(filter_.noise, filter_.noise)
        covariance[states:, states:] = density * filter_.covariance[0]
        if not filter_.states:
            direct += 2 * np.pi * density * np.outer(equations.forcing, equations.forcing)
        return matrix, coupling, steady, direct, covariance

    def _read(
        self, equations: Equations, history: Floats, envelope: Floats, density: float
    ) -> Floats:
        """The outputs' second moments, from those of the structure's and the filter's states."""
        states = equations.states
        second = np.empty((len(history), states + 1, states + 1))
        second[:, :states, :states] = history[:, :states, :states]
        if self._filter.states:
            cross = history[:, :states, states:] @ self._filter.output[0]
        else:
            cross = np.pi * density * envelope[:, None] * equations.forcing
        second[:, :states, states] = second[:, states, :states] = envelope[:, None] * cross
        second[:, states, states] = density * self._filter.variance(self._process.dt) * envelope**2
        return project(equations.derivatives, second)

    def _complete(
        self, equations: Equations, step: float, second: Floats, fits: Floats | None
    ) -> Moments:
        """Add the bandwidth, from the response to each modulated harmonic."""
        frequencies, widths = self._harmonics(equations)
        amplitudes = np.sqrt(self._process.gain(frequencies, self._inputs)[0] * widths)
        intervals = self._intervals
        interval = self._duration / intervals
        substeps = int(np.ceil(interval * frequencies[-1] / 0.5))
        envelope = self._envelope(intervals * substeps)
        offsets = np.linspace(0, interval, substeps + 1)
        waves = amplitudes * np.exp(1j * np.outer(offsets, frequencies))
        turn = np.exp(1j * interval * frequencies)
        phases = {0: np.ones_like(turn)}

        def inputs(index: int) -> Complexes:
            if index not in phases:
                phases[index] = phases.pop(index - 1) * turn
            shape = envelope[index * substeps : (index + 1) * substeps + 1, None]
            return waves * phases[index] * shape

        times = step * np.arange(len(second), dtype=float)
        bandwidth = follow_bandwidth(equations, fits, times, interval / substeps, substeps, inputs)
        return Moments(step, second, np.zeros(second.shape[:3]), bandwidth, fits)

    def _harmonics(self, equations: Equations) -> tuple[Floats, Floats]:
        """The middles and widths of bands (rad/s) that resolve the duration, or else every peak."""
        sizes = np.abs(equations.roots)
        top = max(_LOWEST_TOP, 4 * sizes[0], 2 * sizes[-1], *(2 * np.abs(self._roots)))
        top = min(top, np.pi / self._process.dt)
        roots = np.concatenate([equations.roots, self._roots])
        relative = min(0.01, (-roots.real / np.abs(roots)).min() / 4)
        finest = min(0.05, np.pi / self._duration)
        edges = [0.0]
        while edges[-1] < top:
            edges.append(edges[-1] + max(finest, relative * edges[-1]))
        widths = np.diff(edges)
        return edges[:-1] + widths / 2, widths
