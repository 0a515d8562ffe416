"""The branches for Windows, run against stand-ins for its `taskkill` and `msvcrt`.

The stand-ins follow Microsoft's documentation. They show that the branches run and ask for the
right things, and not how Windows itself answers.
"""

import errno
import os
import subprocess
import sys
from types import SimpleNamespace

import pytest

from seisfrag.analyses.outside import processes
from seisfrag.study import workspace
from tests.support import cli, read_csv

fcntl = pytest.importorskip("fcntl")

WINDOWS = SimpleNamespace(platform="win32", executable=sys.executable)
# Every process that it is given here leads a session, so its tree is its group.
TASKKILL = """#!/bin/sh
echo "$*" >> "$0.calls"
[ "$1 $2 $3" = "/F /T /PID" ] && kill -s KILL -- "-$4"
"""
WAITS = "import time; print('ready', flush=True); time.sleep(60)"
STARTS_ANOTHER = f"import subprocess, sys; subprocess.run([sys.executable, '-c', {WAITS!r}])"
STUDY = """
variables: {x: {dist: normal, mean: 0, std: 1}}
limit_states: {high: x >= 2}
method: {type: mc, samples: 2, sampling: lhs}
"""
RUN = ("run", "study.yaml", "--out", "out", "--no-report")


@pytest.fixture
def taskkill(tmp_path, monkeypatch):
    program = tmp_path / "taskkill"
    program.write_text(TASKKILL)
    program.chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setattr(processes, "sys", WINDOWS)
    monkeypatch.delattr(os, "killpg")
    return program


def calls(program):
    log = program.with_suffix(".calls")
    return log.read_text().splitlines() if log.exists() else []


def start(code):
    words = [sys.executable, "-c", code]
    return subprocess.Popen(words, stdout=subprocess.PIPE, start_new_session=True)


def test_a_model_ends_with_the_programs_that_it_started(taskkill):
    with start(STARTS_ANOTHER) as process:
        assert process.stdout.readline() == b"ready\n"
        processes.kill_group(process)
        process.communicate(timeout=30)  # the pipe stays open while either of the two lives
    assert calls(taskkill) == [f"/F /T /PID {process.pid}"]


def test_a_model_ends_even_without_taskkill(taskkill):
    taskkill.unlink()
    with start(WAITS) as process:
        processes.kill_group(process)
        assert process.wait(30) != 0


def test_the_number_of_an_ended_process_is_left_alone_since_another_may_have_it(taskkill):
    with start("pass") as process:
        process.wait()
        processes.kill_group(process)
    assert calls(taskkill) == []


def test_a_run_that_hangs_fails_alone(taskkill, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "model.py").write_text(
        "import time\ndef analyse(v, m):\n    time.sleep(60 * (v['x'] > 0))\n    return {'y': 1}\n"
    )
    structure = "structure: {type: python, function: 'model.py:analyse', timeout: 3}"
    (tmp_path / "study.yaml").write_text(STUDY + structure)
    assert cli(*RUN, "--allow-code", "--workers", "1").exit_code == 0
    (failure,) = read_csv(tmp_path / "out" / "tables" / "failures.csv")
    assert "timeout" in failure["reason"]
    assert calls(taskkill)


def test_one_run_holds_a_folder_until_it_ends(tmp_path, monkeypatch):
    asked = []

    def locking(descriptor, mode, size):
        asked.append((mode, size))
        try:
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise PermissionError(errno.EACCES, "Permission denied") from None

    monkeypatch.chdir(tmp_path)
    (tmp_path / "study.yaml").write_text(STUDY)
    assert cli(*RUN).exit_code == 0  # libraries take `msvcrt` for Windows, so import them first
    monkeypatch.setitem(sys.modules, "msvcrt", SimpleNamespace(locking=locking, LK_NBLCK=2))
    monkeypatch.setattr(workspace, "sys", WINDOWS)
    with workspace.occupy(tmp_path / "out"):
        refused = cli(*RUN)
        assert (tmp_path / "out" / ".unfinished" / "lock").exists()
    assert (refused.exit_code, "another run is writing" in refused.stderr) == (2, True)
    assert cli(*RUN).exit_code == 0
    assert not (tmp_path / "out" / ".unfinished").exists()
    assert asked == [(2, 1)] * 3
