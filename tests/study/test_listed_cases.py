"""Cases from a table or a grid: how they are read, refused, run together and summed up."""

import json
import math

import h5py
import numpy as np
import openpyxl
import pairings
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import seisfrag
from seisfrag.base.errors import InputError
from seisfrag.execution import engine
from seisfrag.motions.record_file import RecordFile
from seisfrag.study import lanes
from tests.support import ROOT, cli, read_csv, run_study

MODAL = {
    "variables": {"T": 1, "t": 1, "x": {"dist": "lognormal", "mean": 1, "cov": 0.1}},
    "structure": {"type": "sdof", "mass": 1, "stiffness": "x * (2 * pi / (T + t / 10))^2"},
}
CLEAN = 'taxonomy,T,t,structure.mass\nCR/LFM+CDL/H:3,0.5,2,\n007,1.5,,4\n"A,B",0.25,8 * T,\n'
PERIODS = {"CR/LFM+CDL/H:3": 0.7, "007": 3.2, "A,B": 0.45}
RECORDS = str(ROOT / "records" / "p695_far_field" / "0[1-3]*")
SPRING = {"type": "bilinear", "yield_force": "strength * g", "hardening": 0.05}
SHAKEN = {
    "variables": {"period": 1, "strength": 0.1, "factor": 1},
    "structure": {"type": "sdof", "period": "period", "hysteresis": SPRING},
    "records": [{"file": RECORDS, "scale": "factor"}],
    "intensity": {"measure": "sa"},
    "limit_states": {"damaged": "ductility >= 3"},
    "damage": {"states": ["damaged"], "factors": [0.5]},
}
GRID = {"grid": [{"period": [0.1, 0.4, 1.5]}, {"strength": [0.1, 0.2], "factor": [1, 1.5]}]}
MANY = {"grid": [{"period": {"from": 0.3, "to": 1, "count": 7}}, {"strength": [0.01, 0.3]}]}


@pytest.fixture
def tabled(tmp_path):
    def study(content, base=MODAL, **keys):
        path = tmp_path / "cases.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return base | {"cases": {"file": str(path), **keys}}

    return study


def periods(results):
    return {row["case"]: row["mean"] for row in results.table("responses", response="period_1")}


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        "My classes, by name\n# made up\n\n"
        + CLEAN.replace("\n007", "\n,,,\n007")
        + "\nSource: me\n",
        CLEAN.replace("taxonomy", "Taxonomy").replace("structure.mass", "Structure.Mass"),
        "id;T;t;structure.mass\r\nCR/LFM+CDL/H:3;0,5;2;\r\n007;1,5;;4\r\nA,B;0,25;2;".encode(
            "utf-16"
        ),
        ',name,T,t,structure.mass\n0,CR/LFM+CDL/H:3,0.5,2,\n1,007,1.5,,4\n2,"A,B",0.25,8 * T\n',
    ],
)
def test_a_table_gives_its_cases_however_it_is_saved(tabled, content):
    results = run_study(tabled(content))
    assert periods(results) == pytest.approx(PERIODS)
    assert [row["T"] for row in results.table("cases")] == [0.5, 1.5, 0.25]
    assert results.warnings == []


def test_a_workbook_with_no_numbers_and_its_own_column_of_names(tmp_path):
    book = openpyxl.Workbook()
    for row in (["class", "note", "T"], ["#1", "stiff", "1 / 2"], ["#2", "soft", "3 / 2"]):
        book.active.append(row)
    book.save(tmp_path / "cases.xlsx")
    cases = {"file": str(tmp_path / "cases.xlsx"), "id": "class", "ignore": "note"}
    assert periods(run_study(MODAL | {"cases": cases})) == pytest.approx({"#1": 0.6, "#2": 1.6})


@settings(max_examples=15, deadline=None, derandomize=True)
@given(st.text(st.characters(categories=["L", "N", "P", "S"]), min_size=1, max_size=12))
def test_any_printable_name_reaches_the_results(tmp_path_factory, name):
    name, path = f"a{name}", tmp_path_factory.mktemp("names") / "cases.csv"
    path.write_text('id,T\n"{}",2\nother,1\n'.format(name.replace('"', '""')), "utf-8")
    results = run_study(MODAL | {"cases": {"file": str(path)}})
    assert results.runs(case=name)["period_1"] == pytest.approx([2.1])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("id,T\nA,1\nB,2\nA,3\n", r"line 4: the name 'A' is at line 2 too"),
        ("id,T\nA,1\n,2\n", "line 3: this case has no name"),
        ("title\nid,structure.dampng\nA,\nB,0.1\n", "line 2, structure.dampng: .*'damping'"),
        ("id,mass\nA,1\n", "line 1: .*neither a variable nor a key. Did you mean 'structure.mass'"),
        ("id,T (s)\nA,1\n", "line 1: .*with no unit"),
        pytest.param(f"id,{'[' * 50_000}\nA,1\n", "line 1: the header", id="brackets"),
        ("id,variables.TT\nA,1\n", "line 1.*no variable 'TT'"),
        ("id,x\nA,1\n", "line 1: 'x' is a random variable.*variables.x.mean"),
        ("id,T,variables.T\nA,1,2\n", "both set variables.T"),
        ("id,units.length\nA,mm\n", "cannot change"),
        (
            "id,structure.damping\nA,0.1\nB/2,5\n",
            "case 'B/2', line 3, structure.damping: .*percent",
        ),
        ("id,T\nA,1\nB,y\n", "case 'B', line 3, variables.T: 'y' is not a variable"),
        ('id,T\nA,1\nB,"[1"\n', "line 3: the cell under 'T'"),
        ("id,structure.damping\nA,0.1\nB,#DIV/0!\n", "line 3: .*'#DIV/0!', which is no value"),
        ("class,T\nA,1\n", "no header with a column 'taxonomy' or"),
        ("id,T\n", "no rows"),
    ],
)
def test_a_bad_table_is_refused_at_its_line(tabled, content, message):
    with pytest.raises(InputError, match=r"cases\.csv.*" + message):
        seisfrag.load(tabled(content))


