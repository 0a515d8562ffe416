import json
import os
import pty
import shutil
import subprocess
import sys
from xml.etree import ElementTree

import jsonschema
import pytest

import seisfrag
from seisfrag.base.blocks import Block
from seisfrag.study.yaml_reader import read_yaml
from tests.importers.opensees.support import need_opensees
from tests.support import COMMAND, ROOT, STUDIES, cli, run_study

MARINILLI = STUDIES / "marinilli_2011.yaml"
MARGIN = """
variables: {R: {dist: normal, mean: 10, std: 2}}
limit_states: {fails: R <= 6}
method: {type: pem}
expect:
  - {table: limit_states, column: beta, value: 2}
"""


def test_help_imports_no_heavy_library():
    script = (
        "import sys; from seisfrag.cli.group import seisfrag;"
        "seisfrag(['--help'], standalone_mode=False);"
        "print({'numpy', 'pydantic', 'rich', 'yaml'} & sys.modules.keys())"
    )
    printed = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True
    ).stdout
    assert "verify" in printed
    assert printed.endswith("set()\n")


def test_the_public_api_is_what_the_manual_lists():
    page = (ROOT / "docs" / "python.md").read_text("utf-8")
    assert all(f"`{name}" in page and getattr(seisfrag, name) for name in seisfrag.__all__)


def test_check_counts_the_analyses():
    assert "1,017" in cli("check", MARINILLI).stdout
    assert (
        json.loads(cli("check", MARINILLI, "--json", "--set", "method.samples=3").stdout)[
            "analyses"
        ]
        == 20
    )


