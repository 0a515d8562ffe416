"""Modes of many small structures at once, by Jacobi's rotations with one sample to a lane."""

import math

import numpy as np

from seisfrag.base.arrays import Floats, Ints
from seisfrag.solvers.simd.lane_groups import deal, plain
from seisfrag.solvers.simd.lanes import (
    WIDTH,
    LaneArray,
    Lanes,
    as_lanes,
    gather,
    scatter,
    spread,
)
from seisfrag.solvers.simd.packed import choose, some
from seisfrag.solvers.simd.vectors import aligned_zeros
from seisfrag.solvers.small_code import routine, small_kernel

_LARGEST_FOR_JACOBI = 24  # beyond this LAPACK is as quick, one matrix at a time
_SWEEPS = 40  # convergence is quadratic, and takes fewer than ten
_NEGLIGIBLE = 1e-32  # of a squared off-diagonal term, over the product of its diagonal ones


def solve_modes(mass: Floats, stiffness: Floats) -> tuple[Floats, Floats]:
    """Ascending eigenvalues (samples, modes) and shapes (samples, dofs, modes) of unit modal mass.

    A sample whose mass matrix is not positive definite has eigenvalues that are not finite.
    """
    samples, size, _ = stiffness.shape
    if size == 1:
        with np.errstate(all="ignore"):
            shapes = 1 / np.sqrt(mass)
            return np.where(mass > 0, stiffness / mass, np.nan)[:, 0], shapes
    eigenvalues, shapes = np.full((samples, size), np.nan), np.zeros((samples, size, size))
    if size <= _LARGEST_FOR_JACOBI:
        groups, room = deal(np.arange(samples)), aligned_zeros(3, size, size, WIDTH)
        _jacobi(plain(mass), plain(stiffness), groups, room, eigenvalues, shapes)
        return eigenvalues, shapes

    lumped = mass.diagonal(axis1=1, axis2=2)
    plain_masses = (lumped > 0).all() and np.count_nonzero(mass) == lumped.size
    if plain_masses and np.isfinite(lumped).all() and np.isfinite(stiffness).all():
        scales = lumped[:, :, None] ** -0.5
        eigenvalues, shapes = np.linalg.eigh(scales * stiffness * scales.mT)
        return eigenvalues, scales * shapes

    from scipy.linalg import eigh

    for sample in range(samples):
        try:
            eigenvalues[sample], shapes[sample] = eigh(stiffness[sample], mass[sample])
        except (np.linalg.LinAlgError, ValueError):
            break
    return eigenvalues, shapes


@small_kernel
def _jacobi(
    masses: Floats,
    stiffnesses: Floats,
    groups: Ints,
    room: Floats,
    eigenvalues: Floats,
    shapes: Floats,
) -> None:
    size = masses.shape[1]
    mass, stiffness, basis = as_lanes(room[0]), as_lanes(room[1]), as_lanes(room[2])
    for group in range(len(groups)):
        samples = groups[group]
        for i in range(size):
            for j in range(size):
                mass[i, j] = gather(masses, (samples, i, j))
                stiffness[i, j] = gather(stiffnesses, (samples, i, j))
                basis[i, j] = spread(i == j)
        _normalise(mass, stiffness, basis)
        for _ in range(_SWEEPS):
            if not _sweep(stiffness, basis):
                break
        _sort(stiffness, basis)
        for j in range(size):
            scatter(eigenvalues, (samples, j), stiffness[j, j])
            for i in range(size):
                scatter(shapes, (samples, i, j), basis[j, i])


@routine
def _normalise(mass: LaneArray, stiffness: LaneArray, basis: LaneArray) -> None:
    """Change the basis (a vector to a row) until the mass matrix is the identity, as Cholesky."""
    size = len(mass)
    for p in range(size):
        scale = 1.0 / math.sqrt(mass[p, p])
        for i in range(size):
            basis[p, i] *= scale
            stiffness[p, i] *= scale
        for i in range(size):
            stiffness[i, p] *= scale
        for q in range(p + 1, size):
            share = mass[q, p] * scale
            for i in range(size):
                mass[q, i] -= share * scale * mass[p, i]
                basis[q, i] -= share * basis[p, i]
                stiffness[q, i] -= share * stiffness[p, i]
            for i in range(size):
                stiffness[i, q] -= share * stiffness[i, p]
    for p in range(size):
        for q in range(p):
            stiffness[p, q] = stiffness[q, p]  # equal but for rounding


@routine
def _sweep(matrix: LaneArray, basis: LaneArray) -> bool:
    """Rotate away each off-diagonal term in turn, and say whether any was left."""
    size, rotated = len(matrix), False
    for p in range(size):
        for q in range(p + 1, size):
            low, high, coupling = matrix[p, p], matrix[q, q], matrix[p, q]
            coupled = coupling * coupling > _NEGLIGIBLE * abs(low * high)
            if not some(coupled):
                continue
            rotated = True
            gap = 0.5 * (high - low)
            radius = math.sqrt(gap * gap + coupling * coupling)
            # A lane that has converged turns by exactly nothing, whatever its neighbours need.
            tangent = choose(coupled, coupling / (gap + choose(gap < 0, -radius, radius)), 0.0)
            cosine = 1.0 / math.sqrt(1.0 + tangent * tangent)
            _rotate(matrix, p, q, cosine, tangent * cosine)
            _rotate(basis, p, q, cosine, tangent * cosine)
            matrix[p, p], matrix[q, q] = low - tangent * coupling, high + tangent * coupling
            matrix[p, q] = matrix[q, p] = choose(coupled, 0.0, coupling)
            for i in range(size):
                matrix[i, p], matrix[i, q] = matrix[p, i], matrix[q, i]
    return rotated


@routine
def _rotate(rows: LaneArray, p: int, q: int, cosine: Lanes, sine: Lanes) -> None:
    for i in range(len(rows)):
        upper, lower = rows[p, i], rows[q, i]
        rows[p, i], rows[q, i] = cosine * upper - sine * lower, sine * upper + cosine * lower


@routine
def _sort(matrix: LaneArray, basis: LaneArray) -> None:
    for p in range(len(matrix)):
        for q in range(p + 1, len(matrix)):
            low, high = matrix[p, p], matrix[q, q]
            swap = high < low
            matrix[p, p], matrix[q, q] = choose(swap, high, low), choose(swap, low, high)
            for i in range(len(matrix)):
                upper, lower = basis[p, i], basis[q, i]
                basis[p, i], basis[q, i] = choose(swap, lower, upper), choose(swap, upper, lower)
