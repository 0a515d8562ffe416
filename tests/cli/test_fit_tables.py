"""The tables that people bring to ``seisfrag fit``, and what it says of them."""

import json

import numpy as np
import openpyxl
import pytest
from scipy import stats

from tests.support import cli

LEVELS = np.array([0.2, 0.4, 0.6, 0.9, 1.4])
CAPACITIES = 0.7 * np.exp(0.4 * stats.norm.ppf((np.arange(20) + 0.5) / 20))
DRIFTS = 0.02 * LEVELS / CAPACITIES[:, None]
LIMIT = ("--limit", "severe: drift >= 0.02")


@pytest.fixture
def fit(tmp_path):
    def call(rows, *options):
        table = tmp_path / "table.csv"
        table.write_text("\n".join(",".join(map(str, row)) for row in rows))
        return cli("fit", table, "--json", *options)

    return call


def curves(result):
    assert result.exit_code == 0, result.stderr
    return np.array([(row["median"], row["dispersion"]) for row in json.loads(result.stdout)])


def likeliest(**logarithms):
    mean, std = stats.norm.fit(stats.CensoredData(**logarithms))
    return pytest.approx(np.array([[np.exp(mean), std]]), rel=2e-3)


def of_stripes(exceeded, kept=True):
    x = np.broadcast_to(np.log(LEVELS), exceeded.shape)
    return likeliest(left=x[exceeded & kept], right=x[~exceeded & kept])


@pytest.mark.parametrize("heading", ["{}", "{} g", "Sa={}", "PGA {}g"])
def test_a_column_for_each_level_is_a_run_for_each_cell(fit, heading):
    rows = [["record", *map(heading.format, LEVELS)]]
    rows += [[f"r{i}", *drifts] for i, drifts in enumerate(DRIFTS)]
    assert curves(fit(rows, *LIMIT)) == of_stripes(DRIFTS >= 0.02)
    assert "--limit" in fit(rows).stderr


def test_a_workbook_is_read_like_its_text(tmp_path):
    book = openpyxl.Workbook()
    for row in [["record", *LEVELS], *([i, *drifts] for i, drifts in enumerate(DRIFTS))]:
        book.active.append(row)
    book.save(tmp_path / "runs.xlsx")
    result = cli("fit", tmp_path / "runs.xlsx", "--json", *LIMIT)
    assert curves(result) == of_stripes(DRIFTS >= 0.02)


def test_a_capacity_written_as_a_bound_is_censored_in_the_last_rows_too(fit):
    rows = [[f"#{i}", c if c < 1 else ">1.0"] for i, c in enumerate(CAPACITIES)]
    known = np.log(CAPACITIES[CAPACITIES < 1])
    expected = likeliest(uncensored=known, right=np.zeros(20 - len(known)))
    assert curves(fit([["record", "capacity"], *rows])) == expected


def test_a_damaged_last_row_is_refused(fit):
    result = fit([["record", "capacity"], *([f"r{c}", c] for c in CAPACITIES), ["last", "O.9"]])
    assert result.exit_code == 2
    assert "line 22" in result.stderr


@pytest.mark.parametrize("values", [("X", "Y"), (0, 90)])
def test_a_column_that_splits_the_rows_is_named_and_can_part_the_curves(fit, values):
    rows = [["record", "direction", "capacity"]]
    for way, factor in zip(values, (1, 2), strict=True):
        rows += [[i, way, factor * c] for i, c in enumerate(CAPACITIES)]
    assert "warning: The column 'direction' splits" in fit(rows).stderr
    parted = fit(rows, "--by", "direction")
    assert curves(parted)[:, 0] == pytest.approx([0.7, 1.4])
    assert "warning" not in parted.stderr


