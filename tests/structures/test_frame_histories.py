"""Time histories of frames: equivalences, invariants and the balance of energy."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from seisfrag.base.quantities import Inputs
from seisfrag.mechanics.damping import damping_matrix
from seisfrag.structures.frame import Frame
from seisfrag.structures.sdof import Sdof
from tests.frame_cases import (
    HEIGHTS,
    ONE,
    ONE_IN_CM,
    arguments,
    cantilever,
    el_centro,
    five_storeys,
    portal,
)
from tests.support import EL_CENTRO, cell, run_study

RECORD = el_centro(1200)
RULES = ("bilinear", "clough", "takeda")


def shake(frame, scales, substeps=2, inputs=ONE, **options):
    dynamics = Frame.model_validate(frame).assemble(inputs)
    return dynamics.shake(*arguments(RECORD * inputs.units.gravity, scales, substeps, **options))


@pytest.mark.parametrize("integrator", ["average_acceleration", "linear_acceleration"])
@pytest.mark.parametrize(("rule", "hardening"), [("bilinear", 0), ("bilinear", 0.1), ("clough", 0)])
def test_portal_with_a_rigid_beam_is_an_oscillator(rule, hardening, integrator):
    hysteresis = {"type": rule, "yield_force": 200, "hardening": hardening}
    oscillator = Sdof(
        type="sdof", mass=50, stiffness=24 * 4e4 / 27, height=3, hysteresis=hysteresis
    )
    stepping = arguments(RECORD * 9.80665, 2, 8, integrator=integrator)
    expected = oscillator.assemble(ONE).shake(*stepping).responses
    found = shake(
        portal({"hardening": hardening}, hinges=rule), 2, 8, integrator=integrator
    ).responses
    assert expected["ductility"] > 3
    assert found["roof_displacement"] == pytest.approx(expected["displacement"], rel=1e-3)
    for name in ("drift_1", "base_shear", "acceleration_1"):
        assert found[name] == pytest.approx(expected[name], rel=1e-3)
    plastic = (expected["displacement"] - 200 * 27 / 96e4) / 3
    assert found["column_rotation"] == pytest.approx(plastic, rel=2e-3)
    assert found["beam_rotation"] == 0
    if rule == "bilinear":
        assert found["residual_drift"] == pytest.approx(expected["residual_drift"], rel=0.01)


def test_frame_that_never_yields_moves_as_the_elastic_one():
    frame = five_storeys()
    hinged = shake(frame, 0.3, inputs=ONE_IN_CM).responses
    for section in frame["sections"].values():
        del section["yield_moment"]
    for name, value in shake(frame, 0.3, inputs=ONE_IN_CM).responses.items():
        assert hinged[name] == pytest.approx(value, rel=1e-7)
    assert hinged["max_hinge_rotation"] == hinged["hysteretic_energy"] == 0


@pytest.mark.parametrize("rule", RULES)
def test_energy_balances(rule):
    # Once the frame is at rest, all that is not accounted for is the strain energy of its locked-in
    # moments, which is positive and small.
    frame = Frame.model_validate(five_storeys(gravity=False, hinges=rule, damping=0.05))
    dynamics, dt = frame.assemble(ONE_IN_CM), 0.002
    ground = np.interp(np.arange(0, 30, dt), 0.01 * np.arange(1200), RECORD, right=0) * 3 * 980.665
    traces = dynamics.trace(*arguments(ground, 1, 1, dt=dt))
    drifts = np.array([traces[f"drift_{n}"][0] for n in range(1, 6)]) * HEIGHTS[:, None]
    moves = np.diff(np.cumsum(drifts, axis=0), axis=1)
    supplied = -45.87156 * moves.sum(axis=0) @ (ground[1:] + ground[:-1]) / 2
    damping = damping_matrix(frame.damping, ONE_IN_CM, dynamics.system)[0]
    damped = np.sum(moves * (damping @ moves)) / dt
    absorbed = traces["hysteretic_energy"][0][-1]
    assert absorbed > 0.25 * supplied
    assert 0 <= supplied - damped - absorbed + 1e-4 * supplied < 0.01 * supplied


def test_energy_balances_at_every_instant():
    frame = cantilever(damping=0, hinges="takeda")
    dt = 0.001
    ground = np.interp(np.arange(0, 6, dt), 0.01 * np.arange(1200), RECORD) * 2 * 9.80665
    traces = Frame.model_validate(frame).assemble(ONE).trace(*arguments(ground, 1, 1, dt=dt))
    roof, shear, absorbed = (
        traces[name][0] for name in ("roof_displacement", "base_shear", "hysteretic_energy")
    )
    supplied = np.cumsum(-10 * np.diff(roof) * (ground[1:] + ground[:-1]) / 2)[:-1]
    kinetic = 10 * ((roof[2:] - roof[:-2]) / (2 * dt)) ** 2 / 2
    strain = shear[1:-1] ** 2 / (2 * 3 * 4e4 / 27)
    assert absorbed[-1] > 0.5 * supplied[-1]
    assert kinetic + strain + absorbed[1:-1] == pytest.approx(supplied, abs=1e-3 * supplied.max())


@given(
    rule=st.sampled_from(RULES),
    strengths=st.lists(st.sampled_from([60, 100, 100, 200]), min_size=4, max_size=4),
    scale=st.floats(0.5, 30),
    substeps=st.sampled_from([1, 3]),
)
@pytest.mark.pitfall("Every hysteresis rule is driven through every corner")
def test_joints_whose_hinges_all_yield_are_solved_and_mirror(rule, strengths, scale, substeps):
    storey = {"height": 3, "mass": 30, "column": "C", "beam": "B", "beam_load": 10}
    frame = portal(
        {"A": 0.2, "yield_moment": strengths[0]},
        {"I": 0.002, "yield_moment": strengths[1:3]},
        hinges=rule,
    ) | {"bays": [5, 5], "storeys": [storey] * 3}
    found = shake(frame, [scale, -scale], substeps)
    assert not found.failed.any()
    assert found.responses["max_drift"][1] == pytest.approx(found.responses["max_drift"][0], 1e-3)
    plastic_shear = 6 * strengths[0] / 3
    assert found.responses["base_shear"].max() < plastic_shear * 1.01


def test_rotation_capacity_is_a_collapse():
    peaks = shake(portal(), [1, 3]).responses["max_hinge_rotation"]
    found = shake(portal({"rotation_capacity": float(peaks.mean())}), [1, 3])
    assert found.collapsed.tolist() == [False, True]
    assert found.responses["rotation_ratio"][0] == pytest.approx(peaks[0] / peaks.mean())
    assert 1 <= found.responses["rotation_ratio"][1] < 1.1


@pytest.mark.pitfall("A failed run never reads as zero demand or as success")
def test_frame_that_topples_collapses_and_one_that_overflows_fails():
    leaning = portal({"yield_moment": 60}, storey={"beam_load": 300}, p_delta=True)
    found = shake(leaning, [0.1, 4, np.nan])
    assert found.collapsed.tolist() == [False, True, False]
    assert found.failed.tolist() == [False, False, True]
    assert found.responses["max_drift"][1] == pytest.approx(0.2, rel=0.1)


@pytest.mark.pitfall("Floor acceleration is absolute")
def test_rigid_frame_follows_the_ground():
    found = shake(portal({"I": 100, "yield_moment": 1e6}, {"I": 1e5}, damping=0.5), 1).responses
    assert found["acceleration_1"] == pytest.approx(np.abs(RECORD).max(), rel=2e-3)


@pytest.mark.pitfall("One model in N–m and in kN–mm gives one result")
@pytest.mark.parametrize("rule", RULES)
def test_units_do_not_matter(rule):
    def run(force, length, newton, metre):
        section = {"E": 2e10 * newton / metre**2, "A": 0.2 * metre**2, "I": 0.002 * metre**4}
        section |= {"yield_moment": 1e5 * newton * metre, "hardening": 0.02}
        storey = {"height": 3 * metre, "mass": 3e4 * newton / metre, "column": "S", "beam": "S"}
        frame = {"type": "frame", "bays": [5 * metre] * 2, "sections": {"S": section}}
        frame |= {"storeys": [storey | {"beam_load": 2e4 * newton / metre}] * 2, "p_delta": True}
        study = {"units": {"force": force, "length": length}, "records": [EL_CENTRO]}
        study["analysis"] = {"type": "time_history", "thresholds": "mean"}
        runs = run_study(study | {"structure": frame | {"hinges": rule}}).runs()
        names = ("max_drift", "max_hinge_rotation", "acceleration_2")
        return [*(runs[name][0] for name in names), runs["roof_threshold_2"][0] / metre]

    assert run("kN", "mm", 1e-3, 1e3) == pytest.approx(run("N", "m", 1, 1), rel=1e-6)


def random_study(**keys):
    frame = five_storeys(hinges="takeda", damping="zeta")
    for section in frame["sections"].values():
        section |= {"E": "E", "I": f"{section['I']} * inertia", "yield_moment": "My"}
    frame["storeys"][0]["mass"] = "m"
    means = {"E": 221359, "inertia": 1, "My": 6e6, "m": 45, "zeta": 0.05}
    variables = {name: {"dist": "lognormal", "mean": x, "cov": 0.1} for name, x in means.items()}
    variables["My"]["each"] = True
    return {
        "units": {"force": "kgf", "length": "cm"},
        "variables": variables,
        "structure": frame,
        "records": [{"file": EL_CENTRO, "scale": 2}],
        "analysis": {"type": "time_history", "substeps": 1, "thresholds": "sample"},
        "limit_states": {"moderate": "roof_displacement >= roof_threshold_2"},
        **keys,
    }


@pytest.mark.pitfall("One worker and many give identical arrays")
def test_a_run_does_not_depend_on_its_batch():
    few = run_study(random_study(method={"type": "mc", "samples": 3})).runs()
    many = run_study(random_study(method={"type": "mc", "samples": 40}), workers=2).runs()
    assert np.ptp(many["roof_threshold_2"]) > 1
    for name in few.responses:
        assert few[name].tolist() == many[name][:3].tolist(), name


def test_point_estimates_agree_with_monte_carlo():
    methods = [{"type": "pem", "scheme": "hong"}, {"type": "mc", "samples": 100, "sampling": "lhs"}]
    results = run_study(random_study(method=methods))
    for response in ("roof_displacement", "roof_threshold_2", "period_1"):
        pem, mc = (
            cell(results, "responses", "mean", method=m, response=response) for m in ("pem", "mc")
        )
        assert pem == pytest.approx(mc, rel=0.05)


def test_form_finds_the_strength_at_which_a_rotation_is_reached():
    frame = portal({"yield_moment": "My"})
    study = {
        "variables": {"My": {"dist": "normal", "mean": 150, "std": 15}},
        "structure": frame,
        "analysis": {"type": "pushover", "max_roof_displacement": 0.02},
        "limit_states": {"turned": "max_hinge_rotation >= 0.0052"},
        "method": {"type": "form"},
    }
    critical = (
        (0.02 - 3 * 0.0052) * (24 * 4e4 / 27) * 3 / 4
    )  # sway = yield sway + rotation × height
    beta = cell(run_study(study), "limit_states", "beta")
    assert beta == pytest.approx((150 - critical) / 15, rel=1e-3)


def test_geometry_may_be_random():
    frame = Frame.model_validate(cantilever(top={"at": [0, "h"]}))
    heights = np.array([2.0, 4.0])
    system = frame.linear_system(Inputs(2, {"h": heights}))
    assert system.stiffness[:, 0, 0] == pytest.approx(3 * 4e4 / heights**3)
