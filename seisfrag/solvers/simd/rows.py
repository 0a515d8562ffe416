"""Arithmetic on rows that are padded to whole vectors."""

from seisfrag.base.arrays import Floats, Ints
from seisfrag.solvers.simd.vectors import VECTOR, load, spread, store, total
from seisfrag.solvers.small_code import routine


@routine
def fill(row: Floats, value: float, width: int) -> None:
    """Set the first ``width`` numbers of a row, and the rest of their last vector."""
    for at in range(0, width, VECTOR):
        store(row, at, spread(value))


@routine
def copy(row: Floats, source: Floats, width: int) -> None:
    """``row = source``."""
    for at in range(0, width, VECTOR):
        store(row, at, load(source, at))


@routine
def add_scaled(row: Floats, factor: float, source: Floats, width: int) -> None:
    """``row += factor * source``."""
    for at in range(0, width, VECTOR):
        store(row, at, load(row, at) + factor * load(source, at))


@routine
def dot(first: Floats, second: Floats, width: int) -> float:
    """The scalar product. One of the rows must be padded with zeros."""
    partial = spread(0.0)
    for at in range(0, width, VECTOR):
        partial += load(first, at) * load(second, at)
    return total(partial)


@routine
def combine(
    row: Floats,
    base: Floats,
    weights: Floats,
    rows: Floats,
    order: Ints | None,
    count: int,
    width: int,
) -> None:
    """``row = base + Σ weights[k] * rows[order[k]]`` over ``count`` terms, in turn if no order."""
    at = 0
    # Four sums at once keep the multipliers busy while each waits for its last result.
    while at + 3 * VECTOR < width:
        a, b = load(base, at), load(base, at + VECTOR)
        c, d = load(base, at + 2 * VECTOR), load(base, at + 3 * VECTOR)
        for k in range(count):
            weight, source = spread(weights[k]), rows[k if order is None else order[k]]
            a += weight * load(source, at)
            b = b + weight * load(source, at + VECTOR)
            c = c + weight * load(source, at + 2 * VECTOR)
            d = d + weight * load(source, at + 3 * VECTOR)
        store(row, at, a)
        store(row, at + VECTOR, b)
        store(row, at + 2 * VECTOR, c)
        store(row, at + 3 * VECTOR, d)
        at += 4 * VECTOR
    while at < width:
        a = load(base, at)
        for k in range(count):
            a += weights[k] * load(rows[k if order is None else order[k]], at)
        store(row, at, a)
        at += VECTOR


@routine
def add_outer(matrix: Floats, factor: float, left: Floats, right: Floats, count: int) -> None:
    """``matrix += factor * left ⊗ right`` on the leading ``count`` rows and columns."""
    for at in range(0, count, VECTOR):
        scaled = factor * load(right, at)
        for k in range(count):
            store(matrix[k], at, load(matrix[k], at) + left[k] * scaled)
