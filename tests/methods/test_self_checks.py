"""Methods outside their range, runs without an answer, and what the variance is owed to."""

import math

import numpy as np
import pytest
from scipy import stats

from seisfrag.base.errors import InputError
from seisfrag.results.digest.answers import answers
from seisfrag.results.digest.responses import importance, responses
from seisfrag.results.digest.sections import WITH_FAILED
from tests.support import EL_CENTRO, ROOT, cell, run_study

RECORDS = str(ROOT / "records" / "p695_far_field" / "0[1-4]*")
OSCILLATOR = {"type": "sdof", "period": 1.0}


def lognormal(mean, cov):
    dispersion = math.sqrt(math.log1p(cov**2))
    return stats.lognorm(dispersion, scale=mean * math.exp(-(dispersion**2) / 2))


def measure(results, name, variable, target):
    return cell(results, "sensitivity", "value", measure=name, variable=variable, target=target)


def own_model(tmp_path, body):
    (tmp_path / "model.py").write_text(f"def analyse(v, motion):\n    {body}\n")
    return {"type": "python", "function": f"{tmp_path / 'model.py'}:analyse"}


def test_point_estimates_on_the_worst_storey_combine_the_storeys():
    storeys = [{"height": 3, "mass": 100, "stiffness": f"{n * 2e4} * f"} for n in range(6, 0, -1)]
    results = run_study(
        {
            "variables": {"f": {"dist": "lognormal", "mean": 1, "cov": 0.15, "each": True}},
            "structure": {"type": "shear_building", "storeys": storeys},
            "analysis": {"type": "equivalent_static", "coefficient": 0.25, "exponent": 0},
            "limit_states": {"cracked": "max_drift >= 0.0053"},
            "method": {"type": "pem", "assume": "lognormal"},
        }
    )
    one = lognormal(1, 0.15).cdf(0.25 * 9.80665 * 100 / 2e4 / 3 / 0.0053)
    assert cell(results, "limit_states", "pf") == pytest.approx(1 - (1 - one) ** 6, rel=0.2)
    assert "maximum of several parts" in results.warnings[0]


@pytest.mark.parametrize(
    ("method", "limit", "doubted"),
    [
        ({"type": "pem"}, "exp(a) + b >= 12", True),
        ({"type": "pem"}, "a + b >= 3", False),
        ({"type": "form"}, "a + 0.15 * (b^2 + c^2 + d^2) >= 3", True),
        ({"type": "form"}, "a + b + c + d >= 6", False),
    ],
)
def test_an_approximate_method_is_doubted_only_where_it_is_wrong(method, limit, doubted):
    names = [name for name in "abcd" if name in limit]
    variables = {key: {"dist": "normal", "mean": 0, "std": 1} for key in names}
    results = run_study({"variables": variables, "limit_states": {"s": limit}, "method": method})
    assert cell(results, "cross_checks", "holds") is not doubted
    assert bool(results.warnings) is doubted


def test_failed_runs_counted_as_exceeding_give_the_closed_form_rate(tmp_path):
    body = (
        "r = abs(motion.acceleration_g).max() / v['c']; "
        "assert r < 1 or v['luck'] > 0.7; return {'r': r}"
    )
    levels = np.geomspace(0.01, 20, 25)
    results = run_study(
        {
            "variables": {
                "c": {"dist": "lognormal", "median": 0.7, "dispersion": 0.4},
                "luck": {"dist": "uniform", "min": 0, "max": 1},
            },
            "structure": own_model(tmp_path, body),
            "records": [EL_CENTRO],
            "intensity": {"measure": "pga", "levels": [0.3, 0.6, 1.2]},
            "limit_states": {"severe": "r >= 1"},
            "method": {"type": "mc", "samples": 256, "sampling": "sobol"},
            "damage": {"states": ["severe"], "factors": [0.5]},
            "hazard": {"levels": levels, "annual_rates": 1e-4 * levels**-2},
        },
        allow_code=True,
    )
    rate = 1e-4 * 0.7**-2 * math.exp(0.8**2 / 2)
    assert cell(results, "risk", "annual_rate") < 0.7 * rate
    assert cell(results, "risk", "annual_rate_with_failed") == pytest.approx(rate, rel=0.1)
    loss = cell(results, "loss", "expected_annual_loss_with_failed")
    assert loss == pytest.approx(rate / 2, rel=0.1)
    assert answers(results)[0].rows[0][WITH_FAILED]


