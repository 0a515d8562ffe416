"""A mass with rotary inertia on a cantilever, against its two equations of motion."""

import numpy as np
import pytest
from scipy import linalg

import seisfrag
from seisfrag.base.errors import InputError
from tests.buildings import STRONG_PART, responses

EI, HEIGHT, MASS, INERTIA = 9e5, 10, 20, 300
STIFFNESS = EI / HEIGHT**3 * np.array([[12, 6 * HEIGHT], [6 * HEIGHT, 4 * HEIGHT**2]])
SHAKEN = {"records": [STRONG_PART]}


def tank(inertia=INERTIA, keys=None, **section):
    return {
        "type": "frame",
        "sections": {"C": {"E": EI, "A": 10, "I": 1, **section}},
        "nodes": {"A": [0, 0], "B": {"at": [0, HEIGHT], "mass": MASS, "inertia": inertia}},
        "supports": {"A": "fixed"},
        "members": [{"nodes": ["A", "B"], "section": "C"}],
        **(keys or {}),
    }


@pytest.mark.parametrize("section", [{}, {"yield_moment": 1e9}], ids=["elastic", "hinged"])
def test_it_adds_a_mode_that_the_ground_does_not_shake(section):
    periods = 2 * np.pi / np.sqrt(linalg.eigvalsh(STIFFNESS, np.diag([MASS, INERTIA])))
    matrices = {
        "type": "matrices",
        "mass": [[MASS, 0], [0, INERTIA]],
        "stiffness": STIFFNESS.tolist(),
    }
    expected = responses(matrices | {"influence": [1, 0]}, **SHAKEN)
    found = responses(tank(**section), **SHAKEN)
    assert [found["period_1"], found["period_2"]] == pytest.approx(periods)
    assert found["roof_displacement"] == pytest.approx(expected["displacement_1"], rel=0.01)
    for name in ("base_shear", "acceleration_1"):
        assert found[name] == pytest.approx(expected[name], rel=0.01)


def test_both_solvers_agree_when_it_yields():
    bar = {"bars": [{"nodes": ["A", "B"], "area": 1e-12, "steel": {"E": 2e8}}]}
    fast, newton = (responses(tank(keys=keys, yield_moment=400), **SHAKEN) for keys in ({}, bar))
    assert fast["max_hinge_rotation"] > 0.001
    assert {name: newton[name] for name in fast} == pytest.approx(fast, rel=0.03, abs=1e-4)


def test_static_patterns_put_no_moment_on_it():
    static = responses(tank(), {"type": "equivalent_static", "coefficient": 0.2})
    assert static["roof_displacement"] == pytest.approx(static["base_shear"] * HEIGHT**3 / 3 / EI)
    pushed = responses(tank(yield_moment=400), {"type": "pushover", "pattern": "modal"})
    assert pushed["base_shear"] == pytest.approx(400 / HEIGHT, rel=1e-4)
    assert pushed["period_2"] == responses(tank(), {"type": "modal"})["period_2"]


def test_inertia_on_a_node_that_cannot_turn_is_refused():
    frame = tank()
    frame["nodes"]["A"] = {"at": [0, 0], "inertia": 5}
    with pytest.raises(InputError, match="no rotation, since its support holds it"):
        seisfrag.load({"structure": frame})
