"""The sparse Newton solver by itself, against numpy."""

import numpy as np
import pytest

from seisfrag.solvers.excitation import Excitation
from seisfrag.solvers.jit import kernel
from seisfrag.solvers.newton.iteration import solve_steps
from seisfrag.solvers.newton.network import Network, Role
from seisfrag.solvers.newton.schedule import Outcome
from seisfrag.solvers.rules import elastic
from seisfrag.solvers.simd.lanes import WIDTH, gather, scatter
from seisfrag.solvers.simd.powers import exp2, log2


@kernel
def _apply(values, lanes):
    x = gather(values, (0, lanes))
    scatter(values, (1, lanes), log2(x))
    scatter(values, (2, lanes), exp2(log2(x) * -1.7))


def test_powers_of_lanes_are_numpys():
    values = np.zeros((3, WIDTH))
    values[0] = np.geomspace(1e-150, 3e140, WIDTH)
    _apply(values, np.arange(WIDTH))
    assert values[1] == pytest.approx(np.log2(values[0]), abs=1e-11)
    assert values[2] == pytest.approx(values[0] ** -1.7, rel=1e-11, abs=0)


@pytest.mark.parametrize("seed", range(3))
def test_random_network_has_the_stiffness_of_its_dense_matrix(seed):
    """More samples than lanes, and springs strong enough to stay elastic."""
    random, samples, size = np.random.default_rng(seed), WIDTH + 5, 14
    network = Network(samples, 2, [""] * size)
    rows = np.column_stack([np.arange(40) % size, random.integers(-1, size, (40, 2))])
    links = network.link(rows, *random.normal(size=(3, samples, 40)))
    network.couple(links[:20], links[:20], random.uniform(1, 2, (samples, 20)))
    network.couple(links[:5], links[5:10], 0.3)
    network.add_springs(links[20:], elastic.spring(random.uniform(1, 2, (samples, 20))))
    compatibility = network.compatibility(slice(None))
    dense = compatibility.mT @ network.rigidity(slice(None)) @ compatibility
    network.add(Role.PUSH, [0, 1], [[0.0, 1.0]], [[0.0, 1.0]], 1.0)
    network.add(Role.FORCE, [1], 1.0, -np.inf, np.inf)
    runs = np.arange(samples)
    solved = solve_steps(
        network, Excitation(1, np.array([[0.0], [1.0]]), 0 * runs, 1.0 + 0 * runs, runs), 1
    )
    assert (solved.outcomes == Outcome.CONVERGED).all()
    assert solved.most[:, 0] == pytest.approx(1 / np.linalg.inv(dense)[:, 1, 1], rel=1e-9)
