"""What is handed on: cases compared, records ranked, figures, the workbook and the notebook."""

import shutil

import numpy as np
import openpyxl
import pytest

import seisfrag
from seisfrag.results.headline import headline
from seisfrag.study.yaml_reader import read_yaml
from tests.support import EL_CENTRO, ROOT, cell, cli, run_study

AWKWARD = "=1+1 <b>$x$ Añón"
# Elastic, so a limit twice as far needs exactly twice the intensity, and the hazard falls as x^-2.
STUDY = """
title: "=1+1 <b>$x$ Añón"
project: {name: "=1+1 <b>$x$ Añón", reference: 2024.10, client: "#N/A"}
variables: {T: {dist: lognormal, mean: 0.5, cov: 0.1}, limit: 0.02}
structure: {type: sdof, period: T}
records: ["=a.AT2", {file: "=a.AT2", trim: [0.2, 0.9]}]
intensity: {measure: pga, levels: [0.1, 0.12, 0.14, 0.16]}
limit_states: {far: displacement > limit}
method: {type: mc, samples: 40}
hazard: {levels: [0.001, 10], annual_rates: [10, 1e-7]}
cases:
  as_built: {}
  retrofit: {variables.limit: 0.04, intensity.levels: [0.2, 0.24, 0.28, 0.32]}
"""


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    folder = tmp_path_factory.mktemp("handed_on")
    shutil.copy(EL_CENTRO, folder / "=a.AT2")
    (folder / "study.yaml").write_text(STUDY, "utf-8")
    ran = cli("run", folder / "study.yaml", "--out", folder / "out", "--figures", "pdf", "--xlsx")
    assert ran.exit_code == 0, ran.stderr
    return folder / "out"


@pytest.fixture(scope="module")
def results(out):
    return seisfrag.open_results(out)


def test_ratios_are_to_the_first_case(results):
    ratios = {(row["case"], row["quantity"]): row["ratio"] for row in results.table("comparison")}
    assert ratios == pytest.approx(
        {
            ("as_built", "median"): 1,
            ("retrofit", "median"): 2,
            ("as_built", "annual_rate"): 1,
            ("retrofit", "annual_rate"): 1 / 4,
        },
        rel=1e-3,
    )


def test_the_first_page_says_which_case_is_better_and_by_what_ratio(out):
    first_page = (out / "report.html").read_text("utf-8").partition("</header>")[0]
    assert "‘retrofit’ is better" in first_page
    assert "0.25 times that of ‘as_built’" in first_page
    assert "2024.10" in first_page


@pytest.mark.parametrize("changes", [{"hazard": None}, {}])
def test_cases_of_different_measures_are_not_ranked(changes):
    study = read_yaml(STUDY)[0] | {"records": EL_CENTRO, **changes}
    study["intensity"] = {"measure": "sa", "levels": [0.28, 0.32, 0.36]}
    study["cases"] = {"a": {}, "b": {"variables.T.mean": 0.49}}
    results = run_study(study)
    assert "sa(0.49 s) over sa(0.5 s)" in cell(
        results, "comparison", "note", case="b", quantity="median"
    )
    assert "do not say which is better" in " ".join(headline(results))


def test_a_limit_state_with_no_curve_is_not_passed_over():
    study = read_yaml(STUDY)[0] | {"records": EL_CENTRO, "cases": None}
    study["limit_states"]["gone"] = "displacement > 1"
    assert "no annual rate for ‘gone’" in headline(run_study(study))[-1]


def test_cases_of_one_run_each_pass_or_fail():
    cases = {"design": {}, "rare": {"analysis.demand.ag": 0.42}}
    results = run_study(ROOT / "studies" / "n2_check.yaml", {"cases": cases})
    assert "is exceeded in ‘rare’, and not exceeded in ‘design’" in headline(results)[-1]
    assert "ranking" not in results.figures


def test_many_cases_are_ranked_and_drawn_as_a_band(tmp_path):
    study = read_yaml(STUDY)[0] | {"records": EL_CENTRO}
    study["cases"] = {f"c{n}": {"variables.limit": 0.02 + n * 5e-5} for n in range(30)}
    results = run_study(study, out=tmp_path)
    page = (tmp_path / "report.html").read_text("utf-8")
    assert "Of the 30 cases" in page
    assert "The first and last 12 of 30" in page
    assert "could not be drawn" not in page
    assert results.figure("fragility").axes[0].get_legend() is None


@pytest.mark.parametrize(
    ("method", "said"),
    [
        ("form", "probability of 0.0228, by FORM; its reliability index is 2.00"),
        ("deterministic", "not exceeded, in the one run made"),
        ("mc, samples: 5", "exceeded in 0 of 5 runs: the probability is below 0.45"),
    ],
)
def test_the_answer_says_how_its_probability_was_found(method, said):
    results = run_study(f"""
    variables: {{R: {{dist: normal, mean: 10, std: 2}}}}
    limit_states: {{fails: R <= 6}}
    method: {{type: {method}}}
    """)
    assert said in headline(results)[0]


