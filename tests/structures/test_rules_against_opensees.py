"""Loops, oscillators and buildings against OpenSeesPy, as opensees_hysteresis.json has it."""

import json
from pathlib import Path

import numpy as np
import pytest

from seisfrag.base.quantities import Inputs
from seisfrag.components.hysteresis.rule import Setting
from seisfrag.components.springs import SpringKeys
from seisfrag.solvers.rules.paths import forces_along
from tests.support import ROOT, run_study

OPENSEES = json.loads(Path(__file__).with_name("opensees_hysteresis.json").read_text())


def forces(keys, turns, steps):
    block, one = SpringKeys.model_validate(keys), Inputs(1)
    spring = block.hysteresis.spring(Setting(one, block.elastic_stiffness(one)[:, None]))
    path = np.interp(np.arange(len(turns) * steps + 1) / steps, range(len(turns) + 1), [0, *turns])
    return path, forces_along(spring, path[:, None])[:, 0]


def peaks(structure, cases):
    files = (case["record"].replace(".txt", ".AT2.gz") for case in cases)
    records = [
        {"file": str(ROOT / "records" / "p695_far_field" / file), "scale": case["scale"]}
        for file, case in zip(files, cases, strict=True)
    ]
    return run_study({"structure": structure, "records": records}).runs()


@pytest.mark.parametrize("name", OPENSEES["rules"])
def test_loops(name):
    rule = OPENSEES["rules"][name]
    for protocol, loop in rule["loops"].items():
        turns = OPENSEES["protocols"][protocol]
        assert forces(rule["spring"], turns, 4)[1][1:] == pytest.approx(loop["force"], abs=0.1)
        path, found = forces(rule["spring"], turns, 400)
        assert np.trapezoid(found, path) == pytest.approx(loop["work"], rel=1e-3)


@pytest.mark.parametrize("name", sorted({case["rule"] for case in OPENSEES["oscillators"]}))
def test_oscillators_at_the_default_step(name):
    cases = [case for case in OPENSEES["oscillators"] if case["rule"] == name]
    runs = peaks({"type": "sdof", "mass": 100, **OPENSEES["rules"][name]["spring"]}, cases)
    reach = [max(case["displacement_positive"], -case["displacement_negative"]) for case in cases]
    for response in ("displacement_positive", "displacement_negative"):
        errors = runs[response] - [case[response] for case in cases]
        assert np.abs(errors / reach).max() < 0.01
    assert runs["acceleration_1"] == pytest.approx([c["acceleration_1"] for c in cases], rel=0.02)


@pytest.mark.parametrize("case", OPENSEES["structures"], ids=lambda case: case["record"][:3])
def test_buildings_at_the_default_step(case):
    runs = peaks(case["structure"], [case])
    for response, value in case["peaks"].items():
        tolerance = 0.02 if response.startswith(("acceleration", "residual")) else 0.01
        assert runs[response][0] == pytest.approx(value, rel=tolerance), response
    assert ("drift_1" in runs.responses) == ("drift_1" in case["peaks"])
