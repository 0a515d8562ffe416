import json
import math
import shutil

import h5py
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import seisfrag
from seisfrag.base.findings import Findings, Series
from seisfrag.base.units import Units
from seisfrag.results.results import Provenance
from seisfrag.results.writing import ResultsWriter
from tests.support import EL_CENTRO, cli, read_csv

STUDY = """
variables: {T: {dist: lognormal, mean: 0.5, cov: 0.2}}
structure: {type: sdof, period: T, hysteresis: {type: bilinear, yield_force: 2}}
records:
  - quake.AT2
  - {synthetic: white_noise, duration: 4, dt: 0.02}
intensity: {measure: pga, levels: [0.2, 0.4]}
limit_states: {yielded: ductility >= 2}
method: [{type: deterministic}, {type: mc, samples: 20}]
cases: {weak: {}, strong: {structure.hysteresis.yield_force: 3}}
"""


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    """The results of a study whose own files are gone."""
    inputs, out = tmp_path_factory.mktemp("inputs"), tmp_path_factory.mktemp("out")
    (inputs / "study.yaml").write_text(STUDY)
    shutil.copy(EL_CENTRO, inputs / "quake.AT2")
    assert (
        cli("run", inputs / "study.yaml", "--out", out, "--set", "structure.damping=0.02").exit_code
        == 0
    )
    shutil.rmtree(inputs)
    return out


columns = st.one_of(
    st.lists(st.none() | st.floats(allow_nan=False), min_size=3, max_size=3),
    st.lists(st.none() | st.integers(-(2**53), 2**53), min_size=3, max_size=3),
    st.lists(st.none() | st.booleans(), min_size=3, max_size=3),
    st.lists(
        st.text(st.characters(exclude_characters="\0", codec="utf-8")), min_size=3, max_size=3
    ),
)


@pytest.mark.pitfall("a round trip through HDF5 changes nothing")
@given(st.lists(columns, min_size=1, max_size=4))
def test_tables_come_back_as_they_went_in(tmp_path, cells):
    findings = Findings(series=[Series("kind", {"x": np.array([math.pi])}, {"label": "é"})])
    findings.add("table", **{f"c{9 - index}": column for index, column in enumerate(cells)})
    provenance = Provenance("s.yaml", "title: é", ("a=1",), {"f": b"\0\xff", "empty": b""})
    ResultsWriter(tmp_path / "r.h5").finish("t", Units(), {"seisfrag": "0"}, provenance, findings)
    results = seisfrag.open_results(tmp_path / "r.h5")
    assert repr(results.table("table")) == repr(list(findings.table("table")))
    assert results.provenance == provenance
    assert results.findings.series[0].arrays["x"][0] == math.pi


def test_csv_json_and_hdf5_hold_the_same_numbers(out):
    rows = read_csv(out / "tables" / "responses.csv")
    assert list(rows[0])[:9] == [
        "case",
        "method",
        "level",
        "response",
        "unit",
        "mean",
        "std",
        "cov",
        "runs",
    ]
    summary = json.loads((out / "summary.json").read_text("utf-8"))
    with h5py.File(out / "results.h5") as file:
        stored = file["tables/responses/mean"][()].tolist()
        assert file["runs/strong/mc/responses/displacement"].attrs["unit"] == "m"
    assert [float(row["mean"]) for row in rows] == stored
    assert [row["mean"] for row in summary["tables"]["responses"]] == stored
    assert json.loads(cli("show", out, "--json").stdout) == summary


def test_the_report_is_redrawn_from_the_file_alone(out, tmp_path):
    shutil.copy(out / "results.h5", tmp_path)
    assert cli("report", tmp_path / "results.h5").exit_code == 0
    assert (tmp_path / "report.html").read_bytes() == (out / "report.html").read_bytes()
    assert (tmp_path / "figures" / "fragility.svg").exists()


@pytest.mark.parametrize("run", [5, 6])
def test_a_replayed_history_peaks_at_the_stored_response(out, tmp_path, run):
    which = "--run", run, "--case", "strong", "--method", "mc"
    shown = json.loads(
        cli("show", out / "results.h5", *which, "--out", tmp_path / "h.csv", "--json").stdout
    )
    histories = read_csv(tmp_path / "h.csv")
    assert shown["record"] == {5: "quake", 6: "white_noise"}[run]
    for column, stored in (
        ("displacement (m)", shown["responses"]["displacement"]),
        ("ground_acceleration (g)", shown["level"]),
    ):
        assert max(abs(float(row[column])) for row in histories) == pytest.approx(stored, rel=0.01)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--run", 999], "no run 999"),
        (["--run", 0, "--method", "mcc"], "'mc'"),
        (["--table", "fragilty"], "'fragility'"),
    ],
)
def test_asking_for_what_is_not_there_is_bad_input(out, arguments, message):
    result = cli("show", out, *arguments)
    assert (result.exit_code, message in result.stderr) == (2, True)


def _foreign(path):
    with h5py.File(path, "w") as file:
        file["data"] = [1]


def _newer(path):
    with h5py.File(path, "r+") as file:
        file.attrs["format_version"] = 99


def _gutted(path):
    with h5py.File(path, "r+") as file:
        del file["tables"]


def _one_number_changed(path):
    with h5py.File(path) as file:
        place = file["tables/responses/mean"].id.get_chunk_info(0).byte_offset
    data = bytearray(path.read_bytes())
    data[place + 5] ^= 1
    path.write_bytes(data)


@pytest.mark.parametrize(
    "command", [["show"], ["report"], ["export", "--format", "nrml", "--out", "x.xml"]]
)
@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda path: path.unlink(), "no such file"),
        (lambda path: path.write_text("level,pf\n"), "not an HDF5 file"),
        (lambda path: path.write_bytes(path.read_bytes()[:50_000]), "damaged"),
        (_foreign, "not one of seisfrag's"),
        (_newer, "newer"),
        (_gutted, "damaged"),
        (_one_number_changed, "damaged"),
    ],
)
def test_a_file_that_cannot_be_trusted_is_refused(
    out, tmp_path, monkeypatch, command, spoil, cause
):
    monkeypatch.chdir(tmp_path)
    shutil.copy(out / "results.h5", tmp_path)
    spoil(tmp_path / "results.h5")
    result = cli(*command, "results.h5")
    assert result.exit_code == 2
    assert "results.h5" in result.stderr
    assert cause in result.stderr


def test_a_new_run_replaces_the_old_one_s_files_and_no_others(out, tmp_path):
    shutil.copytree(out, tmp_path / "out")
    (tmp_path / "out" / "tables" / "mine.csv").write_text("mine")
    seisfrag.run({"structure": {"type": "sdof", "period": 1}}, tmp_path / "out", report=False)
    names = {path.name for path in (tmp_path / "out").rglob("*")}
    assert "mine.csv" in names
    assert not names & {"report.html", "fragility.csv", "figures"}
