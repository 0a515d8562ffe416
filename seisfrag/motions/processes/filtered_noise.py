"""White noise through a linear filter, times an envelope."""

from abc import abstractmethod
from dataclasses import dataclass
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from seisfrag.base.arrays import Floats, Ints
from seisfrag.base.blocks import refusal
from seisfrag.base.errors import InputError
from seisfrag.base.quantities import Inputs, NonNegative, Quantity, Range
from seisfrag.motions.processes import harmonics
from seisfrag.motions.processes.process import Ensemble, Modulated
from seisfrag.solvers.linear.state_space import exponential

FilterFrequency = Annotated[Quantity, Range("from 0.01 to 10,000 rad/s", 0.01, 1e4, True)]
FilterDamping = Annotated[
    Quantity, Range("a ratio from 0.001 to below 3, not a percentage", 0.001, 3, True)
]


@dataclass(frozen=True, eq=False)
class Filter:
    """``y' = matrix·y + noise·w`` and ``a = output·y``, for white noise w of unit density.

    Each array has a row for each sample. With no states, a is the white noise itself.
    """

    matrix: Floats  # (samples, states, states)
    noise: Floats  # (samples, states)
    output: Floats  # (samples, states)
    covariance: Floats  # (samples, states, states), stationary

    @property
    def states(self) -> int:
        """The order of the filter."""
        return self.output.shape[1]

    def variance(self, dt: float) -> Floats:
        """Of the output. White noise has one only because it is drawn every ``dt`` s."""
        if not self.states:
            return np.full(len(self.output), 2 * np.pi / dt)
        return (self.output[:, None] @ self.covariance @ self.output[:, :, None])[:, 0, 0]


class FilteredNoise(Modulated):
    """A process that is white noise at bedrock."""

    s0: NonNegative | None = None
    """The two-sided spectral density of the white noise per rad/s, in length²/s³. Leave it out
    when `pga` or intensity levels set the strength."""
    cutoff: Annotated[float, Field(gt=0, strict=True)] | None = None
    """The highest frequency, in Hz. The motion is then a sum of harmonics with random phases, and
    not the filter's exact output."""

    @model_validator(mode="after")
    def _check_strength_and_band(self) -> Self:
        if self.s0 is not None and self.pga is not None:
            raise refusal("'s0' and 'pga' both set the motion's strength", "Keep one.")
        if self.cutoff is not None and not 2 / self.duration <= self.cutoff <= 0.5 / self.dt:
            raise refusal(
                f"must be from {2 / self.duration:g} to {0.5 / self.dt:g} Hz, the range that this "
                f"duration and step can carry, not {self.cutoff:g}",
                key=("cutoff",),
            )
        return self

    @abstractmethod
    def filter(self, inputs: Inputs) -> Filter:
        """The filter of each sample."""

    @abstractmethod
    def gain(self, frequencies: Floats, inputs: Inputs) -> Floats:
        """The spectral density over `s0` at ``frequencies`` (rad/s), as (samples, frequencies)."""

    def bedrock_density(self, inputs: Inputs) -> Floats:
        """Each sample's `s0`, or 1 if something else is to set the strength."""
        return np.ones(inputs.count) if self.s0 is None else self.s0.evaluate(inputs)

    def ensemble(self, mean: Inputs) -> "NoiseEnsemble":
        """The motion that is fresh in each sample."""
        self.envelope.evaluate(self.times, mean)
        return NoiseEnsemble(self)


