"""The `expect` values of studies/moller_tank.yaml, worked out again with none of seisfrag's code.

The direct indices sample the phases and the four properties, and integrate over the acceleration
and the model's uncertainty. The surfaces are fitted by least squares and searched by SLSQP.

    python benchmarks/references/moller.py [samples] [sets] [sequences]
"""

import sys

import numba
import numpy as np
from scipy import fft, optimize, stats

HEIGHT, HINGE, HARDENING, DAMPING, ENERGY_WEIGHT = 15.0, 1.4, 0.02, 0.05, 0.10
MASS = 17.533 + 33 / 140 * 0.369 * HEIGHT + 96.483 * (1.5 / HEIGHT) ** 2
STATES = {"service": (0, 1.0), "damage_control": (1, 0.4), "collapse": (1, 1.0)}  # response, limit
SPREAD = np.sqrt(np.log(1 + (130 / 94) ** 2))  # of ln X1
MEDIAN = 94 * np.exp(-(SPREAD**2) / 2)  # cm/s²
STEP = 0.01
TIME = STEP * np.arange(2001)
ENVELOPE = np.minimum((TIME / 2) ** 2, np.exp(-0.3 * np.maximum(TIME - 10, 0)))
HERTZ = np.arange(1, 615) / 40.96
WIDE = np.array([50, 100, 200, 400, 600, 800, 1000, 1200, 1500, 1800.0])
AXES = np.vstack([np.eye(4), -np.eye(4)])
normal = stats.norm


def motions(phases, soil):
    """A row for each row of phases, with a peak of 1 cm/s², in m/s²."""
    r, s = (HERTZ / soil) ** 2, (HERTZ / 0.25) ** 2
    density = (1 + 1.44 * r) / ((1 - r) ** 2 + 1.44 * r) * s**2 / ((1 - s) ** 2 + 1.44 * s)
    terms = np.pad(np.sqrt(density) * phases, [(0, 0), (1, 0)])
    ground = ENVELOPE * fft.irfft(terms, 4096)[:, : len(TIME)]
    return 0.01 * ground / np.abs(ground).max(axis=1, keepdims=True)


def draw_phases(rng, count):
    return np.exp(2j * np.pi * rng.random((count, len(HERTZ))))


@numba.njit(fastmath=True)
def shake(ground, moment, ultimate, rigidity):
    """Curvature over its yield value, and the Park–Ang index, for each column of `ground`."""
    k = 3 * rigidity / HEIGHT**3
    reach, drag = moment / HEIGHT / k, DAMPING * np.sqrt(k / MASS) * STEP
    x, v, z, largest, work = np.zeros((5, ground.shape[1]))
    for row in ground:  # central differences
        for i in range(len(row)):
            before = k * (HARDENING * x[i] + (1 - HARDENING) * z[i])
            v[i] = ((1 - drag) * v[i] - STEP * (before / MASS + row[i])) / (1 + drag)
            x[i] += STEP * v[i]
            trial = z[i] + STEP * v[i]
            z[i] = min(max(trial, -reach), reach)
            force = k * (HARDENING * x[i] + (1 - HARDENING) * z[i])
            work[i] += force * (1 - HARDENING) * (trial - z[i])
            plastic = (x[i] - force / k) / (HINGE * (HEIGHT - HINGE / 2))
            largest[i] = max(largest[i], abs(force * HEIGHT / rigidity + plastic))
    damage = largest / ultimate + ENERGY_WEIGHT * work / (moment * ultimate * HINGE)
    return np.stack((largest * rigidity / moment, damage))


def respond(phases, z, levels):
    """(response, level, sequence), with X3 to X6 at the standard normal values `z`."""
    ground = motions(phases, 2.5 + 0.375 * z[0])
    columns = (ground.T[:, None, :] * np.asarray(levels)[:, None]).reshape(len(TIME), -1)
    properties = np.array([1140, 0.02494, 914190]) * (1 + np.array([0.075, 0.1, 0.075]) * z[1:])
    return shake(np.ascontiguousarray(columns), *properties).reshape(2, len(levels), -1)


def direct(samples, rng):
    """Each limit state's index per event, and its standard error."""
    levels, edges = np.geomspace(40, 8000, 160), np.geomspace(40, 8000, 801)
    scatter = np.linspace(-3.99, 6, 1000)  # X2, in deviations
    above = normal.sf(np.log(edges[:, None] / MEDIAN / (1 + 0.25 * scatter)) / SPREAD)
    above = np.trapezoid(above * normal.pdf(scatter), scatter)
    shares, middles = np.append(-np.diff(above), above[-1]), np.log(edges[:-1] * edges[1:]) / 2
    middles = np.append(middles, np.log(edges[-1]))
    found = np.empty((samples, len(STATES)))
    for sample in range(samples):
        responses = np.log(respond(draw_phases(rng, 1), rng.standard_normal(4), levels)[:, :, 0])
        fine = np.exp([np.interp(middles, np.log(levels), each) for each in responses])
        ratios = np.array([fine[response] / limit for response, limit in STATES.values()])
        found[sample] = normal.cdf((ratios - 1) / 0.1) @ shares
    beta = normal.isf(found.mean(axis=0))
    return beta, found.std(axis=0) / np.sqrt(samples) / normal.pdf(beta)


