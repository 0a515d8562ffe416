"""What protects a shear building or an oscillator: dampers in its storeys, and isolators below."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from seisfrag.base.arrays import Floats, Ints
from seisfrag.base.quantities import Inputs
from seisfrag.components.dampers import Damper


@dataclass(frozen=True, eq=False)
class Devices:
    """Those of some samples."""

    storeys: Ints  # (dampers,) the storey of each, ascending
    laws: Floats  # (samples, dampers, 3), as `Damper.evaluate` gives them
    isolated: bool  # whether the first storey is an isolation layer

    @classmethod
    def of(cls, dampers: Sequence[Sequence[Damper]], isolated: bool, inputs: Inputs) -> "Devices":
        """From each storey's dampers."""
        storeys = np.repeat(np.arange(len(dampers)), [len(own) for own in dampers])
        laws = np.empty((inputs.count, len(storeys), 3))
        for index, damper in enumerate(damper for own in dampers for damper in own):
            laws[:, index] = damper.evaluate(inputs)
        return cls(storeys, laws, isolated)

    def braces(self, floors: int) -> Floats:
        """(samples, storeys) the stiffness of the flexible braces, were their dampers locked."""
        total = np.zeros((len(self.laws), floors))
        for storey, give in zip(self.storeys, self.laws[:, :, 2].T, strict=True):
            total[:, storey] += np.divide(1, give, out=np.zeros_like(give), where=give > 0)
        return total


def damper_force(storey: int, prefix: str = "") -> str:
    """The name of the response of a storey's dampers. Storeys are counted from 0."""
    return f"{prefix}damper_force_{storey + 1}"
