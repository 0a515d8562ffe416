"""The study of Vargas et al. (2013) at full size, on its 8 × 6 stand-in, against OpenSeesPy.

seisfrag analyses the concrete frame, with sixteen random strengths. OpenSeesPy is timed on a few
analyses of an easier frame: the mean one, with its hinges' strengths given and constant. Both
programs analyse that frame too, to show that they do the same job.
"""

import gzip
import itertools
import re
import resource

import harness
import numpy as np
import peer
from references import frames as opensees

import seisfrag
from seisfrag.base.quantities import Inputs
from seisfrag.structures.frame import Frame
from seisfrag.study.yaml_reader import read_yaml

FOLDER = harness.ROOT / "studies"
STUDY = read_yaml((FOLDER / "vargas_2013_frame.yaml").read_text("utf-8"))[0]
# Damping in proportion to mass, 5% in the first mode, is what both programs can model alike.
CONCRETE = STUDY["structure"] | {"damping": {"type": "rayleigh", "mass": 0.44}}
ADAPTIVE = {"type": "pushover", "pattern": "adaptive", "stopping_ratio": 0.1}
HISTORY = {"type": "time_history", "substeps": 1}
PEER_INCREMENTS = 100


def plain_frame():
    """The mean frame, with a plain section for each member."""
    mean = Inputs(1, {name: np.array([law["mean"]]) for name, law in STUDY["variables"].items()})
    frame = Frame.model_validate(CONCRETE).solver(mean)
    moments, rigid = frame.hinges.strengths.moments, frame.model.rigidities
    sections = {
        f"S{n}": {"E": 1.0, "A": float(rigid.axial[0, n]), "I": float(rigid.flexural[0, n])}
        | {"yield_moment": pair}
        for n, pair in enumerate(moments[0, ::2].tolist())
    }
    names = np.reshape(list(sections), (8, 13)).tolist()
    storeys = [
        storey | {"column": row[:7], "beam": row[7:]}
        for storey, row in zip(CONCRETE["storeys"], names, strict=True)
    ]
    return CONCRETE | {"sections": sections, "storeys": storeys}


def sampled(analysis, samples, **keys):
    method = {"type": "mc", "samples": samples, "seed": 1}
    study = {"variables": STUDY["variables"], "structure": CONCRETE, "analysis": analysis}
    return harness.timed_run(study | {"method": method, **keys}, warm_up={"method.samples": 2})


def pushovers(plain, count=10_000):
    print(f"{count:,} adaptive pushovers")
    curve = seisfrag.run({"structure": plain, "analysis": ADAPTIVE}).table("capacity")
    roof, shear = np.array([(row["roof_displacement"], row["base_shear"]) for row in curve]).T
    step = roof[-1] / PEER_INCREMENTS

    def push(settings):
        return harness.timed(
            lambda: opensees.Model(plain).push_adaptively(step, 0.1, roof[-1], settings), 2
        )

    def shears(settings):
        timing = push(settings)
        return np.interp(roof[1:], *timing.value), timing.cpu

    theirs = push(peer.at_its_best(shears, 9.80665 * sum(s["mass"] for s in plain["storeys"])))
    their_roof, their_shear = theirs.value[:, 1:]
    harness.check_equal("base shears", np.interp(their_roof, roof, shear), their_shear, 0.01)
    timing = sampled(ADAPTIVE, count)
    harness.report("  seisfrag, all", timing.cpu, "s")
    harness.report(f"  OpenSeesPy, one of {len(their_roof)} increments", theirs.cpu, "s")
    harness.report("  times OpenSeesPy", theirs.cpu * count / timing.cpu, at_least=100)


def read_at2(path):
    """The step in s, and the accelerations in g."""
    lines = gzip.decompress(path.read_bytes()).decode().splitlines()
    return float(re.search(r"DT=\s*([\d.]+)", lines[3])[1]), np.array(
        " ".join(lines[4:]).split(), float
    )


def histories(plain, samples=100):
    patterns = STUDY["cases"]["static"]["records"]
    paths = sorted(path for pattern in patterns for path in FOLDER.glob(pattern))
    records = [read_at2(path) for path in paths]
    levels = STUDY["intensity"]["levels"]
    print(f"{samples * len(paths) * len(levels):,} time histories, at the records' own steps")
    costs, own, theirs = [], [], []
    points = np.array([len(acceleration) for _, acceleration in records])
    weight = 9.80665 * sum(storey["mass"] for storey in plain["storeys"])

    def shake(number, level, settings):
        dt, record = records[number]
        ground = record * (9.80665 * level / np.abs(record).max())
        return opensees.Model(plain).shake(ground, dt, 1, settings)

    shortest, middle = np.argsort(points)[:2], levels[len(levels) // 2]
    best = peer.at_its_best(lambda settings: shake(shortest[0], middle, settings), weight)
    for number, level in itertools.product(shortest, levels[1::2]):
        intensity = {"measure": "pga", "levels": [level]}
        study = {"structure": plain, "records": [str(paths[number])], "intensity": intensity}
        runs = seisfrag.run(study | {"analysis": HISTORY}).runs()
        peaks, cost = shake(number, level, best)
        own.append([runs[name][0] for name in peaks])
        theirs.append(list(peaks.values()))
        costs.append(cost)
    harness.check_equal("roof displacements and drifts", own, theirs, 0.01)
    timing = sampled(HISTORY, samples, records=list(map(str, paths)), intensity=STUDY["intensity"])
    runs = timing.value.runs()
    # A run that collapses ends early, so the peer is charged for the others alone.
    steps = (points[runs.column("record")] - 1)[runs["collapsed"] == 0].sum()
    needed = np.mean(costs) * 1e-9 * steps
    harness.report("  runs that collapse", runs["collapsed"].sum())
    harness.report("  seisfrag, all", timing.cpu, "s")
    harness.report("  OpenSeesPy, all, from its time for a step", needed / 3600, "h")
    harness.report("  times OpenSeesPy", needed / timing.cpu, at_least=300)


def main():
    plain = plain_frame()
    pushovers(plain)
    histories(plain)
    memory = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 / 1e6
    harness.report("Peak memory, OpenSeesPy included", memory, "MB", at_most=1000)


if __name__ == "__main__":
    main()
