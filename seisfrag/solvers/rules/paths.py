"""A spring by itself: led along a path, or up its backbone until it has no strength left."""

import math

import numpy as np
from numpy.typing import ArrayLike

from seisfrag.base.arrays import Floats
from seisfrag.solvers.jit import kernel
from seisfrag.solvers.rules.contract import Spring
from seisfrag.solvers.rules.table import ADDRESS, SpringTable, parameters_of, tabulate
from seisfrag.solvers.rules.walk import INTERCEPT, LOWER, SLOPE, UPPER, next_branch, walk

_MOST_CORNERS = 100  # of a backbone


def forces_along(spring: Spring, path: ArrayLike) -> Floats:
    """The forces of one spring, from rest, at the deformations ``path`` (points, samples)."""
    path = np.array(path, float, order="C")
    table, forces = tabulate([spring], path.shape[1]), np.empty_like(path)
    if not spring.rule.curved:
        _follow(table, np.empty(table.state_size), path, forces)
        return forces
    for sample, parameters in enumerate(table.parameters):
        memory, updated = np.zeros((2, spring.rule.memory))
        for point, deformation in enumerate(path[:, sample]):
            forces[point, sample] = spring.rule.function(parameters, memory, updated, deformation)[
                0
            ]
            memory[:] = updated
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
    table, limits = tabulate([spring], len(geometric)), np.full(len(geometric), math.inf)
    _climb(table, np.empty(table.state_size), np.array(geometric, float), direction, limits)
    return limits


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
def _climb(
    table: SpringTable, state: Floats, geometric: Floats, direction: float, limits: Floats
) -> None:
    for sample in range(len(limits)):
        parameters, start = parameters_of(table, sample, 0), 0.0
        state[:] = 0.0
        for _ in range(_MOST_CORNERS):
            next_branch(table.rows[0, ADDRESS], parameters, state, direction * start, direction)
            end = direction * state[UPPER if direction > 0 else LOWER]
            slope, intercept = state[SLOPE] - geometric[sample], direction * state[INTERCEPT]
            if start > 0 and intercept + slope * start <= 1e-12 * parameters[0] * start:
                limits[sample] = start
            elif slope < 0 and -intercept / slope <= end:
                limits[sample] = -intercept / slope
            if limits[sample] < math.inf or end == math.inf:
                break
            start = end
