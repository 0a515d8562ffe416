"""A spring by itself: led along a path, or up its backbone until it has no strength left."""

import math

import numpy as np
from numpy.typing import ArrayLike

from seisfrag.base.arrays import Floats
from seisfrag.solvers.jit import kernel
from seisfrag.solvers.rules.contract import Spring, call_curved
from seisfrag.solvers.rules.table import ADDRESS, SIZE, SpringTable, parameters_of, tabulate
from seisfrag.solvers.rules.walk import INTERCEPT, LOWER, SLOPE, UPPER, next_branch, walk
from seisfrag.solvers.simd.lanes import first, spread, zeros

_MOST_CORNERS = 100  # of a backbone
_ROUNDING = 1e-12  # of the force that a spring would have, were it elastic


def forces_along(spring: Spring, path: ArrayLike) -> Floats:
    """The forces of one spring, from rest, at the deformations ``path`` (points, samples)."""
    path = np.array(path, float, order="C")
    table, forces = tabulate([spring], path.shape[1]), np.empty_like(path)
    if spring.rule.curved:
        _follow_curve(table, path, forces)
    else:
        _follow(table, np.empty(table.state_size), path, forces)
    return forces


def collapse_deformation(spring: Spring, geometric: Floats, direction: float = 1.0) -> Floats:
    """(samples,) how far one spring goes before its backbone, less P-Δ, has no strength.

    ``geometric`` (samples,) is the stiffness that P-Δ takes away.
    """
    spring = spring.asymptote or spring
    if spring.plain_hardening is not None:
        stiffness, hardening, reach = np.broadcast_arrays(
            spring.parameters[0], spring.plain_hardening, spring.yield_deformations[0]
        )
        with np.errstate(divide="ignore"):
            excess = np.maximum(geometric[:, None] - hardening, 0.0)
            return np.abs((stiffness - hardening) * reach / excess)[:, 0]
    ends, intercepts, slopes = np.moveaxis(backbone(spring, len(geometric), direction)[:, 0], 2, 0)
    starts, slopes = np.pad(ends[:, :-1], ((0, 0), (1, 0))), slopes - geometric[:, None]
    with np.errstate(divide="ignore", invalid="ignore"):
        spent = intercepts + slopes * starts <= _ROUNDING * slopes[:, :1] * starts
        zeros = np.where(
            (slopes < 0) & (-intercepts / slopes <= ends), -intercepts / slopes, np.inf
        )
    return np.asarray(np.where(spent & (starts > 0), starts, zeros).min(axis=1))


def backbone(spring: Spring, samples: int, direction: float) -> Floats:
    """The straight pieces of a straight rule's first loading, as magnitudes.

    Returns (samples, springs, pieces, 3): where each ends, its force at zero, and its slope. The
    last never ends, and is repeated where a spring has fewer pieces than the others.
    """
    table = tabulate([spring], samples)
    state, room = np.empty(table.rows[0, SIZE]), 4
    while True:
        pieces = np.empty((samples, len(table.rows), room, 3))
        if (count := _climb(table, state, direction, pieces)) <= room or room > _MOST_CORNERS:
            return pieces[:, :, :count]
        room *= 2


@kernel
def _follow(table: SpringTable, state: Floats, path: Floats, forces: Floats) -> None:
    for sample in range(path.shape[1]):
        parameters, start = parameters_of(table, sample, 0), 0.0
        state[:] = 0.0
        for point in range(len(path)):
            target = path[point, sample]
            forces[point, sample] = walk(
                table.rows[0, ADDRESS], parameters, state, start, target, 0.0
            )
            start = target


@kernel
def _follow_curve(table: SpringTable, path: Floats, forces: Floats) -> None:
    for sample in range(path.shape[1]):
        parameters = zeros((table.parameters.shape[1],))
        memory, updated = zeros((table.rows[0, SIZE],)), zeros((table.rows[0, SIZE],))
        for at, value in enumerate(table.parameters[sample]):
            parameters[at] = spread(value)
        for point in range(len(path)):
            arguments = parameters, memory, updated, spread(path[point, sample])
            forces[point, sample] = first(call_curved(table.rows[0, ADDRESS], arguments)[0])
            for at in range(len(memory)):
                memory[at] = updated[at]


@kernel
def _climb(table: SpringTable, state: Floats, direction: float, pieces: Floats) -> int:
    """Returns how many pieces are needed, or one more than there is room for."""
    needed = 0
    for sample in range(len(pieces)):
        for s in range(len(table.rows)):
            parameters, end = parameters_of(table, sample, s), 0.0
            state[:] = 0.0
            for count, piece in enumerate(pieces[sample, s], 1):
                if end < math.inf:
                    next_branch(
                        table.rows[s, ADDRESS], parameters, state, direction * end, direction
                    )
                    end = direction * state[UPPER if direction > 0 else LOWER]
                    needed = max(needed, count + (end < math.inf))
                piece[0], piece[1], piece[2] = end, direction * state[INTERCEPT], state[SLOPE]
    return needed
