"""What it costs for the hinges of the 8 × 6 concrete frame to follow their axial force.

The same study runs with and without `axial_force: varying`, in turn, at the default step.
"""

import harness

from seisfrag.study.yaml_reader import read_yaml

FOLDER = harness.ROOT / "studies"
STUDY = read_yaml((FOLDER / "vargas_2013_frame.yaml").read_text("utf-8"))[0]


def compare(hinges, samples, rounds):
    print(f"{hinges} hinges")
    patterns = STUDY["cases"]["static"]["records"]
    study = {key: STUDY[key] for key in ("variables", "structure", "intensity")}
    study["structure"] = study["structure"] | {"hinges": hinges}
    study["records"] = sorted(str(path) for pattern in patterns for path in FOLDER.glob(pattern))
    study["method"] = {"type": "mc", "samples": samples, "seed": 1}
    times, collapses = {"gravity": [], "varying": []}, {}
    for turn in range(rounds):
        for way, own in times.items():
            study["analysis"] = {"type": "time_history", "axial_force": way}
            timing = harness.timed_run(study, warm_up=None if turn else {"method.samples": 1})
            own.append(timing.cpu)
            collapses[way] = timing.value.runs()["collapsed"]
    for way, own in times.items():
        runs = collapses[way]
        harness.report(
            f"{way}: {len(runs)} runs, of which {runs.sum():.0f} collapse", min(own), "s"
        )
    harness.report("varying over gravity", min(times["varying"]) / min(times["gravity"]), at_most=3)


if __name__ == "__main__":
    compare("bilinear", 4, 3)
    compare("takeda", 1, 2)
