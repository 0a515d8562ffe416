"""Smooth hysteresis (Bouc, 1967; Wen, 1976).

The force is ``hardening·u + offset·z``, with ``dz = (1 - |z|^n (β sgn(z du) + 1 - β)) du/uy``.
"""

from seisfrag.solvers.jit import routine
from seisfrag.solvers.simd.lanes import Lanes, choose, some
from seisfrag.solvers.simd.powers import power
from seisfrag.solvers.springs.spring import Spring, State, lost, meet


@routine
def bouc_wen_force(spring: Spring, state: State, free: Lanes, give: Lanes) -> Lanes:
    """The force at the end of a step, by a second-order rule that is stable at any step."""
    sign = choose(free >= lost(give, state.force), 1.0, -1.0)
    z = sign * (state.force - spring.hardening * state.deformation) / spring.offset
    size = max(min(abs(z), 1.0), 1e-30)
    raised = size
    curved = abs(spring.exponent - 1.0) > 0
    if some(curved):
        raised = choose(curved, power(size, spring.exponent), size)
    weight = choose(z >= 0, -1.0, 1.0 - 2.0 * spring.beta)
    rate = 1.0 + choose(z >= 0, weight, -weight) * raised  # dz/du, in yield deformations
    bend = spring.exponent * weight * raised / size  # d(rate)/dz

    hysteretic = spring.stiffness - spring.hardening
    tangent = spring.hardening + hysteretic * rate
    step = abs(free - lost(give, meet(state.force, tangent, free, give))) / spring.yield_deformation
    half = 0.5 * bend * step
    mean_rate = rate * (1.0 + max(half, 0.0)) / (1.0 - min(half, 0.0))
    # However long the step, z does not pass 1.
    mean_rate = min(mean_rate, max(1.0 - z, 0.0) / max(step, 1e-30))
    return meet(state.force, spring.hardening + hysteretic * mean_rate, free, give)
