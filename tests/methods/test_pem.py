import math
from statistics import NormalDist

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support import STUDIES, cell, run_study

SKEWED = {
    "a": {"dist": "lognormal", "mean": 10, "std": 5},
    "b": {"dist": "gumbel", "mean": 4, "std": 1},
    "c": {"dist": "uniform", "min": 0, "max": 6},
}


@given(st.floats(-0.55, 0.55), st.floats(-0.6, 0.6), st.sampled_from(["rosenblueth", "hong"]))
def test_a_linear_function_has_its_exact_mean_and_variance(first, second, scheme):
    study = {
        "variables": SKEWED,
        "correlation": [["a", "b", first], ["b", "c", second]],
        "derived": {"y": "2*a - 3*b + c + 1"},
        "method": {"type": "pem", "scheme": scheme},
    }
    results = run_study(study)
    slopes = np.array([2 * 5, -3 * 1, math.sqrt(3)])
    correlation = np.array([[1, first, 0], [first, 1, second], [0, second, 1]])
    (row,) = results.table("responses")
    assert (row["mean"], row["std"] ** 2) == pytest.approx((12, slopes @ correlation @ slopes))
    assert row["runs"] == (8 if scheme == "rosenblueth" else 7)
    assert scheme == "hong" or results.runs().column("weight").min() >= 0


@pytest.mark.parametrize(("scheme", "power"), [("rosenblueth", 3), ("hong", 4)])
def test_the_points_have_a_skewed_variable_s_higher_moments(scheme, power):
    study = {
        "variables": {"x": {"dist": "exponential", "mean": 1}},
        "derived": {"y": f"x^{power}"},
        "method": {"type": "pem", "scheme": scheme},
    }
    assert cell(run_study(study), "responses", "mean") == pytest.approx(math.factorial(power))


@pytest.mark.parametrize("law", ["normal", "lognormal"])
def test_the_index_is_exact_where_the_assumed_law_is(law):
    study = {
        "variables": {
            "R": {"dist": law, "mean": 10, "cov": 0.1},
            "S": {"dist": law, "mean": 5, "cov": 0.3},
        },
        "limit_states": {"fails": "S >= R"},
        "method": {"type": "pem", "assume": law},
    }
    lognormal = math.log(2 * math.sqrt(1.09 / 1.01)) / math.sqrt(math.log(1.09 * 1.01))
    beta = 5 / math.hypot(1, 1.5) if law == "normal" else lognormal
    (row,) = run_study(study).table("limit_states")
    assert (row["beta"], row["pf"]) == pytest.approx((beta, NormalDist().cdf(-beta)))
    assert row["estimator"] == law


def test_shares_of_variance_are_exact_for_a_linear_margin():
    study = {"variables": SKEWED, "limit_states": {"f": "a + 5*b >= 50"}, "method": {"type": "pem"}}
    rows = run_study(study).table("sensitivity", measure="share")
    assert [row["value"] for row in rows] == pytest.approx([0.5, 0.5, 0], abs=1e-12)


@pytest.fixture
def caltech(shared):
    return {"records": {"file": str(shared / "data/records/elcentro_1940_s00e.txt"), "units": "g"}}


def test_default_settings_give_marinilli_s_building_converged_drifts(caltech):
    results = run_study(
        STUDIES / "marinilli_2011.yaml", {**caltech, "analysis": None, "method": None}
    )
    drifts = [cell(results, "responses", "mean", response=f"drift_{n}") for n in (1, 2)]
    assert drifts == pytest.approx([0.003143, 0.003746], rel=0.01)
    assert not results.warnings
