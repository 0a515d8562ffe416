import numpy as np
import pytest
from scipy.linalg import eigh
from scipy.signal import lsim

from seisfrag.base.quantities import Inputs
from seisfrag.base.units import Units
from seisfrag.mechanics.dynamics import Stepping
from seisfrag.mechanics.elastic import ElasticDynamics
from seisfrag.mechanics.linear_system import LinearSystem
from seisfrag.mechanics.recorders import Recorder
from seisfrag.solvers.excitation import Excitation
from seisfrag.structures.matrices import Matrices
from tests.structures.storey_cases import G, building, el_centro, oscillator, shake, storeys, trace

MASS = np.array([[2.0, 0.3, 0], [0.3, 1.5, 0.2], [0, 0.2, 1.0]])
STIFFNESS = np.array([[900.0, -400, 50], [-400, 700, -300], [50, -300, 280]])


def matrices(**keys):
    return Matrices(type="matrices", mass=MASS.tolist(), stiffness=STIFFNESS.tolist(), **keys)


def state_space_history(damping, load, times):
    """Displacements and absolute accelerations, by scipy, under ``M u'' + … = -M load``."""
    forces = -np.linalg.solve(MASS, np.hstack([STIFFNESS, damping]))
    dynamics = np.vstack([np.eye(3, 6, k=3), forces])
    outputs = np.vstack([np.eye(3, 6), forces])
    return lsim((dynamics, -np.eye(6, 3, k=-3), outputs, np.zeros((6, 3))), load, times)[1].T


@pytest.mark.parametrize("on_stiffness", [0.0, 0.003, 0.2], ids=["light", "usual", "overdamped"])
def test_exact_integrator_is_exact_for_full_matrices(on_stiffness):
    ground, influence = el_centro()[100:700], [1.0, 0.5, -0.2]
    damping = {"type": "rayleigh", "mass": 0.1, "stiffness": on_stiffness}
    ours = trace(matrices(influence=influence, damping=damping), ground, substeps=3)
    expected = state_space_history(
        0.1 * MASS + on_stiffness * STIFFNESS, np.outer(ground, influence), 0.01 * np.arange(600)
    )
    for dof in range(3):
        assert ours[f"displacement_{dof + 1}"] == pytest.approx(expected[dof], abs=1e-11)
        assert G * ours[f"acceleration_{dof + 1}"] == pytest.approx(expected[3 + dof], abs=1e-9)
    assert ours["base_shear"] == pytest.approx(influence @ STIFFNESS @ expected[:3], abs=1e-8)


def test_two_components_act_together():
    along, across = el_centro()[:500], el_centro()[500:1000]
    first, second = np.array([1.0, 0, 0]), np.array([0, 1.0, 0])
    system = LinearSystem(MASS[None], STIFFNESS[None], first[None], None)
    ratios = 0.002 * np.sqrt(eigh(STIFFNESS, MASS)[0])[None]
    recorders = {"corner": Recorder("displacement", np.array([0, 1.0, 2.0]))}
    dynamics = ElasticDynamics(system, ratios, recorders, Units(), across=second[None])
    zero = np.zeros(1, int)
    excitation = Excitation(0.01, along[:, None], zero, np.ones(1), zero, across[:, None])
    ours, _ = dynamics.trace(excitation, Stepping("exact", 2, np.array([np.inf])))["corner"]
    load = np.outer(along, first) + np.outer(across, second)
    expected = state_space_history(0.004 * STIFFNESS, load, 0.01 * np.arange(500))
    assert ours == pytest.approx(expected[1] + 2 * expected[2], abs=1e-11)


@pytest.mark.parametrize(
    ("integrator", "expected"),
    [
        ("exact", [0.0318, 0.2274, 0.6336, 1.1339, 1.4896, 1.4480, 0.9037, 0.0579]),
        ("average_acceleration", [0.0437, 0.2326, 0.6121, 1.0825, 1.4309, 1.4231, 0.9622, 0.1908]),
        ("linear_acceleration", [0.0300, 0.2193, 0.6166, 1.1130, 1.4782, 1.4625, 0.9514, 0.1273]),
    ],
)
def test_integrators_follow_a_half_sine_pulse_step_by_step(integrator, expected):
    """A one-second oscillator under 10·sin(πt/0.6), the worked example of structural textbooks."""
    force = 10 * np.sin(np.pi * np.minimum(np.arange(9), 6) / 6)
    ours = trace(oscillator(1.0), -force / 0.2533, dt=0.1, substeps=1, integrator=integrator)
    assert ours["displacement"][1:] == pytest.approx(expected, abs=3e-4)