@pytest.mark.parametrize(
    ("column", "well", "badly"),
    [("converged", 1, 0), ("Unfinished", "no", "yes"), ("status", "ok", "diverged")],
)
def test_unfinished_runs_are_left_out_and_then_counted_as_exceeding(fit, column, well, badly):
    exceeded = DRIFTS >= 0.02
    failed = exceeded & (np.arange(20) % 2 == 0)[:, None]
    rows = [["record", "level", "drift", column]]
    for (i, j), drift in np.ndenumerate(DRIFTS):
        rows.append([i, LEVELS[j], *((0.001, badly) if failed[i, j] else (drift, well))])
    result = fit(rows, *LIMIT)
    assert f"'{column}' marks {failed.sum()} of 100 runs as failed" in result.stderr
    (row,) = json.loads(result.stdout)
    assert np.array([[row["median_with_failed"], row["dispersion_with_failed"]]]) == of_stripes(
        exceeded
    )
    assert curves(result) == of_stripes(exceeded, ~failed)


@pytest.mark.parametrize(("mark", "factor"), [("", 1), ("", 100), (" (%)", 100)])
def test_a_column_of_probabilities_for_each_limit_state(fit, mark, factor):
    wanted = np.array([[0.3, 0.4], [0.8, 0.5]])
    chances = factor * stats.norm.cdf(np.log(LEVELS[:, None] / wanted[:, 0]) / wanted[:, 1])
    result = fit([["PGA (g)", f"slight{mark}", f"severe{mark}"], *np.c_[LEVELS, chances]])
    assert curves(result) == pytest.approx(wanted, rel=1e-3)
    assert [row["limit_state"] for row in json.loads(result.stdout)] == ["slight", "severe"]


def test_stripes_that_are_not_lognormal_bring_a_warning_and_sound_ones_none(fit):
    def table(counts):
        return [["level", "runs", "exceedances"], *zip(LEVELS, [200] * 5, counts, strict=True)]

    assert "lognormal curve does not fit" in fit(table([2, 60, 62, 64, 198])).stderr
    assert fit(table([1, 14, 73, 144, 193])).stderr == ""


def test_a_cloud_below_the_limit_is_extrapolated_but_not_far(fit):
    levels = np.geomspace(0.1, 0.8, 20)
    drifts = 0.02 * levels * np.exp(0.1 * np.cos(np.arange(20) * 2.4))
    rows = [["record", "level", "drift"], *zip(range(20), levels, drifts, strict=True)]
    line = stats.linregress(np.log(levels), np.log(drifts / 0.02))
    result = fit(rows, *LIMIT)
    assert curves(result)[0, 0] == pytest.approx(np.exp(-line.intercept / line.slope))
    assert "extrapolated" in result.stderr
    (far,) = json.loads(fit(rows, "--limit", "drift >= 0.2").stdout)
    assert far["median"] is None
    # Four motions in a row survive by a chance of 1 in 16 where half would fail; one does not.
    assert far["median_low"] <= levels[-4]


def test_a_hazard_curve_gives_the_closed_form_rate(fit, tmp_path):
    levels = np.geomspace(0.005, 20, 30)
    hazard = tmp_path / "hazard.csv"
    hazard.write_text("PGA (g),annual_rate\n" + "".join(f"{x},{2e-4 * x**-2.5}\n" for x in levels))
    given = [["limit_state", "median", "dispersion"], ["slight", 0.3, 0.4], ["severe", 1.1, 0.5]]
    rows = json.loads(fit(given, "--hazard", hazard, "--years", 30).stdout)
    for row, (_, median, dispersion) in zip(rows, given[1:], strict=True):
        rate = 2e-4 * median**-2.5 * np.exp((2.5 * dispersion) ** 2 / 2)
        assert row["annual_rate"] == pytest.approx(rate, rel=1e-3)
        assert row["probability"] == pytest.approx(1 - np.exp(-30 * rate), rel=1e-3)
    other = fit(given, "--hazard", hazard, "--measure", "sa", "--period", 1)
    assert other.exit_code == 2
    assert "hazard curve is for pga, but the table's" in other.stderr
    assert fit(given, "--years", 30).exit_code == 2
