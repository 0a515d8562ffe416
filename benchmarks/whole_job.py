"""A published frame's FEMA P-695 evaluation, here and by the exported OpenSeesPy script.

The script takes the same steps, with its settings tuned on the start of one record. It would need
hours for the whole job, so it makes some of the runs, and its time is scaled by their points.
"""

import importlib.util
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import harness
import numpy as np
import peer
from collapse_frames import shipped

from seisfrag.mechanics.networks.dynamics import NewtonDynamics

STUDY = "steel_frame_p695"
PEER_RUNS = 12
TRIAL_POINTS, TRIAL_SCALE = 1200, 2  # of the first record, which topples the frame at 2.5


def evaluate():
    """The time that seisfrag takes on one core, and its results."""
    study, again, shake = shipped(STUDY), [], NewtonDynamics.shake

    def counted(dynamics, excitation, stepping):
        again.append(len(excitation.samples))
        return shake(dynamics, excitation, stepping)

    NewtonDynamics.shake = counted
    timing = harness.timed_run(
        study, warm_up={"records": study["records"][0].replace("*", "0[12]*")}
    )
    (row,) = timing.value.table("methods")
    print(f"FEMA P-695 on the steel frame: {row['runs']:,} runs, {row['collapsed']} collapses")
    harness.report("  seisfrag", timing.cpu, "s", at_most=60)
    harness.report("  memory", harness.peak_memory(study), "MB", at_most=1000)
    harness.report("  runs made again by Newton's method", sum(again))
    harness.report("  runs that failed", row["failed"], at_most=row["runs"] // 200)
    return timing.cpu, timing.value


def exported(folder):
    """The script as a module."""
    path = folder / "frame.py"
    command = [Path(sys.executable).with_name("seisfrag"), "export", "--format", "opensees"]
    command += [harness.ROOT / "studies" / f"{STUDY}.yaml", "--out", path]
    for change in ("intensity=null", "p695=null", "expect=null"):
        command += ["--set", change]
    subprocess.run(command, check=True, capture_output=True)
    specification = importlib.util.spec_from_file_location("frame", path)
    script = importlib.util.module_from_spec(specification)
    specification.loader.exec_module(script)
    return script


def tune(script, folder):
    """Leave the script with the quickest settings that keep its peaks."""
    file, *stepping = next(iter(script.RECORDS.values()))
    start = (folder / file).read_text().split()[:TRIAL_POINTS]
    (folder / "trial.txt").write_text("\n".join(start))
    script.RECORDS["trial"], rescue = ("trial.txt", *stepping), script.rescue

    def choose(settings):
        script.SYSTEM, script.ALGORITHM = settings.system, settings.algorithm
        script.TEST = "NormUnbalance", settings.unbalance, settings.iterations

    def run(settings):
        begun = time.process_time()

        def rescue_in_time(*arguments):
            if time.process_time() - begun > settings.patience:
                raise peer.Abandoned
            return rescue(*arguments)

        choose(settings)
        script.rescue = rescue_in_time
        found = script.shake("trial", TRIAL_SCALE)
        return [found[script.ROOF], found["max_drift"]], time.process_time() - begun

    choose(peer.at_its_best(run, script.G * sum(script.MASSES)))
    script.rescue = rescue


def main():
    ours, results = evaluate()
    runs = results.runs()
    records = [runs.records[index] for index in runs.column("record")]
    scales, drifts = runs.column("scale_factor"), runs["max_drift"]
    lengths = {row["record"]: row["points"] for row in results.table("records")}
    points = np.array([lengths[record] for record in records])
    middles = (np.arange(PEER_RUNS) + 0.5) * len(points) / PEER_RUNS
    chosen = np.argsort(points, kind="stable")[middles.astype(int)]
    with tempfile.TemporaryDirectory() as folder:
        script = exported(Path(folder))
        tune(script, Path(folder))
        theirs = harness.timed(lambda: [script.shake(records[n], scales[n]) for n in chosen])
    for n, found in zip(chosen, theirs.value, strict=True):
        both = f"{drifts[n]:.4f} and {found['max_drift']:.4f}"
        print(f"  {records[n]} times {scales[n]:.2f}: drift ratios of {both}")
    fell = np.array([found["collapsed"] for found in theirs.value])
    if not (fell == (runs["collapsed"][chosen] > 0)).all():
        raise SystemExit("The two programs disagree on which runs collapse")
    peaks = np.array([found["max_drift"] for found in theirs.value])
    harness.check_equal(
        f"drifts of {(~fell).sum()} survivors", drifts[chosen][~fell], peaks[~fell], 0.02
    )
    whole = theirs.cpu * points.sum() / points[chosen].sum()
    harness.report(f"  OpenSeesPy, {PEER_RUNS} of the runs", theirs.cpu, "s")
    harness.report("  scaled to all", whole / 3600, "hours")
    harness.report("  times OpenSeesPy", whole / ours)


if __name__ == "__main__":
    main()
