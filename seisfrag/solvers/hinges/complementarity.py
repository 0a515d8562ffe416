"""One step of the hinges: from a change of elastic moments to the rotations that it causes.

The change is applied gradually, from one event to the next (Katzenelson, 1965). An event is a
hinge reaching the end of its branch or turning back. Between events everything is linear, so the
step ends in equilibrium with no iteration.

Past a cap the answer is unique only while the turning hinges' stiffness stays positive definite.
Where a change of branch would end that, the hinge that the unstable mode turns furthest backwards
unloads, so that one side of a joint softens and the other does not. If none does, the structure
snaps back: a hinge leaps to the foot of its descent, and the drop in its moment is applied as a
load before the step goes on. So is that of a hinge that fails.
"""

from typing import Any, NamedTuple

import numpy as np

from seisfrag.base.arrays import Floats, Ints
from seisfrag.solvers.bundles import bundle
from seisfrag.solvers.hinges import inverse, laws
from seisfrag.solvers.hinges.laws import HINGE, RIGID, Laws, Memories
from seisfrag.solvers.hinges.patterns import Patterns, restart, shift
from seisfrag.solvers.jit import inlined
from seisfrag.solvers.simd.packed import some
from seisfrag.solvers.simd.rows import add_outer, add_scaled, combine, copy, dot, fill
from seisfrag.solvers.simd.vectors import VECTOR, aligned_zeros, load, padded, store
from seisfrag.solvers.small_code import routine

SETTLED, BROKEN, STUCK = 0, 1, 2  # a broken hinge has passed its rotation capacity
_NOISE = 1e-10  # of a hinge's strength
_UPDATES_PER_REBUILD = 16  # of the inverse, for each of its rows; updates gather rounding error
_FIRM = 1e-3  # the least share of a hinge's restraint that a change of its slope may leave

# Rows of `Hinges.slots`. The way is the branch's sense over a rotation too small to be an event,
# and the limit is the rotation capacity in that measure. The last two are the branch's ends.
_ROTATION, _WAY, _LIMIT, _UPPER, _LOWER = range(5)

_TALLY = np.dtype(
    [
        ("turning", np.int64),
        ("updates", np.int64),
        ("steps", np.int64),
        ("patterned", np.int64),  # whether the demand is that of the patterns; the caller sets it
        ("unstable", np.int64),  # the hinge whose new slope the inverse cannot yet take, or -1
        ("postponed", float),  # the share of the demand that waits while hinges drop, or -1
        ("energy", float),
    ]
)


@bundle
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
    slots: Floats  # (5, padded hinges) what each step needs of the hinge in each slot
    rates: Floats  # (padded hinges,) rotation of each slot under the whole demand
    scratch: Floats  # (3, padded hinges), the last all zeros
    memories: Memories | None
    drops: Floats  # (padded hinges,) the moments that are being lost at once
    waiting: Floats  # (effects,) the demand, meanwhile
    patterns: Patterns | None = None


def new_hinges(given: Laws, carried: int) -> Hinges:
    """Room for these hinges, and for ``carried`` effects after their padded moments."""
    count, table = len(given.ruled), given.springs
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
        slots=aligned_zeros(5, width),
        rates=aligned_zeros(width),
        scratch=aligned_zeros(3, width),
        memories=table and Memories(table, np.zeros(1, np.int64), np.zeros((2, table.state_size))),
        drops=aligned_zeros(width),
        waiting=aligned_zeros(effects),
    )


