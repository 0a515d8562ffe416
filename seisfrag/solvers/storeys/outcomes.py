"""What the kernels of yielding oscillators and storeys share: their input, and how a run ends.

A run goes on after its record, in free vibration, until it is clear where it will come to rest.
That tail gives the residual deformation and may end in collapse; other peaks are the record's.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from seisfrag.base.arrays import Floats, Ints
from seisfrag.base.runs import Status
from seisfrag.solvers.excitation import Excitation
from seisfrag.solvers.jit import inlined
from seisfrag.solvers.simd.lane_groups import deal, ground_at, plain
from seisfrag.solvers.simd.lanes import LaneArray, Lanes, Mask, choose, scatter, spread
from seisfrag.solvers.springs.spring import PLAIN, Spring, State, unloading_slope

_TAIL_PERIODS = 20
_TAIL_POINTS = 100_000
_STILL = 0.002  # the vibration left in a spring at rest, over its peak deformation
_COLLAPSED, _FAILED = float(Status.COLLAPSED), float(Status.FAILED)


@dataclass(frozen=True, eq=False)
class Chain:
    """Masses stacked on springs, from the ground up, in each of some samples."""

    rules: Ints  # (storeys,)
    springs: Floats  # (samples, storeys, SPRING_FIELDS)
    masses: Floats  # (samples, storeys)
    geometric: Floats  # (samples, storeys): the stiffness that P-Δ takes away
    damping: Floats  # (samples, storeys, storeys)
    periods: Floats  # (samples,) the longest, in s


class Outcome(NamedTuple):
    """How some runs ended. The first five are (storeys, runs), and the others (runs,)."""

    lowest: Floats  # deformation
    highest: Floats
    acceleration: Floats  # absolute, of the floor above
    energy: Floats  # dissipated
    rest: Floats  # the deformation at rest
    roof_lowest: Floats
    roof_highest: Floats
    base_shear: Floats
    status: Floats  # of `Status`


STOREY_ROWS, OUTCOME_ROWS = 5, len(Outcome._fields)
REST, ROOF_LOWEST, ROOF_HIGHEST, BASE_SHEAR, STATUS = range(4, OUTCOME_ROWS)


def integrate(
    chain: Chain,
    limits: Floats,
    excitation: Excitation,
    substeps: int,
    beta: float,
    histories: Floats | None = None,
) -> Outcome:
    """Integrate each run by Newmark's method with γ = 1/2.

    Args:
        limits: (samples, storeys), the deformations that mean collapse.
        histories: (3, storeys, points), to be filled with a lone run's deformations, spring
            forces and absolute accelerations, up to its end.
    """
    storeys, runs = len(chain.rules), len(excitation.samples)
    tails = np.minimum(_TAIL_PERIODS * chain.periods / excitation.dt + 1, _TAIL_POINTS)
    results = np.empty((OUTCOME_ROWS, storeys, runs))
    _kernel_for(storeys)(
        # With None, numba compiles a kernel that knows no other rule.
        None if (chain.rules == PLAIN).all() else chain.rules,
        plain(chain.springs),
        (plain(chain.masses), plain(chain.geometric), plain(limits)),
        plain(chain.damping),
        tails,
        plain(excitation.acceleration),
        plain(excitation.scales),
        (deal(np.arange(runs)), deal(excitation.samples), deal(excitation.columns)),
        (excitation.dt / substeps, int(substeps), beta),
        results,
        np.empty((0, 0, 0)) if histories is None else histories,
    )
    return Outcome(*results[:STOREY_ROWS], *results[STOREY_ROWS:, 0])


def _kernel_for(storeys: int) -> Callable[..., None]:
    if storeys == 1:
        from seisfrag.solvers.storeys.oscillator import shake_oscillators

        return shake_oscillators
    from seisfrag.solvers.storeys.building import shake_storeys

    return shake_storeys


@inlined
def ground_ahead(record: Floats, point: int, columns: Ints, scale: Lanes) -> Lanes:
    """The ground's acceleration at a point, which is zero after the record."""
    return scale * ground_at(record, point, columns) if point < len(record) else spread(0.0)


@inlined
def solvable(spring: Spring, give: Lanes) -> Mask:
    """Whether the step is short enough that a falling branch has one meeting with the load line."""
    return (give > 0) & (give * max(spring.softening, -spring.hardening) < 0.5)


@inlined
def resting(state: State, geometric: Lanes) -> tuple[Lanes, Lanes]:
    """Where a spring would unload to, and twice the energy that it would give up on the way."""
    shear = state.force - geometric * state.deformation
    recovery = shear / (unloading_slope(state) - geometric)
    return state.deformation - recovery, shear * recovery


@inlined
def harmless_energy(state: State) -> Lanes:
    """Twice the energy of a vibration too small to move the point of rest by much."""
    amplitude = _STILL * max(state.highest, -state.lowest)
    return unloading_slope(state) * amplitude * amplitude


@inlined
def elastic_room(spring: Spring, rest: Lanes, geometric: Lanes) -> Lanes:
    """Twice the energy that a plain spring at ``rest`` can take without yielding again."""
    room = max(spring.offset - abs((geometric - spring.hardening) * rest), 0.0)
    amplitude = room / (spring.stiffness - spring.hardening)
    return (spring.stiffness - geometric) * amplitude * amplitude


@inlined
def note_storey(
    kept: LaneArray, storey: int, noted: Mask, state: State, acceleration: Lanes, twice_work: Lanes
) -> None:
    """Keep a storey's peaks in the lanes ``noted``."""
    energy = 0.5 * (twice_work - state.force * state.force / unloading_slope(state))
    for row, value in enumerate((state.lowest, state.highest, acceleration, energy)):
        kept[row, storey] = choose(noted, value, kept[row, storey])


@inlined
def note_building(kept: LaneArray, noted: Mask, peaks: tuple[Lanes, Lanes, Lanes]) -> None:
    """Keep the roof's lowest and highest displacement, and the base shear."""
    for row, value in enumerate(peaks):
        kept[ROOF_LOWEST + row, 0] = choose(noted, value, kept[ROOF_LOWEST + row, 0])


@inlined
def note_status(kept: LaneArray, collapsed: Mask, failed: Mask) -> None:
    """Mark the runs that end now other than by coming to rest."""
    kept[STATUS, 0] = choose(failed, _FAILED, choose(collapsed, _COLLAPSED, kept[STATUS, 0]))


@inlined
def hand_over(results: Floats, kept: LaneArray, runs: Ints) -> None:
    """Copy a group's outcome to its runs."""
    for row in range(OUTCOME_ROWS):
        for storey in range(kept.shape[1] if row < STOREY_ROWS else 1):
            scatter(results, (row, storey, runs), kept[row, storey])
