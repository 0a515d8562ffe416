"""Against OpenSeesPy, whose numbers benchmarks/references/buildings.py stores beside this file."""

import json
from pathlib import Path

import pytest

from tests.support import ROOT, cell, run_study

CASES = json.loads(Path(__file__).with_name("buildings_in_opensees.json").read_text())
KOBE = sorted(map(str, (ROOT / "records" / "p695_far_field").glob("07?_*")))


@pytest.mark.parametrize("case", CASES["buildings"], ids=["bilinear", "takeda at 25°"])
def test_eccentric_building_yields_alike_under_two_components(case):
    records = [{"file": KOBE[0], "across": KOBE[1]}]
    results = run_study({"structure": case["structure"], "records": records})
    found = {row["response"]: row["mean"] for row in results.table("responses")}
    assert found["ductility"] > 4
    assert {name: found[name] for name in case["peaks"]} == pytest.approx(case["peaks"], rel=0.03)


@pytest.mark.parametrize("case", CASES["cycles"], ids=["bilinear", "curved", "confined, tension"])
def test_truss_wall_has_the_same_cyclic_peaks_and_energy(case):
    analysis = {"type": "cyclic_pushover", "history": case["history"], "steps": 400}
    cycles = run_study({"structure": case["structure"], "analysis": analysis}).table("cycles")
    # The last leg only returns to zero, so it has no peak.
    found, expected = [row["peak_shear"] for row in cycles[:-1]], case["peaks"][:-1]
    assert found[:6] == pytest.approx(expected[:6], rel=0.025)
    # Concrete that softens in tension has several equilibria. In late cycles the two programs take
    # different ones, and so does each at another step: the tenth peak is 6.3% apart.
    late = 0.07 if case["structure"]["concrete"]["ft"] else 0.025
    assert found[6:] == pytest.approx(expected[6:], rel=late)
    assert cycles[-1]["work"] == pytest.approx(case["work"], rel=0.05)


def test_truss_wall_has_the_same_peak_in_an_earthquake():
    (case,) = CASES["walls"]
    results = run_study(
        {
            "structure": case["structure"],
            "records": [{"file": KOBE[0], "scale": case["scale"]}],
            "analysis": {"type": "time_history", "substeps": 4},
        }
    )
    assert cell(results, "responses", "mean", response="steel_strain") > 0.0021
    peak = cell(results, "responses", "mean", response="roof_displacement")
    assert peak == pytest.approx(case["peak"], rel=0.03)
