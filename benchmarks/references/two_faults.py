"""The `expect` values of studies/two_faults.yaml, worked out again with none of seisfrag's methods.

The sets are taken as they were selected. RotD50 is by scipy's `lsim`, and the histories and the
sampled structures are those of p695_risk.py.
"""

import functools
import gzip
import re

import numpy as np
import yaml
from p695_risk import DRIFTS, GRAVITY, ROOT, STEP, peak_drift, sampled_structures
from scipy import integrate, optimize, signal, stats

FOLDER = ROOT / "studies" / "two_faults"
ANGLES = np.radians(np.arange(180))


def component(file):
    lines = gzip.decompress((FOLDER / file).read_bytes()).decode().splitlines()
    dt = float(re.search(r"DT=\s*([\d.]+)", lines[3])[1])
    return dt, np.array(" ".join(lines[4:]).split(), dtype=float)


@functools.cache
def at_unit_rotd50(file, across):
    """The first component in m/s², at a step of STEP, once the pair's RotD50 at 1 s is 1 g."""
    (dt, first), (_, second) = component(file), component(across)
    times, omega = dt * np.arange(max(len(first), len(second))), 2 * np.pi
    pair = [np.pad(each, (0, len(times) - len(each))) for each in (first, second)]
    oscillator = [omega**2], [1, 0.1 * omega, omega**2]
    responses = np.transpose([signal.lsim(oscillator, each, times)[1] for each in pair])
    rotd50 = np.median(np.abs(responses @ [np.cos(ANGLES), np.sin(ANGLES)]).max(axis=0))
    return np.interp(np.arange(0, times[-1], STEP), times, GRAVITY * pair[0] / rotd50)


def fit(levels, exceeded):
    def misfit(x):
        z = np.log(levels / x[0]) / x[1]
        return -stats.norm.logcdf(np.where(exceeded, z, -z)).sum()

    return optimize.minimize(misfit, [0.8, 0.4], method="Nelder-Mead", options={"xatol": 1e-7}).x


def main():
    structures, runs = list(sampled_structures()), []
    for path in FOLDER.glob("set_*.yaml"):
        stripe = yaml.safe_load(path.read_text())
        for entry in stripe["records"]:
            ground, level = at_unit_rotd50(entry["file"], entry["across"]), stripe["level"]
            runs += [(level, peak_drift(ground, level, *one)) for one in structures]
    levels, peaks = np.transpose(runs)
    x, y = np.log(np.loadtxt(FOLDER / "hazard_sa_1.0.csv", delimiter=",", skiprows=1)).T
    fine = np.linspace(x[0], x[-1], 20_001)
    for name in ("moderate", "extensive", "collapse"):
        median, dispersion = fit(levels, peaks >= DRIFTS[name])
        density = stats.norm.pdf(fine, np.log(median), dispersion)
        rate = integrate.simpson(np.exp(np.interp(fine, x, y)) * density, x=fine)
        print(f"{name}: median {median:.4g} g, dispersion {dispersion:.4g}, rate {rate:.4g}")


if __name__ == "__main__":
    main()
