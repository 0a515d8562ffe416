import json

import pytest

from tests.support import cli

IDLE = """
variables: {R: {dist: normal, mean: 10, std: 2}, spare: {dist: normal, mean: 1, std: 1}}
limit_states: {fails: R <= 6}
method: {type: mc, samples: 50, target_cov: 0.001}
expect: [{table: variables, where: {variable: R}, column: mean, value: 10}]
"""
YIELDS_UNDER_GRAVITY = """
structure:
  type: frame
  bays: [6]
  sections: {S: {E: 25e6, A: 0.16, I: 0.002, yield_moment: 80, hardening: 0.02}}
  storeys: [{height: 3, mass: 20, column: S, beam: S, beam_load: 35}]
"""


@pytest.fixture
def study(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def write(text):
        (tmp_path / "study.yaml").write_text(text)
        return "study.yaml"

    return write


@pytest.mark.parametrize("command", [["run", "--no-report", "--quiet"], ["run"], ["verify"]])
def test_each_warning_reaches_the_terminal_once(study, command):
    printed = cli(*command, study(IDLE))
    assert printed.exit_code == 0
    of_input, of_run = [line for line in printed.stderr.splitlines() if line.startswith("warning")]
    assert "spare" in of_input
    assert "target_cov" in of_run


def test_a_run_that_is_refused_has_still_warned(study):
    printed = cli("run", study(IDLE), "--quiet", "--out", "study.yaml")
    assert printed.exit_code == 2
    assert "spare" in printed.stderr


def test_check_warns_of_the_structure_and_names_the_case(study):
    path = study(
        YIELDS_UNDER_GRAVITY + "cases: {heavy: {}, light: {structure.storeys.0.beam_load: 5}}"
    )
    printed = cli("check", path, "--json")
    (warning,) = json.loads(printed.stdout)["warnings"]
    assert warning.startswith("heavy: ")
    assert "gravity" in warning.lower()
    assert printed.stderr == cli("run", path, "--quiet", "--no-report").stderr
