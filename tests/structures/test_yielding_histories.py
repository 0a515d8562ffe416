import numpy as np
import pytest
from scipy.integrate import solve_ivp

from seisfrag.base.quantities import Inputs
from seisfrag.base.units import Units
from seisfrag.mechanics.damping import damping_matrix
from tests.structures.storey_cases import (
    RULES,
    G,
    building,
    el_centro,
    oscillator,
    shake,
    storeys,
    trace,
)
from tests.support import EL_CENTRO, run_study

CAP = {"ductility": 2, "softening": 0.1}
STIFFNESS = (2 * np.pi / 0.5) ** 2  # of the usual oscillator, whose strength is 1.5
YIELD = 1.5 / STIFFNESS


def strong_part():
    return el_centro()[:1200]


@pytest.mark.parametrize("rule", RULES[:3])
@pytest.mark.parametrize("integrator", ["average_acceleration", "linear_acceleration"])
def test_structure_that_never_yields_is_elastic(rule, integrator):
    pairs = [(oscillator(), oscillator(0.5, rule, 1e3))]
    pairs += [(building(storeys(), p_delta=True), building(storeys(rule, 1e3), p_delta=True))]
    for elastic, strong in pairs:
        options = {"ground": el_centro()[150:900], "substeps": 2, "integrator": integrator}
        expected, found = shake(elastic, **options), shake(strong, **options)
        assert {name: found[name] for name in expected} == pytest.approx(expected, rel=1e-8)
        assert found["hysteretic_energy"] == found["residual_displacement"] == 0


def test_elastic_plastic_oscillator_under_a_sudden_load_reaches_the_closed_form():
    """The load's work equals the spring's, so the ductility is 1 / (2 (1 - load/strength))."""
    structure = oscillator(0.5, "bilinear", damping=0, ultimate_ductility=8, park_ang_beta=0.15)
    found = shake(structure, np.full(80, -0.9 * 1.5), substeps=10)
    assert found["ductility"] < 5  # still flowing as the load ends
    found = shake(structure, np.full(150, -0.9 * 1.5), substeps=10)
    assert found["ductility"] == pytest.approx(5, rel=1e-4)
    assert found["base_shear"] == pytest.approx(1.5)
    assert found["hysteretic_energy"] == pytest.approx(4 * YIELD * 1.5, rel=1e-4)
    assert found["park_ang"] == pytest.approx((5 + 0.15 * 4) / 8, rel=1e-4)


@pytest.mark.parametrize(("exponent", "beta"), [(1, 0.5), (2, 0.9), (1.5, 0.3), (12, 0.5)])
@pytest.mark.parametrize("period", [0.3, 1.5])
def test_bouc_wen_agrees_with_an_adaptive_solver(period, exponent, beta):
    ground, omega = el_centro()[:700], 2 * np.pi / period
    times, uy = 0.01 * np.arange(len(ground)), 0.8 / omega**2

    def rates(time, state):
        u, v, z = state
        spring = 0.05 * omega**2 * u + 0.95 * 0.8 * z
        shape = 1 - abs(z) ** exponent * (beta * np.sign(z * v) + 1 - beta)
        return v, -np.interp(time, times, ground) - 0.1 * omega * v - spring, v * shape / uy

    solved = solve_ivp(rates, times[[0, -1]], [0, 0, 0], t_eval=times, rtol=1e-7, atol=1e-9).y[0]
    structure = oscillator(period, "bouc_wen", 0.8, hardening=0.05, exponent=exponent, beta=beta)
    ours = trace(structure, ground)["displacement"]
    assert ours == pytest.approx(solved, abs=0.01 * np.abs(solved).max())
    assert shake(structure, ground)["displacement"] == pytest.approx(np.abs(solved).max(), rel=0.01)