@routine
def reset(hinges: Hinges, given: Laws, sample: int, moments: Floats) -> None:
    """Start a run with rigid hinges under ``moments``."""
    tally = hinges.tally[0]
    for slot in range(tally["turning"]):
        fill(hinges.inverse[slot], 0.0, tally["turning"])
    tally["turning"] = tally["updates"] = tally["steps"] = 0
    tally["unstable"], tally["postponed"], tally["energy"] = -1, -1.0, 0.0
    _restart(hinges.patterns)
    fill(hinges.drops, 0.0, len(hinges.drops))
    fill(hinges.slots[_WAY], 0.0, len(hinges.rates))
    fill(hinges.effects, 0.0, len(hinges.effects))
    fill(hinges.lower, -np.inf, len(hinges.lower))
    fill(hinges.upper, np.inf, len(hinges.upper))
    for index in range(len(hinges.each)):
        hinge = hinges.each[index]
        laws.start(hinge, given, sample, index, moments[index])
        _start_spring(hinge, hinges.memories, sample, given.locked[sample, index])
        positive, negative = given.strengths[sample, index, 0], given.strengths[sample, index, 1]
        hinges.effects[index] = moments[index]
        hinges.upper[index], hinges.lower[index] = hinge["ends"][0], hinge["ends"][1]
        hinges.noise[index] = _NOISE * (positive + negative)


@routine
def _restart(patterns: Patterns | None) -> None:
    if patterns is not None:
        restart(patterns)


@routine
def _start_spring(hinge: Any, memories: Memories | None, sample: int, locked: float) -> None:
    if memories is not None and hinge["spring"] >= 0:
        memories.sample[0] = sample
        laws.start_spring(hinge, memories, locked)


@inlined
def settle(hinges: Hinges) -> int:
    """Apply the demand. Returns `SETTLED`, `BROKEN` or `STUCK`."""
    return _settle(hinges, hinges.memories, hinges.patterns)


@routine
def _settle(hinges: Hinges, memories: Memories | None, patterns: Patterns | None) -> int:
    tally, remaining, broken, stale = hinges.tally[0], 1.0, False, True
    tally["steps"] += 1
    for _ in range(40 * (len(hinges.each) + 8)):
        if tally["updates"] > _UPDATES_PER_REBUILD * (tally["turning"] + 8):
            _rebuild(hinges)
            stale = True
        patterned = patterns is not None and tally["patterned"] != 0 and tally["postponed"] < 0
        if patterns is not None and patterned:
            zeros, weights, count = patterns.scratch[1], patterns.weights, len(patterns.rates)
            combine(hinges.rates, zeros, weights, patterns.rates, None, count, tally["turning"])
        elif stale:
            _find_rates(hinges, memories)
        index, sense = -1, 0.0
        if memories is not None:
            if tally["unstable"] >= 0:
                index, sense = _stabilise(hinges)
            if index < 0 and tally["unstable"] >= 0:
                break
        if index < 0:
            index = _turning_back(hinges)
        if index < 0:
            if patterns is not None and patterned:
                change = hinges.change
                combine(change, zeros, weights, patterns.changes, None, count, len(change))
            else:
                _add_turns(hinges, hinges.change, hinges.demand, hinges.rates, tally["turning"])
            index, share = _next_end(hinges, remaining)
            sense = 1.0 if hinges.change[index] > 0 else -1.0
            if memories is not None:
                index, share, sense = _next_corner(hinges, index, share, sense)
            broken |= _advance(hinges, share)
            remaining -= share
            if index < 0:
                if memories is None or tally["postponed"] < 0:
                    return BROKEN if broken else SETTLED
                remaining, stale = _resume(hinges), True
                continue
        hinge, drop = hinges.each[index], 0.0
        _take_stock_of(hinges, index)
        gearing = hinge["gearing"]
        if memories is not None and hinge["spring"] >= 0:
            drop = laws.change_spring(hinge, memories, sense, tally["steps"])
        else:
            laws.change_plain(hinge, sense)
        # A spring that is steeper than at first has a negative slope here, and yet is stable.
        watched = memories is not None and min(gearing, hinge["gearing"]) > 0
        stale = _take_slope(hinges, index, watched)
        if memories is not None:
            if hinge["slot"] < 0 and (drop != 0 or hinges.drops[index] != 0):
                break
            if hinge["stiffness"] != hinge["slope"]:
                if tally["unstable"] not in (-1, index):
                    break
                tally["unstable"] = index
            elif tally["unstable"] == index:
                tally["unstable"] = -1
            if drop:
                _postpone(hinges, remaining, index, drop)
                remaining, stale = 1.0, True
    return STUCK


