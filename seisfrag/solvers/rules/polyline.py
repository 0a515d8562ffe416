"""A backbone that is given by its points."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from seisfrag.base.arrays import Floats
from seisfrag.solvers.jit import routine
from seisfrag.solvers.rules.contract import Pair, Rule, Spring


@dataclass(frozen=True, eq=False)
class Polyline:
    """One side of a backbone, as magnitudes, without the origin. (points, samples, springs)."""

    deformations: Floats
    forces: Floats

    @property
    def slopes(self) -> Floats:
        """Of the segment that ends at each point."""
        rises, runs = (np.diff(x, axis=0, prepend=0.0) for x in (self.forces, self.deformations))
        return rises / runs

    @property
    def area(self) -> Floats:
        """Under it, up to its last point."""
        heights = self.forces - np.diff(self.forces, axis=0, prepend=0.0) / 2
        return np.asarray(sum(heights * np.diff(self.deformations, axis=0, prepend=0.0)))

    def with_points(self, count: int) -> "Polyline":
        """The same line, with its last segment cut into equal parts."""
        parts = count - len(self.forces) + 1
        shares = np.arange(1, parts)[:, None, None] / parts
        return Polyline(
            *(
                np.concatenate([x[:-1], x[-2] + shares * (x[-1] - x[-2]), x[-1:]])
                for x in (self.deformations, self.forces)
            )
        )

    def row(self) -> tuple[Floats, ...]:
        """Its parameters, for `height`: each point and the slope before it, then the last slope."""
        slopes = self.slopes
        points = zip(self.deformations, self.forces, slopes, strict=True)
        return *(number for point in points for number in point), np.maximum(slopes[-1], 0.0)


def spring_on(
    sides: tuple[Polyline, Polyline],
    ultimate: Pair,
    rule: Rule,
    *own: ArrayLike,
) -> Spring:
    """A spring whose parameters are its stiffness, ``ultimate``, ``own`` and each side's row."""
    positive, negative = sides
    parameters = positive.slopes[0], *ultimate, *own, *positive.row(), *negative.row()
    return Spring(rule, parameters, (positive.deformations[0], negative.deformations[0]))


DEFORMATION, FORCE, SLOPE, POINT = range(4)  # places in a row, and the length of one point


@routine
def height(row: Floats, x: float) -> tuple[float, float, float]:
    """The force of one side at ``x`` ≥ 0, the slope ahead, and where that ends."""
    last = len(row) - 1 - POINT
    for at in range(0, last + 1, POINT):
        if x < row[at]:
            return row[at + FORCE] + row[at + SLOPE] * (x - row[at]), row[at + SLOPE], row[at]
    return row[last + FORCE] + row[last + POINT] * (x - row[last]), row[last + POINT], math.inf
