"""Conditional spectra, against pygmm's own and against conditioning a normal law directly."""

import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pydantic import ValidationError

import seisfrag
from seisfrag.base.sources import Sources
from seisfrag.motions.scenarios.correlation import baker_jayaram_2008
from seisfrag.motions.targets.conditional import ConditionalSpectrum

PERIODS = np.array([0.01, 0.05, 0.1, 0.15, 0.2, 0.5, 1.0, 2.0, 4.0])
MEDIANS = 0.3 / (1 + PERIODS**1.5)
SIGMAS = np.linspace(0.55, 0.75, len(PERIODS))
MODEL = {"model": "BooreStewartSeyhanAtkinson2014", "vs30": 500, "parameters": {"mechanism": "SS"}}
OPENQUAKE = """#,,,,,"generated_by='OpenQuake engine', investigation_time=50.0"
imt,iml,poe,trt,mag,dist,mean
PGA,0.4,0.02,crust,6.0,10,0.01
SA(1.0),0.3,0.02,crust,6.0,10,0.2
SA(1.0),0.3,0.02,slab,6.0,10,0.1
SA(1.0),0.3,0.02,crust,7.5,40,0.3
SA(1.0),0.3,0.02,crust,5.0,90,0
SA(1.0),0.15,0.1,crust,7.5,40,0.1
"""
OLD = """#,,"imt='SA', investigation_time=50.0, poe='0.0200000', iml='3.0e-01'"
mag,dist,poe
6.0,10,0.28
7.5,40,0.3
"""
USGS = """r, r̅, m, m̅, Σε, ε0
10.00, 10.00, 5.9, 6.00, 47.945, 0
30.00, 25.00, 6.1, 6.10, T, T
50.00, 40.00, 7.5, 7.50, 52.055, 0
"""
SUMMARY = "Return period:  2475.0 yrs\n1.0 s SA ground motion:  0.3 g\nReturn period: 2600 yrs\n"


@pytest.fixture
def target(tmp_path):
    for name, factor in (("near", 1 / (1 + PERIODS)), ("far", 0.5)):
        rows = np.transpose([PERIODS, factor * MEDIANS, SIGMAS])
        np.savetxt(
            tmp_path / name, rows, delimiter=",", header="period,median,dispersion", comments=""
        )
    files = {"oq.csv": OPENQUAKE, "old.csv": OLD, "a-data.csv": USGS, "a-summary.txt": SUMMARY}
    for name, text in files.items():
        (tmp_path / name).write_text(text, "utf-8")

    def make(**keys):
        keys = {"type": "conditional", "period": 1.0, **keys}
        return ConditionalSpectrum.model_validate(keys, context=Sources(tmp_path))

    return make


@given(st.floats(0.01, 10))
def test_the_correlation_is_pygmms(period):
    peer = pytest.importorskip("pygmm.baker_jayaram_2008")
    found = baker_jayaram_2008(PERIODS, np.array([period]))[:, 0]
    with np.errstate(over="ignore"):
        np.testing.assert_allclose(found, peer.calc_correls(PERIODS, period), atol=1e-9)


def test_scenarios_conditioned_on_an_average_mix_as_their_samples_do(target):
    scenarios = [{"file": "near", "weight": 3}, {"file": "far", "weight": 1}]
    keys = {"measure": "sa_avg", "period": None, "periods": [0.5, 1.0, 2.0], "level": 0.25}
    psa, dispersion = target(scenarios=scenarios, **keys).median_and_dispersion(PERIODS)
    covariance = baker_jayaram_2008(PERIODS, PERIODS) * np.outer(SIGMAS, SIGMAS)
    rng, average, samples = np.random.default_rng(0), np.isin(PERIODS, keys["periods"]) / 3, []
    for factor, count in ((1 / (1 + PERIODS), 60_000), (0.5, 20_000)):
        # Each draw is moved along its regression on the average, to where that is the level.
        draws = rng.multivariate_normal(np.log(factor * MEDIANS), covariance, count)
        slopes = np.polyfit(draws @ average, draws, 1)[0]
        samples += [draws + np.outer(np.log(0.25) - draws @ average, slopes)]
    np.testing.assert_allclose(np.log(psa), np.vstack(samples).mean(axis=0), atol=0.015)
    np.testing.assert_allclose(dispersion, np.vstack(samples).std(axis=0), atol=0.006)