def test_means_and_shares_leave_out_collapses_and_count_them(tmp_path):
    body = "fell = v['b'] < 0.25; return {'drift': 9 if fell else v['a'], 'collapsed': int(fell)}"
    results = run_study(
        {
            "variables": {key: {"dist": "uniform", "min": 0, "max": 1} for key in "ab"},
            "structure": own_model(tmp_path, body),
            "limit_states": {"large": "drift >= 0.9"},
            "method": {"type": "mc", "samples": 200, "sampling": "lhs"},
        },
        allow_code=True,
    )
    assert measure(results, "share", "a", "drift") == pytest.approx(1)
    (shown,) = [row for row in responses(results).rows if row["response"] == "drift"]
    assert (shown["collapsed"], shown["mean"]) == (50, pytest.approx(0.5, abs=0.04))


def test_a_share_above_the_whole_is_shown_with_the_negative_one():
    results = run_study(
        {
            "variables": {key: {"dist": "normal", "mean": 0, "std": 1} for key in "ab"},
            "correlation": [["a", "b", 0.8]],
            "limit_states": {"slides": "b / 2 >= a + 1"},
            "method": {"type": "pem"},
        }
    )
    section = importance(results)
    assert section.rows[0]["share of variance"] == "a 133%, b -33%"
    assert "correlated" in section.footer


def test_the_records_share_of_the_variance():
    study = {"structure": OSCILLATOR, "records": [RECORDS]}
    peaks = run_study(study).runs()["displacement"]
    results = run_study(
        study
        | {
            "variables": {"f": {"dist": "lognormal", "mean": 1, "cov": 0.3}},
            "derived": {"demand": "f * displacement"},
            "method": {"type": "mc", "samples": 4096, "sampling": "sobol"},
        }
    )
    share = peaks.var() / (peaks.var() + np.mean(peaks**2) * 0.3**2)
    assert measure(results, "record_share", "record", "demand") == pytest.approx(share, abs=0.02)


def test_sobol_indices_of_ishigamis_function():
    study = {
        "variables": {key: {"dist": "uniform", "min": -math.pi, "max": math.pi} for key in "xyz"},
        "derived": {"f": "sin(x) + 7 * sin(y)^2 + 0.1 * z^4 * sin(x)"},
        "method": {"type": "mc", "samples": 16384, "sensitivity": "sobol"},
    }
    results = run_study(study)
    # Ishigami and Homma (1990)
    first, second = (1 + 0.1 * math.pi**4 / 5) ** 2 / 2, 7**2 / 8
    both = 8 * 0.1**2 * math.pi**8 / 225
    whole = first + second + both
    parts = {"sobol_first": (first, second, 0), "sobol_total": (first + both, second, both)}
    for name, variances in parts.items():
        found = [measure(results, name, variable, "f") for variable in "xyz"]
        assert found == pytest.approx(np.array(variances) / whole, abs=0.03)
    with pytest.raises(InputError, match="independent"):
        run_study(study | {"correlation": [["x", "y", 0.3]]})


def cloud(records, **intensity):
    return run_study(
        {
            "structure": OSCILLATOR,
            "records": records,
            "intensity": {"measure": "pga", **intensity},
            "limit_states": {"large": "displacement >= 0.1"},
        }
    )


def test_a_record_listed_twice_brings_a_warning_and_no_narrower_band():
    levels = [0.1, 0.2, 0.3, 0.5, 0.8]
    once = cloud([RECORDS], levels=levels)
    twice = cloud([RECORDS, {"file": RECORDS, "scale": 2}], levels=levels)
    assert any("same motion is used twice" in text for text in twice.warnings)
    band = cell(once, "fragility", "median_low")
    assert cell(twice, "fragility", "median_low") == pytest.approx(band, rel=1e-6)


def test_a_cloud_may_have_its_records_at_several_scales():
    results = cloud([{"file": RECORDS, "scale": scale} for scale in (0.5, 1, 2)])
    assert results.warnings == []
