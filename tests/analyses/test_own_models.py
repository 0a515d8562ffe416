import csv
import sys
import venv
from statistics import NormalDist

import numpy as np
import pytest
import yaml

import seisfrag
from seisfrag.analyses.outside.replies import read_reply
from tests.support import EL_CENTRO, cell, cli, read_csv

STUDY = {
    "variables": {"x": {"dist": "normal", "mean": 0, "std": 1}, "twice": "2 * x"},
    "structure": {"type": "python", "function": "model.py:analyse"},
    "limit_states": {"high": "y >= 2"},
    "method": {"type": "pem"},
}
LINEAR = "def analyse(variables, motion):\n    return {'y': variables['twice']}\n"


@pytest.fixture
def write(tmp_path):
    def write(model=LINEAR, **changes):
        (tmp_path / "model.py").write_text(model)
        (tmp_path / "study.yaml").write_text(yaml.safe_dump({**STUDY, **changes}))
        return tmp_path / "study.yaml"

    return write


def run(study):
    return seisfrag.run(study, allow_code=True, workers=2)


@pytest.mark.parametrize("kind", ["python", "command"])
def test_nothing_of_the_user_s_runs_without_leave(write, tmp_path, kind):
    marker = tmp_path / "ran"
    command = {"type": "command", "command": [sys.executable, "model.py"]}
    study = write(
        f"open({str(marker)!r}, 'w')\n{LINEAR}",
        structure=command if kind == "command" else STUDY["structure"],
    )
    assert cli("check", study).exit_code == 0
    refused = cli("run", study, "--out", tmp_path / "out")
    assert refused.exit_code == 2
    assert "--allow-code" in refused.stderr
    assert not marker.exists()


def test_a_function_serves_every_kind_of_method(write):
    methods = [{"type": "pem"}, {"type": "form"}, {"type": "mc", "samples": 400}]
    pem, form, mc = run(write(method=methods)).table("limit_states")
    assert [pem["beta"], form["beta"]] == pytest.approx([1, 1], abs=1e-4)
    assert abs(mc["pf"] - NormalDist().cdf(-1)) < 4 * mc["std_error"]


def test_a_function_gets_the_scaled_motion_and_its_neighbours(write, tmp_path):
    (tmp_path / "peaks.py").write_text(
        "def peak(motion):\n    return abs(motion.acceleration_g).max()\n"
    )
    model = "import peaks\nanalyse = lambda v, m: {'y': peaks.peak(m), 'dt': m.dt, 'name': m.name}"
    results = run(write(model, records=EL_CENTRO, intensity={"measure": "pga", "levels": [0.5, 3]}))
    assert results.runs()["y"] == pytest.approx([0.5, 3, 0.5, 3])
    assert cell(results, "responses", "mean", response="dt", level=3) == 0.01
    assert "peaks.py" in results.provenance.files


TROUBLED = """
import os, signal, sys, time
def analyse(variables, motion):
    x = variables["x"]
    print("trying", x)
    if x > 1.6: raise ValueError("no convergence")
    if x > 1.2: os.kill(os.getpid(), signal.SIGKILL)
    if x > 0.9: sys.exit(1)
    if x < -1.9: time.sleep(600)
    if x < -1.2: return {"y": float("nan")}
    if x < -0.9: return None
    return {"collapsed": True} if x > 0.5 else {"y": x}
"""


def test_a_run_that_raises_crashes_hangs_or_gives_nan_fails_alone(write):
    structure = {**STUDY["structure"], "timeout": 3}
    results = run(
        write(
            TROUBLED, structure=structure, method={"type": "mc", "samples": 40, "sampling": "lhs"}
        )
    )
    x, status = results.runs()["x"], results.runs().column("status")
    assert status.tolist() == np.select([abs(x) > 0.9, x > 0.5], [2, 1], 0).tolist()
    assert cell(results, "limit_states", "pf") == np.mean(x[abs(x) <= 0.9] > 0.5)
    failures = results.table("failures")
    for words in (
        "no convergence at model.py, line 6",
        "crashed",
        "SystemExit",
        "timeout",
        "NaN",
        "not a dict",
    ):
        assert any(words in row["reason"] for row in failures), words
    assert all(row["output"].startswith(f"trying {x[row['run']]}\n") for row in failures)