@pytest.mark.parametrize("method", ["{type: mc, samples: 30}", "{type: pem}"])
def test_a_records_mean_is_of_its_own_survivors(method):
    results = run_study(f"""
    variables: {{T: {{dist: lognormal, mean: 0.5, cov: 0.2}}}}
    structure: {{type: sdof, period: T, height: 1}}
    records: ['{EL_CENTRO}', {{file: '{EL_CENTRO}', trim: [0.2, 0.9]}}]
    analysis: {{collapse_drift: 0.05}}
    intensity: {{measure: pga, levels: [0.1, 0.3]}}
    method: {method}
    """)
    runs = results.runs().dataframe()
    rows = results.table("by_record", response="displacement")
    assert len(rows) == 4
    assert any(row["collapsed"] and row["runs"] for row in rows)
    for row in rows:
        own = runs[(runs.record == row["record"]) & (runs.level == row["level"])]
        kept = own[own.status == "survived"]
        assert (row["runs"], row["collapsed"]) == (len(kept), len(own) - len(kept))
        if len(kept):
            assert row["mean"] == pytest.approx(np.average(kept.displacement, weights=kept.weight))


def test_the_workbook_has_every_table_and_text_stays_text(out, results):
    book = openpyxl.load_workbook(out / "tables.xlsx")
    assert set(results.tables) <= set(book.sheetnames)
    assert [c.value for c in book["project"][2]][1:4] == [AWKWARD, "#N/A", "2024.10"]
    assert {c.data_type for sheet in book for row in sheet for c in row} <= {"s", "n", "b"}
    header, *rows = book["fragility"].values
    medians = [row[header.index("median")] for row in rows]
    assert medians == pytest.approx([row["median"] for row in results.table("fragility")], 1e-15)


def test_figures_come_in_the_format_asked_for(out, results, tmp_path):
    assert {path.name for path in out.glob("figures/*")} == {f"{n}.pdf" for n in results.figures}
    assert (out / "figures" / "fragility.pdf").read_bytes().startswith(b"%PDF")
    released = ROOT / "tests" / "released" / "format_1"
    assert cli("report", released, "--out", tmp_path, "--figures", "png", "--xlsx").exit_code == 0
    assert {path.read_bytes()[:4] for path in tmp_path.glob("figures/*")} == {b"\x89PNG"}
    assert (tmp_path / "tables.xlsx").exists()


def test_a_figure_is_the_users_to_restyle(results, tmp_path):
    figure = results.figure("fragility")
    figure.axes[0].set_title("mine")
    figure.savefig(tmp_path / "mine.png")
    assert results.figure("fragility").axes[0].get_title() != "mine"
    with pytest.raises(seisfrag.InputError, match="fragility"):
        results.figure("fragilty")


def test_a_dataframe_has_the_columns_of_the_csv_file(out, results):
    frame = results.dataframe("fragility")
    assert ",".join(frame) == (out / "tables" / "fragility.csv").read_text().split("\n")[0]
    assert frame["median"].tolist() == [row["median"] for row in results.table("fragility")]
    with pytest.raises(seisfrag.InputError, match="by_record"):
        results.dataframe("by_records")


def test_a_notebook_shows_a_screenful(out, results):
    for shown in (seisfrag.load(out.parent / "study.yaml"), results, results.runs()):
        assert len(repr(shown)) < 2000
        assert "<b>$x$" not in shown._repr_html_()
    assert AWKWARD in repr(results)


def test_a_record_is_read_alone_and_resonates_as_the_closed_form_says(tmp_path):
    np.savetxt(tmp_path / "sine.txt", 98.0665 * np.sin(2 * np.pi * np.arange(8000) / 200))
    (record,) = seisfrag.read_records(tmp_path / "sine.txt", units="cm/s2", dt=0.005)
    assert (record.name, record.dt) == ("sine", 0.005)
    assert record.spectrum([0, 1]) == pytest.approx([0.1, 0.1 / (2 * 0.05)], rel=1e-3)
    assert record.spectrum(1, damping=0.1) == pytest.approx(0.1 / (2 * 0.1), rel=1e-3)
    with pytest.raises(seisfrag.InputError, match="unit"):
        seisfrag.read_records(tmp_path / "sine.txt", dt=0.005)


def test_fit_takes_a_dataframe_and_the_commands_flags(results, tmp_path):
    runs = results.runs().dataframe()[["record", "sample", "level", "displacement"]]
    (row,) = seisfrag.fit(runs, limit={"far": "displacement > 0.02"}, confidence=0.8)
    own = cell(results, "fragility", "median", case="as_built")
    assert (row["limit_state"], row["confidence"]) == ("far", 0.8)
    assert row["median"] == pytest.approx(own)
    runs.to_csv(tmp_path / "runs.csv", index=False)
    assert seisfrag.fit(
        tmp_path / "runs.csv", limit="far: displacement > 0.02", confidence=0.8
    ) == [row]
    for wrong in ({"confidense": 0.8}, {"confidence": 80}):
        with pytest.raises(seisfrag.InputError, match="confidence"):
            seisfrag.fit(runs, **wrong)
