from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, stats
from scipy.special import ndtr

from seisfrag.fragility.experiment import Experiment, Sides, StripedExperiment
from seisfrag.fragility.options import Fragility
from seisfrag.fragility.probabilities import fit_probabilities
from seisfrag.fragility.reporting import report_fits
from seisfrag.fragility.stripes import Stripes, fit_stripes
from seisfrag.motions.intensity import Gauge

LEVELS = np.array([0.3, 0.45, 0.6, 0.8, 1.05, 1.4, 1.9, 2.6])


def counted(levels, runs, exceedances):
    runs = np.broadcast_to(runs, len(levels)).astype(float)
    return fit_stripes(Stripes.gather(np.array(levels), runs, np.array(exceedances, float)), 0.9)


def worked_out(levels, probabilities):
    stripes = Stripes.gather(np.array(levels), np.ones(len(levels)), np.array(probabilities, float))
    return fit_probabilities(stripes, 0.9)


def row_of(fit):
    (row,) = report_fits({"state": fit}, Gauge("pga", "g"), 0.9).table("fragility")
    return row


def draw_capacities(rng, records, samples, model=0.0):
    """Median 1, with a record-to-record dispersion of 0.4, part of it peculiar to each sample."""
    shape = samples, records
    scatter = 0.36 * rng.normal(size=records) + np.sqrt(0.4**2 - 0.36**2) * rng.normal(size=shape)
    return np.exp(scatter + model * rng.normal(size=(samples, 1)))


def over_one(ratio):
    return Sides(ratio, np.ones(len(ratio)))


def experiment(shape, fresh=False):
    sample, record = np.indices(shape).reshape(2, -1)
    return Experiment(record, sample, np.full(shape[1], fresh), shape[0] > 1, Fragility())


def by_stripes(capacities, rng=None, fresh=False):
    samples, records = capacities.shape
    sample, record, stripe = np.indices((samples, records, len(LEVELS))).reshape(3, -1)
    striped = StripedExperiment(
        record, sample, np.full(records, fresh), samples > 1, Fragility(), LEVELS, stripe
    )
    return striped.stripes(capacities[sample, record] <= LEVELS[stripe])


def by_search(capacities, rng=None, up_to=1.4):
    flat = capacities.ravel()
    high = np.where(flat > up_to, np.inf, flat)
    return experiment(capacities.shape).capacities(np.minimum(flat, up_to), high)


def by_cloud(capacities, rng):
    runs = experiment(capacities.shape)
    intensity = np.exp(rng.normal(-0.3, 0.6, capacities.shape[1]))[runs.record]
    ratio = (intensity / capacities.ravel()) ** 1.2
    return runs.cloud(intensity, over_one(ratio), ratio >= 1, np.zeros(len(ratio), bool))


def by_collapsing_cloud(capacities, rng, kind="independent", margin=1.8, fit=None):
    """Collapse comes at about `margin` times the capacity."""
    runs = replace(experiment(capacities.shape), options=Fragility(fit=fit))
    intensity = np.exp(rng.normal(-0.1, 0.7, capacities.shape[1]))[runs.record]
    past = intensity / capacities.ravel()
    ratio = np.where((past > 1) & (kind == "softening"), past**1.5, past**1.1)
    if kind == "independent":
        fell = intensity >= margin * np.exp(0.4 * rng.normal(size=len(past)))
    else:
        fell = past >= margin
    return runs.cloud(intensity, over_one(ratio), fell | (ratio >= 1), fell)


def by_counts(capacities, rng):
    runs = capacities.size
    return counted(LEVELS, runs, rng.binomial(runs, ndtr(np.log(LEVELS) / 0.4)))


def test_stripes_maximise_the_binomial_likelihood():
    runs, exceedances = [40, 40, 38, 40, 31, 40, 40, 12], [0, 2, 3, 15, 14, 33, 37, 12]

    def misfit(x):
        return -stats.binom.logpmf(exceedances, runs, ndtr(np.log(LEVELS / x[0]) / x[1])).sum()

    best = optimize.minimize(misfit, [1, 0.5], method="Nelder-Mead", options={"xatol": 1e-8}).x
    curve = counted(LEVELS, runs, exceedances).curve
    assert (curve.median, curve.dispersion) == pytest.approx(best, rel=1e-6)


def test_uncensored_capacities_give_the_moments_of_their_logarithms_and_students_interval():
    capacities = draw_capacities(np.random.default_rng(1), 11, 1)
    logs, row = np.log(capacities[0]), row_of(by_search(capacities, up_to=99))
    assert (np.log(row["median"]), row["dispersion"]) == pytest.approx((logs.mean(), logs.std()))
    interval = stats.t.interval(0.9, 10, logs.mean(), stats.sem(logs))
    assert np.log([row["median_low"], row["median_high"]]) == pytest.approx(interval)


