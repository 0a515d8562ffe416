"""One step of the hinges: from a change of elastic moments to the rotations that it causes.

The change is applied gradually, from one event to the next (Katzenelson, 1965). An event is a
hinge reaching the end of its branch or turning back. Between events everything is linear, so the
step ends in equilibrium with no iteration.
"""

from typing import Any, NamedTuple

import numpy as np

from seisfrag.base.arrays import Floats, Ints
from seisfrag.solvers.hinges import inverse, laws
from seisfrag.solvers.hinges.laws import HINGE, RIGID, Laws
from seisfrag.solvers.simd.rows import add_outer, add_scaled, combine, copy, dot, fill
from seisfrag.solvers.simd.vectors import (
    VECTOR,
    aligned_zeros,
    any_above,
    larger,
    load,
    padded,
    spread,
    store,
)
from seisfrag.solvers.small_code import routine

SETTLED, BROKEN, STUCK = 0, 1, 2  # a broken hinge has passed its rotation capacity
_NOISE = 1e-10  # of a hinge's strength
_UPDATES_PER_REBUILD = 16  # of the inverse, for each of its rows; updates gather rounding error

# Rows of `Hinges.slots`. The way is the branch's sense over a rotation too small to be an event,
# and the limit is the rotation capacity in that measure.
_ROTATION, _WAY, _LIMIT = range(3)

_TALLY = np.dtype([("turning", np.int64), ("updates", np.int64), ("energy", float)])


class Hinges(NamedTuple):
    """The state of one run's hinges.

    `effects` are whatever is linear in the rotations: the hinges' moments, and after them anything
    that the caller wants carried along.
    """

    each: Any  # (hinges,) of `HINGE`
    tally: Any  # (1,) how many are turning, and the work done on them
    effects: Floats  # (effects,)
    per_rotation: Floats  # (hinges, effects), which the caller fills
    demand: Floats  # (effects,) their change in this step, were every hinge rigid
    change: Floats  # (effects,)
    lower: Floats  # (padded hinges,) moments at which each hinge's branch ends
    upper: Floats
    noise: Floats  # (padded hinges,) a moment too small to be an event
    turning: Ints  # (hinges,) the hinge in each slot of the inverse
    inverse: Floats  # (hinges, padded hinges)
    slots: Floats  # (3, padded hinges) what each step needs of the hinge in each slot
    rates: Floats  # (padded hinges,) rotation of each slot under the whole demand
    scratch: Floats  # (3, padded hinges), the last all zeros


def new_hinges(count: int, carried: int) -> Hinges:
    """Room for ``count`` hinges, and for ``carried`` effects after their padded moments."""
    width = padded(count)
    effects = width + carried
    return Hinges(
        each=np.zeros(count, HINGE),
        tally=np.zeros(1, _TALLY),
        effects=aligned_zeros(effects),
        per_rotation=aligned_zeros(count, effects),
        demand=aligned_zeros(effects),
        change=aligned_zeros(effects),
        lower=aligned_zeros(width),
        upper=aligned_zeros(width),
        noise=aligned_zeros(width),
        turning=np.zeros(count, np.int64),
        inverse=aligned_zeros(count, width),
        slots=aligned_zeros(3, width),
        rates=aligned_zeros(width),
        scratch=aligned_zeros(3, width),
    )


@routine
def reset(hinges: Hinges, given: Laws, sample: int, moments: Floats) -> None:
    """Start a run with rigid hinges under ``moments``."""
    tally = hinges.tally[0]
    for slot in range(tally["turning"]):
        fill(hinges.inverse[slot], 0.0, tally["turning"])
    tally["turning"] = tally["updates"] = 0
    tally["energy"] = 0.0
    fill(hinges.slots[_WAY], 0.0, len(hinges.rates))
    fill(hinges.effects, 0.0, len(hinges.effects))
    fill(hinges.lower, -np.inf, len(hinges.lower))
    fill(hinges.upper, np.inf, len(hinges.upper))
    for index in range(len(hinges.each)):
        laws.start(hinges.each[index], given, sample, index)
        positive, negative = given.strengths[sample, index, 0], given.strengths[sample, index, 1]
        hinges.effects[index] = moments[index]
        hinges.lower[index], hinges.upper[index] = -negative, positive
        hinges.noise[index] = _NOISE * (positive + negative)


