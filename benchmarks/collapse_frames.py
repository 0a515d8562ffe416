"""The two shipped collapse frames against OpenSeesPy.

Both are shaken by El Centro times three, in steps of 0.005 s. OpenSeesPy's settings are tuned
on the record's strong start.
"""

import harness
import numpy as np
import peer
import yaml
from references import collapse_frames as opensees
from references.storeys import DT, el_centro

SCALE, SUBSTEPS, TRIAL_POINTS = 3, 2, 400
GRAVITY = 9.80665 / 0.0254
GROUND = SCALE * GRAVITY * el_centro()


def shipped(name):
    study = yaml.safe_load((harness.ROOT / "studies" / f"{name}.yaml").read_text("utf-8"))
    study["records"] = [str(harness.ROOT / "studies" / path) for path in study["records"]]
    return study


def quickest_peer(frame, hinges):
    """Its peaks, and the cost of a step."""

    def run(settings, points=None):
        return opensees.Model(frame, hinges).shake(GROUND[:points], DT, SUBSTEPS, settings)

    # A step that is rescued leaves wrong peaks in this model, so steps are given many iterations.
    weight = GRAVITY * sum(storey["mass"] for storey in frame["storeys"])
    return run(
        peer.at_its_best(lambda settings: run(settings, TRIAL_POINTS), weight, iterations=500)
    )


def measure(name, samples, target=None):
    """Each sample is assembled afresh, though its masses differ by a millionth at most."""
    study = shipped(name)
    frame = study["structure"]
    storeys = [storey | {"mass": f"{storey['mass']} * heavy"} for storey in frame["storeys"]]
    sampled = {
        "units": study["units"],
        "variables": {"heavy": {"dist": "lognormal", "mean": 1, "cov": 2e-7}},
        "structure": frame | {"storeys": storeys},
        "records": [{"file": harness.EL_CENTRO, "scale": SCALE}],
        "analysis": {"type": "time_history", "substeps": SUBSTEPS},
        "method": {"type": "mc", "samples": samples, "seed": 1},
    }
    timing = harness.timed_run(sampled, repeats=2, warm_up={"method.samples": 8})
    cost = timing.cpu / samples / ((len(GROUND) - 1) * SUBSTEPS) * 1e9
    runs, hinges = timing.value.runs(), timing.value.table("hinge_properties")
    ours = {response: np.median(runs[response]) for response in runs.responses}
    print(f"{study['title']}, to a drift ratio of {ours['max_drift']:.3f}")
    peaks, theirs = quickest_peer(frame, hinges)
    harness.check_equal("roof and drifts", [ours[key] for key in peaks], [*peaks.values()], 0.02)
    harness.report("  seisfrag, a step", cost, "ns")
    harness.report("  OpenSeesPy, a step", theirs, "ns")
    harness.report("  times OpenSeesPy", theirs / cost, at_least=target)


def main():
    measure("steel_frame_p695", 400, target=300)
    measure("concrete_frame_collapse", 400)


if __name__ == "__main__":
    main()
