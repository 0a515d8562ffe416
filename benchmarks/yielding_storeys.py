"""Yielding oscillators and storeys, against OpenSeesPy, the sdof package and C.

Strength and stiffness are random, so that the lanes of a group yield at different moments. Each
program takes the same steps: about as many as seisfrag would choose by itself.
"""

import ctypes
import shutil
import subprocess
import tempfile

import harness
import numpy as np
import peer
import sdof
from references import storeys as opensees

RECORD = opensees.el_centro()


def oscillator(rule, **keys):
    """With a period of 0.87 s, and a strength of 0.1 of its weight."""
    hysteresis = {"type": rule, "yield_force": 0.98, **keys}
    return [{"height": 3.0, "mass": 1.0, "stiffness": 52.2, "hysteresis": hysteresis}]


def gem_storeys():
    """Six of oq-vmtk's springs, with a period of 0.6 s. Its constant indices are in g1."""
    wear = {"unloading": [0.1, 0, 0, 0, 0.2], "reloading": [0.1, 0, 0, 0, 0.2]}
    rule = {"type": "pinching4", "deterioration": wear | {"strength": [0, 0.4, 0, 0.4, 0.9]}}
    rule |= {"reload_displacement": 0.5, "reload_force": 0.25, "unload_force": 0.05}
    shape = np.array([[0.008, 1], [0.024, 1.25], [0.1, 1.1], [0.2, 0.8]])
    return [
        {"height": 3.0, "mass": 100.0, "stiffness": strength / 0.008}
        | {"hysteresis": rule | {"backbone": (shape * [1, strength]).tolist()}}
        for strength in (1700, 1620, 1460, 1220, 900, 560)
    ]


def scaled(storeys, times):
    """The storeys, with ``times(value, variable)`` for each stiffness and strength."""

    def one(storey):
        rule = dict(storey["hysteresis"])
        if "backbone" in rule:
            rule["backbone"] = [[x, times(y, "strong")] for x, y in rule["backbone"]]
        else:
            rule["yield_force"] = times(rule["yield_force"], "strong")
        stiffness = times(storey["stiffness"], "strong" if "backbone" in rule else "stiff")
        return storey | {"stiffness": stiffness, "hysteresis": rule}

    return [one(storey) for storey in storeys]


def measure(name, storeys, samples, substeps, target, checked=12):
    """Report the ratio to OpenSeesPy, and return the cost (ns) of a step and the runs."""
    study = {
        "variables": {
            "stiff": {"dist": "lognormal", "mean": 1, "cov": 0.1},
            "strong": {"dist": "lognormal", "mean": 1, "cov": 0.15},
        },
        "structure": {
            "type": "shear_building",
            "damping": {"type": "rayleigh", "ratio": 0.05},
            "storeys": scaled(storeys, lambda value, variable: f"{value} * {variable}"),
        },
        "records": [harness.EL_CENTRO],
        "analysis": {"type": "time_history", "substeps": substeps},
        "limit_states": {"damage": "ductility >= 4"},
        "method": {"type": "mc", "samples": samples, "seed": 1},
    }
    timing = harness.timed_run(study, repeats=2, warm_up={"method.samples": 32})
    ours = timing.cpu / samples / ((len(RECORD) - 1) * substeps) * 1e9
    stored = timing.value.runs()
    names = ["stiff", "strong", *(f"drift_{n + 1}" for n in range(len(storeys)))]
    runs = [
        dict(zip(names, row, strict=True))
        for row in zip(*(stored[n][:500] for n in names), strict=True)
    ]
    print(f"{name}, {samples:,} samples with a mean ductility of {stored['ductility'].mean():.1f}")
    weight = opensees.GRAVITY * sum(storey["mass"] for storey in storeys)
    best = peer.at_its_best(lambda s: opensees.shake(storeys, RECORD, substeps, settings=s), weight)
    peaks, costs = [], []
    for run in runs[:checked]:
        model = scaled(storeys, lambda value, variable, run=run: value * run[variable])
        found, cost = opensees.shake(model, RECORD, substeps, settings=best)
        peaks.append(list(found.values()))
        costs.append(cost)
    drifts = [[run[name] for name in names[2:]] for run in runs[:checked]]
    harness.check_equal("drifts and OpenSeesPy's", drifts, peaks, 0.005)
    harness.report("  seisfrag, a step", ours, "ns")
    harness.report("  OpenSeesPy, a step", min(costs), "ns")
    harness.report("  times OpenSeesPy", min(costs) / ours, at_least=target)
    return ours, runs


