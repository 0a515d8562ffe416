"""Flexible floors against closed forms, rigid floors, and a fine mesh of Timoshenko beams."""

import math

import numpy as np
import pytest
from scipy import linalg

import seisfrag
from seisfrag.base.errors import InputError
from tests.buildings import STRONG_PART, responses, storeys
from tests.support import run_study

SPAN, MASS, HEIGHT, G = 30, 120, 4, 9.80665
INERTIA = MASS * (SPAN**2 + 10**2) / 12
MODAL, STATIC = {"type": "modal"}, {"type": "equivalent_static", "coefficient": 0.4}
# x, y, angle and stiffness. Nothing is symmetric, and one plane is skew.
PLANES = [(-15, 0, 90, 3e5), (-4, 2, 60, 5e4), (11, 0, 90, 2e5), (3, -5, 0, 1e5), (-6, 5, 0, 8e4)]


def building(planes=PLANES, floors=1, keys=None, **diaphragm):
    floor = {"height": HEIGHT, "mass": MASS, "inertia": INERTIA}
    floor |= {"diaphragm": {"along": "x", "span": SPAN, **diaphragm}} if diaphragm else {}
    placed = [
        {
            "at": [x, y],
            "angle": angle,
            "structure": k if isinstance(k, dict) else storeys(k, count=floors),
        }
        for x, y, angle, k in planes
    ]
    whole = {"type": "diaphragm_building", "angle": 90, "floors": [floor] * floors}
    return whole | {"planes": placed} | (keys or {})


def meshed(shear, bending, weight=0.0, elements=240):
    """Mass and stiffness in v and θ at each node, and last the slide along x."""
    h, size = SPAN / elements, 2 * elements + 3
    p = 12 * bending / (shear * h**2)
    near, far = (4 + p) * h**2, (2 - p) * h**2
    element = np.array(
        [
            [12, 6 * h, -12, 6 * h],
            [6 * h, near, -6 * h, far],
            [-12, -6 * h, 12, -6 * h],
            [6 * h, far, -6 * h, near],
        ]
    )
    stiffness, mass = np.zeros((size, size)), np.r_[np.zeros(size - 1), MASS]
    for start in range(0, 2 * elements, 2):
        stiffness[start : start + 4, start : start + 4] += bending / h**3 / (1 + p) * element
        mass[start : start + 4] += np.tile([MASS, INERTIA - MASS * SPAN**2 / 12], 2) / 2 / elements
    for x, y, angle, k in PLANES:
        row, node, turn = np.zeros(size), 2 * round((x + SPAN / 2) / h), math.radians(angle)
        row[[node, node + 1, -1]] = math.sin(turn), -y * math.cos(turn), math.cos(turn)
        stiffness += k * np.outer(row, row)
    return mass, stiffness - np.diag(weight * mass / HEIGHT)


@pytest.mark.parametrize(
    ("shear", "bending", "gravity"), [(4e5, 3e7, 0), (5e3, 1e6, G), (1e8, 2e6, 0)]
)
def test_periods_and_static_deflections_are_those_of_a_fine_mesh(shear, bending, gravity):
    mass, stiffness = meshed(shear, bending, gravity)
    given = building(
        keys={"p_delta": bool(gravity)}, shear_stiffness=shear, bending_stiffness=bending
    )
    found = responses(given, MODAL)
    periods = 2 * np.pi / np.sqrt(linalg.eigvalsh(stiffness, np.diag(mass))[:3])
    assert [found[f"period_{n}"] for n in (1, 2, 3)] == pytest.approx(periods, rel=0.002)
    loads = np.zeros_like(mass)
    loads[:-1:2] = 0.4 * G * mass[:-1:2]
    moves = np.linalg.solve(stiffness, loads)
    v = moves[:-1:2]
    expected = {
        "roof_displacement": v[120],
        "twist_1": abs(moves[241]),
        "diaphragm_deflection_1": np.abs(v - np.linspace(v[0], v[-1], len(v))).max(),
        "plane_1_shear": 3e5 * v[0],
        "base_shear": 0.4 * G * MASS,
    }
    found = responses(given, STATIC)
    assert {name: found[name] for name in expected} == pytest.approx(expected, rel=0.005)


