"""A structure's damping, as modal ratios or as a matrix."""

import numpy as np

from seisfrag.base.arrays import Floats, Ints
from seisfrag.base.quantities import Inputs, Quantity
from seisfrag.components.damping import Rayleigh
from seisfrag.mechanics.linear_system import LinearSystem


def modal_ratios(damping: Quantity | Rayleigh, inputs: Inputs, system: LinearSystem) -> Floats:
    """The damping ratio of each mode, (samples, modes). Rayleigh's may exceed 1."""
    if isinstance(damping, Quantity):
        return np.repeat(damping.evaluate(inputs)[:, None], system.mass.shape[1], axis=1)
    on_mass, on_stiffness = damping.coefficients(inputs, system.modes.frequencies)
    frequencies = system.modes.frequencies
    return 0.5 * (on_mass[:, None] / frequencies + on_stiffness[:, None] * frequencies)


def damping_matrix(damping: Quantity | Rayleigh, inputs: Inputs, system: LinearSystem) -> Floats:
    """The constant matrix C, (samples, dofs, dofs), in force·s/length."""
    if isinstance(damping, Rayleigh):
        on_mass, on_stiffness = damping.coefficients(inputs, system.modes.frequencies)
        return on_mass[:, None, None] * system.mass + on_stiffness[:, None, None] * system.stiffness
    momenta = system.mass @ system.modes.shapes
    rates = 2 * damping.evaluate(inputs)[:, None] * system.modes.frequencies
    return (momenta * rates[:, None, :]) @ momenta.mT


class Inherent:
    """The damping that a structure has of itself, while it is elastic.

    On isolators it is that of the building above them, fixed at its base floor, and it resists only
    motion relative to that floor. Damping to the ground would brake the isolated motion (Ryan and
    Polanco, 2008).

    Args:
        base: the degrees of freedom of the floor on isolators, if there is one.
    """

    def __init__(
        self,
        damping: Quantity | Rayleigh,
        inputs: Inputs,
        system: LinearSystem,
        base: Ints | None = None,
    ) -> None:
        self._damping, self._inputs, self._system, self._fixed = damping, inputs, system, system
        self._relative = None
        if base is not None:
            above = np.setdiff1d(np.arange(system.mass.shape[1]), base)
            mass, stiffness = system.mass[:, above], system.stiffness[:, above]
            arms = None if system.arms is None else system.arms[:, above]
            own = mass[:, :, above], stiffness[:, :, above], system.influence[:, above]
            held_mass, held_stiffness, influence = map(np.ascontiguousarray, own)
            self._fixed = LinearSystem(held_mass, held_stiffness, influence, None, arms)
            self._relative = np.linalg.solve(self._fixed.stiffness, stiffness)

    def matrix(self) -> Floats:
        """C, (samples, dofs, dofs)."""
        own = damping_matrix(self._damping, self._inputs, self._fixed)
        return own if self._relative is None else self._relative.mT @ own @ self._relative

    def ratios(self) -> Floats:
        """(samples, modes). On isolators, damping also couples the modes, which this leaves out."""
        if self._relative is None:
            return modal_ratios(self._damping, self._inputs, self._system)
        modes = self._system.modes
        rates = (modes.shapes.mT @ self.matrix() @ modes.shapes).diagonal(axis1=1, axis2=2)
        return rates / (2 * modes.frequencies)

    def lag(self) -> Floats | None:
        """(samples,) a1, in s, if it is on the tangent stiffness."""
        if isinstance(self._damping, Quantity) or self._damping.basis != "tangent":
            return None
        return self._damping.coefficients(self._inputs, self._fixed.modes.frequencies)[1]
