"""One component of a ground motion."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from seisfrag.base.arrays import Floats
from seisfrag.motions.spectra import DAMPING, pseudo_acceleration


@dataclass(frozen=True, eq=False)
class Record:
    """Evenly spaced ground accelerations, the first of them at time zero."""

    name: str
    dt: float  # s
    acceleration: Floats  # g
    component: str = ""
    vertical: bool = False
    file: str = ""
    checksum: str = ""  # SHA-256 of the file
    notes: tuple[str, ...] = ()  # what was done to it since the file, such as resampling
    format: str = ""  # of the file
    entry: int = -1  # the position under `records` of the entry that read it, if one did
    warnings: tuple[str, ...] = ()  # reasons to doubt it, each naming its file

    def spectrum(self, periods: ArrayLike, damping: float = DAMPING) -> Floats:
        """The pseudo-spectral acceleration, in g, at ``periods`` in s."""
        return pseudo_acceleration(self.acceleration, self.dt, np.asarray(periods, float), damping)

    def __repr__(self) -> str:
        points, peak = len(self.acceleration), np.abs(self.acceleration).max(initial=0)
        return f"<Record {self.name}: {points:,} points at {self.dt:g} s, peak {peak:.3g} g>"
