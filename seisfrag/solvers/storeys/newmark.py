"""The floors' part of a step of a yielding shear building, one run to a lane.

The step is first taken through a matrix that is inverted once, for the initial stiffness. A spring
that is then off its rule is solved in closed form against the rest of the building, each in turn,
until all agree (Gauss and Seidel). A lane that agrees changes by exactly nothing as others go on.

A floor's move in a step is its lead plus ``reach``, which is 2β·dt, times its velocity at the end.
In this form of Newmark's method, the damping matrix enters only through the mobility. Rayleigh's
joins only neighbouring floors, and the step is then a sweep up the building and back (Thomas).
"""

from seisfrag.base.arrays import Floats, Ints
from seisfrag.solvers.jit import routine, shared
from seisfrag.solvers.simd.lanes import LaneArray, Lanes, Mask, first, gather, spread
from seisfrag.solvers.simd.packed import choose, some
from seisfrag.solvers.storeys import outcomes as runs

SWEEPS = 40
_UNFELT = 1e-9  # of the velocity that an impulse gives the floors beside it

# The first columns of `work`, which has a row for each storey and the floor above it.
(
    MASS,
    GEOMETRIC,
    NET,  # the initial stiffness, less the geometric one
    MOST,  # the deformation that means collapse
    LEAST,
    FLEXIBILITY,  # the deformation in a step when the spring's force falls short by one
    GLIDE,  # v + dt·a/2
    PEAK_ACCELERATION,
    LOAD,  # the impulse that, through the mobility, gives the velocities at the step's end
    PREDICTED,  # the deformation at the step's end, from the floors' leads alone
    TWICE_WORK,
    _PIVOT,  # these two are the factors L·D·Lᵀ of a tridiagonal matrix: 1/D, and L
    _CARRIED,
    COLUMNS,
) = range(14)


@shared
def start(
    work: LaneArray,
    outlines: LaneArray,
    states: LaneArray,
    floors: tuple[Floats, Floats, Floats, Floats],
    sample: Ints,
    glide: Lanes,
) -> None:
    """Fill in a group's storeys at rest. Committing an empty step then loads the first."""
    for storey in range(len(work)):
        spring = runs.outline_at(outlines, storey)
        states[storey, runs.UNLOADING] = spring.stiffness
        work[storey, MASS] = gather(floors[0], (sample, storey))
        work[storey, GEOMETRIC] = gather(floors[1], (sample, storey))
        work[storey, MOST] = gather(floors[2], (sample, storey))
        work[storey, LEAST] = -gather(floors[3], (sample, storey))
        work[storey, NET] = spring.stiffness - work[storey, GEOMETRIC]
        work[storey, GLIDE] = -glide  # the empty step turns its sign


@shared
def invert(
    mobility: LaneArray,
    work: LaneArray,
    dampings: Floats,
    sample: Ints,
    dt: float,
    beta: float,
) -> bool:
    """Put the inverse of M + dt·C/2 + β·dt²·K below row 0. It is definite, so needs no pivoting.

    Returns whether the matrix is tridiagonal, in which case `sweep` can serve for `predict`.
    """
    size, banded = len(work), True
    for i in range(size):
        for j in range(size):
            mobility[i + 1, j] = 0.5 * dt * gather(dampings, (sample, i, j))
            banded = banded and not (j > i + 1 and some(abs(mobility[i + 1, j]) > 0))
    for i in range(size):
        stiffness = beta * dt * dt * work[i, NET]
        mobility[i + 1, i] += work[i, MASS] + stiffness
        if i:
            mobility[i, i - 1] += stiffness
            mobility[i, i] -= stiffness
            mobility[i + 1, i - 1] -= stiffness
    for p in range(size):
        pivot, mobility[p + 1, p] = 1.0 / mobility[p + 1, p], spread(1.0)
        work[p, _PIVOT] = pivot
        if p + 1 < size:
            work[p, _CARRIED] = pivot * mobility[p + 2, p]
        for j in range(size):
            mobility[p + 1, j] *= pivot
        for i in range(size):
            if i != p:
                share, mobility[i + 1, p] = mobility[i + 1, p], spread(0.0)
                for j in range(size):
                    mobility[i + 1, j] -= share * mobility[p + 1, j]
    for i in range(size):
        for j in range(size):
            mobility[i + 1, size] -= 0.5 * dt * mobility[i + 1, j] * work[j, MASS]
    return banded


@shared
def find_influence(influence: LaneArray, mobility: LaneArray) -> None:
    """Fill a row for each storey with the floors' velocities for an impulse across it.

    In one step, that reaches only a few floors. The row begins and ends with their range.
    """
    size = len(influence)
    for s in range(size):
        least = _UNFELT * max(abs(mobility[s + 1, s]), abs(mobility[s, max(s - 1, 0)]))
        start, stop = size, 0
        for i in range(1, size + 1):
            velocity = mobility[s + 1, i - 1] - mobility[s, i - 1]
            influence[s, i] = choose(abs(velocity) < least, 0.0, velocity)
            if some(abs(velocity) >= least):
                start, stop = min(start, i), i + 1
        influence[s, 0], influence[s, size + 1] = spread(start), spread(stop)