@pytest.mark.parametrize("rule", RULES)
def test_energy_put_in_is_dissipated(rule):
    structure = building(storeys(rule, hardening=0.03), damping=0.03)
    dt, times = 0.001, np.arange(16_000)
    ground = np.interp(times / 10, np.arange(601), [*el_centro()[:600], 0])
    history = trace(structure, ground, dt)
    floors = np.cumsum([3 * history[f"drift_{n}"] for n in (1, 2, 3)], axis=0)
    velocity = np.gradient(floors, dt, axis=1)
    system = structure.linear_system(Inputs(1))
    damping = damping_matrix(structure.damping, Inputs(1), system)[0]
    put_in = -dt * (system.mass[0] @ velocity * ground).sum()
    viscous = dt * (damping @ velocity * velocity).sum()
    found = shake(structure, ground, dt)["hysteretic_energy"]
    assert found == pytest.approx(put_in - viscous, rel=0.002)


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("points", [230, 290, 520])
def test_residual_drift_is_where_the_structure_comes_to_rest(rule, points):
    """The record is cut off at its strongest, far from rest and with yielding still to come."""
    cut = el_centro()[:points]
    padded = np.concatenate([cut, np.zeros(4000)])
    single = oscillator(0.5, rule, 1.0, hardening=0.05, height=3, p_delta=True)
    for structure in (single, building(storeys(rule, 0.6, hardening=0.05), p_delta=True)):
        history, found = trace(structure, padded), shake(structure, cut)
        drifts = [values[-1] for name, values in history.items() if name.startswith("drift")]
        slack = 0.005 * found["max_drift"]
        assert found["residual_drift"] == pytest.approx(np.abs(drifts).max(), abs=slack)
        assert found["residual_displacement"] == pytest.approx(abs(3 * sum(drifts)), abs=9 * slack)


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize(
    ("keys", "ductility"),
    [
        ({"hardening": -0.1}, 11),
        ({"capping": CAP}, 12),
        ({"height": 10 * G / STIFFNESS, "p_delta": True}, 10),
        ({"height": 20 * G / STIFFNESS, "p_delta": True, "capping": CAP | {"residual": 0.5}}, 10),
    ],
)
def test_oscillator_collapses_where_its_strength_is_gone(rule, keys, ductility):
    structure = oscillator(0.5, rule, **keys)
    found = shake(structure, scales=[0.2, 8], substeps=10)
    assert found["collapsed"].tolist() == [False, True]
    assert not found["failed"].any()
    assert ductility <= found["ductility"][1] < ductility + 0.3


@pytest.mark.parametrize("keys", [{}, {"capping": CAP | {"residual": 0.2}}])
def test_strength_that_remains_is_no_collapse(keys):
    found = shake(oscillator(0.5, "bilinear", **keys), scales=10)
    assert found["ductility"] > 30
    assert not found["collapsed"]


@pytest.mark.parametrize(
    "structure", [oscillator(0.5, "takeda", height=3), building(storeys("bilinear"))]
)
def test_collapse_drift_ends_the_run(structure):
    free = shake(structure, scales=4)
    options = {"scales": 4, "collapse_drift": 0.4 * free["max_drift"]}
    found, history = shake(structure, **options), trace(structure, **options)
    assert found["collapsed"]
    assert found["max_drift"] == pytest.approx(options["collapse_drift"], rel=0.15)
    assert found["hysteretic_energy"] < 0.5 * free["hysteretic_energy"]
    assert 100 < len(history["base_shear"]) < 1500


@pytest.mark.parametrize("rows", [storeys("bilinear", hardening=-0.1)[:n] for n in (1, 3)])
def test_structure_that_is_falling_as_the_record_ends_collapses(rows):
    kick = np.full(9, -25.0)
    history = trace(building(rows), kick)
    assert len(history["drift_1"]) == 9
    assert history["drift_1"].max() * 3 < 11 * 1350 / 180e3
    assert shake(building(rows), kick)["collapsed"]


@pytest.mark.pitfall("A failed run never reads as zero demand or as success")
@pytest.mark.parametrize("count", [1, 3])
def test_step_too_long_for_a_steep_descent_fails_and_is_retried(count):
    capping = {"ductility": 1.5, "softening": 200, "residual": 0.8}
    rows = storeys("bilinear", capping=capping)[:count]
    rows[0]["hysteresis"]["yield_force"] *= count / 3  # a lone storey would stay elastic
    found = shake(building(rows), substeps=1)
    assert found["failed"] and not found["collapsed"]
    study = {"structure": {"type": "shear_building", "storeys": rows}, "records": [EL_CENTRO]}
    study["analysis"] = {"type": "time_history", "substeps": 1}
    runs = run_study(study).runs()
    assert runs.column("status").tolist() == [0]
    assert runs["ductility"][0] > 0.5


