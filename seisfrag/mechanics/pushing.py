"""What a pushover asks of a structure."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field, replace
from enum import IntEnum
from typing import Literal

import numpy as np

from seisfrag.base.arrays import Floats, Ints
from seisfrag.base.errors import InputError
from seisfrag.base.findings import Findings
from seisfrag.base.quantities import Inputs
from seisfrag.mechanics.linear_system import LinearSystem

Pattern = Literal["triangular", "uniform", "modal", "adaptive"]

DEFAULT_ROOF_DRIFT = 0.04
DEFAULT_RESIDUAL_STRENGTH = 0.8


class Stop(IntEnum):
    """Why a pushover ended."""

    DISPLACEMENT_LIMIT = 0
    ROTATION_CAPACITY = 1
    STRENGTH_LOSS = 2
    FREQUENCY_RATIO = 3  # the tangent frequency fell to the stopping ratio
    INSTABILITY = 4  # the tangent stiffness is no longer positive, or the roof would snap back
    AXIAL_CAPACITY = 5  # a member reached an end of its P–M diagram, or a bar broke
    FAILED = 6  # the solver gave no answer
    SHEAR_FAILURE = 7


@dataclass(frozen=True)
class Loading:
    """How some samples are pushed."""

    pattern: Pattern | Floats  # a name, or (samples, floors) forces in proportion
    max_roof_displacement: Floats | None = None  # (samples,)
    stopping_ratio: float = 0.1  # adaptive: of the tangent to the initial first frequency
    modes: int = 1  # adaptive: how many are combined by SRSS
    direction: float = 1.0  # -1 pushes towards -x

    @property
    def adaptive(self) -> bool:
        """Whether the forces follow the tangent modes."""
        return isinstance(self.pattern, str) and self.pattern == "adaptive"

    @property
    def residual_strength(self) -> float:
        """The fraction of its peak base shear at which a softening structure is left."""
        return DEFAULT_RESIDUAL_STRENGTH if self.max_roof_displacement is None else 0.0

    def take(self, samples: Ints) -> "Loading":
        """That of some of the samples, by index."""
        pattern, limit = self.pattern, self.max_roof_displacement
        return replace(
            self,
            pattern=pattern if isinstance(pattern, str) else pattern[samples],
            max_roof_displacement=None if limit is None else limit[samples],
        )

    def targets(self, heights: Floats | None) -> Floats:
        """(samples,) the furthest that the roof is pushed, given (samples, storeys) heights."""
        if self.max_roof_displacement is not None:
            return self.max_roof_displacement
        if heights is None:
            raise InputError(
                "the structure has no height, from which to tell how far to push it",
                "Give the pushover 'max_roof_displacement'.",
                key=("analysis",),
            )
        return DEFAULT_ROOF_DRIFT * np.cumsum(heights, axis=1)[:, -1]

    def forces(self, system: LinearSystem) -> Floats:
        """(samples, floors) the floor forces of a planar structure at the start, in proportion."""
        masses = np.diagonal(system.mass, axis1=1, axis2=2)
        if not isinstance(self.pattern, str):
            return _checked(self.pattern, system)
        if self.pattern == "uniform" or masses.shape[1] == 1:
            return masses.copy()
        if self.pattern == "triangular":
            assert system.heights is not None
            return masses * np.cumsum(system.heights, axis=1)
        shape = system.modes.shapes[:, :, 0]
        return masses * shape / shape[:, -1:]


def inputs_of(inputs: Inputs, sample: int) -> str:
    """Words to follow a fault, that say which of several samples has it."""
    drawn = [f"{name} = {x[sample]:.6g}" for name, x in inputs.values.items() if x.min() < x.max()]
    listed = ", ".join(drawn[:8]) + (", …" if len(drawn) > 8 else "")
    return f", in a sample with {listed}" if drawn else ""


def _checked(forces: Floats, system: LinearSystem) -> Floats:
    floors = system.mass.shape[1]
    if forces.shape[1] != floors:
        raise InputError(
            f"'pattern' lists {forces.shape[1]} forces, but the structure has {floors} floors",
            "Give one for each floor, from the ground up.",
            key=("analysis",),
        )
    if not (forces.sum(axis=1) > 0).all():
        raise InputError(
            "the forces of 'pattern' must add up to more than zero",
            "To push the other way, set 'direction: negative'.",
            key=("analysis",),
        )
    if not (np.linalg.solve(system.stiffness, forces[:, :, None])[:, -1] > 0).all():
        raise InputError(
            "the forces of 'pattern' move the roof against the base shear, so the roof cannot "
            "lead the push",
            "Give the upper floors more of the load.",
            key=("analysis",),
        )
    return forces


def between(paths: Floats, samples: Ints, point: Ints, share: Floats) -> Floats:
    """(runs, …) of (samples, points, …) paths, a ``share`` of the way on from a ``point``."""
    start, end = paths[samples, point], paths[samples, point + (share > 0)]
    return start + share[:, None] * (end - start)


class Interior(ABC):
    """What happens within some structures along their capacity curves."""

    @abstractmethod
    def at(self, samples: Ints, point: Ints, share: Floats) -> dict[str, Floats]:
        """Its responses at some places, which are as `between` takes them."""


@dataclass(frozen=True, eq=False)
class Pushed:
    """Capacity curves, straight between their points, from the state under gravity.

    Values are positive in the direction of the push. A sample with fewer points than the arrays
    hold repeats its last.
    """

    system: LinearSystem  # the initial structure; floors have unit mass if it was given none
    displacements: Floats  # (samples, points, floors); the last floor is the roof
    base_shear: Floats  # (samples, points)
    points: Ints  # (samples,) how many are the sample's own
    stop: Ints  # (samples,) of `Stop`
    responses: dict[str, Floats] = field(default_factory=dict)  # `Pushable.push_responses`
    interior: Interior | None = None

    def at(self, samples: Ints, roof: Floats) -> dict[str, Floats]:
        """The drifts and the interior's responses at roof displacements, or where a curve ends."""
        curves, last = self.roof_displacement[samples], (self.points[samples] - 1).clip(0)
        point = np.minimum((curves <= roof[:, None]).sum(axis=1) - 1, last).clip(0)
        runs, share = np.arange(len(samples)), np.zeros(len(samples))
        start, end = curves[runs, point], curves[runs, np.minimum(point + 1, last)]
        np.divide(roof - start, end - start, out=share, where=end > start)
        found = self.interior.at(samples, point, share) if self.interior else {}
        if (heights := self.system.heights) is not None:
            floors = between(self.displacements, samples, point, share)
            drifts = np.abs(np.diff(floors, prepend=0.0)) / heights[samples]
            found |= {f"drift_{n}": drift for n, drift in enumerate(drifts.T, start=1)}
            found["max_drift"] = drifts.max(axis=1)
        return found

    @property
    def roof_displacement(self) -> Floats:
        """(samples, points), never decreasing."""
        return self.displacements[:, :, -1]

    @property
    def final_drifts(self) -> Floats:
        """(samples, storeys) magnitudes of the drift ratios at the last point, given heights."""
        assert self.system.heights is not None
        return np.abs(np.diff(self.displacements[:, -1], prepend=0.0)) / self.system.heights


class Pushable(ABC):
    """A structure that can be pushed sideways."""

    @abstractmethod
    def push(self, inputs: Inputs, loading: Loading) -> Pushed:
        """Push each sample. Its curve must not depend on the samples beside it."""

    def push_batch(self) -> int:
        """How many samples `push` should take at once, to stay within tens of MB."""
        return 1024

    def why_not_pushable(self) -> str:
        """Why this structure has no capacity curve after all, if that is so."""
        return ""

    def push_responses(self) -> dict[str, str]:
        """The name and unit of what `push` gives besides the curve, at its last point."""
        return {}

    def describe_push(self, mean: Inputs, loading: Loading) -> Findings:
        """What a report should show of one push, besides its curve."""
        return Findings()
