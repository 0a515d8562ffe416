import numpy as np
import pytest
from scipy import linalg, special, stats

from seisfrag.solvers.linear.state_space import exponential, noisy_step
from seisfrag.solvers.stochastic.closures import BOUC_WEN, GAUSSIAN, KIMURA, linearise


def fit(kind, moments, reach=1.0, power=1.0, beta=0.5):
    return linearise(np.array([kind, reach, power, beta]), *map(float, moments))


@pytest.mark.parametrize(
    ("kind", "expected"), [(GAUSSIAN, (0.873382, -0.306258)), (KIMURA, (0.735363, -0.324792))]
)
def test_bilinear_closures_give_the_reference_coefficients(kind, expected):
    a0, a2, a3, capped = fit(kind, (0, 0, 1, 0.3, 0.5))
    assert (a2, a3) == pytest.approx(expected, rel=1e-5)
    assert (a0, capped) == (0, False)


def test_the_bouc_wen_closure_is_wens_closed_form():
    pace, spread, covariance, k = 2, 0.05, 0.07, np.sqrt(2 / np.pi) / (2 * 0.1)
    expected = 1 - k * (spread + covariance / pace), -k * (pace + covariance / spread)
    found = fit(BOUC_WEN, (0, 0, pace**2, covariance, spread**2), reach=0.1)
    assert found[1:3] == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize("kind", [GAUSSIAN, KIMURA, BOUC_WEN])
@pytest.mark.parametrize(
    ("speed", "centre", "spread"), [(0.5, 0.4, 0.8), (-1, 1.2, 0.6), (0, 0, 3)]
)
def test_a_closure_is_the_least_squares_fit_to_its_distribution(kind, speed, centre, spread):
    first, second = special.ndtri(stats.qmc.Sobol(2, rng=0).random(2**17)).T
    v, z = speed + 1.5 * first, centre + spread * (0.6 * first + 0.8 * second)
    z = np.clip(z, -1, 1) if kind == KIMURA else z
    rate = np.where((np.abs(z) >= 1) & (z * v > 0), 0, v)
    if kind == BOUC_WEN:
        rate = v - z**2 * (0.7 * np.abs(v) * np.sign(z) + 0.3 * v)
    terms = np.column_stack([np.ones_like(v), v - v.mean(), z - z.mean()])
    expected = np.linalg.lstsq(terms, rate)[0]
    moments = v.mean(), z.mean(), v.var(), np.cov(v, z)[0, 1], z.var()
    assert fit(kind, moments, power=2, beta=0.7)[:3] == pytest.approx(expected, rel=3e-3, abs=3e-3)


def test_a_spring_far_from_yield_is_elastic():
    assert fit(KIMURA, (0, 0, 1, 0.05, 0.01)) == (0, 1, 0, False)
    assert fit(GAUSSIAN, (0, 0, 1, 0.3, 0.5), reach=np.inf) == (0, 1, 0, False)


def test_moments_that_no_clipped_variable_has_are_capped():
    *coefficients, capped = fit(KIMURA, (0, 0, 1, 0.3, 1.2))
    assert capped
    assert np.isfinite(coefficients).all()


def test_the_batched_exponential_is_scipys():
    matrices = (
        np.random.default_rng(0).normal(size=(4, 5, 5)) * np.array([0, 0.01, 1, 9])[:, None, None]
    )
    assert exponential(matrices) == pytest.approx(linalg.expm(matrices), rel=1e-10)


def test_a_long_noisy_step_reaches_the_stationary_covariance_of_a_stiff_system():
    matrix, noise = np.array([[0, 1e3], [-1e3, -5e3]]), np.diag([0, 2.0])
    _, added = noisy_step(matrix, noise, 1.0)
    assert added == pytest.approx(linalg.solve_continuous_lyapunov(matrix, -noise), abs=1e-13)