@routine
def fit_springs(work: LaneArray, outlines: LaneArray, mobility: LaneArray, lag: float) -> Mask:
    """Find what each spring feels of the rest, and say in which lanes the step suits them all.

    ``lag`` is β·dt².
    """
    sound = spread(0.0) < 1.0
    for s in range(len(work)):
        spring, flexibility = runs.outline_at(outlines, s), mobility[s + 1, s] - mobility[s, s]
        if s:
            flexibility -= mobility[s + 1, s - 1] - mobility[s, s - 1]
        work[s, FLEXIBILITY] = lag * flexibility
        sound = sound & runs.solvable(spring, felt_flexibility(work, s, spring))
    return sound


@routine
def predict(ahead: LaneArray, mobility: LaneArray, work: LaneArray, ground: Lanes) -> None:
    """The floors' velocities at the end of the step, if no spring needs correcting."""
    size = len(work)
    for i in range(1, len(ahead) - 2, 4):
        a, b = mobility[i, size] * ground, mobility[i + 1, size] * ground
        c, d = mobility[i + 2, size] * ground, mobility[i + 3, size] * ground
        for j in range(size):
            load = work[j, LOAD]
            a += mobility[i, j] * load
            b += mobility[i + 1, j] * load
            c += mobility[i + 2, j] * load
            d += mobility[i + 3, j] * load
        ahead[i], ahead[i + 1], ahead[i + 2], ahead[i + 3] = a, b, c, d
    if len(ahead) % 4 == 3:
        i = len(ahead) - 2
        a, b = mobility[i, size] * ground, mobility[i + 1, size] * ground
        for j in range(size):
            a += mobility[i, j] * work[j, LOAD]
            b += mobility[i + 1, j] * work[j, LOAD]
        ahead[i], ahead[i + 1] = a, b


@routine
def sweep(ahead: LaneArray, work: LaneArray, impulse: Lanes) -> None:
    """As `predict`, for a tridiagonal matrix. ``impulse`` is the ground's, on a unit mass."""
    passed = spread(0.0)
    for s in range(len(work)):
        load = work[s, LOAD] - work[s, MASS] * impulse - passed
        ahead[s + 1], passed = load * work[s, _PIVOT], load * work[s, _CARRIED]
    velocity = spread(0.0)
    for s in range(len(work) - 1, -1, -1):
        ahead[s + 1] = velocity = ahead[s + 1] - work[s, _CARRIED] * velocity


@routine
def felt_flexibility(work: LaneArray, storey: int, spring: runs.Outline) -> Lanes:
    """The flexibility of the rest of the building, as a spring feels it in a step."""
    return work[storey, FLEXIBILITY] / (1.0 - work[storey, FLEXIBILITY] * spring.stiffness)


@routine
def deformation(ahead: LaneArray, work: LaneArray, storey: int, reach: float) -> Lanes:
    """Of a storey, at the step's end."""
    return work[storey, PREDICTED] + reach * (ahead[storey + 1] - ahead[storey])


@routine
def relieve(ahead: LaneArray, influence: LaneArray, storey: int, impulse: Lanes) -> None:
    """Change the velocities for a spring that gives less ``impulse`` than was thought."""
    row = influence[storey]
    for i in range(int(first(row[0])), int(first(row[len(row) - 1]))):
        ahead[i] += impulse * row[i]


@routine
def lead_of(velocity: Lanes, gain: Lanes, dt: float, reach: float) -> Lanes:
    """The part of a floor's next move that is known already. ``gain`` is dt·a/2."""
    return (dt - reach) * velocity + (dt - 2.0 * reach) * gain


@routine
def move_floor(
    ahead: LaneArray, work: LaneArray, floor: int, ground: Lanes, dt: float, reach: float
) -> tuple[Lanes, Lanes]:
    """End a floor's step, and return its glide and its lead."""
    velocity = ahead[floor + 1]
    gain = velocity - work[floor, GLIDE]
    work[floor, GLIDE] = glide = velocity + gain
    acceleration = abs(gain * (2.0 / dt) + ground)
    work[floor, PEAK_ACCELERATION] = max(work[floor, PEAK_ACCELERATION], acceleration)
    return glide, lead_of(velocity, gain, dt, reach)


@routine
def load_floor(
    work: LaneArray, storey: int, glide: Lanes, shear: Lanes, below: Lanes, dt: float
) -> Lanes:
    """Complete the load ``below`` of the floor under a storey, and begin that of the next."""
    impulse = 0.5 * dt * shear
    if storey:
        work[storey - 1, LOAD] = below + impulse
    return work[storey, MASS] * glide - impulse
