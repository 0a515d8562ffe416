"""Hinges whose strength follows their axial force through a history.

A hinge's law keeps the strength that it has under gravity. Its true moment is the law's times r,
the diagram's strength at the last step's axial force over that one. The difference between the two
moments is an *excess*, whose change in each step joins the demand. So the hinges' stiffness stays
symmetric, and the whole backbone of any law is scaled alike.
"""

from typing import NamedTuple

import numpy as np

from seisfrag.base.arrays import Floats, Ints
from seisfrag.solvers.bundles import bundle
from seisfrag.solvers.hinges.complementarity import Hinges, rotation_in
from seisfrag.solvers.simd.packed import some
from seisfrag.solvers.simd.rows import fill
from seisfrag.solvers.simd.vectors import VECTOR, aligned_zeros, load, padded, spread, store
from seisfrag.solvers.small_code import routine

_WEAKEST = 1e-3  # of r, which is zero at the ends of a diagram

# Rows of the working table. On the side of its diagram from `_LOW` to `_HIGH`, r is an intercept
# plus a slope times the compression; those and r are pairs, for positive and negative bending.
_INTERCEPT, _SLOPE, _RATIO = 0, 2, 4
_LOW, _HIGH, _COMPRESSION, _EXCESS, _NEXT, _TURNED, WEAKNESS = range(6, 13)


@bundle
class Diagrams(NamedTuple):
    """Those of some samples. With no hinges listed, no strength varies."""

    hinges: Ints  # (varying,)
    gauges: Ints  # (varying,) that read their compression
    extents: Ints  # (varying, 2) the first and last of each one's points
    points: Floats  # (samples, points, 3) compression and both moments
    strengths: Floats  # (samples, varying, 2) those moments under gravity
    steepest: Floats  # (samples, varying) the most that a hinge's strength changes per unit force


def no_diagrams(samples: int) -> Diagrams:
    """For histories in which no strength varies."""
    none = np.zeros(0, np.int64)
    numbers = (np.zeros((samples, 0, *shape)) for shape in ((3,), (2,), ()))
    return Diagrams(none, none, none.reshape(0, 2), *numbers)


def new_table(hinges: int) -> Floats:
    """Room for one run."""
    return aligned_zeros(WEAKNESS + 1, padded(hinges))


@routine
def start(table: Floats, diagrams: Diagrams) -> None:
    """Begin a run. A hinge that varies is on no side yet."""
    for row in range(len(table)):
        fill(table[row], 1.0 if row < _SLOPE else 0.0, table.shape[1])
    for own in range(len(diagrams.hinges)):
        table[_LOW, diagrams.hinges[own]] = np.inf


@routine
def follow(
    table: Floats, diagrams: Diagrams, sample: int, forces: Floats, weakness: Floats, hinges: Hinges
) -> None:
    """Add to the demand what the gauges' ``forces`` do to the strengths.

    The row `WEAKNESS` is left with what turns a gap in a law's moments into one in true moments.
    """
    for own in range(len(diagrams.hinges)):
        table[_COMPRESSION, diagrams.hinges[own]] = forces[diagrams.gauges[own]]
    one, zero, astray = spread(1.0), spread(0.0), False
    for at in range(0, table.shape[1], VECTOR):
        force = load(table[_COMPRESSION], at)
        beyond = max(force - load(table[_HIGH], at), load(table[_LOW], at) - force)
        astray |= some(beyond > zero)
    if astray:
        _find_sides(table, diagrams, sample)
    for at in range(0, table.shape[1], VECTOR):
        force, least = load(table[_COMPRESSION], at), spread(_WEAKEST)
        up = max(load(table[_INTERCEPT], at) + load(table[_SLOPE], at) * force, least)
        down = max(load(table[_INTERCEPT + 1], at) + load(table[_SLOPE + 1], at) * force, least)
        store(table[_RATIO], at, up)
        store(table[_RATIO + 1], at, down)
        store(table[WEAKNESS], at, load(weakness, at) * min(up, down))
        # A rigid hinge's moment is foreseen, as far as the end of its branch.
        true = load(hinges.effects, at) + load(table[_EXCESS], at) + load(hinges.demand, at)
        law = max(true, zero) / up + min(true, zero) / down
        law = min(max(law, load(hinges.lower, at)), load(hinges.upper, at))
        store(table[_NEXT], at, (up - one) * max(law, zero) + (down - one) * min(law, zero))
    for slot in range(hinges.tally[0]["turning"]):
        index = hinges.turning[slot]
        moment = hinges.effects[index]
        table[_NEXT, index] = (table[_RATIO + (moment < 0), index] - 1) * moment
    for at in range(0, table.shape[1], VECTOR):
        excess = load(table[_NEXT], at)
        store(hinges.demand, at, load(hinges.demand, at) + (load(table[_EXCESS], at) - excess))
        store(table[_EXCESS], at, excess)


@routine
def add_work(table: Floats, hinges: Hinges) -> None:
    """After a step, add the work of the excess to that of the laws."""
    work = 0.0
    for slot in range(hinges.tally[0]["turning"]):
        index, rotation = hinges.turning[slot], rotation_in(hinges, slot)
        work += table[_EXCESS, index] * (rotation - table[_TURNED, index])
        table[_TURNED, index] = rotation
    hinges.tally[0]["energy"] += work


@routine
def _find_sides(table: Floats, diagrams: Diagrams, sample: int) -> None:
    points = diagrams.points[sample]
    for own in range(len(diagrams.hinges)):
        index = diagrams.hinges[own]
        force = table[_COMPRESSION, index]
        if table[_LOW, index] <= force <= table[_HIGH, index]:
            continue
        corner = diagrams.extents[own, 0]
        while corner + 1 < diagrams.extents[own, 1] and points[corner + 1, 0] <= force:
            corner += 1
        low, high = points[corner], points[corner + 1]
        table[_LOW, index], table[_HIGH, index] = low[0], high[0]
        for side in range(2):
            strength = diagrams.strengths[sample, own, side]
            slope = (high[1 + side] - low[1 + side]) / (high[0] - low[0]) / strength
            table[_SLOPE + side, index] = slope
            table[_INTERCEPT + side, index] = low[1 + side] / strength - slope * low[0]