def test_a_floor_that_only_shears_between_rigid_walls_has_its_closed_forms():
    planes = [(-15, 0, 90, 1e11), (15, 0, 90, 1e11), (0, 0, 0, 1e9)]
    given = building(planes, shear_stiffness=4e5)
    period = 2 * math.sqrt(MASS * SPAN / 4e5)
    assert responses(given, MODAL)["period_1"] == pytest.approx(period, rel=0.001)
    sag = 0.4 * G * MASS * SPAN / (8 * 4e5)
    assert responses(given, STATIC)["diaphragm_deflection_1"] == pytest.approx(sag, rel=0.001)


YIELDING = [(x, y, angle, storeys(k / 4, k / 1500)) for x, y, angle, k in PLANES]
ANALYSES = {
    "time_history": {"substeps": 2},
    "pushover": {"max_roof_displacement": 0.1},
    "response_spectrum": {"demand": {"type": "ntc2004", "zone": "II"}},
    "equivalent_static": {"coefficient": 0.2, "eccentricity": 1.5},
}


@pytest.mark.parametrize("kind", ANALYSES)
def test_a_very_stiff_floor_is_a_rigid_one(kind):
    analysis = {"type": kind, **ANALYSES[kind]}
    more = {"records": [STRONG_PART]} if kind == "time_history" else {}
    keys = {"p_delta": True, "damping": {"type": "rayleigh", "mass": 1.0}}
    rigid = responses(building(YIELDING, 2, keys), analysis, **more)
    stiff = responses(building(YIELDING, 2, keys, shear_stiffness=1e18), analysis, **more)
    assert {name: stiff[name] for name in rigid} == pytest.approx(rigid, rel=1e-4, abs=1e-8)


def test_turning_the_plan_changes_nothing_with_rigid_and_flexible_floors_mixed():
    found = []
    for along, planes, angle in (
        ("x", YIELDING, 70),
        ("y", [(-y, x, angle + 90, k) for x, y, angle, k in YIELDING], 160),
    ):
        given = building(
            planes, 2, {"angle": angle, "p_delta": True}, along=along, shear_stiffness=1e5
        )
        given["floors"][0] = building()["floors"][0]
        found.append(responses(given, records=[STRONG_PART]))
    names = "diaphragm_deflection_2", "roof_displacement", "drift_2", "twist_2", "acceleration_2"
    assert found[0]["ductility"] > 1
    assert "diaphragm_deflection_1" not in found[0]
    assert [found[1][n] for n in names] == pytest.approx([found[0][n] for n in names], rel=1e-5)


def test_random_vibration_reads_the_deflection_as_simulation_does():
    study = {
        "structure": building(shear_stiffness=4e4),
        "records": [{"synthetic": "white_noise", "s0": 0.01, "duration": 8, "dt": 0.01}],
        "limit_states": {"sags": "diaphragm_deflection_1 >= 0.03"},
        "method": {"type": "rvt", "check_samples": 400},
    }
    (row,) = run_study(study).table("rvt")
    assert 0.02 < row["pf_simulated"] < 0.98
    assert row["pf"] == pytest.approx(row["pf_simulated"], abs=0.15)


@pytest.mark.parametrize(
    ("span", "words"),
    [(24, r"planes\.0\.at\.0.*outside a flexible floor.*-12 to 12"), (40, r"inertia.*16000")],
)
def test_a_span_that_misses_a_plane_or_outweighs_the_inertia_is_refused(span, words):
    with pytest.raises(InputError, match=words):
        seisfrag.load({"structure": building(span=span, shear_stiffness=4e5), "analysis": MODAL})