def test_no_row_is_blamed_for_a_fault_of_the_study(tabled):
    with pytest.raises(InputError, match=r"^study\.yaml, line \d+, structure.damping"):
        seisfrag.load(tabled(CLEAN, MODAL | {"structure": MODAL["structure"] | {"damping": 5}}))


def test_what_may_be_a_row_is_not_passed_over_in_silence(tabled):
    study = seisfrag.load(tabled("id,T,t\nA,1,\n#B,2,\nTotal,3,\n"))
    assert "line 3 ('#B,2,')" in study.warnings[0]
    assert "line 4: 'Total' is run as a case" in study.warnings[1]
    assert "the column 't' is empty" in study.warnings[2]


def test_a_grid_crosses_its_axes_with_the_last_one_fastest():
    axes = [
        {"T": {"from": 0.1, "to": 10, "count": 3, "spacing": "log"}},
        {"t": [0, 1], "structure.mass": [1, 4]},
    ]
    found = periods(run_study(MODAL | {"cases": {"grid": axes}}))
    assert list(found) == [f"case_{n}" for n in range(1, 7)]
    assert list(found.values()) == pytest.approx([0.1, 0.4, 1, 2.2, 10, 20.2])


@pytest.mark.parametrize(
    ("cases", "message"),
    [
        ({"grid": [{"T": [1, 2], "t": [1]}]}, "2 and 1 values"),
        ({"grid": [{name: {"from": 1, "to": 2, "count": 400}} for name in "Tt"]}, "160,000 cases"),
        ({"grid": [{"T": [1]}], "other": {"variables.T": 2}}, "do not mix"),
        ({"grid": [{"TT": [1]}]}, "Did you mean 'T'|Did you mean 't'"),
    ],
)
def test_a_bad_grid_is_refused(cases, message):
    with pytest.raises(InputError, match=message):
        seisfrag.load(MODAL | {"cases": cases})


def test_cases_may_still_be_called_file_and_grid():
    cases = {"file": {"variables.T": 2}, "grid": {"variables.T": 3}}
    assert periods(run_study(MODAL | {"cases": cases})) == pytest.approx({"file": 2.1, "grid": 3.1})


@pytest.fixture
def tasks(monkeypatch):
    """The samples in each task that is handed to the workers."""
    seen, submit = [], engine.Threads.submit

    def noting(self, evaluator, batch):
        seen.append(batch.inputs.count)
        return submit(self, evaluator, batch)

    monkeypatch.setattr(engine.Threads, "submit", noting)
    return seen


SCATTERED = {
    "variables.x": {"dist": "lognormal", "mean": 1, "cov": 0.2},
    "structure.period": "x * period",
}


@pytest.mark.parametrize(
    "overrides",
    [
        {},
        {
            "intensity": {"measure": "sa_avg", "levels": [0.1, 0.3]},
            "method": {"type": "pem"},
            **SCATTERED,
        },
        {"structure.hysteresis": None, "limit_states.damaged": "displacement >= strength / 3"},
    ],
)
def test_a_case_gives_among_others_the_very_numbers_that_it_gives_alone(overrides, tasks):
    together = run_study(SHAKEN | {"cases": GRID}, overrides, workers=2)
    assert min(tasks) >= 6
    for row in together.table("cases")[::2] + together.table("cases")[-1:]:
        own = {f"variables.{name}": row[name] for name in ("period", "strength", "factor")}
        alone = run_study(SHAKEN, overrides | own)
        ours, theirs = together.runs(case=row["case"]), alone.runs()
        assert ours.dataframe().equals(theirs.dataframe())
        assert np.array_equal(ours.column("scale_factor"), theirs.column("scale_factor"))
        for table in ("fragility", "responses"):
            expected = [each | {"case": row["case"]} for each in alone.table(table)]
            assert together.table(table, case=row["case"]) == expected


@pytest.mark.parametrize(
    "part", ["a building with flexible floors", "a frame with shear strengths"]
)
def test_so_does_a_model_whose_form_goes_by_what_was_typed(part):
    pulse = {"synthetic": "white_noise", "pga": 0.5, "duration": 0.4, "dt": 0.02, "count": 1}
    study = {"variables": {"x": 1.7}, "structure": pairings.PARTS[part], "records": pulse}
    together = run_study(study | {"cases": {"grid": [{"x": [1, 1.7]}]}}).runs(case="case_2")
    assert together.dataframe().equals(run_study(study).runs().dataframe())


