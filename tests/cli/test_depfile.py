"""`check --depfile`, judged by make itself."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest

from tests.support import EL_CENTRO, STUDIES, cli

NAMES = ["plain", "a b#c", "$(shell touch ran)", "`touch ran`;x=1|y", "50%:[z]*", "Añón (2)"]
STUDY = """
structure: {type: sdof, period: 0.5}
records: motions/*.AT2
intensity: {measure: sa, levels: [0.2, 0.4]}
limit_states: {far: displacement > 0.02}
hazard: {file: hazard.csv}
"""


@pytest.fixture(autouse=True)
def _project(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("motions").mkdir()
    for name in NAMES:
        shutil.copy(EL_CENTRO, f"motions/{name}.AT2")
    Path("hazard.csv").write_text("level,rate\n0.01,0.1\n0.1,0.01\n1,0.0001\n")
    Path("study.yaml").write_text(STUDY)


@pytest.mark.skipif(not shutil.which("make"), reason="make is not installed")
def test_make_runs_the_study_again_when_any_of_its_files_changes_or_goes():
    def is_stale():
        made = subprocess.run(["make", "-q"], capture_output=True, text=True, check=False)
        assert made.stderr == ""
        return made.returncode == 1

    assert cli("check", "study.yaml", "--depfile", "deps", "--target", "my $out").exit_code == 0
    Path("Makefile").write_text("my\\ $$out:\n\ttrue\ninclude deps\n")
    files = [Path("study.yaml"), Path("hazard.csv"), *Path("motions").iterdir()]
    for path in files:
        os.utime(path, (1000, 1000))
    Path("my $out").touch()
    os.utime("my $out", (2000, 2000))
    for path in files:
        assert not is_stale()
        os.utime(path, (3000, 3000))
        assert is_stale(), path
        os.utime(path, (1000, 1000))
    Path("motions/a b#c.AT2").unlink()
    assert is_stale()
    assert not Path("ran").exists()


def test_the_target_is_the_results_file_by_default():
    cli("check", STUDIES / "beam_reliability.yaml", "--depfile", "beam.d")
    assert "\nresults/beam_reliability/results.h5: " in Path("beam.d").read_text()


@pytest.mark.parametrize(
    "flags",
    [("--depfile", "study.yaml"), ("--depfile", "a.d", "--target", "a;b"), ("--target", "a")],
)
def test_a_slip_in_the_flags_writes_nothing(flags):
    assert cli("check", "study.yaml", *flags).exit_code == 2
    assert Path("study.yaml").read_text() == STUDY
    assert not Path("a.d").exists()