def fine_ground(substeps):
    """The record at every step, in m/s²."""
    times = np.arange((len(RECORD) - 1) * substeps + 1) / substeps
    return opensees.GRAVITY * np.interp(times, np.arange(len(RECORD)), RECORD)


def against_sdof(storey, ours, runs, substeps):
    """The package has no hardening, and no way to interpolate the record itself."""
    load = -fine_ground(substeps)

    def peak(run):
        k, strength = storey["stiffness"] * run["stiff"], storey["hysteresis"]["yield_force"]
        history = sdof.integrate(
            load, opensees.DT / substeps, k, 0.1 * k**0.5, 1.0, fy=strength * run["strong"]
        )
        return np.abs(history[0]).max() / storey["height"]

    loop = harness.timed(lambda: [peak(run) for run in runs], repeats=3)
    harness.check_equal("drifts and sdof's", [run["drift_1"] for run in runs], loop.value, 0.005)
    cost = loop.cpu / len(runs) / (len(load) - 1) * 1e9
    harness.report("  sdof, a step", cost, "ns")
    harness.report("  times sdof", cost / ours, at_least=15)


def against_c(storey, ours, runs, substeps):
    """The same step in a loop vectorised by hand, at whichever width suits this processor."""
    if not shutil.which("cc"):
        print("  no C compiler")
        return
    runs, ground, costs = runs[:256] * 64, fine_ground(substeps), []
    stiffness = storey["stiffness"] * np.array([run["stiff"] for run in runs])
    strength = storey["hysteresis"]["yield_force"] * np.array([run["strong"] for run in runs])
    given, found = np.array([stiffness, strength, 0.1 * stiffness**0.5]), np.zeros((5, len(runs)))
    counts = ctypes.c_long(len(runs)), ctypes.c_long(len(ground) - 1)
    step = ctypes.c_double(opensees.DT / substeps)
    arguments = counts[0], given.ctypes, counts[1], ground.ctypes, step, found.ctypes
    for vector, lanes in (4, 8), (4, 16), (4, 32), (8, 16), (8, 32):
        with tempfile.TemporaryDirectory() as folder:
            flags = f"-O3 -march=native -ffast-math -shared -fPIC -Wno-psabi -DVECTOR={vector}"
            source = harness.ROOT / "benchmarks/references/oscillator.c"
            command = ["cc", *flags.split(), f"-DLANES={lanes}", source, "-o", f"{folder}/c.so"]
            subprocess.run(command, check=True)
            shake = ctypes.CDLL(f"{folder}/c.so").shake
            costs.append(harness.timed(lambda shake=shake: shake(*arguments), repeats=3).cpu)
    peaks = np.abs(found[:2]).max(axis=0) / storey["height"]
    harness.check_equal("drifts and C's", [run["drift_1"] for run in runs], peaks, 1e-6)
    cost = min(costs) / len(runs) / (len(ground) - 1) * 1e9
    harness.report("  C, a step", cost, "ns")
    harness.report("  seisfrag's time over C's", ours / cost, at_most=1.5)


def tall_storeys():
    """Five of each of the eight storeys, ten times as stiff, and with a period of 1.5 s."""
    rows = [storey for storey in opensees.eight_storeys() for _ in range(5)]
    return scaled(rows, lambda value, variable: value * {"stiff": 10, "strong": 3}[variable])


def deteriorating():
    imk = {"capping_ratio": 1.15, "precapping": 0.1, "postcapping": 0.4, "ultimate": 2}
    storeys = oscillator("imk_peak_oriented", residual=0.2, deterioration=4, **imk)
    measure("IMK oscillator", storeys, 100_000, 2, 300)
    measure("Six pinching4 storeys", gem_storeys(), 4_000, 4, 300, checked=3)


def main():
    deteriorating()
    plastic = oscillator("bilinear")
    ours, runs = measure("Bilinear oscillator", plastic, 500_000, 2, 1000)
    against_sdof(plastic[0], ours, runs, 2)
    against_c(plastic[0], ours, runs, 2)
    measure("Takeda oscillator", oscillator("takeda", hardening=0.05), 100_000, 2, 300)
    eight, _ = measure(
        "Eight bilinear storeys", opensees.eight_storeys(), 16_000, 5, 400, checked=5
    )
    forty, _ = measure("Forty bilinear storeys", tall_storeys(), 3_000, 5, 400, checked=3)
    harness.report("  a step over one of eight storeys", forty / eight, at_most=6)
    measure("Eight Takeda storeys", opensees.eight_storeys("takeda"), 4_000, 5, 400, checked=3)


if __name__ == "__main__":
    main()
