"""studies/p695_ida.yaml against the same incremental dynamic analysis scripted on OpenSeesPy.

The script hunts upward from first yield in steps of 10%, and bisects. It prints the curves that the
study's `expect` block holds.
"""

import functools
import tempfile
from itertools import pairwise
from pathlib import Path

import harness
import numpy as np
import openseespy.opensees as ops
from references.p695_risk import GRAVITY, far_field
from scipy import stats

DUCTILITIES = {"moderate": 2, "extensive": 4, "complete": 8}
UP_TO, TOLERANCE = 2.5, 0.005
HUNTED = np.append(0.2 * 1.1 ** np.arange(27), UP_TO)  # g
OMEGA, STRENGTH = 2 * np.pi, 0.2 * GRAVITY  # rad/s, and m/s² for a unit mass
LONGEST_STEP = 0.01  # s


def ductility(dt, ground, level, envelope):
    ops.wipe()
    ops.model("basic", "-ndm", 1, "-ndf", 1)
    ops.node(1, 0.0)
    ops.node(2, 0.0, "-mass", 1.0)
    ops.fix(1, 1)
    ops.uniaxialMaterial("Steel01", 1, STRENGTH, OMEGA**2, 0.03)
    ops.element("zeroLength", 1, 1, 2, "-mat", 1, "-dir", 1)
    ops.timeSeries("Path", 1, "-dt", dt, "-values", *ground, "-factor", level)
    ops.pattern("UniformExcitation", 1, 1, "-accel", 1)
    ops.rayleigh(2 * 0.05 * OMEGA, 0.0, 0.0, 0.0)
    ops.recorder("EnvelopeNode", "-file", str(envelope), "-node", 2, "-dof", 1, "disp")
    ops.constraints("Plain")
    ops.numberer("Plain")
    ops.system("ProfileSPD")
    ops.test("NormUnbalance", 1e-4 * GRAVITY, 20)
    ops.algorithm("ModifiedNewton", "-factoronce")
    ops.integrator("Newmark", 0.5, 0.25)
    ops.analysis("Transient")
    substeps = int(np.ceil(dt / LONGEST_STEP))
    if ops.analyze((len(ground) - 1) * substeps, dt / substeps):
        raise SystemExit("OpenSees did not converge")
    ops.wipe()
    return float(envelope.read_text().split()[-1]) * OMEGA**2 / STRENGTH


def capacity(response, limit):
    """The first intensity at which `response` reaches `limit`; infinite if none up to UP_TO."""
    crossings = (pair for pair in pairwise(HUNTED) if response(pair[1]) >= limit)
    low, high = next(crossings, (np.inf, np.inf))
    while high > low * (1 + TOLERANCE):
        middle = (low + high) / 2
        low, high = (low, middle) if response(middle) >= limit else (middle, high)
    return high


def scripted(records):
    found = []
    with tempfile.TemporaryDirectory() as folder:
        for dt, ground in records:
            run = functools.partial(ductility, dt, ground, envelope=Path(folder) / "envelope")
            response = functools.cache(run)
            found.append([capacity(response, limit) for limit in DUCTILITIES.values()])
    return np.array(found).T


def main():
    records = [(dt, ground.tolist()) for dt, ground in far_field()]
    theirs = harness.timed(lambda: scripted(records))
    ours = harness.timed_run(harness.ROOT / "studies" / "p695_ida.yaml", warm_up=[])
    for name, capacities in zip(DUCTILITIES, theirs.value, strict=True):
        censored = np.isinf(capacities)
        logs = np.log(np.minimum(capacities, UP_TO))
        mean, std = stats.norm.fit(stats.CensoredData.right_censored(logs, censored))
        print(f"{name}: OpenSeesPy gives median {np.exp(mean):.4g} g, dispersion {std:.4g}")
        own = [row["capacity"] for row in ours.value.table("ida", limit_state=name)]
        close = np.abs(np.log(own) - logs) < 0.02
        print(
            f"  {close.sum()} of {len(close)} capacities agree within 2%; {censored.sum()} censored"
        )
        (row,) = ours.value.table("fragility", limit_state=name)
        harness.check_equal("medians", row["median"], np.exp(mean), 0.01)
    harness.report("OpenSeesPy, analyses alone", theirs.cpu, "s")
    harness.report("seisfrag, from reading the records to risk", ours.cpu, "s")
    harness.report("ratio", theirs.cpu / ours.cpu)


if __name__ == "__main__":
    main()
