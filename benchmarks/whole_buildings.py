"""A building that twists and a truss wall, against OpenSeesPy.

Strength is random, so that the lanes of a group yield at different moments. Both programs take the
same steps, about as many as seisfrag would choose by itself, and iterate each to equilibrium.
"""

import harness
import numpy as np
import peer
from references import buildings as opensees

STRONG = {"strong": {"dist": "lognormal", "mean": 1, "cov": 0.1}}
STRENGTHS = ("yield_force", "fc", "fy")


def scaled(block, times):
    """The structure, with ``times(value)`` for each of its strengths."""
    if isinstance(block, list):
        return [scaled(entry, times) for entry in block]
    if not isinstance(block, dict):
        return block
    return {key: times(v) if key in STRENGTHS else scaled(v, times) for key, v in block.items()}


def measure(name, structure, record, shake, responses, samples, substeps, checked):
    """``shake(structure, grounds, substeps, settings)`` gives the peaks, and ns a step."""
    study = {
        "variables": STRONG,
        "structure": scaled(structure, lambda value: f"{value} * strong"),
        "records": [record | {"trim": [0.0001, 0.9]}],
        "analysis": {"type": "time_history", "substeps": substeps},
        "limit_states": {"damage": "max_drift >= 0.01"},
        "method": {"type": "mc", "samples": samples, "seed": 1},
    }
    timing = harness.timed_run(study, warm_up={"method.samples": 2, "analysis.substeps": 1})
    grounds = [component.acceleration for component in timing.value.provenance.records[""]]
    ours = timing.cpu / samples / ((len(grounds[0]) - 1) * substeps) * 1e9
    runs = timing.value.runs()
    print(f"{name}, {samples:,} samples with a mean peak drift of {runs['max_drift'].mean():.2%}")
    floors = structure.get("floors") or structure["storeys"]
    weight = opensees.GRAVITY * sum(floor["mass"] for floor in floors)
    best = peer.at_its_best(lambda settings: shake(structure, grounds, substeps, settings), weight)
    found = [
        shake(
            scaled(structure, lambda value, factor=factor: value * factor), grounds, substeps, best
        )
        for factor in runs["strong"][:checked]
    ]
    peaks = np.column_stack([runs[response][:checked] for response in responses])
    harness.check_equal("peaks and OpenSeesPy's", peaks, [one for one, _ in found], 0.01)
    theirs = np.median([cost for _, cost in found])
    harness.report("  seisfrag, a step", ours, "ns")
    harness.report("  OpenSeesPy, a step", theirs, "ns")
    harness.report("  times OpenSeesPy", theirs / ours, at_least=200)


def building_peaks(structure, grounds, substeps, settings):
    peaks, cost = opensees.shake_building(structure, grounds, substeps, settings=settings)
    return list(peaks.values()), cost


def wall_peaks(structure, grounds, substeps, settings):
    peak, cost = opensees.shake_wall(structure, grounds[0], substeps, settings=settings)
    return [peak], cost


def main():
    along, across = map(str, opensees.KOBE)
    measure(
        "Four storeys on five yielding planes, two components",
        opensees.eccentric_building(),
        {"file": along, "across": across},
        building_peaks,
        ["roof_displacement_x", "roof_displacement_y", "twist_4"],
        samples=1500,
        substeps=4,
        checked=6,
    )
    measure(
        "A truss wall of six storeys and 180 bars",
        opensees.truss_wall(storeys=6),
        {"file": along},
        wall_peaks,
        ["roof_displacement"],
        samples=512,
        substeps=8,
        checked=3,
    )


if __name__ == "__main__":
    main()
