"""Dampers, isolators, tangent damping and failing springs, in storeys and in planes."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp

import seisfrag
from seisfrag.structures.diaphragm_building import DiaphragmBuilding
from seisfrag.structures.sdof import Sdof
from tests.structures.storey_cases import G, building, el_centro, shake, storeys, trace
from tests.support import EL_CENTRO, cell, run_study

GROUND = el_centro()[:800]
TANGENT = {"type": "rayleigh", "ratio": 0.05, "modes": [1, 1], "basis": "tangent"}
BEARING = {"type": "bilinear", "yield_force": 400, "hardening": 0.1}
ISOLATOR = {"height": 0.3, "mass": 200, "isolator": True, "stiffness": 45e3, "hysteresis": BEARING}
IMK = {"type": "imk_peak_oriented", "yield_force": 1, "capping_ratio": 1.1, "precapping": 1}
IMK |= {"postcapping": 5}


def damped(rows, **damper):
    return [row | {"dampers": damper} for row in rows]


def twins(rows, **keys):
    """Two like planes either side of the centre, with twice the mass, do not twist."""
    plane = {"type": "shear_building", "storeys": rows}
    floors = [
        {"height": r["height"], "mass": 2 * r["mass"], "inertia": 40 * r["mass"], "centre": [0, 0]}
        for r in rows
    ]
    places = [([0, -5], 0), ([0, 5], 0), ([0, 0], 90)]
    planes = [{"at": at, "angle": angle, "structure": plane} for at, angle in places]
    return DiaphragmBuilding(type="diaphragm_building", floors=floors, planes=planes, **keys)


def test_linear_dampers_are_damping():
    halves = [{"coefficient": 0.2 * np.pi}] * 2
    found = shake(Sdof(type="sdof", period=1, damping=0.05, dampers=halves), GROUND, substeps=4)
    wanted = shake(Sdof(type="sdof", period=1, damping=0.15), GROUND, substeps=4)
    for name in ("displacement", "base_shear", "acceleration_1"):
        assert found[name] == pytest.approx(wanted[name], rel=1e-3)


@pytest.mark.parametrize(("exponent", "brace"), [(0.1, 80), (0.4, 40), (1, 20), (2, 60), (2, None)])
def test_damper_follows_its_differential_equation(exponent, brace):
    ground, coefficient = GROUND[:400], 0.8

    def rates(time, state):
        u, v, force = state
        flow = np.sign(force) * abs(force / coefficient) ** (1 / exponent)
        force = force if brace else coefficient * v * abs(v) ** (exponent - 1)
        push = np.interp(time, 0.01 * np.arange(400), ground)
        return v, -push - force - (2 * np.pi) ** 2 * u, (brace or 0) * (v - flow)

    times = 0.01 * np.arange(400)
    wanted = solve_ivp(rates, times[[0, -1]], [0, 0, 0], "LSODA", times, rtol=1e-6, atol=1e-9).y
    damper = {"coefficient": coefficient, "exponent": exponent, "stiffness": brace}
    oscillator = Sdof(type="sdof", period=1, damping=0, dampers=damper)
    found = trace(oscillator, ground)["displacement"]
    assert found == pytest.approx(wanted[0], abs=0.01 * np.abs(wanted[0]).max())
    peak = np.abs(wanted[2] if brace else coefficient * wanted[1] ** 2).max()
    assert shake(oscillator, ground)["damper_force_1"] == pytest.approx(peak, rel=0.01)


def test_locked_dampers_carry_the_building_as_a_rigid_body():
    rows = damped(storeys("bilinear") * 4, coefficient=1e5, exponent=0.1)
    ground = np.sin(np.linspace(0, np.pi, 200)) ** 2
    found = shake(building(rows), ground)
    assert not found["failed"] and found["max_drift"] < 1e-7
    assert found["damper_force_1"] == pytest.approx(4 * 550, rel=0.01)


def test_runs_with_dampers_do_not_depend_on_their_neighbours():
    structure = building(damped(storeys("takeda"), coefficient=700, exponent=0.3), damping=TANGENT)
    together = shake(structure, GROUND, scales=[0.1, 2, 3])
    assert shake(structure, GROUND, scales=2.0) == {k: v[1] for k, v in together.items()}


RETROFITS = {
    "rigid dampers": (damped(storeys("bilinear"), coefficient=700, exponent=0.3), 0.05),
    "elastic on braces": (damped(storeys(), coefficient=900, exponent=0.5, stiffness=9e4), 0.02),
    "tangent": (
        storeys("takeda", hardening=0.03),
        {"type": "rayleigh", "stiffness": 0.007, "basis": "tangent"},
    ),
    "isolated": ([ISOLATOR | {"dampers": {"coefficient": 300}}, *storeys("bilinear")], 0.05),
}


@pytest.mark.parametrize("name", RETROFITS)
def test_planes_behave_as_storeys(name):
    rows, damping = RETROFITS[name]
    keys = {"damping": damping, "p_delta": name == "tangent"}
    fast, newton = (shake(make(rows, **keys), GROUND, 0.01, 2, 4) for make in (building, twins))
    assert not newton["failed"] and ("drift_1" in newton) == (name != "isolated")
    for response in ("roof_displacement", "max_drift", "drift_3", "isolator_displacement"):
        assert newton.get(response, 0) == pytest.approx(fast.get(response, 0), rel=0.01)
    assert newton["base_shear"] == pytest.approx(2 * fast["base_shear"], rel=0.01)
    force = fast.get("damper_force_1", 0)
    assert newton.get("plane_1_damper_force_1", 0) == pytest.approx(force, rel=0.01)


def test_inherent_damping_does_not_brake_an_isolated_building():
    rigid = [row | {"stiffness": 1e9} for row in storeys()]
    found = shake(
        building([ISOLATOR, *rigid], damping=0.2), GROUND, collapse_drift=0.01, substeps=2
    )
    block = Sdof(type="sdof", mass=750, stiffness=45e3, damping=0, hysteresis=BEARING)
    wanted = shake(block, GROUND, substeps=2)
    assert not found["collapsed"] and found["max_drift"] < 1e-5 and found["ductility"] == 0
    for sign in ("", "_positive", "_negative"):
        moved = found[f"isolator_displacement{sign}"]
        assert moved == pytest.approx(wanted[f"displacement{sign}"], rel=2e-3)


def test_pushes_leave_the_isolator_out_of_drifts_and_dampers_out_of_forces():
    rows = [ISOLATOR, *damped(storeys("bilinear"), coefficient=1e4)]
    pushes = {"pushover": {"max_roof_displacement": 0.2}, "cyclic_pushover": {"history": [0.2]}}
    for analysis, keys in pushes.items():
        study = {"structure": {"type": "shear_building", "storeys": rows}}
        runs = run_study(study | {"analysis": {"type": analysis, **keys}}).runs()
        moved = runs["isolator_displacement"][0]
        assert runs["base_shear"][0] == pytest.approx(360 + 4500 * moved, rel=1e-4)
        assert moved > 0.17 and runs["max_drift"][0] < 0.003 and "drift_1" not in runs.responses


def test_low_isolation_layer_is_no_slip():
    structure = {"type": "shear_building", "storeys": [ISOLATOR, *storeys("bilinear")]}
    assert not run_study({"structure": structure}).warnings


@pytest.mark.parametrize("count", [1, 2])
@pytest.mark.parametrize("sign", [1, -1])
def test_each_side_collapses_at_its_own_ultimate(count, sign):
    rule = IMK | {"ultimate": [0.06, 0.6][::sign]}
    rows = [{"height": 3, "mass": 1 / count, "stiffness": 40, "hysteresis": rule}]
    rows += [{"height": 3, "mass": 0.5, "stiffness": 4e3}] * (count - 1)
    pulse = np.r_[np.full(20, 0.3 * G), np.zeros(200)]  # which moves it by about -0.15
    found = shake(building(rows), pulse, scales=[-sign, sign])
    assert found["collapsed"].tolist() == [True, False]


@pytest.mark.parametrize("make", [building, lambda rows: building(rows * 2), twins])
def test_spring_that_spends_its_energy_is_a_collapse(make):
    def collapses(capacity):
        rule = IMK | {"deterioration": {"postcapping": capacity}}
        return shake(make([{"height": 3, "mass": 1, "stiffness": 40, "hysteresis": rule}]), GROUND)

    assert collapses(0.01)["collapsed"] and not collapses(100)["collapsed"]


def test_cycles_end_where_the_spring_spends_its_energy():
    structure = {
        "type": "sdof",
        "period": 1,
        "hysteresis": IMK | {"deterioration": {"postcapping": 0.25}},
    }
    analysis = {"type": "cyclic_pushover", "history": [0.1, -0.1] * 4}
    results = run_study({"structure": structure, "analysis": analysis})
    assert cell(results, "responses", "mean", response="collapsed") == 1


SDOF = "type: sdof, period: 1"
POINTS = "type: sdof, mass: 1, hysteresis: {type: hysteretic, backbone: "
STOREY = "{height: 3, mass: 1, stiffness: 100"
IMK_KEYS = SDOF + ", hysteresis: {type: imk_bilinear, yield_force: 1, capping_ratio: 1.2, "
RVT = "records: {synthetic: white_noise, s0: 0.01, duration: 10}\nmethod: {type: rvt}"
SPECTRUM = (
    "analysis: {type: response_spectrum, demand: {type: ec8, spectrum: 1, ground: A, ag: 0.2}}"
)
RANDOM = "variables: {d: {dist: lognormal, mean: 1, cov: 0.5}}\nmethod: {type: mc, samples: 99}"
REFUSALS = [
    (POINTS + "[[2, 1], [1, 2]]}", "", "backbone.1.0: '1' is not beyond the deformation before"),
    (POINTS + "[[d, 1], [1.5, 2]]}", RANDOM, "in a sample with d = .* multiple of the one before"),
    (POINTS + "[[0, 0], [1, 2]]}", "", "the first point is the origin"),
    (POINTS + "[1, 2]}", "", "a point is a pair"),
    (POINTS + "[[1, 2]]}", "", "has 2 to 3 points, not 1"),
    (POINTS + "[[1, 2], [2, 3]], negative: [[-1, -2], [-2, -3]]}", "", "negative.0.0: must be"),
    (POINTS + "[[1, 2], [2, 3]], pinch_force: d}", RANDOM, "pinch_force: .* from 0 to 1"),
    (POINTS + "[[1, 2], [2, 3]], ultimate: 0.5}", "", "ultimate: '0.5' is short of yield"),
    (POINTS + "[[1, 2], [2, 3]]}, stiffness: 2.1", "", "'stiffness' is 2.1, but .*'backbone' is 2"),
    (POINTS + "[[1, 2], [2, 3]]}, period: 1", "", "'period' means a stiffness of 39"),
    (IMK_KEYS + "precapping: 0.001, postcapping: 1}", "", "precapping: .* harden more steeply"),
    (IMK_KEYS + "precapping: [1, 2, 3], postcapping: 1}", "", "precapping: has 3 values"),
    (IMK_KEYS + "precapping: 1, postcapping: 1, deterioration: 0}", "", "leave it out"),
    (IMK_KEYS + "precapping: 1, postcapping: 1, deterioration: {reloading: 1}}", "", "no 'reload"),
    (SDOF + ", dampers: {coefficient: 1, exponent: 3}", "", "exponent: must be from 0.1 to 2"),
    (SDOF + ", dampers: {coefficient: 1}", RVT, "structure.dampers: rvt cannot take 'dampers'"),
    (SDOF + ", dampers: {coefficient: 1}", SPECTRUM, "structure.dampers: .* take 'dampers'"),
    (SDOF + ", damping: {type: rayleigh, mass: 1, basis: members}", "", "only for a frame"),
    (f"type: shear_building, storeys: [{STOREY}, isolator: true}}]", "", "a building on top"),
    (f"type: shear_building, storeys: [{STOREY}}}, {STOREY}, isolator: true}}]", "", "the first"),
    (f"type: shear_building, storeys: [{STOREY}, isolator: true}}, {STOREY}}}]", RVT, "'isolator'"),
    ("type: shear_building, storeys: [{height: 3, mass: 1}]", "", "'stiffness' is missing"),
]


@pytest.mark.parametrize(("structure", "rest", "message"), REFUSALS)
def test_refusal_names_the_key_and_the_cause(structure, rest, message):
    shaken = f"\nrecords: [{EL_CENTRO}]" * (rest not in (RVT, SPECTRUM))
    with pytest.raises(seisfrag.InputError, match=message):
        run_study(f"structure: {{{structure}}}\n{rest}{shaken}")
