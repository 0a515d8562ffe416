import numpy as np
import pytest
from scipy import stats

import seisfrag
from seisfrag.base.errors import InputError
from seisfrag.methods.normality import critical_distance, fit_law
from seisfrag.results.gallery import draw_all
from tests.support import EL_CENTRO, cell, run_study

VARIABLES = {
    "a": {"dist": "lognormal", "median": 2, "dispersion": 0.5},
    "n": {"dist": "normal", "mean": 0, "std": 1},
}


def study(limit_states=None, **method):
    return {
        "variables": VARIABLES,
        "derived": {"skewed": "a + 0", "signed": "n + 0", "fixed": "0 * n + 2"},
        "limit_states": limit_states or {},
        "method": {"type": "mc", "samples": 500, **method},
    }


def test_the_table_agrees_with_scipy_and_only_a_positive_response_is_tried_as_lognormal():
    results = run_study(study(normality=["skewed", "signed"]))
    rows = results.table("normality")
    laws = [(row["response"], row["law"]) for row in rows]
    assert laws == [("skewed", "normal"), ("skewed", "lognormal"), ("signed", "normal")]
    for row in rows:
        values = results.runs()[row["response"]]
        values = np.log(values) if row["law"] == "lognormal" else values
        test = stats.kstest(values, "norm", (values.mean(), values.std(ddof=1)))
        expected = test.statistic, stats.skew(values), stats.kurtosis(values, fisher=False)
        assert (row["distance"], row["skewness"], row["kurtosis"]) == pytest.approx(expected)
        assert row["accepted"] == (row["distance"] <= row["critical"])
    assert rows[0]["accepted"] == 0
    assert not results.warnings
    drawings, troubles = draw_all(results)
    assert not troubles
    assert "normal: rejected" in next(each.svg for each in drawings if each.name == "normality")


@pytest.mark.parametrize(("runs", "tests"), [(10, 1), (200, 1), (50, 4)])
def test_normal_samples_are_rejected_one_time_in_twenty(runs, tests):
    samples = np.random.default_rng(0).standard_normal((1500, tests, runs))
    rejected = [any(not fit_law(x, "normal", tests).accepted for x in each) for each in samples]
    assert np.mean(rejected) == pytest.approx(0.05, abs=3 * np.sqrt(0.05 * 0.95 / 1500))


def test_the_critical_value_is_stephenss():
    assert critical_distance(100) == pytest.approx(0.895 / (10 - 0.01 + 0.085))


def test_a_constant_is_left_untested_with_a_warning():
    results = run_study(study(normality="fixed"))
    assert cell(results, "normality", "accepted", law="normal") is None
    assert "all alike" in results.warnings[0]


def test_evenly_spread_samples_are_noted():
    results = run_study(study(normality="signed", sampling="lhs"))
    assert any("independent" in note and "lhs" in note for note in results.findings.notes)


def test_only_runs_that_survive_are_tested_at_each_level():
    results = run_study(
        {
            "variables": {"T": {"dist": "lognormal", "median": 0.7, "dispersion": 0.3}},
            "structure": {"type": "sdof", "period": "T", "height": 3},
            "records": [EL_CENTRO],
            "analysis": {"type": "time_history", "collapse_drift": 0.025},
            "intensity": {"measure": "scale", "levels": [0.1, 1, 50]},
            "method": {"type": "mc", "samples": 64, "normality": ["max_drift"]},
        }
    )
    counts = [row["runs"] for row in results.table("normality", law="normal")]
    assert counts == [row["runs"] for row in results.table("responses", response="max_drift")]
    assert counts[0] == 64 > counts[1] > counts[2] == 0


@pytest.mark.parametrize(
    ("condition", "law", "rejected"),
    [
        ("skewed >= 5", "normal", True),
        ("5 - skewed <= 0", "normal", True),
        ("skewed >= 5", "lognormal", False),
        ("signed >= 2", "normal", False),
        ("signed + 2 >= 4", "lognormal", True),
    ],
)
def test_an_assumed_law_that_the_demand_rejects_is_warned_of(condition, law, rejected):
    # A random sample would reject its own law one time in twenty.
    warnings = run_study(study({"high": condition}, assume=law, sampling="sobol")).warnings
    assert sum(f"'assume: {law}'" in text for text in warnings) == rejected


@pytest.mark.parametrize(("name", "words"), [("skewd", "Did you mean 'skewed'"), ("a", "derived")])
def test_a_name_that_is_no_response_is_refused(name, words):
    with pytest.raises(InputError, match=words):
        seisfrag.load(study(normality=[name]))