def test_records_are_read_and_stored_once_and_any_run_replays(tmp_path, monkeypatch):
    reads, read = [], RecordFile.read
    monkeypatch.setattr(RecordFile, "read", lambda *given: reads.append(1) or read(*given))
    results = run_study(SHAKEN | {"cases": GRID}, out=tmp_path, report=False)
    assert len(reads) == 1
    with h5py.File(results.path) as file:
        assert (len(file["records"]), len(file["runs"]), file.attrs["format_version"]) == (6, 1, 2)
    shown = cli(
        "show", tmp_path, "--case", "case_4", "--run", 2, "--json", "--out", tmp_path / "h.csv"
    )
    peak = max(abs(float(row["displacement (m)"])) for row in read_csv(tmp_path / "h.csv"))
    assert json.loads(shown.stdout)["responses"]["displacement"] == pytest.approx(peak, rel=0.01)
    assert results.runs(case="case_4")["displacement"][2] == pytest.approx(peak, rel=0.01)


def test_a_resumed_run_makes_only_the_windows_that_were_left(tmp_path, monkeypatch, tasks):
    monkeypatch.setattr(lanes, "_CASES", 2)
    study = SHAKEN | {"cases": GRID}
    whole, needed = run_study(study), len(tasks)
    submit = engine.Threads.submit

    def interrupted(self, evaluator, batch):
        if len(tasks) == needed + needed // 2:
            raise KeyboardInterrupt
        return submit(self, evaluator, batch)

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(engine.Threads, "submit", interrupted)
        run_study(study, out=tmp_path, report=False)
    resumed = run_study(study, out=tmp_path, report=False, resume=True, workers=2)
    assert len(tasks) == 2 * needed
    assert resumed.table("fragility") == whole.table("fragility")


def test_many_cases_are_summed_up_and_each_kind_of_warning_is_said_once(tmp_path):
    (tmp_path / "study.yaml").write_text(json.dumps(SHAKEN | {"cases": MANY}))
    printed = cli("run", tmp_path / "study.yaml", "--out", tmp_path / "out")
    results = seisfrag.open_results(tmp_path / "out")
    assert len(printed.stdout.splitlines()) < 60
    medians = [row["median"] for row in results.table("fragility") if row["median"]]
    assert f"{max(medians):.4g}" in printed.stdout.partition("Medians of the curves")[2]
    (warning,) = [text for text in results.warnings if "always exceeded" in text]
    weak = [row["case"] for row in results.table("limit_states", pf=1)]
    assert warning.startswith(f"{len(weak)} of 14 cases ({', '.join(weak[:3])}, …), such as case_1")
    listed = results.table("case_warnings")
    assert [row["case"] for row in listed if "always exceeded" in row["warning"]] == weak
    assert set(results.figures) <= {"ranking", "fragility", "vulnerability", "record_spectra"}
    assert "vulnerability" in results.figures
    assert "could not be drawn" not in (tmp_path / "out" / "report.html").read_text("utf-8")
    assert len(results.table("records")) == 6


def test_further_measures_give_the_curves_of_studies_in_those_measures():
    results = run_study(
        SHAKEN, {"intensity.also": [{"measure": "pgv"}, {"measure": "sa", "period": 2}]}
    )
    assert len(results.runs()) == 6
    for place in (
        {"measure": "pgv"},
        {"measure": "sa", "period": 2},
        {"measure": "sa", "period": 1},
    ):
        alone = run_study(SHAKEN, {"intensity": place})
        for table, column in (("fragility", "median"), ("vulnerability", "level")):
            expected = [row[column] for row in alone.table(table)]
            assert [row[column] for row in results.table(table, **place)] == pytest.approx(expected)
    assert results.table("damage") == alone.table("damage")
    with pytest.raises(InputError, match="used as they are"):
        run_study(SHAKEN, {"intensity.also": {"measure": "pga"}, "intensity.levels": [1, 2]})


def test_gems_classes_give_the_curves_of_opensees(shared):
    folder = shared / "data" / "classes"
    results = run_study(
        ROOT / "studies" / "building_classes.yaml", {"cases": {"file": folder / "gem_classes.csv"}}
    )
    expected = read_csv(folder / "opensees_fragility.csv")
    assert len(expected) == 52
    for row in expected:
        place = {"case": row["taxonomy"], "limit_state": row["limit_state"]}
        (ours,) = results.table("fragility", **place, period=float(row["period"]))
        for column in ("median", "dispersion"):
            assert math.isclose(ours[column], float(row[column]), rel_tol=0.03), row


@pytest.mark.parametrize("word", ["n/a", "NA", "NaN", "-"])
def test_a_word_for_no_value_is_not_an_expression(tabled, word):
    with pytest.raises(InputError, match="which is no value"):
        seisfrag.load(tabled(f"id,T\nA,1\nB,{word}\n"))