def test_sudden_load_doubles_the_static_displacement_between_record_points():
    found = shake(oscillator(0.07, damping=0), -np.ones(2), dt=0.05)
    assert found["displacement"] == pytest.approx(2 * (0.07 / 2 / np.pi) ** 2, rel=0.01)
    assert found["displacement_negative"] == 0


@pytest.mark.pitfall("Floor acceleration is absolute: a rigid structure's equals PGA")
@pytest.mark.parametrize("rule", [None, "bilinear"])
def test_rigid_structure_follows_the_ground(rule):
    ground = el_centro()[:600]
    stiff = [row | {"stiffness": 1e9} for row in storeys(rule, strength=100)]
    for structure, top in ((oscillator(0.005, rule, 100), 1), (building(stiff), 3)):
        peak = shake(structure, ground)[f"acceleration_{top}"]
        assert peak == pytest.approx(np.abs(ground).max() / G, rel=0.005)


@pytest.mark.parametrize("integrator", ["exact", "average_acceleration", "linear_acceleration"])
@pytest.mark.parametrize("damping", [0.01, 0.05])
def test_default_step_is_within_one_per_cent_of_converged(integrator, damping):
    coarse = el_centro()[::2]
    oscillators = [oscillator(period, damping=damping) for period in (0.03, 0.1, 0.3, 1, 4)]
    for structure in (*oscillators, building(storeys(), damping=damping)):
        converged = shake(structure, coarse, 0.02, substeps=60)
        found = shake(structure, coarse, 0.02, integrator=integrator)
        assert found == pytest.approx(converged, rel=0.01)


def test_matrices_of_a_shear_building_give_its_responses():
    stiffness = [[330e3, -150e3, 0], [-150e3, 250e3, -100e3], [0, -100e3, 100e3]]
    same = Matrices(type="matrices", mass=[200, 200, 150], stiffness=stiffness, heights=[3, 3, 3])
    expected, found = shake(building(storeys()), substeps=2), shake(same, substeps=2)
    assert {name: found[name] for name in expected} == pytest.approx(expected, rel=1e-12)
    assert found["displacement_3"] == found["roof_displacement"]


def test_reversing_the_record_swaps_the_signed_peaks():
    found = shake(oscillator(), scales=[1, -2, 0])
    positive, negative = found["displacement_positive"], found["displacement_negative"]
    assert (positive[1], negative[1]) == (-2 * negative[0], -2 * positive[0])
    assert negative[0] < 0 < positive[0]
    assert found["displacement"][2] == 0


def test_passing_the_collapse_drift_is_a_collapse():
    drift = shake(building(storeys()))["max_drift"]
    found = shake(building(storeys()), scales=[0.99, 1.01], collapse_drift=drift)
    assert found["collapsed"].tolist() == [False, True]


def test_unstable_step_is_a_failure_even_if_the_record_ends_before_overflow():
    found = shake(oscillator(0.018), el_centro()[:20], substeps=1, integrator="linear_acceleration")
    assert found["failed"] and not found["collapsed"]


@pytest.mark.parametrize(
    "structure",
    [
        oscillator(),
        oscillator(height=3),
        building(storeys()),
        matrices(),
        matrices(heights=[3] * 3),
    ],
)
def test_responses_are_those_announced(structure):
    announced = structure.history_responses(Inputs(1).units)
    assert shake(structure, el_centro()[:50]).keys() == {*announced, "collapsed", "failed"}


@pytest.mark.parametrize("last", [-1.02, -0.5, 1.001])
def test_peak_that_comes_after_a_long_quiet_is_kept(last):
    burst = el_centro()[150:400]
    ground = np.concatenate([burst, np.zeros(1500), last * burst])
    structure = building(storeys())
    found, history = shake(structure, ground, substeps=1), trace(structure, ground, substeps=1)
    for name, values in history.items():
        assert found[name] == pytest.approx(np.abs(values).max(), rel=1e-12)
    roof = history["roof_displacement"]
    assert found["roof_displacement_positive"] == pytest.approx(roof.max(), rel=1e-12)
    assert found["roof_displacement_negative"] == pytest.approx(roof.min(), rel=1e-12)
