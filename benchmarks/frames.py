"""Monte Carlo on a five-storey frame against OpenSeesPy, and the memory of a tall frame.

The frame has gravity and P-Δ, and is shaken by El Centro times two. Stiffness and strength are
random, and every sample is assembled afresh. Both programs take steps of 0.005 s.
"""

import harness
import numpy as np
import peer
from references import frames as opensees
from references.storeys import DT, el_centro

RECORD = el_centro()
SCALE, SUBSTEPS = 2, 2
VARIABLES = {
    "stiff": {"dist": "lognormal", "mean": 1, "cov": 0.1},
    "strong": {"dist": "lognormal", "mean": 1, "cov": 0.1},
}


def scaled(frame, times):
    """The frame, with ``times(value, variable)`` for each modulus and strength."""
    sections = {
        name: section
        | {"E": times(section["E"], "stiff")}
        | {"yield_moment": [times(moment, "strong") for moment in section["yield_moment"]]}
        for name, section in frame["sections"].items()
    }
    return frame | {"sections": sections}


def study_of(frame, samples):
    return {
        "units": {"force": "kgf", "length": "cm"},
        "variables": VARIABLES,
        "structure": scaled(frame, lambda value, variable: f"{value} * {variable}"),
        "records": [{"file": harness.EL_CENTRO, "scale": SCALE}],
        "analysis": {"type": "time_history", "substeps": SUBSTEPS},
        "limit_states": {"damage": "max_drift >= 0.015"},
        "method": {"type": "mc", "samples": samples, "seed": 1},
    }


def measure(hinges, samples, target, checked=6):
    frame = opensees.five_storeys(hinges)
    timing = harness.timed_run(study_of(frame, samples), repeats=2, warm_up={"method.samples": 8})
    ours = timing.cpu / samples / ((len(RECORD) - 1) * SUBSTEPS) * 1e9
    runs = timing.value.runs()
    yielded = np.mean(runs["max_hinge_rotation"] > 0)
    print(f"Five storeys with {hinges} hinges, {samples:,} samples, of which {yielded:.0%} yield")
    ground, weight = SCALE * 980.665 * RECORD, 980.665 * sum(s["mass"] for s in frame["storeys"])
    best = peer.at_its_best(lambda s: opensees.Model(frame).shake(ground, DT, SUBSTEPS, s), weight)
    own, theirs, costs = [], [], []
    for run in range(checked):
        model = scaled(frame, lambda value, variable, run=run: value * runs[variable][run])
        peaks, cost = opensees.Model(model).shake(ground, DT, SUBSTEPS, best)
        own.append([runs[name][run] for name in peaks])
        theirs.append(list(peaks.values()))
        costs.append(cost)
    harness.check_equal("roof displacements and drifts", own, theirs, 0.01)
    harness.report("  seisfrag, a step", ours, "ns")
    harness.report("  OpenSeesPy, a step", np.median(costs), "ns")
    harness.report("  times OpenSeesPy", np.median(costs) / ours, at_least=target)
    return ours


def tall_frame():
    """Twenty storeys and six bays, with the five-storey frame's members made stronger."""
    frame = scaled(opensees.five_storeys(), lambda value, _: 2 * value)
    return frame | {"bays": [600] * 6, "storeys": frame["storeys"][:1] + frame["storeys"][1:2] * 19}


def main():
    bilinear, takeda = measure("bilinear", 8000, 1000), measure("takeda", 1500, 300)
    harness.report("  a step over one with bilinear hinges", takeda / bilinear, at_most=5)
    study = study_of(tall_frame(), 1000) | {"records": [{"file": harness.EL_CENTRO, "scale": 4}]}
    harness.report(
        "20 storeys by 6 bays, 1,000 samples", harness.peak_memory(study), "MB", at_most=1000
    )


if __name__ == "__main__":
    main()