def test_point_estimates_add_the_chance_of_collapse_to_that_of_the_survivors(write):
    variables = {name: {"dist": "normal", "mean": 0, "std": 1} for name in "xz"}
    model = "def analyse(v, m):\n    return {'y': 1 + v['z'], 'collapsed': v['x'] > 0}\n"
    pf = cell(run(write(model, variables=variables)), "limit_states", "pf")
    assert pf == pytest.approx(0.5 + 0.5 * NormalDist().cdf(-1))


@pytest.mark.parametrize(
    ("model", "message"),
    [
        (LINEAR.replace("analyse", "analyze"), "no function 'analyse'. Did you mean 'analyze'"),
        (LINEAR.replace("'y'", "'Y'"), "reply has no 'y'.*Did you mean 'Y'"),
        (LINEAR.replace(", motion", ""), "two arguments"),
        ("import no_such_module\n" + LINEAR, "no_such_module.*line 1"),
        (LINEAR + "def (", "model.py, line 3: is not valid Python"),
    ],
)
def test_a_model_that_cannot_work_is_bad_input(write, model, message):
    with pytest.raises(seisfrag.InputError, match=message):
        run(write(model))


PROGRAM = """
import sys
value = float(open("input.txt").read().split("=")[1])
if value > 3: sys.exit("diverged")
peak = max(abs(float(line)) for line in open(sys.argv[1]))
assert sys.argv[2] == "$HOME; a b"
open(sys.argv[3], "w").write({reply!r} % (value, peak))
"""


@pytest.mark.parametrize(
    ("output", "reply"),
    [
        ("out.json", '{"y": %r, "peak": %r}'),
        ("out.csv", "y,peak\n%r,%r\n"),
        ("out.txt", "y %r\npeak %r\n"),
    ],
)
def test_a_command_fills_its_templates_and_is_read_back(write, tmp_path, output, reply):
    (tmp_path / "input.in").write_text("y = {{ twice }}\n")
    structure = {
        "type": "command",
        "command": [sys.executable, "-S", "model.py", "{{motion.file}}", "$HOME; a b", output],
        "templates": {"input.txt": "input.in"},
        "output": output,
        "keep_in": "runs",
    }
    records = {"file": EL_CENTRO, "pga": 0.4}
    method = {"type": "pem", "scheme": "hong"}
    results = run(
        write(PROGRAM.format(reply=reply), structure=structure, records=records, method=method)
    )
    assert results.runs()["y"] == pytest.approx([0, np.nan, -2 * 3**0.5], nan_ok=True)
    assert cell(results, "responses", "mean", response="peak") == pytest.approx(0.4)
    (failure,) = results.table("failures")
    assert "status 1" in failure["reason"]
    assert "diverged" in failure["output"]
    assert len(list(tmp_path.glob("runs/*/input.txt"))) == 3


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"command": "solver input.txt"}, "No shell"),
        ({"command": ["no-such-solver"]}, "'no-such-solver' cannot be started"),
        ({"command": ["solver", "{{twise}}"]}, "Did you mean 'twice'"),
        ({"command": ["solver"], "keep_in": "model.py"}, "model.py: cannot be written"),
        ({"command": ["solver"], "templates": {"../x": "model.py"}}, "inside the run's folder"),
    ],
)
def test_a_command_that_cannot_work_is_bad_input(write, keys, message):
    with pytest.raises(seisfrag.InputError, match=message):
        run(write(structure={"type": "command", **keys}))


@pytest.fixture
def worksheet(write, tmp_path):
    """A study, its rows with the responses filled in, and a way to save them."""
    methods = [{"type": "pem"}, {"type": "mc", "samples": 20}]
    study = write(structure={"type": "worksheet", "file": "runs.csv"}, method=methods)
    assert "seisfrag worksheet" in cli("run", study, "--out", tmp_path / "out").stderr
    assert cli("worksheet", study).exit_code == 0
    rows = [{**row, "y": row["twice"]} for row in read_csv(tmp_path / "runs.csv")]

    def save(rows, separator=",", decimal=".", encoding="utf-8"):
        with (tmp_path / "runs.csv").open("w", encoding=encoding, newline="") as stream:
            writer = csv.writer(stream, delimiter=separator)
            writer.writerow(rows[0])
            writer.writerows([text.replace(".", decimal) for text in row.values()] for row in rows)

    return study, rows, save


