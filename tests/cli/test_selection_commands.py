"""From a target to sets, and from those to stripes and to the hazard that they imply."""

import json

import numpy as np
import pytest

from tests.support import ROOT, cli, read_csv, run_study

FAR_FIELD = ROOT / "records" / "p695_far_field"
PAIRS = (FAR_FIELD / "0[1-4]a*", "--across", FAR_FIELD / "0[1-4]b*")
PLAIN = ROOT / "tests" / "motions" / "flatfiles" / "plain.csv"
MATCH = ("--target", "site/target.yaml", "--periods", "0.5,2")


@pytest.fixture(autouse=True)
def site(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "site").mkdir()
    (tmp_path / "site" / "near.csv").write_text(
        "period,median,dispersion\n0.1,0.6,0.6\n4,0.05,0.7\n"
    )
    (tmp_path / "site" / "target.yaml").write_text(
        "type: conditional\nperiod: 1.0\nlevel: 0.3\nreturn_period: 100\n"
        "scenarios: {file: near.csv}\n"
    )
    (tmp_path / "hazard.csv").write_text("SA(2.0),annual_rate\n0.01,0.02\n0.15,1e-3\n0.4,1e-4\n")


def rows(*arguments):
    result = cli("record", *arguments, "--json")
    assert result.exit_code == 0, result.output
    return json.loads(result.stdout)


def test_any_target_has_ordinates_and_a_conditional_one_a_dispersion(tmp_path):
    (code,) = rows("target", "{type: asce7, sds: 1, sd1: 0.6, tl: 8}", "--periods", 2)
    assert code == {"period": 2, "psa": pytest.approx(0.3), "dispersion": None}
    own = rows(
        "target", "site/target.yaml", "--periods", "1,2", "--set", "level=0.4", "--plot", "t.svg"
    )
    assert (own[0]["psa"], own[0]["dispersion"]) == (pytest.approx(0.4), 0)
    assert 0.3 < own[1]["dispersion"] < 0.6
    assert "± 2σ" in (tmp_path / "t.svg").read_text("utf-8")


def test_a_pair_is_one_row_with_one_measure_in_every_command():
    info = rows("info", *PAIRS, "--period", 1)
    spectra = rows("spectrum", *PAIRS, "--periods", "0,1")
    assert [row["record"] for row in info] == [row["record"] for row in spectra[::2]]
    assert [row[key] for row in info for key in ("pga", "sa")] == pytest.approx(
        [row["psa"] for row in spectra]
    )
    one, other = (rows("info", FAR_FIELD / f"01{each}*", "--period", 1)[0] for each in "ab")
    mean = rows("info", *PAIRS, "--period", 1, "--combine", "geometric_mean")[0]
    for key in ("pgv", "arias", "cav", "significant_duration", "sa_avg", "fiv3"):
        assert mean[key] == pytest.approx(np.sqrt(one[key] * other[key]))


def test_selected_pairs_imply_one_hazard_as_tables_and_as_a_studys_stripes(tmp_path):
    for years, level in ((100, 0.3), (5000, 0.8)):
        changes = ("--set", f"return_period={years}", "--set", f"level={level}", "--count", 3)
        for suffix in ("yaml", "csv"):
            chosen = rows("select", *PAIRS, *MATCH, *changes, "--out", f"site/{years}.{suffix}")
    assert {(row["candidates"], row["set_error"] > 0) for row in chosen} == {(4, True)}
    table = read_csv(tmp_path / "site" / "5000.csv")
    assert [float(row["SA(1)"]) for row in table] == pytest.approx([0.8] * 3)
    stripes = {"measure": "sa", "combine": "rotd50", "stripes": ["site/100.yaml", "site/5000.yaml"]}
    study = {"structure": {"type": "sdof", "period": 1.0}, "intensity": stripes}
    results = run_study({**study, "consistency": {"file": "hazard.csv"}}, out="out")
    factors = [row["scale_factor"] for row in results.table("scaling", level=0.8)]
    assert factors == pytest.approx([row["scale"] for row in chosen])
    implied = rows("consistency", "site/*0.csv", "--hazard", "hazard.csv", "--plot", "c.png")
    assert implied == [{k: row[k] for k in implied[0]} for row in results.table("consistency")]
    assert implied[0]["implied_rate"] == pytest.approx(0.01)
    assert {"consistency.svg", "stripe_spectra.svg"} <= {
        p.name for p in tmp_path.glob("out/*/*.svg")
    }


def test_limits_serve_a_codes_spectrum_too():
    target = ("--target", "{type: asce7, sds: 1, sd1: 0.6, tl: 8}", "--periods", "0.1,0.4")
    chosen = rows("select", "--flatfile", PLAIN, *target, "--per-event", 1)
    assert [(row["record"], row["magnitude"]) for row in chosen] == [("three", 7.1), ("007", 6.5)]


def test_the_plot_of_a_set_has_both_moments(tmp_path):
    rows("select", *PAIRS, *MATCH, "--count", 2, "--plot", "set.svg")
    assert all(word in (tmp_path / "set.svg").read_text("utf-8") for word in ("Mean", "Dispersion"))


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("select", "--flatfile", PLAIN, *MATCH), "Add --count"),
        (("select", "--flatfile", PLAIN, *MATCH, "--count", 2), "1 with a gap in the spectrum"),
        (("select", *MATCH, "--count", 2), "either FILES or a --flatfile"),
        (("select", *PAIRS, *MATCH, "--count", 2, "--vs30", "1,2"), "Add --metadata"),
        (("select", *PAIRS, *MATCH, "--count", 2, "--out", "site/target.yaml"), "files read"),
        (("spectrum", PAIRS[0], "--combine", "rotd50"), "Add --across"),
        (("target", "site/target.yaml", "--periods", 5), "needed at 5 s"),
        (("target", "site/target.yaml", "--set", "levl=1"), "Did you mean 'level'"),
        (("consistency", PLAIN, "--hazard", "hazard.csv"), "no column 'return_period'"),
    ],
)
def test_a_slip_is_refused_with_its_cause(arguments, cause):
    result = cli("record", *arguments)
    assert result.exit_code == 2
    assert cause in result.stderr
