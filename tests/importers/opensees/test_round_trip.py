"""Random structures, exported and imported again. Neither way needs OpenSees."""

import numpy as np
import pytest

from tests.importers.opensees.support import exported, imported
from tests.support import run_study


def random_rule(random, force, reach):
    kind = random.choice(["bilinear", "takeda", "imk_bilinear", "imk_peak_oriented", "hysteretic"])
    if kind == "hysteretic":
        points = [[reach, force], [5 * reach, 1.2 * force], [40 * reach, 0.9 * force]]
        return {"type": kind, "backbone": points, "negative": [[d, 0.8 * f] for d, f in points]}
    if kind.startswith("imk"):
        lengths = {"precapping": [8 * reach, 5 * reach], "postcapping": 90 * reach}
        keys = {"capping_ratio": 1.15, "residual": 0.3, "deterioration": 200 * reach} | lengths
        return {"type": kind, "yield_force": [force, 0.7 * force], **keys}
    return {"type": kind, "yield_force": force, "hardening": random.uniform(0.02, 0.1)}


def random_stick(random):
    storeys = []
    for _ in range(random.integers(1, 7)):
        stiffness, reach = random.uniform(8e4, 2e5), random.uniform(0.005, 0.012)
        rule = random_rule(random, stiffness * reach, reach)
        sizes = {"height": random.uniform(2.7, 4.5), "mass": random.uniform(80, 200)}
        storeys.append(sizes | {"stiffness": stiffness, "hysteresis": rule})
    damping = {"type": "rayleigh", "mass": 0.4, "stiffness": 0.002}
    keys = {"damping": [0.03, damping][random.integers(2)], "p_delta": bool(random.integers(2))}
    return {"type": "shear_building", "storeys": storeys, **keys}


def random_frame(random, seed):
    joints, lines = ["centreline", "rigid", "panel_zone"][seed % 3], random.integers(2, 5)
    sections, storeys = {}, []
    for floor in range(random.integers(1, 5)):
        for role, strength in (("C", 900), ("B", 450)):
            keys = {"E": 2e8, "A": random.uniform(0.01, 0.03), "I": random.uniform(5e-4, 1.2e-3)}
            keys |= {
                "depth": random.uniform(0.4, 0.7),
                "yield_moment": strength * random.uniform(0.8, 1.2),
            }
            if seed % 2:
                keys["hinge"] = {
                    "type": "imk_bilinear",
                    "capping_ratio": 1.1,
                    "precapping": [0.03, 0.02],
                    "postcapping": 0.2,
                }
                keys |= {"hinge_offset": 0.3, "yield_moment": [400, 520]} if role == "B" else {}
            elif joints == "centreline":
                keys |= {"hardening": 0.04, "shear_area": 0.006}
            sections[f"{role}{floor}"] = keys
        storey = {"height": random.uniform(3.2, 4.6), "mass": random.uniform(40, 120)}
        storey |= {"column": f"C{floor}", "beam": f"B{floor}", "beam_load": random.uniform(5, 25)}
        storey |= {"column_load": random.uniform(10, 90, lines).tolist(), "leaning_load": 400}
        if joints == "panel_zone":
            storey["panels"] = [[0.003, 500], [random.uniform(0.008, 0.02), 620], [0.1, 800]]
        if floor and seed % 2:
            storey["splice"] = {"height": 1.3, "column": f"C{floor - 1}"}
        storeys.append(storey)
    damping = {"type": "rayleigh", "mass": 0.3, "stiffness": 0.002}
    return {
        "type": "frame",
        "bays": random.uniform(5, 8, lines - 1).tolist(),
        "sections": sections,
        "storeys": storeys,
        "joints": joints,
        "p_delta": True,
        "damping": damping | {"basis": "members"} if seed % 4 < 2 else damping,
    }


def assert_same(structure, folder):
    again = imported(exported({"structure": structure}, folder))[0]["structure"]
    floors = len(structure["storeys"])
    reach = 0.02 * sum(storey["height"] for storey in structure["storeys"])
    push = {"type": "pushover", "max_roof_displacement": reach if "bays" in structure else 0.05}
    one, other = (
        run_study({"structure": each, "analysis": push}).runs() for each in (structure, again)
    )
    periods = [f"period_{mode + 1}" for mode in range(min(floors, 3))]
    for name in (*periods, "base_shear", "yield_displacement", "ultimate_shear", "max_drift"):
        assert other[name] == pytest.approx(one[name], rel=2e-3), name
    return again


@pytest.mark.parametrize("seed", range(6))
def test_a_stick_comes_back_the_same(seed, tmp_path):
    structure = random_stick(np.random.default_rng(seed))
    again = assert_same(structure, tmp_path)
    assert again["damping"] == structure["damping"]
    assert again.get("p_delta", False) == structure["p_delta"]


@pytest.mark.parametrize("seed", range(8))
def test_a_frame_comes_back_the_same(seed, tmp_path):
    structure = random_frame(np.random.default_rng(seed), seed)
    again = assert_same(structure, tmp_path)
    assert again["bays"] == pytest.approx(structure["bays"])
    assert again.get("joints", "centreline") == structure["joints"]
    if len(structure["storeys"]) > 1:
        for key, given in structure["damping"].items():
            wanted = given if isinstance(given, str) else pytest.approx(given, rel=0.02)
            assert again["damping"][key] == wanted


TANGENT = {"type": "rayleigh", "mass": 0.6, "stiffness": 0.003, "basis": "tangent"}


@pytest.mark.parametrize("damping", [0.04, TANGENT])
def test_an_isolated_building_comes_back_the_same(damping, tmp_path):
    bearing = {"type": "bilinear", "yield_force": 200, "hardening": 0.1}
    storeys = [
        {"height": 0.5, "mass": 90, "stiffness": 2e4, "hysteresis": bearing, "isolator": True}
    ]
    storeys += [{"height": 3, "mass": mass, "stiffness": 3e5} for mass in (80, 70, 50)]
    storeys[2]["dampers"] = [{"coefficient": 150, "exponent": 1}]
    structure = {"type": "shear_building", "storeys": storeys, "damping": damping, "p_delta": True}
    assert imported(exported({"structure": structure}, tmp_path))[0]["structure"] == structure
