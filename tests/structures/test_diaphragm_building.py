"""Buildings of rigid floors, against closed forms and against planar structures."""

import numpy as np
import pytest

from seisfrag import read_records
from seisfrag.base.errors import InputError
from tests.buildings import STRONG_PART, box, perimeter, portal, responses, storeys, truss_wall
from tests.support import EL_CENTRO, cell, run_study

INERTIA, G = 50 * (12**2 + 8**2) / 12, 9.80665
SHAKEN = {"records": [STRONG_PART | {"scale": 2}]}
FIXED_STEP = {"type": "time_history", "substeps": 4}
ON_MASS = {"type": "rayleigh", "mass": 1.0}


def eccentric(strength=None, **keys):
    shares = (1.0, 0.5, 1.2, 0.7)
    planes = [storeys(f"{s} * 3e4", strength and f"{s} * {strength}") for s in shares]
    return box(perimeter(*planes), floors=2, **keys)


def test_eccentric_storey_has_the_periods_of_the_closed_form():
    found = responses(box(perimeter(3000, 1000, 2500, 2500)))
    sway, twist, coupling = 4000 / 50, (4000 * 16 + 5000 * 36) / INERTIA, 8000**2 / 50 / INERTIA
    roots = np.roots([1, -(sway + twist), sway * twist - coupling])
    expected = sorted([*roots, 5000 / 50])
    assert [found[f"eigenvalue_{n}"] for n in (1, 2, 3)] == pytest.approx(expected)


@pytest.mark.parametrize(("length", "metre"), [("m", 1), ("mm", 1000)])
def test_mode_shapes_weigh_twist_by_the_radius_of_gyration(length, metre):
    planes = perimeter(*(k / metre for k in (3000, 1000, 2500, 2500)))
    building = box([plane | {"at": [x * metre for x in plane["at"]]} for plane in planes])
    building["floors"] = [{"height": 3 * metre, "mass": 50 / metre, "inertia": INERTIA * metre}]
    found = responses(building, units={"force": "kN", "length": length})
    coupling = 8000 / np.sqrt(50 * INERTIA)  # of x and of twist times the radius, over the mass
    twist = (4000 * 16 + 5000 * 36) / INERTIA
    x, turn = np.abs(np.linalg.eigh([[4000 / 50, coupling], [coupling, twist]])[1][:, 0])
    shape = [abs(found[f"shape_{n}_1"]) for n in (1, 2, 3)]
    assert shape == pytest.approx([x, 0, turn], abs=1e-9)


def test_weight_softens_sway_and_twist():
    found = responses(box(perimeter(2000, 2000, 2500, 2500), p_delta=True))
    expected = np.array([4000 / 50, 5000 / 50, (4000 * 16 + 5000 * 36) / INERTIA]) - G / 3
    assert [found[f"eigenvalue_{n}"] for n in (1, 2, 3)] == pytest.approx(expected)


@pytest.mark.parametrize(
    "planar",
    [
        storeys(3e4, 200, height=3, mass=50),
        storeys(3e4, 200, rule="takeda", height=3, mass=50),
        storeys(3e4, 200, rule="bouc_wen", height=3, mass=50),
        portal(p_delta=True),
        truss_wall(p_delta=True),
    ],
    ids=["bilinear", "takeda", "bouc_wen", "frame", "wall"],
)
def test_symmetric_building_does_not_twist_and_is_its_plane_twice(planar):
    alone = responses(planar | {"damping": ON_MASS}, FIXED_STEP, **SHAKEN)
    building = box(perimeter(planar, planar, storeys(5e4), storeys(5e4)), 2, damping=ON_MASS)
    building["floors"] = [floor | {"mass": 100} for floor in building["floors"]]
    found = responses(building, FIXED_STEP, **SHAKEN)
    assert found["twist_2"] < 1e-12
    for ours, its in [("roof_displacement_negative",) * 2, ("plane_2_shear", "base_shear")]:
        assert found[ours] == pytest.approx(alone[its], rel=0.005)
    assert found["plane_1_drift_2"] == pytest.approx(alone["drift_2"], rel=0.005)
    assert alone["hysteretic_energy"] > 1
    assert found["hysteretic_energy"] == pytest.approx(2 * alone["hysteretic_energy"], rel=0.01)
    for name in ("residual_drift", "residual_displacement"):
        peak = alone["max_drift" if "drift" in name else "roof_displacement"]
        assert found[name] == pytest.approx(alone[name], rel=0.01, abs=0.005 * peak)


