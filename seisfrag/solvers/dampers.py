"""A viscous damper, F = C·sgn(w)·|w|^α, on a brace in series: Maxwell's model.

By the trapezoidal rule, its dashpot's velocity w at the end of a step obeys ``w + give·F = v +
carry``. Here v is the velocity across the whole, ``give`` is 2/(K·dt), and ``carry`` comes from the
step before. Both are zero on a rigid brace.
"""

from seisfrag.solvers.jit import routine
from seisfrag.solvers.simd.lanes import Lanes, Mask
from seisfrag.solvers.simd.packed import choose, some
from seisfrag.solvers.simd.powers import power

_TOLERANCE = 1e-3  # before a last step of Newton's method, which squares it
_MOST_STEPS = 30
_TINY = 1e-100


@routine
def resist(
    coefficient: Lanes,
    exponent: Lanes,
    give: Lanes,
    velocity: Lanes,
    guess: Lanes,
    wanted: Mask,
) -> tuple[Lanes, Lanes]:
    """The force at which ``w + give·F = velocity``, from a ``guess``, and dF/dw there.

    Below α = 1 the slope dF/dw is infinite at rest, and Newton's method on w would cycle. So the
    unknown z is F/C there, and otherwise w. Either way ``a·z + b·z^p`` is convex, and smooth.
    """
    by_force, size = exponent <= 1.0, abs(velocity)
    p, drag = choose(by_force, 1.0 / exponent, exponent), give * coefficient
    a, b = choose(by_force, drag, 1.0), choose(by_force, 1.0, drag)
    z = min(choose(by_force, abs(guess) * give, abs(velocity - give * guess)), size) / a
    rate, curved = 1.0 + 0.0 * z, some(p > 1.0)
    for _ in range(_MOST_STEPS):
        raised = power(max(z, _TINY), p - 1.0) if curved else rate
        excess = z * (a + b * raised) - size
        rate = choose(wanted, p * raised if curved else rate, rate)
        nearer = z - excess / (a + b * rate)
        far = wanted & (excess > size)  # from where the steps would be short
        if some(far):
            nearer = choose(far, min(nearer, power(max(size / b, _TINY), 1.0 / p)), nearer)
        z = choose(wanted, nearer, z)
        wanted = wanted & (abs(excess) > _TOLERANCE * size + _TINY)
        if not some(wanted):
            break
    force = choose(by_force, coefficient * z, (size - z) / give)
    slope = coefficient * choose(by_force, 1.0 / max(rate, _TINY), rate)
    return choose(velocity < 0.0, -force, force), slope


@routine
def carried(give: Lanes, force: Lanes, carry: Lanes) -> Lanes:
    """The ``carry`` of the next step, from this one's and its final force."""
    return 2.0 * give * force - carry
