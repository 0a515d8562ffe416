"""Curves of some classes of studies/building_classes.yaml, by OpenSeesPy and SciPy alone.

Each class is an oscillator of unit mass with OpenSees' Pinching4. Run it to print the study's
expected values.
"""

import csv
import gzip
import json
import re
import tempfile
from pathlib import Path

import numpy as np
import openseespy.opensees as ops
from scipy import optimize, signal, stats

ROOT = Path(__file__).resolve().parents[2]
G = 9.80665
DAMPING, THRESHOLD_DISPERSION = 0.05, 0.3
SHOWN = ("MUR/LWAL+DNO/H:3", "CR/LFINF+DUL/H:6", "S/LFM+DUM/H:3")
_FOLDER = tempfile.TemporaryDirectory()


def read_records():
    """The step (s) and accelerations (g) of each."""
    records = []
    for path in sorted((ROOT / "records" / "p695_far_field").glob("*.AT2.gz")):
        lines = gzip.decompress(path.read_bytes()).decode().splitlines()
        dt = float(re.search(r"DT\s*=\s*([\d.]+)", lines[3])[1])
        records.append((dt, np.array(" ".join(lines[4:]).split(), float)))
    return records


def spectral_acceleration(record, period):
    dt, values = record
    omega = 2 * np.pi / period
    fine = np.interp(np.arange(4 * len(values) - 3) / 4, np.arange(len(values)), values)
    system = signal.cont2discrete(([omega**2], [1, 2 * DAMPING * omega, omega**2]), dt / 4, "foh")
    return np.abs(signal.lfilter(system[0][0], system[1], fine)).max()


def four_points(points):
    """As oq-vmtk fills a shorter curve out for Pinching4."""
    points = np.array(points, float)
    between = np.linspace(points[-2], points[-1], 6 - len(points))
    return np.vstack([points[:-2], between])


def newton(steps, dt):
    ops.system("BandGeneral")
    ops.test("NormUnbalance", 1e-8, 50)
    ops.algorithm("Newton")
    if ops.analyze(steps, dt):
        raise RuntimeError("no convergence")


def peak(points, record, scale, substeps, analyse=newton):
    """The largest displacement, in m. ``analyse(steps, dt)`` takes the steps."""
    dt, values = record
    backbone = (four_points(points)[:, ::-1] * [G, 1]).ravel()
    pinching, wear = [0.5, 0.25, 0.05], [0, 0.1, 0, 0, 0.2]
    ops.wipe()
    ops.model("basic", "-ndm", 1, "-ndf", 1)
    ops.node(0, 0.0)
    ops.node(1, 0.0, "-mass", 1.0)
    ops.fix(0, 1)
    damage = [*wear, *wear, 0, 0.4, 0, 0.4, 0.9, 10, "energy"]
    ops.uniaxialMaterial("Pinching4", 1, *backbone, *-backbone, *pinching, *pinching, *damage)
    ops.element("zeroLength", 1, 0, 1, "-mat", 1, "-dir", 1)
    ops.rayleigh(2 * DAMPING * np.sqrt(backbone[0] / backbone[1]), 0, 0, 0)
    ops.timeSeries("Path", 1, "-dt", dt, "-values", *values, "-factor", scale * G)
    ops.pattern("UniformExcitation", 1, 1, "-accel", 1)
    file = f"{_FOLDER.name}/envelope"
    ops.recorder("EnvelopeNode", "-file", file, "-precision", 12, "-node", 1, "-dof", 1, "disp")
    ops.constraints("Plain")
    ops.numberer("Plain")
    ops.integrator("Newmark", 0.5, 0.25)
    ops.algorithm("Newton")
    ops.analysis("Transient", "-noWarnings")
    analyse((len(values) - 1) * substeps, dt / substeps)
    ops.wipe()
    return float(np.loadtxt(file)[2])


def censored_curves(intensities, peaks, dy, du):
    """The medians of GEM's four limit states, and their one dispersion."""
    x, y = np.log(intensities), np.log(np.minimum(peaks, du))

    def cost(line):
        law = stats.norm(line[0] + line[1] * x, abs(line[2]))
        return -np.where(np.less(peaks, du), law.logpdf(y), law.logsf(y)).sum()

    options = {"xatol": 1e-7, "fatol": 1e-10, "maxiter": 5000}
    a, b, s = optimize.minimize(cost, [y.mean(), 1, 0.5], method="Nelder-Mead", options=options).x
    limits = np.array([0.75 * dy, 0.5 * dy + 0.33 * du, 0.25 * dy + 0.67 * du, du])
    return np.exp((np.log(limits) - a) / b), np.hypot(s, THRESHOLD_DISPERSION) / b


def main():
    records, scales = read_records(), (0.5, 1, 2, 4)
    intensities = np.outer(scales, [spectral_acceleration(each, 0.6) for each in records]).ravel()
    with (ROOT / "studies" / "building_classes.csv").open() as stream:
        rows = [row for row in csv.DictReader(stream) if row["taxonomy"] in SHOWN]
    for row in rows:
        points = json.loads(row["structure.capacity"])
        peaks = [
            peak(points, record, scale, int(np.ceil(record[0] / 0.0025)))
            for scale in scales
            for record in records
        ]
        medians, dispersion = censored_curves(
            intensities, peaks, float(row["dy"]), float(row["du"])
        )
        print(row["taxonomy"], "medians", medians.round(4), f"dispersion {dispersion:.4f}")


if __name__ == "__main__":
    main()