@pytest.mark.parametrize("rule", ["bilinear", "takeda"])
def test_tall_storeys_shake_alike_on_both_solvers(rule):
    """The storeys' solver corrects only the floors near a spring that yields."""
    planar = storeys(6e5, 900, count=14, rule=rule, height=3, mass=50)
    alone = responses(planar | {"damping": ON_MASS}, FIXED_STEP, **SHAKEN)
    across = storeys(9e5, count=14)
    building = box(perimeter(planar, planar, across, across), 14, damping=ON_MASS)
    building["floors"] = [floor | {"mass": 100} for floor in building["floors"]]
    found = responses(building, FIXED_STEP, **SHAKEN)
    assert alone["ductility"] > 3
    for name in ("roof_displacement", "drift_1", "drift_7", "drift_14"):
        assert found[name] == pytest.approx(alone[name], rel=0.005)


@pytest.mark.parametrize("ratio", [0.005, 0.05])
def test_a_record_cut_short_leaves_the_building_where_a_minute_of_silence_does(ratio, tmp_path):
    """Sway and twist beat against each other, so a plane may yield again after a quiet cycle."""
    ground = read_records(EL_CENTRO)[0].acceleration[:300]
    building, found = eccentric(150, damping=ratio), []
    for silence in (0, 6000):
        np.savetxt(path := tmp_path / f"{silence}.txt", np.pad(ground, (0, 1 + silence)))
        record = {"file": str(path), "dt": 0.01, "units": "g", "scale": 2}
        found.append(responses(building, FIXED_STEP, records=[record]))
    assert found[1]["residual_drift"] > 0.1 * found[1]["max_drift"]
    assert found[0]["residual_drift"] == pytest.approx(found[1]["residual_drift"], rel=0.002)


def test_park_ang_of_a_building_is_that_of_its_worst_plane():
    planar = storeys(3e4, 200, height=3, mass=50)
    planar["storeys"][0]["hysteresis"] |= {"ultimate_ductility": 8, "park_ang_beta": 0.15}
    alone = responses(planar | {"damping": ON_MASS}, FIXED_STEP, **SHAKEN)
    building = box(perimeter(planar, planar, storeys(5e4), storeys(5e4)), 2, damping=ON_MASS)
    building["floors"] = [floor | {"mass": 100} for floor in building["floors"]]
    found = responses(building, FIXED_STEP, **SHAKEN)
    assert found["park_ang"] == pytest.approx(alone["park_ang"], rel=0.005)


def test_park_ang_of_a_bar_is_that_of_the_same_oscillator():
    steel = {"fy": 2e5, "E": 2e8, "hardening": 0.03, "ultimate_strain": 0.03}
    tie = {
        "type": "frame",
        "nodes": {"A": [0, 0], "B": [0, 3], "C": {"at": [5, 3], "mass": 50}},
        "supports": {"A": "fixed", "B": "fixed", "C": "roller"},
        "sections": {"S": {"E": 1, "A": 1, "I": 1}},
        "members": [{"nodes": ["A", "B"], "section": "S"}],
        "bars": [{"nodes": ["B", "C"], "area": 5e-4, "steel": steel}],
    }
    spring = storeys(2e4, 100, count=1, height=3, mass=50)
    spring["storeys"][0]["hysteresis"]["ultimate_ductility"] = 30
    found, expected = (responses(one, FIXED_STEP, **SHAKEN) for one in (tie, spring))
    for name in ("park_ang", "hysteretic_energy", "residual_displacement"):
        assert found[name] == pytest.approx(expected[name], rel=0.01)


def test_strong_planes_respond_as_the_elastic_building():
    keys = {"angle": 30, "p_delta": True}
    analysis = FIXED_STEP | {"integrator": "average_acceleration"}
    elastic, strong = eccentric(**keys), eccentric(1e9, **keys)
    for building in (elastic, strong):
        building["floors"] = [building["floors"][0], building["floors"][0] | {"centre": [1, -2]}]
    expected, found = (responses(one, analysis, **SHAKEN) for one in (elastic, strong))
    assert expected["twist_2"] > 1e-3
    assert {name: found[name] for name in expected} == pytest.approx(expected, rel=1e-6, abs=1e-12)


