"""The linear law that best fits a hysteretic spring, given the moments of its state.

The spring's elastic deformation z and its rate of deformation v obey ż = f(v, z). That is replaced
by ż = a0 + a2·(v − E[v]) + a3·(z − E[z]), in the least-squares sense under an assumed
distribution. Here z is in units of the yield displacement and v in units of its own deviation.
"""

import math

import numpy as np

from seisfrag.base.arrays import Floats
from seisfrag.solvers.jit import kernel

GAUSSIAN, KIMURA, BOUC_WEN = 0, 1, 2

_FAR = 7.0  # deviations, beyond which nothing is taken to happen
_MOST_VARIANCE = 0.995  # of what a variable within ±1 can have; at 1 the distribution degenerates
_MOST_CORRELATION = 0.999
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(16)
_NODES, _WEIGHTS = (_NODES + 1) / 2, _WEIGHTS / 2


@kernel
def _density(x: float) -> float:
    return math.exp(-x * x / 2) / math.sqrt(2 * math.pi)


@kernel
def _below(x: float) -> float:
    return math.erfc(-x / math.sqrt(2)) / 2


@kernel
def _yielding(gap: float, speed: float, rho: float) -> tuple[float, float, float]:
    """For standard normal Y and V − ``speed``, of correlation ρ, and the event Y > gap with V > 0:
    its probability, the mean of V over it, and the rate at which it is entered."""
    if gap > _FAR + 1:
        return 0.0, 0.0, 0.0
    arc, joint = math.asin(rho), 0.0
    for i in range(len(_NODES)):  # the bivariate normal integral of Drezner and Wesolowsky (1990)
        sine = math.sin(arc * _NODES[i])
        spread = gap * gap + speed * speed + 2 * gap * speed * sine
        joint += _WEIGHTS[i] * math.exp(-spread / (2 * (1 - sine * sine)))
    probability = _below(-gap) * _below(speed) + joint * arc / (2 * math.pi)
    rest = math.sqrt(1 - rho * rho)
    at_gap = (speed + rho * gap) / rest
    onward = _below(at_gap)
    beyond = _density(speed) * _below(-(gap + rho * speed) / rest)
    flow = speed * probability + beyond + rho * _density(gap) * onward
    return probability, flow, rest * _density(gap) * (at_gap * onward + _density(at_gap))


@kernel
def _clipped(centre: float, spread: float) -> tuple[float, float, float, float]:
    """Of a normal variable clipped to ±1: its mean and variance, the probability that it is not
    clipped, and the variance's slope against ln(spread) when the mean is held."""
    low, high = (-1 - centre) / spread, (1 - centre) / spread
    under, over = _below(low), _below(-high)
    inside = max(1 - under - over, 1e-300)
    first = _density(low) - _density(high)
    second = inside + low * _density(low) - high * _density(high)
    shift = spread * (first + high * over + low * under)
    square = spread * spread * (second + high * high * over + low * low * under)
    slope = 2 * spread * spread * (second - first * first / inside)
    return centre + shift, square - shift * shift, inside, slope


@kernel
def _unclip(mean: float, variance: float) -> tuple[float, float, float]:
    """The centre and spread of the normal variable that has these moments once clipped to ±1, and
    the probability that it is not clipped. Both equations are monotone."""
    centre, log_spread = mean, math.log(variance) / 2
    low, high = log_spread - 1e-6, 8.0
    for _ in range(80):
        spread = math.exp(log_spread)
        found, found_variance, inside, slope = _clipped(centre, spread)
        for _ in range(60):
            if abs(found - mean) < 1e-11:
                break
            centre += max(-spread, min(spread, (mean - found) / inside))
            found, found_variance, inside, slope = _clipped(centre, spread)
        if abs(found_variance - variance) < 1e-9 * variance:
            break
        if found_variance < variance:
            low = log_spread
        else:
            high = log_spread
        log_spread += min(1.0, (variance - found_variance) / slope)
        if not low < log_spread < high:
            log_spread = (low + high) / 2
    return centre, spread, inside


