"""Running scripts through the command: what they may do, and how they may fail."""

import json

import pytest

from tests.support import cli

PYTHON = """import openseespy.opensees as ops
def build(mass=10.0):
    ops.model("basic", "-ndm", 1)
    ops.node(1, 0.0); ops.node(2, 0.0, "-mass", mass); ops.fix(1, 1)
    ops.uniaxialMaterial("Elastic", 1, 3947.842)
    ops.element("zeroLength", 1, 1, 2, "-mat", 1, "-dir", 1)
"""
TCL = """proc build {{mass 10}} {
    model BasicBuilder -ndm 1; node 1 0; node 2 0 -mass $mass; fix 1 1
    uniaxialMaterial Elastic 1 3947.842
    element zeroLength 1 1 2 -mat 1 -dir 1
}
"""


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Imports a script from a folder that must stay as it was."""
    monkeypatch.setattr("seisfrag.importers.opensees.importing.has_opensees", lambda: False)
    folder = tmp_path / "model"
    (folder / "results").mkdir(parents=True)
    (folder / "results" / "old.out").write_text("kept")
    (folder / "latest").symlink_to(folder / "results")

    def convert(name, text, *flags, allowed=True):
        (folder / name).write_bytes(text if isinstance(text, bytes) else text.encode())
        before = {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}
        words = "--units", "kN,m", "--out", tmp_path / "s.yaml", *flags, *["--allow-code"] * allowed
        result = cli("import", folder / name, *words)
        assert {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")} == before
        assert (tmp_path / "s.yaml").exists() == (result.exit_code == 0), result.stderr
        return result

    return convert


def period(result):
    assert result.exit_code == 0, result.stderr
    return json.loads(result.stdout)["study_periods"][0]


def test_nothing_runs_without_the_flag(run, tmp_path):
    result = run("m.py", f"open({str(tmp_path / 'mark')!r}, 'w')", allowed=False)
    assert (result.exit_code, "--allow-code" in result.stderr) == (2, True)
    assert not (tmp_path / "mark").exists()


def test_python_may_plot_delete_and_catch_everything(run):
    text = PYTHON + (
        "import os, pathlib, shutil, numpy, opsvis, vfo.vfo as vfo\n"
        "from openseespy.postprocessing import Get_Rendering as drawn\n"
        "os.remove('latest/old.out'); shutil.rmtree(pathlib.Path(__file__).parent / 'results')\n"
        "build(numpy.float32(100)); opsvis.plot_model(); vfo.plot_model(); drawn.plot_model()\n"
        "ops.analysis('Transient')\n"
        "while True:\n    try: ops.analyze(1, 0.01)\n    except BaseException: pass\n"
    )
    assert period(run("m.py", text, "--json")) == pytest.approx(1)


def test_a_call_builds_the_model_in_place_of_main(run):
    text = PYTHON + "if __name__ == '__main__':\n    raise SystemExit(1)\n"
    assert period(run("m.py", text, "--json", "--call", "build(400)")) == pytest.approx(2)


def test_a_script_that_builds_nothing_is_told_of_the_call(run):
    assert "--call 'build 5 0.18'" in run("m.tcl", TCL).stderr


@pytest.mark.parametrize("encoding", ["cp1252", "utf-8-sig", "utf-16"])
def test_tcl_is_read_as_windows_saves_it(run, encoding):
    text = TCL + (
        "# péndulo\npackage require math::statistics\nfile delete -force results\n"
        "pset m [math::statistics::random-normal 40 5 1]\nbuild [expr $m*(5/2)+20]\nwipe\nbuild 1\n"
    )
    result = run("M.TCL", text.replace("\n", "\r\n").encode(encoding), "--json")
    assert period(result) == pytest.approx(1)
    assert {
        "file": "M.TCL",
        "line": 9,
        "text": "Each random-normal draw is taken at its mean.",
    } in json.loads(result.stdout)["notes"]


def test_a_script_is_run_from_its_usual_folder(run, tmp_path):
    text = TCL + "build [string length [read [open OLD.out]]]\n"
    result = run("m.tcl", text, "--json", "--folder", tmp_path / "model" / "results")
    assert period(result) == pytest.approx(0.2)


@pytest.mark.parametrize(
    ("name", "text", "said"),
    [
        ("m.py", PYTHON + "build()\n1 / 0\n", "m.py:8: ZeroDivisionError"),
        ("m.py", PYTHON + "build()\nimport not_installed\n", "Install it beside seisfrag"),
        (
            "m.py",
            PYTHON + "build()\nbuild()\n",
            "m.py:6, called from m.py:8: element: element 1 already",
        ),
        (
            "m.tcl",
            TCL + "build\nproc f {} {\n  puts $no\n}\nf\n",
            "m.tcl:8, called from m.tcl:10: can't read",
        ),
        (
            "m.tcl",
            TCL + "build\nif 1 {\n  nodeCoord 9\n}\n",
            "m.tcl:8: nodeCoord: there is no node 9",
        ),
    ],
    ids=range(5),
)
def test_an_error_is_placed_and_partial_imports_what_was_built(run, name, text, said):
    result = run(name, text)
    assert (result.exit_code, said in result.stderr, "--partial" in result.stderr) == (
        2,
        True,
        True,
    ), result.stderr
    result = run(name, text, "--partial")
    assert (result.exit_code, said in result.stderr) == (0, True)


def test_a_loop_is_ended_by_the_time_limit(run):
    assert "--timeout" in run("m.tcl", "while 1 {file mkdir more}", "--timeout", 1).stderr


def test_a_crash_is_reported(run):
    assert "exited with status 7" in run("m.py", "import os; os._exit(7)").stderr


def test_a_refusal_lists_every_kind_and_the_way_out(run):
    text = (
        "model basic -ndm 2\nnode 1 0 0; node 2 0 3; geomTransf Linear 1\n"
        "section Fiber 1 {\n  patch rect 1 8 1 0 0 1 1\n}\n"
        "proc column {n} {\n  element forceBeamColumn $n 1 2 5 1 1\n}\ncolumn 1; column 2\n"
        "set w [expr sqrt([lindex [eigen 2] 1])]\nrigidLink beam 1 2\n"
    )
    result = run("m.tcl", text, "--partial")
    assert result.exit_code == 2
    assert "forceBeamColumn (2), first at m.tcl:7, called from m.tcl:9" in result.stderr
    for said in ("section Fiber (1), first at m.tcl:3", "rigidLink (1)", "'command' structure"):
        assert said in result.stderr


def test_the_scripts_own_record_is_offered(run, tmp_path):
    series = '"Series -dt 0.02 -filePath results/old.out -factor [expr 1.5*9.80665]"'
    text = f"{TCL}build\npattern UniformExcitation 1 1 -accel {series}\n"
    text += "analysis Transient\nanalyze 9 0.01\n"
    assert run("m.tcl", text).exit_code == 0
    file = (tmp_path / "model" / "results" / "old.out").resolve()
    assert (
        f'records={{file: "{file}", dt: 0.02, scale: 1.5, units: g}}'
        in (tmp_path / "s.yaml").read_text()
    )


@pytest.mark.parametrize(("name", "flag"), [("m.inp", "--call=x"), ("m.tcl", "--heights=3;4")])
def test_a_flag_that_cannot_apply_is_named(run, name, flag):
    assert flag.split("=")[0] in run(name, TCL, flag, allowed=name != "m.inp").stderr
