"""The reference cases of docs/validation/random-vibration.md, with none of seisfrag's code.

Each motion is a set of deterministic columns whose products add up to its covariance: harmonics for
filtered noise, and delayed copies of the seed for a sum. All go through one linearised oscillator.
Beside that, the yielding oscillator itself is simulated. Units are SI.

    python benchmarks/references/random_vibration.py [samples] [case ...]
"""

import math
import sys
from pathlib import Path

import numba
import numpy as np
from scipy import fft, integrate, signal, stats

sys.path.insert(0, str(Path(__file__).resolve().parents[2]))
from tests.rvt_cases import CASES, SEED_FILE, YIELD

DAMPING, GRAVITY = 0.05, 9.81
LINEAR, GAUSSIAN, KIMURA, BOUC_WEN, GIVEN = range(5)
CURVES = {"F3": 0.1232, "S2": 0.1232, "G1": 0.3086}  # the limit, m
NODES, WEIGHTS = np.polynomial.legendre.leggauss(48)
NODES, WEIGHTS = (NODES + 1) / 2, WEIGHTS / 2  # on 0 to 1
normal = stats.norm


class Noise:
    """Clough–Penzien noise whose plateau has unit variance."""

    step = 0.01

    def __init__(self, filters, rise, hold, decay, duration):
        self.filters = filters
        t = np.arange(0, duration + 1e-9, self.step / 2)
        self.envelope = np.minimum((t / rise) ** 2, np.exp(-decay * np.maximum(t - hold, 0)))
        self.area = 2 * integrate.quad(self.density, 0, np.inf, limit=200)[0]
        omega = np.arange(0.025, 40, 0.05)
        shares = 2 * 0.05 * self.density(omega) / self.area
        harmonics = np.sqrt(shares) * np.exp(1j * np.outer(t, omega))
        self.columns = self.analytic = (self.envelope[:, None] * harmonics).astype(np.complex64)
        # Above the last harmonic the mass stands still, so only its relative acceleration varies.
        self.beyond = self.envelope[::2] ** 2 * (1 - shares.sum())
        self.arias = np.pi / 2 / GRAVITY * np.trapezoid(self.envelope**2, t)

    def density(self, omega):
        wg, zg, wf, zf = self.filters
        r, s = (omega / wg) ** 2, (omega / wf) ** 2
        soil = (1 + 4 * zg**2 * r) / ((1 - r) ** 2 + 4 * zg**2 * r)
        return soil * s**2 / ((1 - s) ** 2 + 4 * zf**2 * s)

    def draw(self, rng):
        """One motion, at half the step."""
        size = 2**15
        omega = 2 * np.pi * fft.rfftfreq(size, self.step / 2)
        spread = np.sqrt(2 * omega[1] * self.density(omega) / self.area)
        terms = spread * rng.standard_normal(2 * len(omega)).view(complex)
        return self.envelope * fft.irfft(terms * size / 2)[: len(self.envelope)]


class Summation:
    """The seed of 2.5e26 dyne·cm summed to 1.5e28, at 150 bar (Ordaz et al., 1995)."""

    step = 0.02

    def __init__(self):
        self.ratio = 1.5e28 / 2.5e26
        self.copies = round(self.ratio ** (4 / 3))
        self.corner = 2 * np.pi * 4.9e6 * 3.5 * (150 / 1.5e28) ** (1 / 3)
        recorded = np.loadtxt(SEED_FILE, delimiter=",", skiprows=2)[:, 1]
        self.seed = np.pad(recorded, 1520)
        shifts, shares = self.delays(5)
        seed = signal.hilbert(refined(self.seed, 2))
        delayed = np.stack([np.roll(seed, 2 * shift) for shift in shifts], axis=1)
        mean = (delayed @ shares)[:, None]
        scatter = np.sqrt(shares / self.copies) * (delayed - mean)
        self.analytic = (self.ratio * np.hstack([scatter, mean])).astype(np.complex64)
        self.columns = self.analytic.real.astype(np.complex64)
        self.beyond = np.zeros(len(self.seed))
        power = (self.columns.real[::2] ** 2).sum(dtype=float)
        self.arias = np.pi / 2 / GRAVITY * self.step * power
        self.chances = self.delays(1)[1]

    def delays(self, width):
        """Bins of `width` steps, to seven times the delays' scale either way, and their shares."""
        shifts = np.arange(-1505, 1506, width)
        edges = np.append(shifts - width / 2, shifts[-1] + width / 2) * self.step
        gamma, angle = 2 / (1 + np.sqrt(self.copies)), np.pi / 2 * NODES
        lag = self.corner * np.abs(edges)
        mixed = WEIGHTS / 2 * gamma * np.sin(angle) ** 2 / (1 - gamma * np.cos(angle) ** 2)
        tail = np.exp(-np.outer(lag, 1 / np.sqrt(gamma) / np.cos(angle))) @ mixed
        tail += np.sqrt(1 - gamma) * np.exp(-lag) / 2
        shares = np.diff(np.where(edges < 0, tail, 1 - tail))
        return shifts, shares / shares.sum()

    def draw(self, rng):
        """One motion, at a quarter of the step."""
        counts = rng.multinomial(self.copies, self.chances)
        return refined(self.ratio / self.copies * signal.fftconvolve(self.seed, counts, "same"), 4)