def test_a_filled_worksheet_gives_what_the_function_does(worksheet, write):
    study, rows, save = worksheet
    save(rows[::-1], ";", ",", "utf-16")
    by_hand = seisfrag.run(study).table("limit_states")
    assert "may hold your work" in cli("worksheet", study).stderr
    assert by_hand == run(write(method=[{"type": "pem"}, {"type": "mc", "samples": 20}])).table(
        "limit_states"
    )


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda rows: rows[:-1], "is missing"),
        (lambda rows: [*rows, rows[3]], "line 24: .* repeated from line 5"),
        (lambda rows: [*rows[:-1], {**rows[-1], "y": ""}], "line 23: 'y' is empty"),
        (lambda rows: [*rows[:-1], {**rows[-1], "x": "9"}], "line 23: x is 9"),
        (lambda rows: [*rows[:-1], {**rows[-1], "y": "inf"}], "line 23: 'y' is inf"),
        (lambda rows: [*rows[:-1], {**rows[-1], "run": ""}], "line 23: 'run' is empty"),
    ],
)
def test_a_spoilt_worksheet_is_named_by_line(worksheet, spoil, message):
    study, rows, save = worksheet
    save(spoil(rows))
    with pytest.raises(seisfrag.InputError, match=f"runs.csv.*{message}"):
        seisfrag.run(study)


@pytest.mark.parametrize(("heading", "sign"), [("y (%)", ""), ("y", "%")])
def test_a_worksheet_in_per_cent_is_read_as_ratios(worksheet, heading, sign):
    study, rows, save = worksheet
    given = [row.pop("y") for row in rows]
    save([{**row, heading: f"{100 * float(y)}{sign}"} for row, y in zip(rows, given, strict=True)])
    assert cell(seisfrag.run(study), "limit_states", "beta", method="pem") == pytest.approx(1)


@pytest.mark.parametrize("text", ["drift (%),n\n2,5\n", "drift [%],2\nn,5\n", "drift,n\n2%,5\n"])
def test_a_reply_in_per_cent_is_read_as_ratios(tmp_path, text):
    (tmp_path / "reply.csv").write_text(text)
    assert read_reply(tmp_path / "reply.csv") == {"drift": 0.02, "n": 5}


def test_a_reply_that_repeats_a_name_is_no_answer(tmp_path):
    (tmp_path / "reply.csv").write_text("drift,0.03\ndrift,0.01\n")
    with pytest.raises(seisfrag.InputError, match="more than once"):
        read_reply(tmp_path / "reply.csv")


@pytest.mark.parametrize("name", ["Collapsed", "collapse"])
def test_a_misspelt_collapse_is_not_a_survivor(write, name):
    with pytest.raises(seisfrag.InputError, match="Call it 'collapsed'"):
        run(write(f"def analyse(variables, motion):\n    return {{'y': 0, '{name}': True}}\n"))


def test_point_estimates_give_no_probability_from_the_one_point_that_is_left(write):
    model = "def analyse(variables, motion):\n    return {'y': variables['x'] ** 0.5}\n"
    with pytest.raises(seisfrag.AnalysisError, match="a single answered run"):
        run(write(model))


def test_hongs_weights_never_make_a_collapse_certain(write):
    """Eight of the 17 points collapse, with weights that add up to 4/3; the truth is 0.30."""
    model = (
        "def analyse(variables, motion):\n"
        "    return {'y': 0, 'collapsed': sum(variables.values()) > 1.5}\n"
    )
    variables = {f"x{i}": {"dist": "normal", "mean": 0, "std": 1} for i in range(8)}
    with pytest.raises(seisfrag.AnalysisError, match="Hong's negative weight"):
        run(write(model, variables=variables, method={"type": "pem", "scheme": "hong"}))


@pytest.mark.parametrize("interpreter", ["other", "other/bin/python"])
def test_a_function_runs_in_another_environment_that_has_no_numpy(write, tmp_path, interpreter):
    venv.create(tmp_path / "other", symlinks=True)
    model = (
        "import sys\n"
        "def analyse(variables, motion):\n"
        "    return {'y': max(map(abs, motion.acceleration_g)), 'x2': 'other' in sys.prefix}\n"
    )
    structure = STUDY["structure"] | {"interpreter": interpreter}
    results = run(write(model, structure=structure, records={"file": EL_CENTRO, "pga": 0.25}))
    assert cell(results, "responses", "mean", response="y") == pytest.approx(0.25)
    assert cell(results, "responses", "mean", response="x2") == 1


def test_a_missing_interpreter_is_named(write):
    with pytest.raises(seisfrag.InputError, match=r"structure\.interpreter: .*python9"):
        run(write(structure=STUDY["structure"] | {"interpreter": "python9"}))
