"""Thousands of building classes to curves, against a loop over OpenSeesPy on some of them."""

import harness
import numpy as np
import peer
from references import building_classes as opensees

CLASSES, CHECKED, SCALE = 2000, 3, 2
RECORDS = opensees.read_records()


def study(classes):
    """Three points to a class, over periods at yield of 0.5 to 1.4 s and 0.15 to 0.5 g."""
    yields = "ay * g * (period / (2 * pi))^2"
    return {
        "variables": {"period": 1, "ay": 0.2, "dy": yields, "du": "6 * dy"},
        "structure": {
            "type": "stick",
            "capacity": [["dy / 4", "ay / 2"], ["dy", "ay"], ["du", "1.05 * ay"]],
            "hysteresis": {"type": "pinching4"},
        },
        "records": {"file": str(harness.ROOT / "records/p695_far_field/*.gz"), "scale": SCALE},
        "intensity": {"measure": "sa", "period": 0.6},
        "limit_states": {
            "slight": "sd >= 0.75 * dy",
            "moderate": "sd >= 0.5 * dy + 0.33 * du",
            "extensive": "sd >= 0.25 * dy + 0.67 * du",
            "complete": "sd >= du",
        },
        "fragility": {"fit": "censored", "censor_at": "du", "threshold_dispersion": 0.3},
        "damage": {
            "states": ["slight", "moderate", "extensive", "complete"],
            "factors": [0.05, 0.2, 0.6, 1.0],
        },
        "cases": {
            "grid": [
                {"period": {"from": 0.5, "to": 1.4, "count": classes // 20, "spacing": "log"}},
                {"ay": {"from": 0.15, "to": 0.5, "count": 20}},
            ]
        },
    }


def in_opensees(results):
    """The CPU time of a class's histories, at a step no finer than seisfrag's."""
    rows = results.table("cases")
    intensities = [SCALE * opensees.spectral_acceleration(record, 0.6) for record in RECORDS]
    settings, cost = None, 0.0
    for row in (rows[(2 * n + 1) * len(rows) // (2 * CHECKED) + 5 * n] for n in range(CHECKED)):
        ay = row["ay"]
        dy = ay * opensees.G * (row["period"] / (2 * np.pi)) ** 2
        points = [[dy / 4, ay / 2], [dy, ay], [6 * dy, 1.05 * ay]]

        def run(settings, records=RECORDS[:2], points=points):
            timing = harness.timed(
                lambda: [
                    opensees.peak(points, each, SCALE, int(np.ceil(each[0] / 0.01)), settings)
                    for each in records
                ]
            )
            return timing.value, timing.cpu

        settings = settings or peer.at_its_best(run, opensees.G)
        peaks, cpu = run(settings, RECORDS)
        cost += cpu / CHECKED
        medians, _ = opensees.censored_curves(intensities, peaks, dy, 6 * dy)
        ours = [each["median"] for each in results.table("fragility", case=row["case"])]
        harness.check_equal(f"medians of {row['case']}", ours, medians, 0.03)
    return cost


if __name__ == "__main__":
    small = {"cases": {"grid": [{"ay": [0.2, 0.3]}]}}
    timing = harness.timed_run(study(CLASSES), workers=2, warm_up=small)
    harness.report(f"{CLASSES:,} classes on 44 records, two workers", timing.wall, "s", at_most=60)
    harness.report("  CPU time", timing.cpu, "s")
    theirs = in_opensees(timing.value)
    harness.report("  times OpenSeesPy's histories alone", theirs / (timing.cpu / CLASSES))
    harness.report("  memory", harness.peak_memory(study(CLASSES)), "MB", at_most=1000)
    few, many = (harness.timed_run(study(count), workers=2).cpu for count in (500, 5000))
    harness.report("5,000 classes over 500, in CPU time", many / few, at_most=11)