@routine
def settle(hinges: Hinges) -> int:
    """Apply the demand. Returns `SETTLED`, `BROKEN` or `STUCK`."""
    tally, remaining, broken = hinges.tally[0], 1.0, False
    _find_rates(hinges)
    for _ in range(40 * (len(hinges.each) + 8)):
        if tally["updates"] > _UPDATES_PER_REBUILD * (tally["turning"] + 8):
            _rebuild(hinges)
            _find_rates(hinges)
        index, sense = _turning_back(hinges), 0.0
        if index < 0:
            combine(
                hinges.change,
                hinges.demand,
                hinges.rates,
                hinges.per_rotation,
                hinges.turning,
                tally["turning"],
                len(hinges.change),
            )
            index, share = _next_end(hinges, remaining)
            broken |= _advance(hinges, share)
            if index < 0:
                return BROKEN if broken else SETTLED
            remaining -= share
            sense = 1.0 if hinges.change[index] > 0 else -1.0
        _change_branch(hinges, index, sense)
    return STUCK


@routine
def take_stock(hinges: Hinges) -> float:
    """Bring the records of the turning hinges up to date. Returns all the work done so far."""
    for slot in range(hinges.tally[0]["turning"]):
        _take_stock_of(hinges, hinges.turning[slot])
    return hinges.tally[0]["energy"]


@routine
def _take_stock_of(hinges: Hinges, index: int) -> None:
    hinge = hinges.each[index]
    rotation = hinge["rotation"] if hinge["slot"] < 0 else hinges.slots[_ROTATION, hinge["slot"]]
    hinges.tally[0]["energy"] += laws.take_stock(hinge, rotation, hinges.effects[index])


@routine
def _find_rates(hinges: Hinges) -> None:
    count, demands = hinges.tally[0]["turning"], hinges.scratch[0]
    for slot in range(count):
        demands[slot] = hinges.demand[hinges.turning[slot]]
    combine(hinges.rates, hinges.scratch[2], demands, hinges.inverse, None, count, count)


@routine
def _turning_back(hinges: Hinges) -> int:
    """The first hinge that turns against its branch, or -1. Taking the first rules out cycles."""
    first, count = len(hinges.each), hinges.tally[0]["turning"]
    for at in range(0, count, VECTOR):
        if any_above(spread(-1.0), load(hinges.rates, at) * load(hinges.slots[_WAY], at)):
            for slot in range(at, min(at + VECTOR, count)):
                if hinges.rates[slot] * hinges.slots[_WAY, slot] < -1.0:
                    first = min(first, hinges.turning[slot])
    return first if first < len(hinges.each) else -1


@routine
def _next_end(hinges: Hinges, remaining: float) -> tuple[int, float]:
    """The next hinge to reach the end of its branch, or -1, and the share of the demand to it."""
    first, share = -1, remaining
    for at in range(0, len(hinges.upper), VECTOR):
        final = load(hinges.effects, at) + spread(remaining) * load(hinges.change, at)
        beyond = larger(final - load(hinges.upper, at), load(hinges.lower, at) - final)
        if any_above(beyond, load(hinges.noise, at)):
            for index in range(at, at + VECTOR):
                change = hinges.change[index]
                end = hinges.upper[index] if change > 0 else hinges.lower[index]
                gap = (end - hinges.effects[index]) * (1.0 if change > 0 else -1.0)
                if gap + hinges.noise[index] < remaining * abs(change) and change != 0:
                    reached = max(gap, 0.0) / abs(change)
                    if reached < share:
                        first, share = index, reached
    return first, share


