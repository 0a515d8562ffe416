"""Yielding oscillators and eight yielding storeys, against OpenSeesPy and the sdof package.

Strength and stiffness are random, so that the lanes of a group yield at different moments. Each
program takes the same steps: about as many as seisfrag would choose by itself.
"""

import harness
import numpy as np
import peer
import sdof
from references import storeys as opensees

RECORD = opensees.el_centro()


def oscillator(rule, hardening):
    """With a period of 0.87 s, and a strength of 0.1 of its weight."""
    hysteresis = {"type": rule, "yield_force": 0.98, "hardening": hardening}
    return [{"height": 3.0, "mass": 1.0, "stiffness": 52.2, "hysteresis": hysteresis}]


def scaled(storeys, times):
    """The storeys, with ``times(value, variable)`` for each stiffness and strength."""
    return [
        {
            **storey,
            "stiffness": times(storey["stiffness"], "stiff"),
            "hysteresis": {
                **storey["hysteresis"],
                "yield_force": times(storey["hysteresis"]["yield_force"], "strong"),
            },
        }
        for storey in storeys
    ]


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


def against_sdof(storey, ours, runs, substeps):
    """The package has no hardening, and no way to interpolate the record itself."""
    times = np.arange((len(RECORD) - 1) * substeps + 1) / substeps
    load = -opensees.GRAVITY * np.interp(times, np.arange(len(RECORD)), RECORD)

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


def main():
    plastic = oscillator("bilinear", 0.0)
    ours, runs = measure("Bilinear oscillator", plastic, 500_000, 2, 1000)
    against_sdof(plastic[0], ours, runs, 2)
    measure("Takeda oscillator", oscillator("takeda", 0.05), 100_000, 2, 300)
    measure("Eight bilinear storeys", opensees.eight_storeys(), 16_000, 5, 400, checked=5)
    measure("Eight Takeda storeys", opensees.eight_storeys("takeda"), 4_000, 5, 400, checked=3)


if __name__ == "__main__":
    main()
