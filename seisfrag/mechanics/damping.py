"""A structure's damping, as modal ratios or as a matrix."""

import numpy as np

from seisfrag.base.arrays import Floats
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