def refined(values, times):
    points = np.arange(len(values))
    return np.interp(np.arange(times * points[-1] + 1) / times, points, values)


@numba.njit
def tail(x):
    return math.erfc(x / math.sqrt(2)) / 2


@numba.njit
def bell(x):
    return math.exp(-x * x / 2) / math.sqrt(2 * math.pi)


@numba.njit
def closure(kind, vv, vz, zz):
    """The coefficients of dz/dt = a2·v + a3·z."""
    sv, sz = math.sqrt(vv), math.sqrt(zz)
    if kind == BOUC_WEN and sz > 0:
        k = math.sqrt(2 / math.pi) / (2 * YIELD)
        return 1 - k * (sz + vz / sv), -k * (sv + vz / sz)
    if kind == LINEAR or sz < YIELD / 7:
        return 1.0, 0.0
    eta, kept = YIELD / sz, 1.0
    if kind == KIMURA:  # z is a normal variable clipped at yield: find that one's deviation
        low, high = 1e-3, 8.0
        for _ in range(45):
            eta = (low + high) / 2
            kept = 1 - 2 * tail(eta)
            clipped = (kept - 2 * eta * bell(eta)) / eta**2 + 1 - kept
            low, high = (eta, high) if clipped > min(zz / YIELD**2, 0.995) else (low, eta)
    rho = min(max(vz * eta / (sv * YIELD * kept), -0.999), 0.999)
    r, arc = math.sqrt(1 - rho**2), math.asin(rho)
    owen = arc / (2 * math.pi) * (WEIGHTS * np.exp(-((eta / np.cos(arc * NODES)) ** 2) / 2)).sum()
    flowing, k = tail(eta) / 2 + owen, rho * eta / r
    crossing = sv * r * bell(eta) * (k * tail(-k) + bell(k))
    if kind == GAUSSIAN:
        return 1 - 2 * flowing, -2 * crossing / sz
    speed = sv * (bell(0.0) * tail(eta / r) + rho * bell(eta) * tail(-k))
    first, second = vv * (1 - 2 * flowing) - 2 * rho * sv * crossing, vz - 2 * YIELD * speed
    determinant = vv * zz - vz**2
    return (first * zz - second * vz) / determinant, (second * vv - first * vz) / determinant


@numba.njit
def rates(state, ground, omega, damping, hardening, kind, pair):
    x, v, z = state[0], state[1], state[2]
    if kind != GIVEN:
        pair[0], pair[1] = closure(kind, np.vdot(v, v).real, np.vdot(v, z).real, np.vdot(z, z).real)
    force = omega**2 * (hardening * x + (1 - hardening) * z) + 2 * damping * omega * v
    return np.stack((v, -force - ground, pair[0] * v + pair[1] * z))


@numba.njit
def propagate(columns, level, h, omega, damping, hardening, kind, pairs):
    """Moments of (x, v, dv/dt) by Runge–Kutta. `pairs` holds each stage's closure, or gets it."""
    state = np.zeros((3, columns.shape[1]), np.complex128)
    moments = np.zeros((len(pairs), 3, 3), np.complex128)
    for n in range(len(pairs)):
        ground, system = level * columns[2 * n : 2 * n + 3], (omega, damping, hardening, kind)
        a = rates(state, ground[0], *system, pairs[n, 0])
        seen = np.stack((state[0], state[1], a[1]))
        moments[n] = seen.conj() @ seen.T
        b = rates(state + h / 2 * a, ground[1], *system, pairs[n, 1])
        c = rates(state + h / 2 * b, ground[1], *system, pairs[n, 2])
        d = rates(state + h * c, ground[2], *system, pairs[n, 3])
        state += h / 6 * (a + 2 * b + 2 * c + d)
    return moments