@routine
def take_stock(hinges: Hinges) -> float:
    """Bring the records of the turning hinges up to date. Returns all the work done so far."""
    for slot in range(hinges.tally[0]["turning"]):
        _take_stock_of(hinges, hinges.turning[slot])
    return hinges.tally[0]["energy"]


@inlined
def rotation_in(hinges: Hinges, slot: int) -> float:
    """That of the turning hinge in a slot."""
    return hinges.slots[_ROTATION, slot]


@routine
def _take_stock_of(hinges: Hinges, index: int) -> None:
    hinge = hinges.each[index]
    rotation = hinge["rotation"] if hinge["slot"] < 0 else hinges.slots[_ROTATION, hinge["slot"]]
    hinges.tally[0]["energy"] += laws.take_stock(hinge, rotation, hinges.effects[index])


@routine
def _find_rates(hinges: Hinges, memories: Memories | None) -> None:
    count, demands = hinges.tally[0]["turning"], hinges.scratch[0]
    source = hinges.demand
    if memories is not None and hinges.tally[0]["postponed"] >= 0:
        source = hinges.drops
    for slot in range(count):
        demands[slot] = source[hinges.turning[slot]]
    combine(hinges.rates, hinges.scratch[2], demands, hinges.inverse, None, count, count)


@routine
def _add_turns(hinges: Hinges, row: Floats, base: Floats, turns: Floats, count: int) -> None:
    """``row`` is ``base`` plus the effects of ``turns`` of the first ``count`` slots."""
    combine(row, base, turns, hinges.per_rotation, hinges.turning, count, len(row))


@routine
def _mend(hinges: Hinges, patterns: Patterns | None, turn: Floats, factor: float, at: int) -> None:
    """Bring the patterns into line with an inverse that has gained ``factor * turn ⊗ turn``.

    ``at`` is the slot that has changed or, for a hinge that is new to the inverse, ``~index``.
    """
    if patterns is not None and hinges.tally[0]["patterned"]:
        count = hinges.tally[0]["turning"]
        _add_turns(hinges, patterns.scratch[0], patterns.scratch[1], turn, count)
        shift(
            patterns,
            turn,
            count,
            factor,
            patterns.changes if at < 0 else patterns.rates,
            max(at, ~at),
        )


@routine
def _move_last(patterns: Patterns | None, slot: int, last: int) -> None:
    if patterns is not None:
        for own in range(len(patterns.rates)):
            patterns.rates[own, slot] = patterns.rates[own, last]
            patterns.rates[own, last] = 0.0


@routine
def _turning_back(hinges: Hinges) -> int:
    """The first hinge that turns against its branch, or -1. Taking the first rules out cycles."""
    first, count = len(hinges.each), hinges.tally[0]["turning"]
    for at in range(0, count, VECTOR):
        if some(load(hinges.rates, at) * load(hinges.slots[_WAY], at) < -1.0):
            for slot in range(at, min(at + VECTOR, count)):
                if hinges.rates[slot] * hinges.slots[_WAY, slot] < -1.0:
                    first = min(first, hinges.turning[slot])
    return first if first < len(hinges.each) else -1


@routine
def _next_end(hinges: Hinges, remaining: float) -> tuple[int, float]:
    """The next hinge to reach the end of its branch, or -1, and the share of the demand to it."""
    first, share = -1, remaining
    for at in range(0, len(hinges.upper), VECTOR):
        final = load(hinges.effects, at) + remaining * load(hinges.change, at)
        beyond = max(final - load(hinges.upper, at), load(hinges.lower, at) - final)
        if some(beyond > load(hinges.noise, at)):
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
        rotations = load(slots[_ROTATION], at) + share * load(hinges.rates, at)
        store(slots[_ROTATION], at, rotations)
        broken |= some(rotations * load(slots[_WAY], at) > load(slots[_LIMIT], at))
    add_scaled(hinges.effects, share, hinges.change, len(hinges.effects))
    return broken


