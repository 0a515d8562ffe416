"""The ``clough_penzien`` process."""

from typing import Literal

import numpy as np

from seisfrag.base.arrays import Floats
from seisfrag.base.errors import InputError
from seisfrag.base.quantities import Inputs
from seisfrag.motions.processes.filtered_noise import (
    Filter,
    FilterDamping,
    FilterFrequency,
    NoiseEnsemble,
    oscillator_matrix,
)
from seisfrag.motions.processes.kanai_tajimi import SoilNoise
from seisfrag.solvers.linear.state_space import solve_sylvester


class CloughPenzien(SoilNoise):
    """The Kanai–Tajimi process with its lowest frequencies removed (Clough and Penzien, 1975).

    The filters start stationary, and the envelope multiplies their output.
    """

    synthetic: Literal["clough_penzien"]
    omega_f: FilterFrequency
    """The circular frequency of the high-pass filter, in rad/s; often a tenth of `omega_g`."""
    zeta_f: FilterDamping
    """The damping ratio of the high-pass filter; often 0.6."""

    def ensemble(self, mean: Inputs) -> NoiseEnsemble:
        """The motion that is fresh in each sample."""
        if self.omega_f.evaluate(mean)[0] > self.omega_g.evaluate(mean)[0]:
            raise InputError(
                "the high-pass filter's frequency is above the soil's",
                "'omega_f' is often a tenth of 'omega_g'; they may have been exchanged.",
                key=("omega_f",),
            )
        return super().ensemble(mean)

    def filter(self, inputs: Inputs) -> Filter:
        """The relative acceleration of a second oscillator, which the soil's drives."""
        soil = super().filter(inputs)
        own = oscillator_matrix(self.omega_f.evaluate(inputs), self.zeta_f.evaluate(inputs))
        nothing, drive = np.zeros_like(own), np.zeros_like(own)
        drive[:, 1] = soil.output
        cross = solve_sylvester(own, soil.matrix, drive @ soil.covariance)
        load = drive @ cross.mT
        covariance = solve_sylvester(own, own, load + load.mT)
        return Filter(
            np.block([[soil.matrix, nothing], [drive, own]]),
            np.hstack([soil.noise, nothing[:, 0]]),
            np.hstack([soil.output, own[:, 1]]),
            np.block([[soil.covariance, cross.mT], [cross, covariance]]),
        )

    def gain(self, frequencies: Floats, inputs: Inputs) -> Floats:
        """The soil's, times s² / ((1 − s)² + 4ζ²s), with s = (ω/ωf)²."""
        ratio = (frequencies / self.omega_f.evaluate(inputs)[:, None]) ** 2
        viscous = 4 * self.zeta_f.evaluate(inputs)[:, None] ** 2 * ratio
        return super().gain(frequencies, inputs) * ratio**2 / ((1 - ratio) ** 2 + viscous)
