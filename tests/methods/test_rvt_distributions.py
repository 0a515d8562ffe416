"""The density of peaks, the moments at chosen instants, and the ground's deviation."""

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.stats import norm

import seisfrag
from seisfrag.base.errors import InputError
from seisfrag.results.gallery import draw_all
from tests.rvt_cases import PROCESSES, case, oscillator, rvt
from tests.support import cell, run_study

G = 9.80665
STEADY = {**PROCESSES["F"], "envelope": "none", "duration": 20, "dt": 0.01}
HEIGHTS = np.array([-0.02, 0.0, 0.03, 0.08, 0.13])


def spectral_moments():
    """The variances of x, v and a of a 1 s oscillator under STEADY, by quadrature."""

    def density(w):
        soil = (15**4 + (18 * w) ** 2) / ((15**2 - w**2) ** 2 + (18 * w) ** 2)
        low = w**4 / ((1.5**2 - w**2) ** 2 + (1.8 * w) ** 2)
        own = ((2 * np.pi) ** 2 - w**2) ** 2 + (0.2 * np.pi * w) ** 2
        return 2 * STEADY["s0"] * soil * low / own

    spans = ((0, 2 * np.pi), (2 * np.pi, 40), (40, np.inf))
    return [
        sum(quad(lambda w, n=n: w**n * density(w), *span)[0] for span in spans) for n in (0, 2, 4)
    ]


def rice(heights):
    """The density and the tail of the maxima (Cartwright and Longuet-Higgins, 1956)."""
    m0, m2, m4 = spectral_moments()
    regular = m2 / np.sqrt(m0 * m4)
    width, x = np.sqrt(1 - regular**2), heights / np.sqrt(m0)
    rayleigh = regular * np.exp(-(x**2) / 2) * norm.cdf(x * regular / width)
    return (width * norm.pdf(x / width) + x * rayleigh) / np.sqrt(m0), norm.sf(x / width) + rayleigh


def steady(changes=(), **keys):
    study = {"structure": oscillator(1, None), "records": [STEADY], "method": rvt(**keys)}
    return run_study(study, changes)


def column(results, table, name, **where):
    return np.array([row[name] for row in results.table(table, **where)], float)


def test_a_stationary_response_has_rices_peaks_and_normal_moments():
    results = steady(peaks=HEIGHTS.tolist(), times=[0, 20], check_samples=1500)
    density, tail = rice(HEIGHTS)
    assert column(results, "peak_density", "density") == pytest.approx(density, rel=1e-3)
    assert column(results, "peak_density", "exceedance") == pytest.approx(tail, rel=1e-3)
    assert column(results, "peak_density", "simulated_exceedance") == pytest.approx(tail, abs=0.04)

    deviations = [1 / G, *np.sqrt(spectral_moments()[:2])]
    assert column(results, "rvt_times", "std", time=20) == pytest.approx(deviations, rel=1e-3)
    simulated = column(results, "rvt_times", "simulated_std", time=20)
    assert simulated == pytest.approx(deviations, rel=3 / np.sqrt(2 * 1500))
    kurtosis = column(results, "rvt_times", "simulated_kurtosis", time=20)
    assert kurtosis == pytest.approx([3, 3, 3], abs=3 * np.sqrt(24 / 1500))
    assert column(results, "rvt_times", "simulated_std", time=0)[1:].tolist() == [0, 0]
    assert cell(results, "responses", "mean", response="ground_std") == pytest.approx(1 / G, 1e-5)

    drawings, troubles = draw_all(results)
    assert not troubles
    assert {"rvt_peaks", "rvt_kurtosis"} <= {each.name for each in drawings}


def test_a_random_amplitude_mixes_the_laws_and_no_check_leaves_its_columns_empty():
    changes = {"variables": {"A": {"dist": "lognormal", "median": 1, "dispersion": 0.3}}}
    changes["records"] = [{**STEADY, "scale": "A"}]
    results = steady(changes, peaks=HEIGHTS.tolist(), times=20)
    nodes, weights = np.polynomial.hermite_e.hermegauss(30)
    scales, weights = np.exp(0.3 * nodes), weights / weights.sum()
    density, tail = rice(HEIGHTS[:, None] / scales)
    found = [column(results, "peak_density", name) for name in ("density", "exceedance")]
    assert found[0] == pytest.approx(density / scales @ weights, rel=0.005)
    assert found[1] == pytest.approx(tail @ weights, rel=0.005)
    (row,) = results.table("rvt_times", quantity="ground")
    assert row["std"] == pytest.approx(np.exp(0.3**2) / G, rel=0.005)
    assert row["simulated_std"] is row["simulated_kurtosis"] is None
    assert results.table("peak_density")[0]["simulated_exceedance"] is None


def test_the_tail_of_the_density_is_the_local_peak_probability():
    results = run_study(case("G1", method=rvt(first_passage="local_peak", peaks=0.3086)))
    assert cell(results, "peak_density", "exceedance") == pytest.approx(0.5143, rel=0.03)
    assert cell(results, "peak_density", "exceedance") == pytest.approx(
        cell(results, "limit_states", "pf")
    )


def test_a_summed_motion_has_the_mean_and_deviation_of_its_samples():
    method = rvt(times=[60, 70, 80], check_samples=600)
    results = run_study(case("G1", structure=oscillator(2, None), method=method))
    for row in results.table("rvt_times"):
        assert row["simulated_mean"] == pytest.approx(row["mean"], abs=3.5 * row["std"] / 600**0.5)
        assert row["simulated_std"] == pytest.approx(row["std"], rel=0.12)
    largest = cell(results, "responses", "mean", response="ground_std")
    assert largest >= column(results, "rvt_times", "std", quantity="ground").max() > largest / 2


def building(strength):
    spring = {"type": "bilinear", "yield_force": strength, "hardening": "h"}
    storeys = [{"height": 3, "mass": 1, "stiffness": "k", "hysteresis": spring}] * 2
    return {
        "variables": {
            "k": {"dist": "lognormal", "median": 200, "dispersion": 0.05},
            "h": {"dist": "uniform", "min": 0.2, "max": 0.4},
        },
        "structure": {"type": "shear_building", "p_delta": True, "storeys": storeys},
        "records": [{**STEADY, "duration": 6}],
        "method": rvt(times=6, check_samples=600),
    }


def test_the_elastic_parts_of_springs_that_never_yield_add_up_to_the_roof():
    results = run_study(building(1e4))
    for name in ("std", "simulated_std"):
        roof, first, second = (
            cell(results, "rvt_times", name, quantity=quantity)
            for quantity in ("displacement", "elastic_displacement_1", "elastic_displacement_2")
        )
        assert first + second == pytest.approx(roof, rel=0.02)  # they move nearly as one


def test_the_elastic_part_of_a_spring_far_past_yield_is_flat():
    (row,) = run_study(building(1)).table("rvt_times", quantity="elastic_displacement_1")
    assert 0.7 / 200 < row["simulated_std"] < 1 / 200
    assert row["std"] == pytest.approx(row["simulated_std"], rel=0.15)
    assert 1 < row["simulated_kurtosis"] < 1.6


@pytest.mark.parametrize(
    ("keys", "words"),
    [({"times": [31]}, "after the end"), ({"times": [-1]}, "0"), ({"peaks": ["far"]}, "number")],
)
def test_an_instant_outside_the_motion_is_refused(keys, words):
    with pytest.raises(InputError, match=words):
        seisfrag.load(case("F0", method=rvt(**keys)))
