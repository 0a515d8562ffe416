"""Demands for pelicun. tools/check_exports.py takes them through the program itself."""

import shutil

import h5py
import numpy as np
import pytest

from tests.support import EL_CENTRO, cli, read_csv, run_study

SPRING = {"type": "bilinear", "yield_force": "200 * strength", "hardening": 0.02}
STUDY = {
    "variables": {"strength": {"dist": "lognormal", "mean": 1, "cov": 0.3}},
    "structure": {
        "type": "shear_building",
        "storeys": [{"height": 3, "mass": 50, "stiffness": 2e4, "hysteresis": SPRING}] * 2,
    },
    "records": EL_CENTRO,
    "analysis": {"collapse_drift": 0.022},
    "intensity": {"measure": "pga", "levels": [0.01, 0.5]},
    "method": [{"type": "mc", "samples": 20, "sensitivity": "sobol"}, {"type": "pem"}],
}


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    return run_study(STUDY, out=tmp_path_factory.mktemp("demands"), report=False)


def export(path, folder, *options):
    return cli("export", path, "--format", "pelicun-demands", "--out", folder / "d.csv", *options)


def test_the_survivors_of_a_level_are_written_in_order(results, tmp_path):
    done = export(results.path, tmp_path, "--method", "mc", "--level", "0.5")
    assert (tmp_path / "d.csv").read_text().splitlines()[:2] == [
        "id,1-PFA-0-1,1-PFA-1-1,1-PFA-2-1,1-PID-1-1,1-PID-2-1,1-RID-1-1,1-PGA-0-1",
        "Units,g,g,g,rad,rad,rad,g",
    ]
    runs, rows = results.runs("mc"), read_csv(tmp_path / "d.csv")[1:]
    kept = (runs.column("level") == 0.5) & (runs.column("sample") < 20) & (runs["collapsed"] == 0)
    assert 0 < len(rows) < 20
    assert f"{20 - len(rows)} of the 20 runs collapsed" in done.stderr
    assert [float(row["1-PID-2-1"]) for row in rows] == runs["drift_2"][kept].tolist()
    assert [float(row["1-PFA-0-1"]) for row in rows] == pytest.approx([0.5] * len(rows))


def test_no_residual_drift_is_zero(results, tmp_path):
    export(results.path, tmp_path, "--method", "mc", "--level", "0.01")
    assert {row["1-RID-1-1"] for row in read_csv(tmp_path / "d.csv")[1:]} == {"1e-06"}


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ([], "--method, one of mc, pem"),
        (["--method", "mc"], "--level, one of 0.01, 0.5"),
        (["--method", "mc", "--level", "0.4"], "no level '0.4'"),
        (["--method", "pem"], "no plain sample"),
        (["--states", "a"], "--states"),
    ],
)
def test_an_unclear_choice_exits_2(results, tmp_path, options, words):
    refused = export(results.path, tmp_path, *options)
    assert (refused.exit_code, words in refused.stderr) == (2, True)
    assert not (tmp_path / "d.csv").exists()


def test_the_grounds_peak_is_worked_out_where_results_lack_it(tmp_path):
    noise = {"synthetic": "white_noise", "pga": 0.1, "duration": 2, "dt": 0.02}
    change = {"records": [EL_CENTRO, noise], "method": {"type": "mc", "samples": 3}}
    change["intensity"] = {"measure": "sa", "period": 1, "levels": [0.05]}
    path = run_study(STUDY, change, out=tmp_path / "new", report=False).path
    export(path, tmp_path)
    stored = np.loadtxt(tmp_path / "d.csv", delimiter=",", skiprows=2)
    with h5py.File(shutil.copy(path, tmp_path / "old.h5"), "r+") as file:
        del file["runs/mc/pga"]
    assert export(tmp_path / "old.h5", tmp_path).exit_code == 0
    assert np.loadtxt(tmp_path / "d.csv", delimiter=",", skiprows=2) == pytest.approx(stored)
    assert (tmp_path / "d.csv").read_text().splitlines()[0].endswith("1-SA_1.0-0-1")