def test_one_scenario_is_pygmms_conditional_spectrum(target):
    pygmm = pytest.importorskip("pygmm")
    from pygmm.baker_jayaram_2008 import calc_cond_mean_spectrum

    scenario = pygmm.Scenario(mag=7, dist_jb=15, v_s30=500, mechanism="SS")
    model = pygmm.BooreStewartSeyhanAtkinson2014(scenario)
    means, sigmas = model.interp_ln_spec_accels(PERIODS), model.interp_ln_stds(PERIODS)
    with np.errstate(over="ignore"):
        mean, deviation = calc_cond_mean_spectrum(PERIODS, means, sigmas, 1.0, np.log(0.4))
    own = target(level=0.4, scenarios={"magnitude": 7, "distance": 15}, **MODEL)
    np.testing.assert_allclose(
        own.median_and_dispersion(PERIODS), [np.exp(mean), deviation], atol=1e-6
    )
    np.testing.assert_allclose(own.acceleration(PERIODS)[0], np.exp(mean), rtol=1e-9)
    assert not own.warnings


@pytest.mark.parametrize("file", ["oq.csv", "old.csv", "a-data.csv"])
def test_a_disaggregation_is_its_bins_as_scenarios(target, file):
    pytest.importorskip("pygmm")
    bins = [
        {"magnitude": 6, "distance": 10, "weight": -np.log(0.8 * 0.9)},
        {"magnitude": 7.5, "distance": 40, "weight": -np.log(0.7)},
    ]
    read = target(disaggregation=file, return_period=2475, **MODEL)
    listed = target(scenarios=bins, level=0.3, **MODEL)
    np.testing.assert_allclose(
        read.median_and_dispersion(PERIODS), listed.median_and_dispersion(PERIODS), rtol=1e-4
    )
    assert not read.warnings


def test_a_scenario_beyond_its_model_is_passed_on_once_with_its_weight(target):
    pytest.importorskip("pygmm")
    scenarios = [{"magnitude": m, "distance": r} for m, r in ((7, 20), (7, 30), (8.8, 9), (7, 350))]
    (warning,) = target(level=0.3, scenarios=scenarios, **MODEL).warnings
    assert "50% of the target's weight are outside" in warning
    assert "{" not in warning
    demand = {"type": "conditional", "period": 1, "level": 0.3, "scenarios": scenarios, **MODEL}
    study = {"structure": {"type": "sdof", "period": 1}}
    loaded = seisfrag.load({**study, "analysis": {"type": "response_spectrum", "demand": demand}})
    assert warning in loaded.warnings


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"disaggregation": "oq.csv"}, "has 2 disaggregations"),
        ({"disaggregation": "oq.csv", "return_period": 975}, "no disaggregations"),
        ({"disaggregation": "a-data.csv", "period": 0.2}, "no disaggregations for sa at 0.2 s"),
        ({"disaggregation": "near"}, "is no disaggregation"),
        ({"disaggregation": "old.csv", "parameters": {"mechanism": "X"}}, "is no mechanism"),
        ({"disaggregation": "old.csv", "model": "ChiouYoungs2014"}, "needs di"),
        ({"disaggregation": "old.csv", "model": "Boore"}, "no model"),
        ({"scenarios": {"file": "near"}, "level": 0.3, "period": 5}, "run from 0.01 to 4 s"),
        (
            {"scenarios": [{"file": "near", "weight": 1}, {"file": "far"}], "level": 1},
            "no 'weight'",
        ),
        ({"scenarios": {"file": "near"}}, "'level' is missing"),
    ],
)
def test_a_target_that_cannot_be_made_is_refused(target, keys, cause):
    pytest.importorskip("pygmm")
    with pytest.raises(ValidationError, match=cause):
        target(**{**MODEL, **keys})


def test_without_pygmm_tables_still_work_and_a_model_names_what_to_install(target, monkeypatch):
    monkeypatch.setitem(sys.modules, "pygmm", None)
    assert target(level=0.3, scenarios={"file": "near"}).acceleration([1.0]) == pytest.approx(0.3)
    with pytest.raises(ValidationError) as refused:
        target(disaggregation="old.csv", **MODEL)
    assert "pip install pygmm" in refused.value.errors()[0]["ctx"]["mend"]