def test_turning_and_moving_the_whole_plan_changes_nothing():
    plain, moved = eccentric(200), eccentric(200, angle=40)
    turn = np.exp(1j * np.radians(40))
    for plane in moved["planes"]:
        point = complex(*plane["at"]) * turn + (100 - 30j)
        plane |= {"at": [point.real, point.imag], "angle": plane["angle"] + 40}
    moved["floors"] = [floor | {"centre": [100, -30]} for floor in moved["floors"]]
    expected, found = (responses(one, FIXED_STEP, **SHAKEN) for one in (plain, moved))
    for name in ("roof_displacement", "twist_2", "base_torque", "plane_2_drift_1", "ductility"):
        assert found[name] == pytest.approx(expected[name], rel=1e-4)


def test_pushover_reaches_the_strength_of_the_planes():
    plane = {"type": "sdof", "mass": 1, "stiffness": 3e4}
    plane["hysteresis"] = {"type": "bilinear", "yield_force": 200}
    found = responses(box(perimeter(plane, plane, 3e4, 3e4)), {"type": "pushover"})
    assert found["base_shear"] == pytest.approx(400)
    assert found["yield_displacement"] == pytest.approx(200 / 3e4, rel=1e-3)


def test_run_does_not_depend_on_its_neighbours():
    study = {
        "variables": {"Vy": {"dist": "lognormal", "mean": 150, "cov": 0.3}},
        "structure": eccentric("Vy", p_delta=True),
        "analysis": {"type": "time_history", "collapse_drift": 0.018},
        "method": {"type": "mc", "samples": 40},
        **SHAKEN,
    }
    many, few = run_study(study).runs(), run_study(study, {"method.samples": 3}).runs()
    assert 0 < many["collapsed"].sum() < 40
    for name in ("roof_displacement", "twist_1", "plane_3_shear"):
        assert np.array_equal(many[name][:3], few[name])


@pytest.mark.parametrize("method", ["pem", "mc", "form", "rsm", "importance_sampling", "subset"])
def test_every_method_finds_the_closed_form_probability(method):
    """The sway is 0.2 W / 2k, so it reaches 0.03 m when k is 1,634 or less."""
    options = {"pem": {"assume": "lognormal"}, "mc": {"samples": 4000}}.get(method, {})
    results = run_study(
        {
            "variables": {"k": {"dist": "lognormal", "median": 2000, "dispersion": 0.1}},
            "structure": box(perimeter("k", "k", 2500, 2500)),
            "analysis": {"type": "equivalent_static", "coefficient": 0.2},
            "limit_states": {"sways": "roof_displacement >= 0.03"},
            "method": {"type": method, **options},
        }
    )
    beta = np.log(2000 / (0.2 * 50 * G / 0.06)) / 0.1
    assert cell(results, "limit_states", "beta") == pytest.approx(beta, abs=0.15)


def line(x, y, angle):
    return {"at": [x, y], "angle": angle, "stiffness": [[1000]]}


@pytest.mark.parametrize(
    ("building", "words"),
    [
        (box([line(0, 2, 0), line(0, -2, 180)]), "leave the y direction of floor 1 unrestrained"),
        (box([line(3, 0, 90)]), "the x direction and the twist of floor 1"),
        (box([line(0, 2, 30), line(0, -2, 30)]), "the direction 120°"),
        (
            box([line(0, 2, 0), line(5, 0, 90), line(3, 0, 45)]),
            r"twist of floor 1 unrestrained.* the point \(5, 2\)",
        ),
        (box(perimeter(storeys(1), storeys(1), 1, 1), 2), "the y direction of floor 2"),
        (box(perimeter(1, 1, 1, 1), 2), "no plane reaches floor 2"),
        (box(perimeter(storeys(1), 1, 1, 1)), "plane 1 has 2 floors, and the building has 1"),
        (box(perimeter(-1, 1, 1, 1)), "planes.0.stiffness.* not positive definite"),
        (box(perimeter(1e308, 1e308, 1, 1)), "too large to compute with"),
        (box(perimeter(10, 10, 10, 10), p_delta=True), "buckles under its own weight"),
        (box(perimeter(box([line(0, 0, 0)]), 1, 1, 1)), "not a planar structure"),
        (box(perimeter(*[storeys(1, height=4)] * 4), 2), "4 high in plane 1, but 3"),
        (box(perimeter(*[portal(p_delta=True)] * 4), 2, p_delta=True), "count twice"),
        (box([{"at": [0, 0], "stiffness": [[2, -1], [1, 1]]}], 2), "not symmetric"),
        (box([line(0, 0, 0) | {"name": "A"}] * 2), "two planes are called 'A'"),
    ],
)
def test_bad_plan_is_named(building, words):
    with pytest.raises(InputError, match=words):
        responses(building)
