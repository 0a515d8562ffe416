"""What the kernels of yielding oscillators and storeys share: their springs, and how a run ends.

A run goes on after its record, in free vibration, until it is clear where it will come to rest.
That tail gives the residual deformation and may end in collapse; other peaks are the record's.
"""

from typing import NamedTuple

from seisfrag.base.arrays import Floats, Ints
from seisfrag.base.runs import Status
from seisfrag.solvers.jit import routine, shared
from seisfrag.solvers.simd.lane_groups import ground_at
from seisfrag.solvers.simd.lanes import LaneArray, Lanes, Mask, gather, scatter, spread
from seisfrag.solvers.simd.packed import choose

_STILL = 0.002  # the vibration left in a spring at rest, over its peak deformation
_COLLAPSED, _FAILED = float(Status.COLLAPSED), float(Status.FAILED)


class Outline(NamedTuple):
    """What the kernels know of a spring without asking its rule. Slopes are force/length."""

    stiffness: Lanes
    yield_deformation: Lanes  # the lesser of its sides'; infinite if it is elastic
    hardening: Lanes  # the second slope of a plain spring, and otherwise zero
    offset: Lanes  # the force of that line at zero deformation
    softens: Lanes  # 1 if its rule must be asked for the slope on which it would unload


class State(NamedTuple):
    """Where a spring is at the end of a step."""

    deformation: Lanes
    force: Lanes
    highest: Lanes  # deformation so far
    lowest: Lanes
    unloading: Lanes  # the slope on which its force would unload


class Outcome(NamedTuple):
    """How some runs ended. The first six are (storeys, runs), and the others (runs,)."""

    lowest: Floats  # deformation
    highest: Floats
    acceleration: Floats  # absolute, of the floor above
    energy: Floats  # dissipated
    rest: Floats  # the deformation at rest
    damper_force: Floats
    roof_lowest: Floats
    roof_highest: Floats
    base_shear: Floats
    status: Floats  # of `Status`


OUTLINE_FIELDS, STATE_FIELDS = len(Outline._fields), len(State._fields)
DEFORMATION, FORCE, HIGHEST, LOWEST, UNLOADING = range(STATE_FIELDS)
STOREY_ROWS, OUTCOME_ROWS = 6, len(Outcome._fields)
REST, DAMPER_FORCE, ROOF_LOWEST, ROOF_HIGHEST, BASE_SHEAR, STATUS = range(4, OUTCOME_ROWS)


@routine
def ground_ahead(record: Floats, point: int, columns: Ints, scale: Lanes) -> Lanes:
    """The ground's acceleration at a point, which is zero after the record."""
    return scale * ground_at(record, point, columns) if point < len(record) else spread(0.0)


@shared
def gather_outlines(table: LaneArray, outlines: Floats, samples: Ints) -> None:
    """Fill ``table`` from ``outlines`` (samples, springs, fields), a sample to a lane."""
    for row in range(table.shape[0]):
        for column in range(table.shape[1]):
            table[row, column] = gather(outlines, (samples, row, column))


@routine
def outline_at(table: LaneArray, row: int) -> Outline:
    """A row of ``table``."""
    return Outline(table[row, 0], table[row, 1], table[row, 2], table[row, 3], table[row, 4])


@routine
def state_at(table: LaneArray, row: int) -> State:
    """A row of ``table``."""
    return State(table[row, 0], table[row, 1], table[row, 2], table[row, 3], table[row, 4])


@routine
def solvable(spring: Outline, flexibility: Lanes) -> Mask:
    """Whether the step is so short that a plain spring's fall meets the load line only once."""
    return (flexibility > 0) & (flexibility * spring.hardening > -0.5)


@routine
def resting(state: State, geometric: Lanes) -> tuple[Lanes, Lanes]:
    """Where a spring would unload to, and twice the energy that it would give up on the way."""
    shear = state.force - geometric * state.deformation
    recovery = shear / (state.unloading - geometric)
    return state.deformation - recovery, shear * recovery


@routine
def harmless_energy(state: State) -> Lanes:
    """Twice the energy of a vibration too small to move the point of rest by much."""
    amplitude = _STILL * max(state.highest, -state.lowest)
    return state.unloading * amplitude * amplitude


@routine
def elastic_room(spring: Outline, rest: Lanes, geometric: Lanes) -> Lanes:
    """Twice the energy that a plain spring at ``rest`` can take without yielding again."""
    room = max(spring.offset - abs((geometric - spring.hardening) * rest), 0.0)
    amplitude = room / (spring.stiffness - spring.hardening)
    return (spring.stiffness - geometric) * amplitude * amplitude


@routine
def note_storey(
    kept: LaneArray, storey: int, noted: Mask, state: State, acceleration: Lanes, twice_work: Lanes
) -> None:
    """Keep a storey's peaks in the lanes ``noted``."""
    energy = 0.5 * (twice_work - state.force * state.force / state.unloading)
    for row, value in enumerate((state.lowest, state.highest, acceleration, energy)):
        kept[row, storey] = choose(noted, value, kept[row, storey])


@routine
def note_building(kept: LaneArray, noted: Mask, peaks: tuple[Lanes, Lanes, Lanes]) -> None:
    """Keep the roof's lowest and highest displacement, and the base shear."""
    for row, value in enumerate(peaks):
        kept[ROOF_LOWEST + row, 0] = choose(noted, value, kept[ROOF_LOWEST + row, 0])


@routine
def note_status(kept: LaneArray, collapsed: Mask, failed: Mask) -> None:
    """Mark the runs that end now other than by coming to rest."""
    kept[STATUS, 0] = choose(failed, _FAILED, choose(collapsed, _COLLAPSED, kept[STATUS, 0]))


@shared
def hand_over(results: Floats, kept: LaneArray, runs: Ints) -> None:
    """Copy a group's outcome to its runs."""
    for row in range(OUTCOME_ROWS):
        for storey in range(kept.shape[1] if row < STOREY_ROWS else 1):
            scatter(results, (row, storey, runs), kept[row, storey])
