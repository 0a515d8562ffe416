"""No command replaces a file of the user's, or leaves results that mix two runs."""

import errno
import os
from pathlib import Path

import pytest

from tests.support import cli

STUDY = """
variables: {R: {dist: normal, mean: 10, std: 2}}
limit_states: {fails: R <= 6}
method: {type: mc, samples: 500}
expect: [{table: variables, column: mean, value: 10}]
"""
RUN = ("run", "study.yaml", "--out", "out", "--quiet", "--no-report")
CHANGED = ("--set", "variables.R.mean=8")
OUT = Path("out")


@pytest.fixture(autouse=True)
def _study(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("study.yaml").write_text(STUDY)


def contents():
    files = (path for path in OUT.rglob("*") if path.is_file())
    return {path: path.read_bytes() for path in files if ".unfinished" not in path.parts}


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("first.yaml", STUDY),
        ("record.txt", "0.1\n0.2\n"),
        ("notes.xml", "my notes"),
        ("report.html", "<p>mine</p>"),
        ("hazard.xml", "<?xml version='1.0'?>\n<nrml/>"),
    ],
)
def test_junit_refuses_another_file_before_it_runs(name, text):
    Path(name).write_text(text)
    printed = cli("verify", "--junit", name, "study.yaml")
    assert (printed.exit_code, printed.stdout) == (2, "")
    assert name in printed.stderr
    assert Path(name).read_text() == text


@pytest.mark.parametrize("name", ["verdicts.xml", "verdicts"])
def test_junit_replaces_an_empty_file_and_its_own(name):
    Path(name).touch()
    for _ in range(2):
        assert cli("verify", "--junit", name, "study.yaml").exit_code == 0
    assert "<testsuites>" in Path(name).read_text()


@pytest.mark.parametrize(
    "name", ["summary.json", "results.h5", "report.html", "tables/variables.csv", "tables"]
)
def test_a_run_replaces_no_file_of_the_users(name):
    (OUT / name).parent.mkdir(parents=True)
    (OUT / name).write_text('{"mine": 1}')
    before = contents()
    printed = cli(*(RUN[:-1] if name == "report.html" else RUN))
    assert printed.exit_code == 2
    assert f"{OUT / name}: is in the way" in printed.stderr
    assert contents() == before


def test_a_run_replaces_results_that_were_copied_without_their_hidden_files():
    cli(*RUN)
    (OUT / ".written").unlink()
    (OUT / "notes.txt").write_text("mine")
    assert cli(*RUN, *CHANGED).exit_code == 0
    assert "variables.R.mean=8" in (OUT / "summary.json").read_text()
    assert (OUT / "notes.txt").read_text() == "mine"


def test_a_report_drawn_later_goes_with_its_run_but_spares_the_users_page():
    cli(*RUN)
    (OUT / "mine.html").write_text("<p>mine</p>")
    assert cli("report", OUT, "--out", OUT / "mine.html").exit_code == 2
    assert cli("report", OUT).exit_code == 0
    assert cli(*RUN, *CHANGED).exit_code == 0
    assert [path.name for path in OUT.glob("*.html")] == ["mine.html"]
    assert not (OUT / "figures").exists()


@pytest.mark.parametrize("name", ["results.h5", "tables/limit_states.csv", "tables/variables.csv"])
def test_a_file_that_is_open_elsewhere_leaves_the_earlier_results_whole(name, monkeypatch):
    cli(*RUN)
    before, replace = contents(), Path.replace

    def as_on_windows(source, target):
        if OUT / name in (source, target):
            raise PermissionError(errno.EACCES, "in use", str(source), None, str(target))
        return replace(source, target)

    with monkeypatch.context() as patch:
        patch.setattr(Path, "replace", as_on_windows)
        printed = cli(*RUN, *CHANGED)
    assert printed.exit_code == 3
    assert f"{OUT / name} cannot be replaced" in printed.stderr
    assert contents() == before
    assert cli(*RUN, *CHANGED, "--resume").exit_code == 0
    assert contents().keys() == before.keys()
    assert contents() != before


def test_the_lock_goes_even_where_an_open_file_cannot_be_removed(monkeypatch):
    held, open_, close, unlink = {}, os.open, os.close, Path.unlink

    def opening(path, *arguments, **keywords):
        descriptor = open_(path, *arguments, **keywords)
        held[descriptor] = str(path)
        return descriptor

    def as_on_windows(path, **keywords):
        if str(path) in held.values():
            raise PermissionError(errno.EACCES, "in use", str(path))
        unlink(path, **keywords)

    monkeypatch.setattr(os, "open", opening)
    monkeypatch.setattr(os, "close", lambda number: (held.pop(number, None), close(number)))
    monkeypatch.setattr(Path, "unlink", as_on_windows)
    assert cli(*RUN).exit_code == 0
    assert not (OUT / ".unfinished").exists()


@pytest.mark.parametrize("command", [("show", "--run", "0"), ("export", "--format", "nrml")])
def test_no_table_is_written_over_a_study(command):
    cli(*RUN)
    assert "is a study" in cli(*command, OUT / "results.h5", "--out", "study.yaml").stderr
    assert Path("study.yaml").read_text() == STUDY