def test_results_go_to_standard_output_and_the_rest_to_standard_error(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    as_json = cli("run", MARINILLI, "--json", "--no-report")
    assert json.loads(as_json.stdout) == json.loads(
        (tmp_path / "results/marinilli_2011/summary.json").read_text("utf-8")
    )
    quiet = cli("run", MARINILLI, "--quiet", "--no-report")
    assert quiet.stdout == ""
    assert "warning: The time step" in quiet.stderr
    assert all(line.startswith("warning: ") for line in quiet.stderr.splitlines())


def test_a_terminal_gets_a_progress_bar(tmp_path):
    (tmp_path / "s.yaml").write_text(MARGIN)
    ours, theirs = pty.openpty()
    words = [COMMAND, "run", "s.yaml", "--no-report"]
    subprocess.run(
        words,
        cwd=tmp_path,
        stderr=theirs,
        stdout=subprocess.DEVNULL,
        env=os.environ | {"TERM": "xterm"},
        check=True,
    )
    assert "100%" in os.read(ours, 10**5).decode()


@pytest.mark.parametrize(
    ("override", "status", "words"),
    [
        ("title=same", 0, "1 of 1 values agree"),
        ("variables.R.std=2.1", 1, "expected 2 ± 2e-09, found 1.90476"),
        ("expect.0.column=betta", 1, "Did you mean 'beta'"),
        ("expect.0.where={method: mc}", 1, "picks 0"),
        ("expect=null", 2, "nothing to verify"),
    ],
)
def test_verify_says_whether_a_study_holds(tmp_path, override, status, words):
    (tmp_path / "s.yaml").write_text(MARGIN)
    result = cli(
        "verify", tmp_path / "s.yaml", "--set", override, "--junit", tmp_path / "junit.xml"
    )
    assert (result.exit_code, words in result.output) == (status, True)
    suite = ElementTree.parse(tmp_path / "junit.xml").find("testsuite")
    assert (suite.get("failures"), suite.get("errors")) == (
        str(int(status == 1)),
        str(int(status == 2)),
    )


def test_init_never_overwrites_an_edited_copy(tmp_path):
    assert cli("init", "marinilli_2011", tmp_path).exit_code == 0
    (tmp_path / "marinilli_2011.yaml").write_text("mine")
    assert cli("init", "marinilli_2011", tmp_path).exit_code == 2
    assert (tmp_path / "marinilli_2011.yaml").read_text() == "mine"
    assert "Did you mean 'marinilli_2011'" in cli("init", "marinilli").stderr


def test_the_schema_takes_every_shipped_study_and_no_misspelt_key():
    schema = json.loads(cli("schema").stdout)
    jsonschema.Draft202012Validator.check_schema(schema)
    validator = jsonschema.Draft202012Validator(schema)
    for path in (*STUDIES.glob("*.yaml"), *ROOT.glob("docs/examples/*/*.yaml")):
        assert not [
            error.json_path
            for error in validator.iter_errors(read_yaml(path.read_text("utf-8"))[0])
        ], path
    assert not validator.is_valid({"structure": {"type": "sdof", "perod": 1}})


def test_the_schema_takes_a_rules_own_damage_and_a_hinge_with_no_type():
    validator = jsonschema.Draft202012Validator(json.loads(cli("schema").stdout))
    rule = {"type": "hysteretic", "backbone": [[1, 2], [3, 4]], "deterioration": {"energy": 0.1}}
    validator.validate({"structure": {"type": "sdof", "hysteresis": rule}})
    study = read_yaml((STUDIES / "steel_frame_p695.yaml").read_text("utf-8"))[0]
    for section in study["structure"]["sections"].values():
        section["hinge"] = {"factors": {"precapping": 1.2}}
    validator.validate(study)


def test_no_two_inner_blocks_share_a_name_and_so_a_definition_in_the_schema():
    def descendants(block):
        return {block}.union(*map(descendants, block.__subclasses__()))

    defined = json.loads(cli("schema").stdout)["$defs"]
    names = [block.__name__ for block in descendants(Block) if block.__name__ in defined]
    assert sorted(names) == sorted(set(names))


@pytest.mark.skipif(not shutil.which("make"), reason="make is not installed")
def test_the_example_makefile_reruns_only_what_changed(tmp_path):
    shutil.copy(ROOT / "docs/examples/make/Makefile", tmp_path)
    for name in "ab":
        (tmp_path / f"{name}.yaml").write_text(MARGIN)

    def make():
        words = ["make", f"SEISFRAG={COMMAND}"]
        printed = subprocess.run(
            words, cwd=tmp_path, capture_output=True, text=True, check=True
        ).stdout
        return [name for name in "ab" if f"run {name}.yaml" in printed]

    assert (make(), make()) == (["a", "b"], [])
    (tmp_path / "b.yaml").write_text(MARGIN.replace("6", "7"))
    assert make() == ["b"]


def test_the_opensees_example_agrees_with_the_same_model_built_in():
    need_opensees()
    results = run_study(ROOT / "docs/examples/opensees/study.yaml", allow_code=True)
    for name in ("max_drift", "roof_displacement"):
        assert results.runs(case="built_in")[name] == pytest.approx(
            results.runs(case="opensees")[name], rel=0.01
        )


def test_an_output_that_takes_nothing_is_no_mismatch_and_no_traceback(tmp_path):
    (tmp_path / "s.yaml").write_text(MARGIN)
    closed, pipe = os.pipe()
    os.close(closed)
    for stream, status in ((pipe, 141), (os.open("/dev/full", os.O_WRONLY), 3)):
        words = [COMMAND, "verify", tmp_path / "s.yaml"]
        done = subprocess.run(words, stdout=stream, stderr=subprocess.PIPE, text=True, check=False)
        os.close(stream)
        assert (done.returncode, "Traceback" in done.stderr) == (status, False)


@pytest.mark.parametrize("override", ["expect.0.rtol=true", "method={type: mc, seed: false}"])
def test_true_is_not_a_number(tmp_path, override):
    (tmp_path / "s.yaml").write_text(MARGIN)
    assert "expected a number, not" in cli("check", tmp_path / "s.yaml", "--set", override).stderr