@routine
def _advance(hinges: Hinges, share: float) -> bool:
    """Apply a share of the demand. Returns whether a hinge has passed its capacity."""
    slots, broken = hinges.slots, False
    for at in range(0, hinges.tally[0]["turning"], VECTOR):
        rotations = load(slots[_ROTATION], at) + spread(share) * load(hinges.rates, at)
        store(slots[_ROTATION], at, rotations)
        broken |= any_above(rotations * load(slots[_WAY], at), load(slots[_LIMIT], at))
    add_scaled(hinges.effects, share, hinges.change, len(hinges.effects))
    return broken


@routine
def _change_branch(hinges: Hinges, index: int, sense: float) -> None:
    """Move a hinge past the end of its branch in ``sense``, or turn it back if that is zero."""
    hinge, tally = hinges.each[index], hinges.tally[0]
    before = hinge["stiffness"]
    _take_stock_of(hinges, index)
    if sense == 0:
        hinges.lower[index], hinges.upper[index] = laws.unload(hinge, hinges.effects[index])
    else:
        end = hinges.upper[index] if sense > 0 else hinges.lower[index]
        hinges.lower[index], hinges.upper[index] = laws.load_on(hinge, end, sense)
    after = hinge["stiffness"]
    if before != RIGID and after != RIGID:
        _stiffen(hinges, hinge["slot"], after - before)
    elif before != after:
        if before == RIGID:
            _admit(hinges, index)
        else:
            _dismiss(hinges, index)
        _find_rates(hinges)
    tally["updates"] += 1
    if after != RIGID:
        slot, measure = hinge["slot"], hinge["scale"] / hinges.noise[index]
        hinges.slots[_ROTATION, slot] = hinge["rotation"]
        hinges.slots[_WAY, slot] = hinge["sense"] * measure
        hinges.slots[_LIMIT, slot] = hinge["capacity"][0 if hinge["sense"] > 0 else 1] * measure


@routine
def _admit(hinges: Hinges, index: int) -> None:
    count, row = hinges.tally[0]["turning"], hinges.per_rotation[index]
    border, solved, zeros = hinges.scratch[0], hinges.scratch[1], hinges.scratch[2]
    for slot in range(count):
        border[slot] = -row[hinges.turning[slot]]
    combine(solved, zeros, border, hinges.inverse, None, count, count + 1)
    pivot = hinges.each[index]["stiffness"] - row[index] - dot(border, solved, count)
    inverse.append(hinges.inverse, count, solved, solved, pivot)
    hinges.turning[count], hinges.each[index]["slot"] = index, count
    hinges.tally[0]["turning"] = count + 1


@routine
def _dismiss(hinges: Hinges, index: int) -> None:
    count, slot = hinges.tally[0]["turning"], hinges.each[index]["slot"]
    inverse.remove(hinges.inverse, count, slot, hinges.scratch[0], hinges.scratch[1])
    moved = hinges.turning[slot] = hinges.turning[count - 1]
    for row in range(len(hinges.slots)):
        hinges.slots[row, slot] = hinges.slots[row, count - 1]
    hinges.slots[_WAY, count - 1] = 0.0
    hinges.each[moved]["slot"] = slot
    hinges.each[index]["slot"] = -1
    hinges.tally[0]["turning"] = count - 1


@routine
def _stiffen(hinges: Hinges, slot: int, added: float) -> None:
    """Add to one hinge's stiffness, by the Sherman–Morrison formula."""
    count, row = hinges.tally[0]["turning"], hinges.scratch[0]
    copy(row, hinges.inverse[slot], count)
    factor = -added / (1 + added * row[slot])
    add_outer(hinges.inverse, factor, row, row, count)
    add_scaled(hinges.rates, factor * hinges.rates[slot], row, count)


@routine
def _rebuild(hinges: Hinges) -> None:
    tally = hinges.tally[0]
    count = tally["turning"]
    for slot in range(count):
        fill(hinges.inverse[slot], 0.0, count)
    tally["turning"] = tally["updates"] = 0
    for slot in range(count):
        _admit(hinges, hinges.turning[slot])