@routine
def _next_corner(
    hinges: Hinges, first: int, share: float, sense: float
) -> tuple[int, float, float]:
    """The event of `_next_end`, unless a turning hinge reaches the end of its branch sooner."""
    slots, count = hinges.slots, hinges.tally[0]["turning"]
    for at in range(0, count, VECTOR):
        final = load(slots[_ROTATION], at) + share * load(hinges.rates, at)
        beyond = max(final - load(slots[_UPPER], at), load(slots[_LOWER], at) - final)
        if some(beyond > 0.0):
            for slot in range(at, min(at + VECTOR, count)):
                index, rate = hinges.turning[slot], hinges.rates[slot]
                way = 1.0 if rate > 0 else -1.0
                gap = way * (slots[_UPPER if rate > 0 else _LOWER, slot] - slots[_ROTATION, slot])
                noise = hinges.noise[index] / hinges.each[index]["scale"]
                if max(gap, 0.0) + noise < share * abs(rate):
                    first, share, sense = index, max(gap, 0.0) / abs(rate), way
    return first, share, sense


@routine
def _take_slope(hinges: Hinges, index: int, watched: bool) -> bool:
    """Bring the inverse into line with a hinge's new branch. Returns whether the rates are stale.

    If ``watched``, a slope that would be unstable is not taken, and the hinge is left stiffer.
    """
    hinge = hinges.each[index]
    before, after = hinge["stiffness"], hinge["slope"]
    if before != RIGID and after != RIGID:
        if not watched or _is_firm(hinges, index):
            _stiffen(hinges, index)
    elif before != after:
        hinge["stiffness"] = after
        if before == RIGID:
            _admit(hinges, index, watched)
        else:
            _dismiss(hinges, index)
    hinges.tally[0]["updates"] += 1
    if after == RIGID:
        hinges.upper[index], hinges.lower[index] = hinge["ends"][0], hinge["ends"][1]
        return before != RIGID
    slot, measure = hinge["slot"], hinge["scale"] / hinges.noise[index]
    hinges.upper[index], hinges.lower[index] = np.inf, -np.inf
    hinges.slots[_ROTATION, slot] = hinge["rotation"]
    hinges.slots[_WAY, slot] = hinge["sense"] * measure
    hinges.slots[_LIMIT, slot] = hinge["capacity"][0 if hinge["sense"] > 0 else 1] * measure
    hinges.slots[_UPPER, slot], hinges.slots[_LOWER, slot] = hinge["ends"][0], hinge["ends"][1]
    return before == RIGID


@routine
def _is_firm(hinges: Hinges, index: int) -> bool:
    """Whether the turning hinges would be stable with this one at its new slope."""
    hinge = hinges.each[index]
    left = 1 + (hinge["slope"] - hinge["stiffness"]) * hinges.inverse[hinge["slot"], hinge["slot"]]
    return left > (_FIRM if hinge["slope"] < 0 else 0.0)


@routine
def _stabilise(hinges: Hinges) -> tuple[int, float]:
    """Give the unstable hinge its slope, or else return the event that must come first."""
    tally = hinges.tally[0]
    if _is_firm(hinges, tally["unstable"]):
        _stiffen(hinges, tally["unstable"])
        tally["unstable"] = -1
        return -1, 0.0
    own = hinges.each[tally["unstable"]]
    mode = hinges.inverse[own["slot"]]
    unit = (own["sense"] or np.sign(own["moment"])) / mode[own["slot"]]
    unloads, furthest, leaps, steepest = -1, -_FIRM, -1, 0.0
    for index in range(len(hinges.each)):  # in their own order, so that ties go to the first
        hinge = hinges.each[index]
        if hinge["slot"] >= 0:
            forward = mode[hinge["slot"]] * unit * hinge["sense"]
            if forward < furthest * (1 + _FIRM):
                unloads, furthest = index, forward
            falls = (
                hinge["gearing"] > 0 and abs(hinge["ends"][0 if hinge["sense"] > 0 else 1]) < np.inf
            )
            if falls and hinge["slope"] * forward**2 < steepest * (1 + _FIRM):
                leaps, steepest = index, hinge["slope"] * forward**2
    return (unloads, 0.0) if unloads >= 0 else (leaps, hinges.each[leaps]["sense"])


