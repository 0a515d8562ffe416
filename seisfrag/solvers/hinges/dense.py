"""Linear equations and eigenvalues of the floors' small tangent matrix, without allocating."""

import numpy as np

from seisfrag.base.arrays import Floats
from seisfrag.solvers.simd.rows import add_scaled, combine, dot, fill
from seisfrag.solvers.simd.vectors import VECTOR, load, store
from seisfrag.solvers.small_code import routine

_SWEEPS = 30
_NEGLIGIBLE = 1e-9  # an off-diagonal term, over the gap between its two diagonal ones


@routine
def solve(system: Floats, unknowns: Floats) -> None:
    """Gauss elimination with pivoting. The column after the square holds the right-hand side."""
    size = len(system)
    for column in range(size):
        best = column
        for row in range(column + 1, size):
            if abs(system[row, column]) > abs(system[best, column]):
                best = row
        for at in range(0, size + 1, VECTOR):
            pivot = load(system[best], at)
            store(system[best], at, load(system[column], at))
            store(system[column], at, pivot)
        scale = -1 / system[column, column]
        for row in range(column + 1, size):
            add_scaled(system[row], scale * system[row, column], system[column], size + 1)
    for row in range(size - 1, -1, -1):
        value = system[row, size]
        for column in range(row + 1, size):
            value -= system[row, column] * unknowns[column]
        unknowns[row] = value / system[row, row]


@routine
def update_modes(stiffness: Floats, shapes: Floats, reduced: Floats, product: Floats) -> None:
    """Turn the mass-normalised rows of ``shapes`` into the modes of a symmetric ``stiffness``.

    Jacobi's method needs few rotations when they start near the answer. The eigenvalues are left
    on the diagonal of ``reduced``, in no order. ``product`` is a row of scratch.
    """
    size = len(shapes)
    for p in range(size):
        fill(product, 0.0, size)
        combine(product, product, shapes[p], stiffness, None, size, size)
        for q in range(p + 1):
            reduced[p, q] = reduced[q, p] = dot(product, shapes[q], size)
    for _ in range(_SWEEPS):
        rotated = False
        for p in range(size):
            for q in range(p + 1, size):
                if abs(reduced[p, q]) > _NEGLIGIBLE * abs(reduced[q, q] - reduced[p, p]):
                    _rotate(reduced, shapes, p, q)
                    rotated = True
        if not rotated:
            return


@routine
def _rotate(matrix: Floats, shapes: Floats, p: int, q: int) -> None:
    low, high, coupling = matrix[p, p], matrix[q, q], matrix[p, q]
    gap = 0.5 * (high - low)
    tangent = coupling / (gap + np.copysign(np.sqrt(gap * gap + coupling * coupling), gap))
    cosine = 1 / np.sqrt(1 + tangent * tangent)
    for rows in (matrix, shapes):
        for at in range(0, len(matrix), VECTOR):
            upper, lower = load(rows[p], at), load(rows[q], at)
            store(rows[p], at, cosine * (upper - tangent * lower))
            store(rows[q], at, cosine * (lower + tangent * upper))
    matrix[p, p], matrix[q, q] = low - tangent * coupling, high + tangent * coupling
    matrix[p, q] = matrix[q, p] = 0.0
    for k in range(len(matrix)):
        matrix[k, p], matrix[k, q] = matrix[p, k], matrix[q, k]
