"""``seisfrag fit`` on stripes with records of their own, against scipy's greatest likelihood."""

import json

import numpy as np
import pytest
from scipy import optimize, stats

from tests.support import cli

RNG = np.random.default_rng(4)
LEVELS = np.array([0.2, 0.3, 0.45, 0.7, 1.0])
STRENGTHS = 0.5 * np.exp(0.35 * RNG.standard_normal(30))
# Each set takes 22 of the 30 records, so most records start low and end below the top.
RECORD = np.concatenate([RNG.permutation(30)[:22] for _ in LEVELS])
STRIPE = np.repeat(np.arange(5), 22)


def fitted(folder, record, level, *flags, stripe=None):
    header, rows = "record,level,drift", [record, level, level / STRENGTHS[record]]
    if stripe is not None:
        header, rows = f"{header},stripe", [*rows, stripe]
    np.savetxt(folder / "runs.csv", np.transpose(rows), "%.9g", ",", header=header, comments="")
    result = cli("fit", folder / "runs.csv", "--limit", "drift >= 1", "--json", *flags)
    (row,) = json.loads(result.stdout)
    return row["median"], row["dispersion"]


def likeliest(level, exceeded):
    def cost(point):
        z = (np.log(level) - point[0]) / np.exp(point[1])
        return -stats.norm.logcdf(np.where(exceeded, z, -z)).sum()

    return pytest.approx(np.exp(optimize.minimize(cost, [-0.7, -1]).x), rel=1e-3)


def test_sets_that_share_records_are_stripes(tmp_path):
    level = LEVELS[STRIPE]
    assert fitted(tmp_path, RECORD, level) == likeliest(level, level >= STRENGTHS[RECORD])


def test_each_run_of_a_stripe_counts_at_its_own_level(tmp_path):
    record = np.arange(30)
    level = LEVELS[record % 5] * np.exp(0.3 * np.sin(record))
    expected = likeliest(level, level >= STRENGTHS)
    assert fitted(tmp_path, record, level, stripe=record % 5) == expected
    assert fitted(tmp_path, record, level, "--as", "stripes") == expected
    assert fitted(tmp_path, record, level, "--as", "cloud") == fitted(tmp_path, record, level)
    assert fitted(tmp_path, record, level) != expected


def test_records_scaled_up_until_they_fail_are_still_incremental(tmp_path):
    record, step = np.nonzero(0.02 * np.arange(100) < STRENGTHS[:, None])
    logarithms = np.log(STRENGTHS)
    expected = pytest.approx((np.exp(logarithms.mean()), logarithms.std()), rel=0.02)
    assert fitted(tmp_path, record, 0.02 * (step + 1)) == expected
    assert fitted(tmp_path, record, 0.02 * (step + 1), "--as", "ida") == expected


@pytest.mark.parametrize("header", ["limit_state", "Damage state"])
@pytest.mark.parametrize("word", ["Total", "SUM", "Mean:", "Grand total"])
def test_a_summary_among_given_curves_is_doubted(tmp_path, header, word):
    table = tmp_path / "curves.csv"
    table.write_text(f"{header},median,dispersion\nslight,0.2,0.4\nsevere,0.7,0.5\n")
    assert "sums up" not in cli("fit", table).stderr
    table.write_text(f"{table.read_text()}{word},0.9,0.9\n")
    assert f"line 4: '{word}' is read like any other row" in " ".join(
        cli("fit", table).stderr.split()
    )