@pytest.mark.parametrize("up_to", [0.7, 1.4])
def test_censored_capacities_agree_with_scipy(up_to):
    capacities = draw_capacities(np.random.default_rng(2), 60, 1)
    logs = np.log(np.minimum(capacities[0], up_to))
    mean, std = stats.norm.fit(stats.CensoredData.right_censored(logs, capacities[0] > up_to))
    fit = by_search(capacities, up_to=up_to)
    assert (fit.curve.median, fit.curve.dispersion) == pytest.approx((np.exp(mean), std), rel=1e-3)
    assert fit.extrapolated == (up_to < 1)


def test_a_cloud_gives_the_curve_of_its_regression():
    rng = np.random.default_rng(3)
    intensity = np.exp(rng.normal(-1, 0.7, 40))
    ratio = 2.5 * intensity**1.1 * np.exp(0.3 * rng.normal(size=40))
    line = stats.linregress(np.log(intensity), np.log(ratio))
    errors = np.log(ratio) - line.intercept - line.slope * np.log(intensity)
    curve = (
        experiment((1, 40)).cloud(intensity, over_one(ratio), ratio >= 1, np.zeros(40, bool)).curve
    )
    assert curve.median == pytest.approx(np.exp(-line.intercept / line.slope))
    assert curve.dispersion == pytest.approx(np.sqrt(errors @ errors / 38) / line.slope)


def test_collapses_join_a_cloud_by_total_probability():
    rng = np.random.default_rng(4)
    intensity = np.exp(rng.normal(0, 0.7, 20_000))
    collapsed = rng.random(20_000) < ndtr(np.log(intensity / 1.2) / 0.5)
    ratio = np.where(collapsed, np.nan, intensity * np.exp(0.3 * rng.normal(size=20_000)))
    fit = experiment((1, 20_000)).cloud(
        intensity, over_one(ratio), collapsed | (ratio >= 1), collapsed
    )

    def surplus(x, p):
        return 1 - ndtr(-np.log(x / 1.2) / 0.5) * ndtr(-np.log(x) / 0.3) - p

    low, median, high = (optimize.brentq(surplus, 0.1, 9, (p,)) for p in ndtr([-1, 0, 1]))
    assert fit.curve.median == pytest.approx(median, rel=0.01)
    assert fit.curve.dispersion == pytest.approx(np.log(high / low) / 2, rel=0.03)


@pytest.mark.parametrize(("kind", "margin"), [("capped", 1.8), ("softening", 3.5)])
def test_near_collapse_a_clouds_outcomes_are_unbiased_and_its_line_within_a_tenth(kind, margin):
    for fit, tolerance in (("likelihood", 0.01), ("regression", 0.1)):
        rng = np.random.default_rng(4)
        curve = by_collapsing_cloud(draw_capacities(rng, 40_000, 1), rng, kind, margin, fit).curve
        assert curve.median == pytest.approx(1, abs=tolerance)


def test_a_cloud_whose_demand_can_be_zero_is_fitted_by_its_outcomes():
    rng = np.random.default_rng(5)
    intensity = np.exp(rng.normal(0, 0.7, 4000))
    fell = rng.random(4000) < ndtr(np.log(intensity / 1.2) / 0.5)
    fit = experiment((1, 4000)).cloud(intensity, over_one(fell * 1.0), fell, fell)
    assert fit.name == "likelihood"
    assert (fit.curve.median, fit.curve.dispersion) == pytest.approx((1.2, 0.5), rel=0.06)


@pytest.mark.parametrize(("median", "dispersion"), [(0.9, 0.4), (0.7, 0.08), (9, 0.5), (0.2, 0.6)])
def test_least_squares_recovers_an_exact_curve(median, dispersion):
    fit = worked_out(LEVELS, ndtr(np.log(LEVELS / median) / dispersion))
    assert (fit.curve.median, fit.curve.dispersion) == pytest.approx((median, dispersion), 1e-6)
    assert row_of(fit)["median_low"] is None


@pytest.mark.parametrize(
    ("fitter", "records", "samples"),
    [
        (by_counts, 30, 1),
        (by_stripes, 30, 1),
        (by_stripes, 7, 50),
        (by_search, 20, 1),
        (by_search, 7, 50),
        (by_cloud, 40, 1),
    ],
)
def test_90_percent_bands_cover_the_true_median_in_85_to_95_percent_of_trials(
    fitter, records, samples
):
    rng = np.random.default_rng(6)
    rows = [
        row_of(fitter(draw_capacities(rng, records, samples, 0.25 * (samples > 1)), rng))
        for _ in range(500)
    ]
    covered = [row["median_low"] < 1 < row["median_high"] for row in rows if row["median"]]
    assert len(covered) > 490
    assert 0.85 <= np.mean(covered) <= 0.95


