"""Storeys that have a chosen first mode, and one oscillator's capacity curve in that mode.

This is the calibration of GEM's oq-vmtk, after Lu et al. (2020).
"""

import functools
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from seisfrag.base.arrays import Floats
from seisfrag.mechanics.dynamics import Dynamics, Integrator, Peaks, Stepping
from seisfrag.mechanics.storeys.model import shear_stiffness
from seisfrag.solvers.excitation import Excitation

Shape = Literal["uniform", "frame", "soft_storey"]
_FRAME_POWER = 0.6
_SOFT_STOREY = 0.2  # of the other storeys' stiffness


@dataclass(frozen=True, eq=False)
class FirstMode:
    """Arrays are (samples, storeys), from the ground up."""

    masses: Floats  # whose effective mass in this mode is 1
    deformations: Floats  # for a unit spectral displacement
    shears: Floats  # for a unit spectral acceleration, in length/s²
    participation: Floats  # (samples,) Γ, for a shape that is 1 at the roof


def first_mode(shape: Shape, storeys: int, roof_masses: Floats) -> FirstMode:
    """The mode of each sample, whose roof has ``roof_masses`` times the mass of a floor."""
    return _first_mode(shape, storeys, roof_masses.tobytes())


@functools.lru_cache(maxsize=32)  # every point of every storey's backbone asks for it
def _first_mode(shape: Shape, storeys: int, roof_masses: bytes) -> FirstMode:
    roofs, which = np.unique(np.frombuffer(roof_masses), return_inverse=True)
    relative = np.ones((len(roofs), storeys))
    relative[:, -1] = roofs if storeys > 1 else 1.0
    phi = _shape(shape, relative)
    # The built-in sum adds floors in one order, whereas numpy's order depends on the batch.
    moved = np.asarray(sum((relative * phi).T))[:, None]
    gamma = moved / np.asarray(sum((relative * phi**2).T))[:, None]
    masses = relative / (gamma * moved)
    shears = gamma * np.cumsum((masses * phi)[:, ::-1], axis=1)[:, ::-1]
    deformations = gamma * np.diff(phi, prepend=0.0)
    return FirstMode(masses[which], deformations[which], shears[which], gamma[which, 0])


def _shape(shape: Shape, masses: Floats) -> Floats:
    storeys = masses.shape[1]
    if shape == "frame" or storeys == 1:
        return np.ones_like(masses) * (np.arange(1, storeys + 1) / storeys) ** _FRAME_POWER
    springs = np.ones_like(masses)
    springs[:, 0] = _SOFT_STOREY if shape == "soft_storey" else 1.0
    roots = np.sqrt(masses)
    _, modes = np.linalg.eigh(shear_stiffness(springs) / roots[:, None] / roots[:, :, None])
    first = modes[:, :, 0] / roots
    return first / first[:, -1:]


class WithSpectralDisplacement(Dynamics):
    """Adds ``sd``, the roof's displacement over the ``participation`` of each sample."""

    def __init__(self, storeys: Dynamics, participation: Floats) -> None:
        self._storeys, self._participation = storeys, participation
        self.system, self.integrators = storeys.system, storeys.integrators
        self.bytes_per_sample, self.step_cost = storeys.bytes_per_sample, storeys.step_cost

    def longest_step(self, integrator: Integrator) -> Floats:
        return self._storeys.longest_step(integrator)

    def shake(self, excitation: Excitation, stepping: Stepping) -> Peaks:
        peaks = self._storeys.shake(excitation, stepping)
        sd = peaks.responses["roof_displacement"] / self._participation[excitation.samples]
        return replace(peaks, responses={"sd": sd, **peaks.responses})

    def trace(self, excitation: Excitation, stepping: Stepping) -> dict[str, tuple[Floats, str]]:
        traces = self._storeys.trace(excitation, stepping)
        roof, unit = traces["roof_displacement"]
        return {**traces, "sd": (roof / self._participation[excitation.samples[0]], unit)}