@kernel
def _bilinear(
    kimura: bool, speed: float, mean: float, variance: float, covariance: float
) -> tuple[float, float, float, bool]:
    """z is Gaussian, or for Kimura, Yasumuro and Sakata (1994) a Gaussian clipped at yield."""
    if 1 - abs(mean) > _FAR * math.sqrt(variance):
        return speed, 1.0, 0.0, False
    centre, spread, inside, capped = mean, math.sqrt(variance), 1.0, False
    if kimura:
        capped = abs(mean) > _MOST_VARIANCE or variance > _MOST_VARIANCE * (1 - mean * mean)
        mean = max(-_MOST_VARIANCE, min(_MOST_VARIANCE, mean))
        variance = min(variance, _MOST_VARIANCE * (1 - mean * mean))
        centre, spread, inside = _unclip(mean, variance)
    rho = covariance / (spread * inside)
    if abs(rho) > _MOST_CORRELATION:
        rho, capped = math.copysign(_MOST_CORRELATION, rho), True
        covariance = rho * spread * inside
    up = _yielding((1 - centre) / spread, speed, rho)
    down = up if speed == 0 and mean == 0 else _yielding((1 + centre) / spread, -speed, rho)
    a0, elastic, entering = speed - up[1] + down[1], 1 - up[0] - down[0], up[2] + down[2]
    if not kimura:
        return a0, elastic, -entering / spread, capped
    with_v = elastic - rho * entering
    with_z = covariance - (1 - mean) * up[1] - (1 + mean) * down[1]
    a3 = (with_z - covariance * with_v) / (variance - covariance * covariance)
    return a0, with_v - covariance * a3, a3, capped


@kernel
def _bouc_wen(
    power: float, beta: float, speed: float, mean: float, variance: float, covariance: float
) -> tuple[float, float, float, bool]:
    """ż = v − |z|ⁿ·(β·|v|·sign z + (1 − β)·v) with Gaussian v and z (Wen, 1980).

    Given z the means over v are closed forms; z is integrated in two pieces on each side of zero.
    """
    spread = math.sqrt(variance)
    rho = max(-_MOST_CORRELATION, min(_MOST_CORRELATION, covariance / spread))
    rest = math.sqrt(1 - rho * rho)
    a0, a2, a3 = speed, 1.0, 0.0
    for sign in (1.0, -1.0):
        start = max(-sign * mean / spread, -_FAR)
        width = max(_FAR - start, 0.0) / 2
        for i in range(2 * len(_NODES)):
            standard = start + width * (i // len(_NODES) + _NODES[i % len(_NODES)])
            size = abs(sign * mean + spread * standard)
            weight = width * _WEIGHTS[i % len(_NODES)] * _density(standard) * size ** (power - 1)
            outward = sign * speed + rho * standard
            direction = 2 * _below(outward / rest) - 1
            magnitude = outward * direction + 2 * rest * _density(outward / rest)
            loss = beta * magnitude + (1 - beta) * outward
            a0 -= weight * sign * size * loss
            a2 -= weight * size * (beta * direction + 1 - beta)
            a3 -= weight * power * loss
    return a0, a2, a3, False


@kernel
def linearise(
    spring: Floats, mean_v: float, mean_z: float, vv: float, vz: float, zz: float
) -> tuple[float, float, float, bool]:
    """a0, a2, a3, and whether a moment had to be capped, from the means and covariances of v and z.

    ``spring`` holds the closure, the yield displacement (infinite if it is elastic), and Bouc and
    Wen's exponent and β.
    """
    reach = spring[1]
    if not (vv > 0 and zz > (1e-9 * reach) ** 2):
        return mean_v, 1.0, 0.0, False
    pace = math.sqrt(vv)
    moments = mean_v / pace, mean_z / reach, zz / reach**2, vz / (pace * reach)
    if spring[0] == BOUC_WEN:
        a0, a2, a3, capped = _bouc_wen(spring[2], spring[3], *moments)
    else:
        a0, a2, a3, capped = _bilinear(spring[0] == KIMURA, *moments)
    return a0 * pace, a2, a3 * pace / reach, capped