def acceleration(u):
    return MEDIAN * np.exp(SPREAD * u[0]) * (1 + 0.25 * u[1])


def quadratic(a, z):
    x = np.append(a / 1000, z)
    return np.concatenate([[1], x, x**2])


def through_origin(a, z):
    terms = np.concatenate([[1], z, z**2])
    return np.concatenate([a / 1000 * terms, (a / 1000) ** 2 * terms])


def search(basis, points, runs, limit, fitted_deviation, start, weighted=False):
    """Fit a surface to (point, sequence) runs. Gives its design point, in X1 to X8."""
    rows = np.array([basis(a, z) for a, z in points])
    weights = np.array([1 / a if weighted else 1.0 for a, _ in points])[:, None]
    moments = np.column_stack([runs.mean(axis=1), runs.std(axis=1, ddof=1)])
    mean, deviation = np.linalg.lstsq(rows * weights, moments * weights, rcond=None)[0].T
    if not fitted_deviation:
        errors = runs / (rows @ mean)[:, None] - 1
        deviation = mean * np.sqrt((errors**2).sum() / (errors.size - 1))

    def margin(u):
        return 1 + 0.1 * u[7] - basis(acceleration(u), u[2:6]) @ (mean + deviation * u[6]) / limit

    near = [(each - 1.5, each + 1.5) for each in start]  # a polynomial is not to be trusted far off
    on_limit = {"type": "eq", "fun": margin}
    return optimize.minimize(lambda u: u @ u / 2, start, bounds=near, constraints=on_limit).x


def sweep(phases, levels, response):
    """Each variable at ±1.5σ, at every level."""
    places = np.vstack([np.zeros(4), 1.5 * AXES])
    runs = np.vstack([respond(phases, z, levels)[response] for z in places])
    return [(a, z) for z in places for a in levels], runs


def iterate(phases, response, limit, fitted_deviation, centre):
    """A quadratic, fitted again about its design point until that stays."""
    beta = np.inf
    for fit in range(15):
        a, z = acceleration(centre), centre[2:6]
        points = [(a * np.exp(each), z) for each in (-0.5, -0.25, 0, 0.25, 0.5)]
        points += [(a, z + each) for each in (*(0.75 * AXES), *(1.5 * AXES))]
        runs = np.vstack([respond(phases, z, [a])[response] for a, z in points])
        point = search(quadratic, points, runs, limit, fitted_deviation, centre)
        previous, beta = beta, np.linalg.norm(point)
        if abs(beta - previous) < 0.01 and abs(np.log(acceleration(point) / a)) < 0.1:
            return point
        move = point - centre
        centre = centre + move * min(1 if fit < 2 else 0.5, 1 / np.linalg.norm(move))
    return np.full(8, np.nan)


def surfaces(phases):
    """Rows of RS1, RS2, RS3, RS4, and RS3 and RS4 on the wide design; a column for each state."""
    ladder = 50 * 1.5 ** np.arange(12)
    means = respond(phases, np.zeros(4), ladder).mean(axis=2)
    columns = []
    for response, limit in STATES.values():
        middle = np.exp(np.interp(limit, means[response], np.log(ladder)))
        start = np.eye(8)[0] * np.log(middle / MEDIAN) / SPREAD
        points = [iterate(phases, response, limit, fitted, start) for fitted in (False, True)]
        for levels in (middle * np.arange(1, 6) / 4, WIDE):
            design, local = sweep(phases, levels, response), levels is not WIDE
            for fitted in (False, True):
                points.append(search(through_origin, *design, limit, fitted, start, local))
        columns.append(np.linalg.norm(points, axis=1))
    return np.transpose(columns)


def main(samples=40_000, sets=40, sequences=50):
    rng = np.random.default_rng(0)
    print("Index per event:", ", ".join(STATES))
    print("direct  ", *(f"{b:.3f} ± {e:.3f}" for b, e in zip(*direct(samples, rng), strict=True)))
    found = np.array([surfaces(draw_phases(rng, sequences)) for _ in range(sets)])
    names = "RS1", "RS2", "RS3", "RS4", "RS3 wide", "RS4 wide"
    for name, betas in zip(names, found.transpose(1, 2, 0), strict=True):
        print(f"{name:8}", *(f"{np.nanmean(b):.3f} ± {np.nanstd(b, ddof=1):.3f}" for b in betas))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
