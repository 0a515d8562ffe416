"""The inverse of the stiffness of the hinges that are turning, kept up as they come and go.

Each change costs one outer product, so nothing is factorised during an analysis. A hinge holds
one slot: a row and a column. Everything outside the slots in use stays zero.
"""

from seisfrag.base.arrays import Floats
from seisfrag.solvers.simd.rows import add_outer, copy, fill
from seisfrag.solvers.small_code import routine

# A yielded hinge keeps this fraction of its member's stiffness, so that the inverse exists even
# when every hinge round a joint has yielded.
RESIDUAL_STIFFNESS = 1e-6


@routine
def append(inverse: Floats, count: int, column: Floats, row: Floats, pivot: float) -> None:
    """Border the inverse with a new last slot.

    Args:
        column, row: the inverse times the matrix's new column, and its new row times the inverse.
            Both must be zero from ``count`` on, and are overwritten.
        pivot: the new diagonal entry, less the new row times ``column``.
    """
    column[count] = row[count] = -1.0
    add_outer(inverse, 1.0 / pivot, column, row, count + 1)


@routine
def remove(inverse: Floats, count: int, slot: int, column: Floats, row: Floats) -> None:
    """Drop a slot, and move the last into its place. ``column`` and ``row`` are scratch."""
    last = count - 1
    copy(row, inverse[slot], count)
    for k in range(count):
        column[k] = inverse[k, slot]
    add_outer(inverse, -1.0 / row[slot], column, row, count)
    copy(inverse[slot], inverse[last], count)
    fill(inverse[last], 0.0, count)
    for k in range(last):
        inverse[k, slot] = inverse[k, last]
        inverse[k, last] = 0.0
