"""Censored and logistic clouds and added dispersions, against SciPy's general optimiser."""

import json

import numpy as np
import pytest
from scipy import optimize, special, stats

from seisfrag.base.errors import InputError
from seisfrag.fragility.experiment import Experiment, Sides
from seisfrag.fragility.options import Fragility
from tests.support import ROOT, cell, cli, run_study

CUT, LIMIT = 0.03, 0.02


def cloud(seed, count=80):
    """Demands on a line with a median intensity of 0.6 at the limit; collapses from 0.05."""
    rng = np.random.default_rng(seed)
    levels = np.exp(rng.normal(-0.6, 0.7, count))
    drifts = LIMIT * (levels / 0.6) ** 1.2 * np.exp(0.35 * rng.normal(size=count))
    return levels, np.where(drifts > 0.05, np.inf, drifts)


def minimum(function, start):
    options = {"xatol": 1e-9, "fatol": 1e-12, "maxiter": 5000}
    return optimize.minimize(function, start, method="Nelder-Mead", options=options).x


@pytest.fixture
def fit(tmp_path):
    def call(levels, drifts, *options):
        rows = map("{},{},{}\n".format, range(len(levels)), levels, drifts)
        (tmp_path / "t.csv").write_text("record,level,drift\n" + "".join(rows))
        return cli("fit", tmp_path / "t.csv", "--limit", f"drift >= {LIMIT}", "--json", *options)

    return call


def test_a_censored_line_is_the_most_likely_one_and_takes_both_added_dispersions(fit):
    levels, drifts = cloud(1)
    x, known = np.log(levels), drifts < CUT

    def cost(p):
        law = stats.norm(p[0] + p[1] * x, abs(p[2]))
        return -np.where(known, law.logpdf(np.log(drifts)), law.logsf(np.log(CUT))).sum()

    a, b, s = minimum(cost, [-3, 1, 0.5])
    options = "--fit censored --censor-at 0.03 --threshold-dispersion 0.3 --added-dispersion 0.2"
    (row,) = json.loads(fit(levels, drifts, *options.split()).stdout)
    (outcomes,) = json.loads(fit(levels, drifts, "--fit", "likelihood").stdout)
    expected = {
        "median": np.exp((np.log(LIMIT) - a) / b),
        "dispersion": np.sqrt((s**2 + 0.3**2) / b**2 + 0.2**2),
        "dispersion_added": np.hypot(0.3 / b, 0.2),
        "slope": b,
        "scatter": s,
        "median_outcomes": outcomes["median"],
    }
    assert {name: row[name] for name in expected} == pytest.approx(expected, rel=1e-6)


def test_a_censored_fits_band_holds_the_true_median_as_often_as_it_says():
    options, held = Fragility(fit="censored", censor_at=CUT), []
    for seed in range(300):
        levels, drifts = cloud(seed)
        runs = Experiment(np.arange(80), np.zeros(80, int), np.zeros(80, bool), False, options)
        sides = Sides(drifts, np.full(80, LIMIT), np.full(80, CUT))
        low, high = runs.cloud(levels, sides, drifts >= LIMIT, np.isinf(drifts)).band(
            np.array([0.5]), 0.9
        )
        held.append(low[0] < 0.6 < high[0])
    assert np.mean(held) == pytest.approx(0.9, abs=0.05)


def test_a_logistic_curve_of_collapse_joins_the_widened_curve_of_the_survivors(fit):
    levels, drifts = cloud(2)
    x, fell = np.log(levels), np.isinf(drifts)
    alpha = minimum(lambda p: -special.log_expit((2 * fell - 1) * (p[0] + p[1] * x)).sum(), [0, 1])
    y = np.log(drifts[~fell] / LIMIT)
    (b, a), (squares,), *_ = np.polyfit(x[~fell], y, 1, full=True)
    scatter = np.hypot(np.sqrt(squares / (len(y) - 2)), 0.25)

    def excess(x, score):
        stands = special.expit(-alpha[0] - alpha[1] * x) * stats.norm.sf((a + b * x) / scatter)
        return 1 - stands - stats.norm.cdf(score)

    low, middle, high = (optimize.brentq(excess, -5, 5, (score,)) for score in (-1, 0, 1))
    options = "--collapse", "logistic", "--threshold-dispersion", 0.25
    (row,) = json.loads(fit(levels, drifts, *options).stdout)
    expected = np.exp(middle), (high - low) / 2
    assert (row["median"], row["dispersion"]) == pytest.approx(expected, rel=1e-6)


def test_a_line_that_the_outcomes_contradict_brings_a_warning(fit):
    levels, drifts = cloud(3, 400)
    assert (
        "band of the runs' outcomes"
        not in fit(levels, drifts, "--fit", "censored", "--censor-at", 0.05).stderr
    )
    bent = np.where(drifts > LIMIT, LIMIT * (drifts / LIMIT) ** 4, drifts)
    assert "band of the runs' outcomes" in fit(levels, bent).stderr


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--fit censored", "needs --censor-at"),
        ("--censor-at 0.03", "--censor-at is for"),
        ("--fit likelihood --threshold-dispersion 0.3", "no line of demands"),
        ("--fit censored --censor-at 1 --collapse logistic", "no curve of collapse"),
        ("--added-dispersion 30", "--added-dispersion must be from 0"),
    ],
)
def test_options_that_do_not_go_together_are_refused(fit, options, cause):
    result = fit(*cloud(1), *options.split())
    assert result.exit_code == 2
    assert cause in result.stderr


STUDY = {
    "variables": {"du": 0.15},
    "structure": {"type": "sdof", "period": 1.0},
    "records": [str(ROOT / "records" / "p695_far_field" / "0*")],
    "intensity": {"measure": "pga"},
    "limit_states": {"light": "displacement >= du / 2", "heavy": "displacement >= du"},
}


def test_a_studys_limit_states_share_their_censored_line():
    results = run_study(STUDY | {"fragility": {"fit": "censored", "censor_at": "du"}})
    light, heavy = results.table("fragility")
    assert light["dispersion"] == heavy["dispersion"]
    assert heavy["median"] / light["median"] == pytest.approx(2 ** (1 / light["slope"]))


def test_an_added_dispersion_widens_any_fit_but_a_thresholds_needs_a_line():
    stripes = STUDY | {"intensity": {"measure": "pga", "levels": [0.2, 0.4, 0.8]}}
    plain, wide = (run_study(stripes | {"fragility": {"added_dispersion": d}}) for d in (0, 0.3))
    fitted = cell(plain, "fragility", "dispersion", limit_state="heavy")
    (row,) = wide.table("fragility", limit_state="heavy")
    assert (row["dispersion"], row["dispersion_record"]) == pytest.approx(
        (np.hypot(fitted, 0.3), fitted)
    )
    with pytest.raises(InputError, match="threshold_dispersion: this is for a line"):
        run_study(stripes | {"fragility": {"threshold_dispersion": 0.3}})