def test_ten_thousand_samples_on_seven_records_are_still_seven_records():
    capacities = draw_capacities(np.random.default_rng(7), 7, 10_000, model=0.25)
    row = row_of(by_stripes(capacities))
    of_records = stats.t.ppf(0.95, 6) * stats.sem(np.log(capacities).mean(axis=0))
    assert np.log(row["median_high"] / row["median"]) == pytest.approx(of_records, rel=0.1)


def test_fresh_motions_each_count_as_a_record():
    capacities = np.exp(0.4 * np.random.default_rng(8).normal(size=(10_000, 1)))
    row = row_of(by_stripes(capacities, fresh=True))
    assert np.log(row["median_high"] / row["median"]) == pytest.approx(1.645 * 0.004, rel=0.25)
    assert row["dispersion_model"] is None


@pytest.mark.parametrize("fitter", [by_stripes, by_search, by_cloud])
def test_the_dispersion_splits_into_the_parts_that_made_it(fitter):
    rng = np.random.default_rng(9)
    row = row_of(fitter(draw_capacities(rng, 300, 400, model=0.3), rng))
    assert row["dispersion_record"] == pytest.approx(0.4, rel=0.1)
    assert row["dispersion_model"] == pytest.approx(0.3, rel=0.1)
    assert np.hypot(row["dispersion_record"], row["dispersion_model"]) == pytest.approx(
        row["dispersion"]
    )


@pytest.mark.pitfall("None fail, all fail, one clean jump, one mixed level")
@pytest.mark.parametrize("fitter", [counted, lambda x, n, k: worked_out(x, np.divide(k, n))])
@pytest.mark.parametrize(
    ("exceedances", "low", "high", "reason"),
    [
        ([0, 0, 0, 0], 0.8, None, "not exceeded"),
        ([20, 20, 20, 20], None, 0.1, "always exceeded"),
        ([0, 0, 20, 20], 0.2, 0.4, "jumps"),
        ([0, 10, 20, 20], 0.1, 0.4, "only one intensity, 0.2,"),
        ([0, 0, 0, 1], 0.8, None, "only one intensity, 0.8,"),
        ([20, 15, 3, 0], None, None, "does not clearly rise"),
        ([2, 2, 2, 2], 0.8, None, "does not clearly rise"),
    ],
)
def test_data_that_define_no_curve_give_a_bound_and_the_reason(
    fitter, exceedances, low, high, reason
):
    row = row_of(fitter([0.1, 0.2, 0.4, 0.8], 20, exceedances))
    assert (row["median"], row["dispersion"]) == (None, None)
    assert (row["median_low"], row["median_high"]) == (low, high)
    assert reason in row["note"]


def test_a_few_scattered_exceedances_give_no_distant_median():
    row = row_of(counted([0.1, 0.2, 0.4, 0.8], 45, [1, 0, 1, 1]))
    assert (row["median"], row["median_low"]) == (None, 0.8)


def test_a_bound_from_three_records_claims_no_confidence():
    assert row_of(counted([0.1, 0.2], 3, [0, 0]))["confidence"] is None
    assert row_of(counted([0.1, 0.2], 30, [0, 0]))["confidence"] == 0.9


@pytest.mark.parametrize(
    ("capacities", "low", "high"),
    [([2, 3, 4, 5, 6], 1.4, None), ([0.7], 0.7, 0.7), ([1, 2, 2, 2, 2, 3, 3, 3, 3], 1.4, None)],
)
def test_too_few_capacities_give_a_bound(capacities, low, high):
    row = row_of(by_search(np.array([capacities], float)))
    assert (row["median"], row["median_low"], row["median_high"]) == (None, low, high)


def test_equal_capacities_give_a_step():
    curve = by_search(np.full((1, 9), 0.7)).curve
    assert curve.probability(np.array([0.69, 0.71])) == pytest.approx([0, 1], abs=1e-12)


@pytest.mark.pitfall("Extrapolation is marked")
def test_a_median_beyond_the_levels_is_marked():
    row = row_of(counted([0.1, 0.2, 0.3, 0.4], 100, [0, 2, 9, 21]))
    assert row["median"] > 0.4
    assert row["extrapolated"]
    assert "extrapolated" in row["note"]


@given(st.lists(st.integers(0, 5), min_size=1, max_size=8), st.sampled_from([1e-6, 1.0, 981.0]))
def test_any_counts_give_a_curve_or_a_reason_whatever_the_unit(exceedances, unit):
    levels = LEVELS[: len(exceedances)]
    for fitter in (counted, lambda x, n, k: worked_out(x, np.divide(k, n))):
        row, scaled = (row_of(fitter(x, 5, exceedances)) for x in (levels, levels * unit))
        if row["median"] is None:
            assert row["note"]
            assert scaled["median"] is None
        else:
            assert row["dispersion"] > 0
            assert scaled["median"] == pytest.approx(row["median"] * unit, rel=1e-4)
