"""A table of runs as a study's structure."""

import json

import numpy as np
import pytest
from scipy import stats

import seisfrag
from seisfrag.base.errors import InputError
from tests.support import cell, cli, run_study

LEVELS = (0.2, 0.4, 0.8, 1.6)
STRENGTHS = np.exp(0.5 * stats.norm.ppf(np.linspace(0.05, 0.95, 12)))


def table(kind):
    lines = ["record,level,drift_1,drift_2,collapsed"]
    for number, strength in enumerate(STRENGTHS):
        levels = {
            "own_sets": LEVELS[number % 2 :: 2],
            "cloud": [0.2 + (number * 5 % 12) / 10],
            "search": [level * (1 + number / 100) for level in LEVELS],
            "samples": LEVELS * 2,
        }.get(kind, LEVELS)
        for position, level in enumerate(levels):
            drift = 0.03 * level / strength * (1 + position // 4)
            lines.append(f"r{number},{level:.4f},{drift / 2:.5f},{drift:.5f},{int(drift > 0.03)}")
            if drift > 0.03 and kind in ("stopped", "search"):
                break
    return "\n".join(lines)


def study(folder, text, **more):
    (folder / "runs.csv").write_text(text)
    return {
        "structure": {"type": "run_table", "file": str(folder / "runs.csv")},
        "intensity": {"measure": "sa", "period": 1},
        "limit_states": {"severe": "max_drift >= 0.015"},
        "hazard": {"levels": [0.01, 10], "annual_rates": [1, 1e-6]},
        **more,
    }


@pytest.mark.parametrize("kind", ["stripes", "own_sets", "cloud", "stopped", "search", "samples"])
def test_its_curves_are_those_of_fit(tmp_path, kind):
    damage = {"states": ["severe"], "factors": [0.5]}
    results = run_study(study(tmp_path, table(kind), damage=damage))
    fitted = cli("fit", tmp_path / "runs.csv", "--limit", "severe: drift_2 >= 0.015", "--json")
    (theirs,), (ours,) = json.loads(fitted.stdout), results.table("fragility")
    for column in ("median", "dispersion", "median_low"):
        assert ours[column] == pytest.approx(theirs[column])
    closed_form = 1e-4 / ours["median"] ** 2 * np.exp(2 * ours["dispersion"] ** 2)
    assert cell(results, "risk", "annual_rate") == pytest.approx(closed_form, rel=0.01)
    assert not results.table("failures")
    assert results.table("damage")


def test_a_record_that_collapsed_counts_at_the_levels_above(tmp_path):
    loss = {"functions": {"part": "structural", "points": [[0.03, 0.3]]}}
    whole, stopped = (
        run_study(study(tmp_path, table(kind), loss=loss)).table("loss_by_level")
        for kind in ("stripes", "stopped")
    )
    assert stopped == whole


def test_variables_can_enter_its_limit_states(tmp_path):
    capacity = {"dist": "lognormal", "median": 0.01, "dispersion": 0.3}
    more = {"variables": {"c": capacity}, "limit_states": {"severe": "max_drift >= c"}}
    method = {"type": "mc", "samples": 1024, "sampling": "sobol"}
    results = run_study(study(tmp_path, table("stripes"), **more, method=method))
    expected = stats.lognorm.cdf(0.03 * 0.4 / STRENGTHS, 0.3, scale=0.01).mean()
    assert cell(results, "limit_states", "pf", level=0.4) == pytest.approx(expected, abs=0.005)


@pytest.mark.parametrize(
    "header",
    [
        "record,Sa (m/s2),drift_1 (%),acceleration_1 (cm/s2),roof (mm)",
        "Record,Sa(1.0) [m/s²],Drift 1 %,Acceleration 1 cm/s2,Roof [mm]",
        "record,level (m/s2),drift1_pct,acceleration_1_gal,roof (mm)",
    ],
)
def test_units_in_headers_are_converted(tmp_path, header):
    results = run_study(study(tmp_path, f"{header}\na,1.96133,-1.5,490.3325,30\n", hazard=None))
    found = {row["response"]: row["mean"] for row in results.table("responses", level=0.2)}
    assert found == pytest.approx(
        {"drift_1": 0.015, "max_drift": 0.015, "acceleration_1": 0.5, "roof": 0.03, "collapsed": 0}
    )


@pytest.mark.parametrize(
    ("text", "change", "words"),
    [
        ("record,level,drift_1\na,0.2,0.6\na,0.4,1.4\n", {}, "line 2.*per cent"),
        ("record,level,drift_1 (mm)\na,0.2,6\na,0.4,14\n", {}, "storey's height"),
        ("record,pga,drift_1\na,0.2,0.01\na,0.4,0.02\n", {}, "its levels are pga"),
        ("record,sample,level,drift_1\na,1,0.2,0.01\na,1,0.2,0.02\n", {}, "line 3.*a row already"),
        ("case,record,level,drift_1\nx,a,0.2,0.01\ny,a,0.2,0.02\n", {}, "2 groups: x, y"),
        ("record,level,roof\na,0.2,0.01\na,0.4,0.02\n", {}, "max_drift"),
        (table("stripes"), {"intensity": None}, "what the table's levels measure"),
        (table("stripes"), {"intensity.levels": [0.2]}, "its own levels"),
        (table("stripes"), {"analysis": {"type": "modal"}}, "analysed already"),
        (table("search"), {"method": {"type": "mc"}}, "deterministic"),
        (table("cloud"), {"hazard.demands": {"drift_1": 0.01}}, "two or more levels"),
    ],
    ids=lambda part: str(part)[:30],
)
def test_what_cannot_be_right_is_refused(tmp_path, text, change, words):
    with pytest.raises(InputError, match=words):
        seisfrag.load(study(tmp_path, text), change)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (table("stripes") + "\nz,0.2,0.01,0.01,0", "1 of 13 records end below"),
        (table("stripes").replace(",1\n", ",0\n") + "\nz,1.6,0.01,2.5,0", "above 0.2"),
        ("record,level,drift_1,acceleration_1\na,0.2,0.01,4\na,0.4,0.02,7\n", "(m/s2)"),
    ],
    ids=["short", "toppled", "acceleration"],
)
def test_what_is_doubtful_is_warned_of_before_a_run(tmp_path, text, words):
    assert words in " ".join(seisfrag.load(study(tmp_path, text)).warnings)