@pytest.mark.parametrize("count", [1, 3])
def test_overflow_is_a_failure(count):
    found = shake(building(storeys("bilinear")[:count]), strong_part(), scales=[1, 1e308])
    assert found["failed"].tolist() == [False, True]


@pytest.mark.parametrize("rule", ["bilinear", "clough"])
def test_very_stiff_storey_that_slides_converges(rule):
    rows = storeys(rule, 0.5)
    rows[0]["stiffness"] = rows[1]["stiffness"] = 2e7
    found = shake(building(rows), strong_part())
    assert not found["failed"]
    assert found["base_shear"] == pytest.approx(675, rel=2e-5)
    converged = shake(building(rows), strong_part(), substeps=200)
    assert found["roof_displacement"] == pytest.approx(converged["roof_displacement"], rel=0.01)


@pytest.mark.parametrize("rule", [None, *RULES])
@pytest.mark.parametrize("count", [1, 3])
def test_run_does_not_depend_on_its_neighbours_to_the_last_digit(rule, count):
    keys = {"ultimate_ductility": 6} if rule else {}
    structure = building(storeys(rule, 0.5, **keys)[:count], p_delta=True)
    motions = np.stack([el_centro()[start : start + 400] for start in range(0, 380, 20)], axis=1)
    scales, options = np.geomspace(0.1, 20, 19), {"substeps": 3, "collapse_drift": 0.03}
    together = shake(structure, motions, scales=scales, **options)
    assert 0 < together["collapsed"].sum() < 19
    for run, scale in enumerate(scales):
        alone = shake(structure, motions[:, run], scales=scale, **options)
        assert alone == {name: values[run] for name, values in together.items()}


@pytest.mark.parametrize("rule", ["bilinear", "takeda"])
def test_histories_hold_the_peaks(rule):
    single = oscillator(0.5, rule, height=3, p_delta=True, hardening=0.1)
    for structure in (single, building(storeys(rule, hardening=0.1), p_delta=True)):
        found, history = shake(structure, substeps=1), trace(structure, substeps=1)
        assert found.keys() == {*structure.history_responses(Units()), "collapsed", "failed"}
        for name in history.keys() & found.keys():
            assert np.abs(history[name]).max() == pytest.approx(found[name], rel=1e-9)


@pytest.mark.pitfall("One model in N–m and in kN–mm gives one result")
@pytest.mark.parametrize("rule", [None, *RULES])
def test_units_do_not_change_the_result(rule):
    def results(force, length, per_kn, per_m):
        rows = storeys(
            rule, per_kn, **({"hardening": 0.05, "ultimate_ductility": 9} if rule else {})
        )
        for row in rows:
            row["height"] *= per_m
            row["mass"] *= per_kn / per_m
            row["stiffness"] *= per_kn / per_m
        structure = {"type": "shear_building", "storeys": rows, "p_delta": True}
        units = {"force": force, "length": length}
        table = run_study({"units": units, "structure": structure, "records": [EL_CENTRO]})
        to_kn_m = {force: per_kn, length: per_m, f"{force}·{length}": per_kn * per_m}
        rows = table.table("responses")
        return {row["response"]: row["mean"] / to_kn_m.get(row["unit"], 1) for row in rows}

    assert results("N", "m", 1000, 1) == pytest.approx(results("kN", "mm", 1, 1000), rel=1e-6)


@pytest.mark.parametrize("substeps", [1, 4])
def test_plain_and_general_storeys_agree(substeps):
    """A cap that is never reached sends the same building through the other kernel."""
    far = {"ductility": 1e3, "softening": 0.01}
    plain, general = (
        shake(
            building(storeys("bilinear", hardening=0.05, **keys), p_delta=True),
            strong_part(),
            scales=2,
            substeps=substeps,
        )
        for keys in ({}, {"capping": far})
    )
    # One integrates the plastic work exactly, and the other by trapezoids.
    assert general.pop("hysteretic_energy") == pytest.approx(plain.pop("hysteretic_energy"), 0.005)
    assert general == pytest.approx(plain, rel=1e-3, abs=1e-5)