def theory(motion, level, limit, period, hardening, kind, damping=DAMPING):
    """The largest rms displacement, and the local-peak, Poisson and Vanmarcke probabilities."""
    pairs = np.zeros((len(motion.columns) // 2, 4, 2))
    system = float(level), motion.step, 2 * np.pi / period, damping, float(hardening)
    moments = analytic = propagate(motion.columns, *system, kind, pairs)
    if motion.analytic is not motion.columns:
        analytic = propagate(motion.analytic, *system, GIVEN, pairs)
    moments = moments.real
    top = moments[:, 0, 0].argmax()
    worst = moments[top] + np.diag([0, 0, level**2 * motion.beyond[top]])
    live = moments[:, 0, 0] > 1e-4 * worst[0, 0]
    moments, analytic = moments[live], analytic[live]
    sx, sv = np.sqrt(moments[:, 0, 0]), np.sqrt(moments[:, 1, 1])
    u, rho = limit / sx, moments[:, 0, 1] / sx / sv
    r = np.sqrt(1 - rho**2)
    k = rho * u / r
    rate = 2 * sv / sx * normal.pdf(u) * r * (k * normal.cdf(k) + normal.pdf(k))
    q = np.sqrt(1 - analytic[:, 0, 1].imag ** 2 / (analytic[:, 0, 0] * analytic[:, 1, 1]).real)
    clumped = rate * np.expm1(-np.sqrt(np.pi / 2) * q * u) / np.expm1(-(u**2) / 2)
    passages = [-np.expm1(-motion.step * each.sum()) for each in (rate, clumped)]
    return np.sqrt(worst[0, 0]), local_peak(worst, limit), *passages


def local_peak(covariance, limit):
    """The share of maxima above the limit: Rice's formula for x and dv/dt, given v = 0."""
    given = covariance - np.outer(covariance[1], covariance[1]) / covariance[1, 1]
    sx, sa = np.sqrt(given[0, 0]), np.sqrt(given[2, 2])
    rho = -given[0, 2] / sx / sa

    def above(a):
        return a * np.exp(-(a**2) / 2) * normal.sf((limit / sx - rho * a) / np.sqrt(1 - rho**2))

    return integrate.quad(above, 0, 15)[0]


def safeguard(motion, level, limit, period, hardening):
    """Vanmarcke's probability for a linear oscillator matched to cycles halfway to the limit."""
    ductility = max((1 + limit / YIELD) / 2, 1)
    angle = np.arccos(1 - 2 / ductility)
    secant = hardening + (1 - hardening) * (angle - np.sin(2 * angle) / 2) / np.pi
    loops = 2 * (1 - hardening) * (ductility - 1) / (np.pi * secant * ductility**2)
    damping = DAMPING / np.sqrt(secant) + loops
    return theory(motion, level, limit, period / np.sqrt(secant), 1, LINEAR, damping)[3]


@numba.njit
def peak(ground, omega, hardening, smooth):
    """Of the yielding oscillator, by central differences at 0.005 s."""
    h, x, v, z, largest = 0.005, 0.0, 0.0, 0.0, 0.0
    drag = DAMPING * omega * h
    for a in ground:
        force = omega**2 * (hardening * x + (1 - hardening) * z)
        v = ((1 - drag) * v - h * (force + a)) / (1 + drag)
        x += h * v
        if smooth:
            half = z + h / 2 * (v - (abs(v) * z + v * abs(z)) / (2 * YIELD))
            z += h * (v - (abs(v) * half + v * abs(half)) / (2 * YIELD))
        else:
            z = min(max(z + h * v, -YIELD), YIELD)
        largest = max(largest, abs(x))
    return largest


def print_case(name, motion, samples):
    period, hardening, level, limit = CASES[name]
    case = motion, level, limit, period, hardening or 1.0
    own = {"F0": LINEAR, "F7": BOUC_WEN}.get(name)
    kinds = (GAUSSIAN, KIMURA) if own is None else (own, own)
    gaussian, kimura = (theory(*case, kind) for kind in kinds)
    guarded = safeguard(*case) if own is None else 0
    rng, system = np.random.default_rng(0), (2 * np.pi / period, case[-1], name == "F7")
    pf = np.mean([peak(level * motion.draw(rng), *system) >= limit for _ in range(samples)])
    spreads = f"{1000 * gaussian[0]:.4g} {1000 * kimura[0]:.4g}"
    chances = " ".join(f"{each:.4f}" for each in (*kimura[1:], gaussian[3], guarded))
    print(name, spreads, chances, f"{pf:.4f} ± {np.sqrt(pf * (1 - pf) / samples):.4f}", flush=True)


def print_curve(name, motion):
    """The mean Arias intensity at which each analysis gives 0.16, 0.5 and 0.84."""
    period, hardening, level, _ = CASES[name]
    system = CURVES[name], period, hardening
    levels = level * np.geomspace(0.6, 2.2, 9)
    for label, chances in (
        ("linearised", [theory(motion, each, *system, KIMURA)[3] for each in levels]),
        ("safeguard", [safeguard(motion, each, *system) for each in levels]),
    ):
        probits = normal.ppf(np.clip(chances, 1e-300, 1 - 1e-15))
        found = np.exp(np.interp(normal.ppf([0.16, 0.5, 0.84]), probits, np.log(levels)))
        print(f"  curve, {label}:", (motion.arias * found**2).round(3), flush=True)


def main(samples=40_000, *names):
    motions = {
        "F": lambda: Noise((15, 0.6, 1.5, 0.6), 2, 12, 0.25, 30),
        "S": lambda: Noise((np.pi, 0.1, 0.5, 0.6), 10, 30, 0.1, 60),
        "G": Summation,
    }
    print("rms in mm (Gaussian, Kimura); local peak, Poisson, Vanmarcke, the same with the")
    print("Gaussian closure, safeguard; simulation")
    for letter, make in motions.items():
        if chosen := [name for name in names or CASES if name[0] == letter]:
            motion = make()
            print(f"{letter}: mean Arias intensity {motion.arias:.5g} m/s")
            for name in chosen:
                print_case(name, motion, int(samples))
                if name in CURVES:
                    print_curve(name, motion)


if __name__ == "__main__":
    main(*sys.argv[1:])
