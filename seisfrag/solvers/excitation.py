"""The ground acceleration of a group of runs, in the form that kernels take it."""

from dataclasses import dataclass, replace

from seisfrag.base.arrays import Floats, Ints


@dataclass(frozen=True, eq=False)
class Excitation:
    """Run ``i`` shakes sample ``samples[i]`` by ``scales[i] * acceleration[:, columns[i]]``.

    The product is in the study's length/s². A recorded motion has one column, which all runs share.
    Time is the first axis, so that the lanes of a step are neighbours in memory.
    """

    dt: float  # s
    acceleration: Floats  # (points, columns), C order
    columns: Ints  # (runs,)
    scales: Floats  # (runs,)
    samples: Ints  # (runs,) ascending
    across: Floats | None = None  # the second horizontal component, shaped and scaled alike

    def take(self, runs: Ints) -> "Excitation":
        """Some of the runs, by index."""
        return replace(
            self, columns=self.columns[runs], scales=self.scales[runs], samples=self.samples[runs]
        )
