"""A short cut for demands that are made of a few fixed patterns, as those of a frame's modes are.

Degrading hinges never become rigid again, so most of them are always in the inverse, and a step
would cost the square of their number. Instead, what each pattern does to the rotations and the
effects is kept, and mended whenever a hinge changes its slope.
"""

from typing import NamedTuple

from seisfrag.base.arrays import Floats
from seisfrag.solvers.bundles import bundle
from seisfrag.solvers.simd.rows import add_scaled, copy, fill
from seisfrag.solvers.simd.vectors import aligned_zeros
from seisfrag.solvers.small_code import routine


@bundle
class Patterns(NamedTuple):
    """The caller fills the first two."""

    weights: Floats  # (patterns,) of each in this step's demand
    moments: Floats  # (patterns, padded hinges) its demand
    rates: Floats  # (patterns, padded hinges) the rotation that it gives each slot
    changes: Floats  # (patterns, effects)
    scratch: Floats  # (2, effects), the last all zeros


def new_patterns(weights: Floats, moments: Floats, effects: int) -> Patterns:
    """Room for following these."""
    room = (
        aligned_zeros(*shape) for shape in (moments.shape, (len(moments), effects), (2, effects))
    )
    return Patterns(weights, moments, *room)


@routine
def restart(patterns: Patterns) -> None:
    """With every hinge rigid."""
    for own in range(len(patterns.moments)):
        fill(patterns.rates[own], 0.0, patterns.rates.shape[1])
        fill(patterns.changes[own], 0.0, patterns.changes.shape[1])
        copy(patterns.changes[own], patterns.moments[own], patterns.moments.shape[1])


@routine
def shift(patterns: Patterns, turn: Floats, count: int, factor: float, by: Floats, at: int) -> None:
    """Add a ``turn`` of ``count`` slots, whose effects are in the first row of scratch.

    Each pattern gains it ``factor * by[pattern, at]`` times.
    """
    for own in range(len(patterns.moments)):
        weight = factor * by[own, at]
        add_scaled(patterns.rates[own], weight, turn, count)
        add_scaled(patterns.changes[own], weight, patterns.scratch[0], patterns.changes.shape[1])
