"""Linear differential equations in small matrices, many at a time."""

import numpy as np

from seisfrag.base.arrays import Floats


def exponential(matrices: Floats) -> Floats:
    """The exponential of each of (count, n, n) matrices, by scaling, a series and squaring.

    On thousands of small matrices this is several times as fast as SciPy's, which loops over them.
    """
    norms = np.abs(matrices).sum(axis=2).max(axis=1)
    squarings = np.ceil(np.log2(np.maximum(4 * norms, 1)))
    scaled = matrices / 2.0 ** squarings[:, None, None]
    identity = np.eye(matrices.shape[1])
    # Without the identity, slow motions are not lost to rounding while fast ones are squared.
    excess = scaled / 11
    for order in range(10, 0, -1):
        excess = (scaled + scaled @ excess) / order
    for done in range(int(squarings.max(initial=0))):
        squared = 2 * excess + excess @ excess
        excess = np.where((squarings > done)[:, None, None], squared, excess)
    return identity + excess


def solve_sylvester(left: Floats, right: Floats, load: Floats) -> Floats:
    """The X for which ``left·X + X·rightᵀ + load = 0``; each is (count, n, n)."""
    count, size, _ = left.shape
    identity = np.eye(size)
    operator = (
        left[:, :, None, :, None] * identity[:, None, :]
        + identity[:, None, :, None] * right[:, None, :, None, :]
    ).reshape(count, size**2, size**2)
    return np.linalg.solve(operator, -load.reshape(count, -1, 1)).reshape(load.shape).astype(float)


def ramp_step(matrices: Floats, forcing: Floats, step: float) -> tuple[Floats, Floats, Floats]:
    """The exact step of ``x' = matrix·x + forcing·a`` when a runs linearly from a₀ to a₁.

    Returns:
        F (count, n, n), and g₀ and g₁ (count, n), for which the new x is F·x + g₀·a₀ + g₁·a₁.
    """
    count, size, _ = matrices.shape
    augmented = np.zeros((count, size + 2, size + 2))
    augmented[:, :size, :size] = matrices * step
    augmented[:, :size, size] = forcing * step
    augmented[:, size, size + 1] = 1
    rows = exponential(augmented)[:, :size]
    return rows[:, :, :size], rows[:, :, size] - rows[:, :, size + 1], rows[:, :, size + 1]


def noisy_step(matrix: Floats, noise: Floats, step: float) -> tuple[Floats, Floats]:
    """F and Q for which ``Σ' = matrix·Σ + Σ·matrixᵀ + noise`` takes Σ to F·Σ·Fᵀ + Q in a step.

    Van Loan's (1978) exponential overflows for stiff, damped modes, so it covers only a fraction of
    the step, which is then doubled.
    """
    size = len(matrix)
    doublings = int(np.ceil(np.log2(max(1.0, step * np.abs(matrix).sum(axis=1).max()))))
    scale = np.abs(noise).max() or 1.0
    block = np.block([[matrix, noise / scale], [np.zeros_like(matrix), -matrix.T]])
    top = exponential(block[None] * step / 2**doublings)[0, :size]
    transition = top[:, :size]
    added = scale * top[:, size:] @ transition.T
    for _ in range(doublings):
        added = added + transition @ added @ transition.T
        transition = transition @ transition
    return transition, added
