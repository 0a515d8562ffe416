import numpy as np
import pytest
from scipy.linalg import eigh

from seisfrag.base.errors import InputError
from seisfrag.base.quantities import Inputs
from seisfrag.mechanics.damping import damping_matrix, modal_ratios
from seisfrag.mechanics.linear_system import LinearSystem
from tests.structures.storey_cases import G, building, oscillator, storeys


def system(mass, stiffness):
    return LinearSystem(mass, stiffness, np.ones(mass.shape[:2]), None)


def random_matrices(size, samples=19):
    roots = np.random.default_rng(size).normal(size=(2, samples, size, size))
    return roots @ roots.mT + np.eye(size)


@pytest.mark.parametrize("size", [1, 2, 3, 9, 24, 25])
def test_modes_are_lapacks_and_do_not_depend_on_the_batch(size):
    mass, stiffness = random_matrices(size)
    stiffness[3], mass[3] = np.eye(size), np.eye(size)  # converged at once, with equal periods
    modes = system(mass, stiffness).modes
    for sample, shapes in enumerate(modes.shapes):
        eigenvalues = eigh(stiffness[sample], mass[sample], eigvals_only=True)
        assert modes.eigenvalues[sample] == pytest.approx(eigenvalues, rel=1e-11)
        assert shapes.T @ mass[sample] @ shapes == pytest.approx(np.eye(size), abs=1e-11)
        assert shapes.T @ stiffness[sample] @ shapes == pytest.approx(
            np.diag(eigenvalues), abs=1e-9
        )
        alone = system(mass[[sample]], stiffness[[sample]]).modes
        assert np.array_equal(alone.shapes[0], shapes)
        assert np.array_equal(alone.eigenvalues[0], modes.eigenvalues[sample])


@pytest.mark.parametrize("count", [5, 40])
def test_uniform_building_has_the_periods_of_the_closed_form(count):
    rows = [{"height": 3, "mass": 2, "stiffness": 800}] * count
    angles = (2 * np.arange(count) + 1) * np.pi / (4 * count + 2)
    frequencies = building(rows).linear_system(Inputs(1)).modes.frequencies[0]
    assert frequencies == pytest.approx(40 * np.sin(angles))


def test_p_delta_takes_the_weight_over_the_height():
    eigenvalues = oscillator(1, height=2, p_delta=True).linear_system(Inputs(1)).modes.eigenvalues
    assert eigenvalues[0, 0] == pytest.approx(4 * np.pi**2 - G / 2)


@pytest.mark.parametrize("size", [1, 3, 25])
@pytest.mark.parametrize(("which", "name"), [(0, "mass"), (1, "stiffness")])
def test_indefinite_matrix_in_one_sample_is_refused_by_name(size, which, name):
    matrices = random_matrices(size)
    matrices[which, 17, -1, -1] = -1
    with pytest.raises(InputError, match=f"{name} matrix is not positive definite"):
        _ = system(*matrices).modes


@pytest.mark.parametrize(
    ("damping", "expected"),
    [
        (0.03, lambda omega: [0.03] * 3),
        ({"mass": 0.8}, lambda omega: 0.4 / omega),
        ({"stiffness": 0.002}, lambda omega: 0.001 * omega),
        (
            {"ratio": 0.05, "modes": [1, 3]},
            lambda w: [0.05, 0.05 * (w[0] * w[2] / w[1] + w[1]) / (w[0] + w[2]), 0.05],
        ),
    ],
)
def test_damping_matrix_gives_each_mode_its_ratio(damping, expected):
    damping = {"type": "rayleigh", **damping} if isinstance(damping, dict) else damping
    structure = building(storeys(), damping=damping)
    found = structure.linear_system(Inputs(1))
    squares, shapes = eigh(found.stiffness[0], found.mass[0])
    omega, job = np.sqrt(squares), (structure.damping, Inputs(1), found)
    assert modal_ratios(*job)[0] == pytest.approx(expected(omega))
    modal = shapes.T @ damping_matrix(*job)[0] @ shapes
    assert modal == pytest.approx(np.diag(2 * omega * expected(omega)), abs=1e-12)