class NoiseEnsemble(Ensemble):
    """The motions of filtered noise."""

    def __init__(self, process: FilteredNoise) -> None:
        super().__init__(process, process.dt, len(process.times))
        self.process = process
        self._filter_varies = any(
            isinstance(part, Quantity) and part.random_names
            for key, part in process
            if key not in FilteredNoise.model_fields
        )

    def require_strength(self) -> None:
        """Raise `InputError` if `s0` is not given."""
        if self.process.s0 is None:
            raise InputError(
                "nothing sets the strength of this process",
                "Give 's0', or 'pga' to scale each motion to a peak.",
            )

    def generate(self, inputs: Inputs, streams: Ints) -> Floats:
        """Each sample's accelerogram before any scaling, in g, as (points, samples)."""
        process = self.process
        strength = np.sqrt(process.bedrock_density(inputs)) / inputs.units.gravity
        shape = process.envelope.evaluate(process.times, inputs)
        shape = shape * (strength[:1] if (strength == strength[:1]).all() else strength)
        motions = np.empty((self.points, inputs.count))
        if process.cutoff is None:
            from seisfrag.solvers.stochastic.noise import fill_filtered

            streams = np.require(streams, np.int64, ["C", "W"])
            fill_filtered(streams, self._steps(inputs), shape, motions)
            return motions
        for start in range(0, inputs.count, harmonics.ROWS):
            rows = np.arange(start, min(start + harmonics.ROWS, inputs.count))
            amplitudes = self._harmonic_amplitudes(inputs.take(rows))
            phases = harmonics.random_phases(streams[rows], amplitudes.shape[1])
            sums = harmonics.add_harmonics(amplitudes * phases, self.points)
            motions[:, start : start + len(rows)] = sums.T
        motions *= shape
        return motions

    def expected_arias(self, inputs: Inputs) -> Floats:
        """π/2g times the variance times ∫envelope² dt, in length/s."""
        process = self.process
        if process.cutoff is None:
            variance = process.filter(self._distinct(inputs)).variance(self.dt)
        else:
            variance = (self._harmonic_amplitudes(inputs) ** 2).sum(axis=1) / 2
        squares = np.ascontiguousarray(process.envelope.evaluate(process.times, inputs).T) ** 2
        energy = variance * np.trapezoid(squares, dx=self.dt)
        return np.pi / (2 * inputs.units.gravity) * process.bedrock_density(inputs) * energy

    def _distinct(self, inputs: Inputs) -> Inputs:
        """The samples whose filters differ: all of them, or one."""
        return inputs if self._filter_varies else inputs.take(np.arange(min(1, inputs.count)))

    def _harmonic_amplitudes(self, inputs: Inputs) -> Floats:
        cycle = harmonics.cycle_points(self.points)
        spacing = 2 * np.pi / (cycle * self.dt)
        count = min(int((self.process.cutoff or 0) * cycle * self.dt), cycle // 2 - 1)
        gain = self.process.gain(
            spacing * np.arange(1, count + 1, dtype=float), self._distinct(inputs)
        )
        return np.sqrt(4 * spacing * gain)

    def _steps(self, inputs: Inputs) -> Floats:
        """The filter over one step, in the rows that `fill_filtered` takes."""
        from seisfrag.solvers.stochastic.noise import STATES

        filter_ = self.process.filter(self._distinct(inputs))
        count, states = filter_.output.shape
        spread = np.sqrt(filter_.variance(self.dt))[:, None]
        rows = np.zeros((count, STATES + 2, STATES))
        if states:
            transition = exponential(filter_.matrix * self.dt)
            gain = transition @ filter_.covariance @ filter_.output[:, :, None]
            rows[:, :states, :states] = transition
            rows[:, STATES, :states] = filter_.output
            rows[:, STATES + 1, :states] = gain[:, :, 0] / spread
        return np.hstack([rows.reshape(count, (STATES + 2) * STATES), spread])


def oscillator_matrix(frequency: Floats, damping: Floats) -> Floats:
    """The matrix of (y, y')' for a free oscillator, as (samples, 2, 2)."""
    matrix = np.zeros((len(frequency), 2, 2))
    matrix[:, 0, 1] = 1
    matrix[:, 1, 0] = -(frequency**2)
    matrix[:, 1, 1] = -2 * damping * frequency
    return matrix