@routine
def _postpone(hinges: Hinges, remaining: float, index: int, drop: float) -> None:
    """Put the demand aside, so as to apply a hinge's drop, with what is left of earlier ones."""
    if hinges.tally[0]["postponed"] < 0:
        hinges.tally[0]["postponed"] = remaining
        copy(hinges.waiting, hinges.demand, len(hinges.demand))
        fill(hinges.demand, 0.0, len(hinges.demand))
    for other in range(len(hinges.each)):
        hinges.drops[other] *= remaining
    hinges.drops[index] += drop


@routine
def _resume(hinges: Hinges) -> float:
    """Take up the demand again. Returns the share of it that remains."""
    copy(hinges.demand, hinges.waiting, len(hinges.demand))
    fill(hinges.drops, 0.0, len(hinges.drops))
    remaining, hinges.tally[0]["postponed"] = hinges.tally[0]["postponed"], -1.0
    return remaining


@routine
def _admit(hinges: Hinges, index: int, watched: bool) -> None:
    count, row, hinge = hinges.tally[0]["turning"], hinges.per_rotation[index], hinges.each[index]
    border, solved, zeros = hinges.scratch[0], hinges.scratch[1], hinges.scratch[2]
    for slot in range(count):
        border[slot] = -row[hinges.turning[slot]]
    combine(solved, zeros, border, hinges.inverse, None, count, count + 1)
    pivot = hinge["stiffness"] - row[index] - dot(border, solved, count)
    if watched and not pivot > -_FIRM * min(hinge["stiffness"], 0.0):
        hinge["stiffness"] += hinge["scale"] - pivot
        pivot = hinge["scale"]
    inverse.append(hinges.inverse, count, solved, solved, pivot)
    hinges.turning[count], hinge["slot"] = index, count
    hinges.tally[0]["turning"] = count + 1
    _mend(hinges, hinges.patterns, solved, -1 / pivot, ~index)


@routine
def _dismiss(hinges: Hinges, index: int) -> None:
    count, slot = hinges.tally[0]["turning"], hinges.each[index]["slot"]
    inverse.remove(hinges.inverse, count, slot, hinges.scratch[0], hinges.scratch[1])
    _mend(hinges, hinges.patterns, hinges.scratch[1], -1 / hinges.scratch[1, slot], slot)
    _move_last(hinges.patterns, slot, count - 1)
    moved = hinges.turning[slot] = hinges.turning[count - 1]
    for row in range(len(hinges.slots)):
        hinges.slots[row, slot] = hinges.slots[row, count - 1]
    hinges.slots[_WAY, count - 1] = 0.0
    hinges.each[moved]["slot"] = slot
    hinges.each[index]["slot"] = -1
    hinges.tally[0]["turning"] = count - 1


@routine
def _stiffen(hinges: Hinges, index: int) -> None:
    """Change a turning hinge's stiffness to its slope, by the Sherman–Morrison formula."""
    count, row, hinge = hinges.tally[0]["turning"], hinges.scratch[0], hinges.each[index]
    slot, added = hinge["slot"], hinge["slope"] - hinge["stiffness"]
    hinge["stiffness"] = hinge["slope"]
    copy(row, hinges.inverse[slot], count)
    factor = -added / (1 + added * row[slot])
    add_outer(hinges.inverse, factor, row, row, count)
    add_scaled(hinges.rates, factor * hinges.rates[slot], row, count)
    _mend(hinges, hinges.patterns, row, factor, slot)


@routine
def _rebuild(hinges: Hinges) -> None:
    tally = hinges.tally[0]
    count = tally["turning"]
    for slot in range(count):
        fill(hinges.inverse[slot], 0.0, count)
    tally["turning"] = tally["updates"] = 0
    _restart(hinges.patterns)
    for slot in range(count):
        _admit(hinges, hinges.turning[slot], count < 0)  # a literal would be compiled apart
