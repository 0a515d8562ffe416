"""Workers, batch sizes, clusters, kills and full disks change no number and lose no work."""

import os
import resource
import signal
import socket
import subprocess
import time
import tracemalloc
from contextlib import contextmanager

import numpy as np
import pytest
import yaml

import seisfrag
from seisfrag.analyses.analysis import Responses
from seisfrag.execution.journal import Journal
from tests.support import COMMAND, EL_CENTRO, cli, installed, run_study

BUILT_IN = {
    "variables": {"T": {"dist": "lognormal", "mean": 0.5, "cov": 0.3}},
    "structure": {
        "type": "sdof",
        "period": "T",
        "hysteresis": {"type": "bilinear", "yield_force": 2},
    },
    "records": [EL_CENTRO, {"file": EL_CENTRO, "trim": [0.05, 0.95]}],
    "intensity": {"measure": "pga", "levels": [0.2, 0.4, 0.8]},
    "limit_states": {"yielded": "ductility >= 4"},
    "method": [{"type": "pem"}, {"type": "mc", "samples": 300, "sampling": "lhs"}],
}
# Notes each call, and waits at the tenth for as long as the file `hold` is there.
MODEL = """
import os, time
from pathlib import Path
HERE = Path(__file__).parent
def analyse(variables, motion):
    with open(HERE / "calls", "a") as calls:
        calls.write(f"{variables['x']} {os.getppid()}\\n")
    while len((HERE / "calls").read_text().splitlines()) >= 10 and (HERE / "hold").exists():
        time.sleep(0.02)
    return {"y": variables["x"] ** 2}
"""
OWN = {
    "variables": {"x": {"dist": "normal", "mean": 0, "std": 1}},
    "structure": {"type": "python", "function": "model.py:analyse"},
    "limit_states": {"high": "y >= 1"},
    "method": {"type": "mc", "samples": 30},
}
QUICKLY = ("--allow-code", "--no-report", "--quiet")


def tables(folder):
    found = {path.name: path.read_text("utf-8") for path in (folder / "tables").iterdir()}
    assert "limit_states.csv" in found
    return found


def calls(folder):
    return [line.split() for line in (folder / "calls").read_text().splitlines()]


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


@pytest.fixture
def own(tmp_path):
    """The study of `MODEL`, and the tables of an undisturbed run of it."""
    (tmp_path / "model.py").write_text(MODEL)
    (tmp_path / "study.yaml").write_text(yaml.safe_dump(OWN))
    seisfrag.run(
        tmp_path / "study.yaml", tmp_path / "plain", allow_code=True, report=False, workers=2
    )
    assert len({x for x, _ in calls(tmp_path)}) == len(calls(tmp_path)) == 30
    (tmp_path / "calls").write_text("")
    return tmp_path / "study.yaml", tables(tmp_path / "plain")


def heed_ctrl_c():
    """Tests that a shell started in the background ignore it, and so would their children."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)


@contextmanager
def held(study, *arguments):
    """The command, running, with its model waiting at the tenth call."""
    (study.parent / "hold").touch()
    words = [COMMAND, "run", study, "--out", study.parent / "out", *QUICKLY, *arguments]
    with subprocess.Popen(
        words, stderr=subprocess.PIPE, text=True, preexec_fn=heed_ctrl_c
    ) as process:
        try:
            wait_until(lambda: len(calls(study.parent)) >= 10 or process.poll() is not None)
            yield process
        finally:
            process.kill()
            (study.parent / "hold").unlink(missing_ok=True)


@pytest.mark.pitfall("One worker and many give identical arrays")
def test_workers_and_batch_size_change_nothing(tmp_path):
    one = run_study(BUILT_IN, out=tmp_path / "one", workers=1, report=False)
    study = seisfrag.load(BUILT_IN)
    study.cases[0].problem.evaluator.batch_runs = 50
    many = seisfrag.run(study, tmp_path / "many", workers=3, report=False)
    assert "cross_checks.csv" in tables(tmp_path / "one")
    assert tables(tmp_path / "one") == tables(tmp_path / "many")
    for name in one.runs("mc").responses:
        assert one.runs("mc")[name].tobytes() == many.runs("mc")[name].tobytes()
    runs = many.runs("mc")
    assert (
        len(set(zip(*map(runs.column, ("sample", "record", "level")), strict=True)))
        == len(runs)
        == 1800
    )


@pytest.mark.pitfall("memory stays flat")
def test_memory_follows_the_batch_and_not_the_study():
    def peak(samples):
        study = {"variables": OWN["variables"], "limit_states": {"f": "x >= 1"}}
        tracemalloc.start()
        run_study({**study, "method": {"type": "mc", "samples": samples}})
        _, most = tracemalloc.get_traced_memory()
        tracemalloc.stop()
        return most

    assert peak(300_000) * 1.2 > peak(3_000_000)


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGKILL])
def test_a_stopped_run_resumes_without_repeating_itself(own, tmp_path, stop):
    study, expected = own
    resume = "run", study, "--out", tmp_path / "out", "--resume", *QUICKLY
    with held(study, "--workers", "1") as process:
        assert "another run is writing" in cli(*resume).stderr
        process.send_signal(stop)
        _, said = process.communicate(timeout=120)
    if stop == signal.SIGINT:
        assert (process.returncode, "--resume" in said, "Traceback" in said) == (130, True, False)
    assert not (tmp_path / "out" / "results.h5").exists()

    assert "the --set values changed" in cli(*resume, "--set", "method.seed=1").stderr
    (tmp_path / "model.py").write_text(MODEL + "# edited")
    refused = cli(*resume)
    assert (refused.exit_code, "the file model.py changed" in refused.stderr) == (2, True)
    (tmp_path / "model.py").write_text(MODEL)

    assert cli(*resume, "--workers", "2").exit_code == 0
    assert len(calls(tmp_path)) == 31  # only the run that was cut short is made twice
    assert tables(tmp_path / "out") == expected
    assert not (tmp_path / "out" / ".unfinished").exists()


@pytest.mark.parametrize("room", [60_000, 300_000])
def test_a_full_disk_is_named_and_resumed_from(tmp_path, room):
    """The checkpoints fit in the larger room, and results.h5 does not."""
    (tmp_path / "study.yaml").write_text(yaml.safe_dump(BUILT_IN))
    run = "run", tmp_path / "study.yaml", *QUICKLY, "--out"
    assert cli(*run, tmp_path / "out").exit_code == 0
    earlier, expected = (tmp_path / "out" / "results.h5").read_bytes(), tables(tmp_path / "out")
    full = installed(
        *run,
        tmp_path / "out",
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (room, room)),
    )
    assert full.returncode == 3, full.stderr
    assert full.stderr.count("\n") == 1
    assert "cannot be written" in full.stderr
    assert (tmp_path / "out" / "results.h5").read_bytes() == earlier
    assert cli(*run, tmp_path / "out", "--resume").exit_code == 0
    assert tables(tmp_path / "out") == expected


def test_a_torn_or_spoilt_checkpoint_is_dropped(tmp_path):
    path, keys = tmp_path / "journal", [bytes([n]) * 16 for n in range(3)]
    journal = Journal(path, resume=False)
    for key in keys:
        journal.keep(key, Responses({"y": np.full(4, 1.5)}, np.zeros(4, np.int8)))
    journal.close()
    path.write_bytes(path.read_bytes()[:-5].replace(np.float64(1.5).tobytes(), bytes(8), 1))
    journal = Journal(path, resume=True)
    spoilt, whole, torn = map(journal.find, keys)
    journal.close()
    assert (spoilt, whole.values["y"].tolist(), torn) == (None, [1.5] * 4, None)


def test_a_cluster_that_loses_a_worker_gives_the_same_tables(own, tmp_path):
    distributed = pytest.importorskip("distributed")
    study, expected = own
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "silence_logs": 100}
    with distributed.LocalCluster(n_workers=2, threads_per_worker=1, **options) as cluster:
        with held(study, "--scheduler", cluster.scheduler_address) as process:
            os.kill(int(calls(tmp_path)[9][1]), signal.SIGKILL)
            (tmp_path / "hold").unlink()
            _, said = process.communicate(timeout=120)
        assert (process.returncode, said) == (0, "")
        assert tables(tmp_path / "out") == expected

        # Workers have no disk in common with the study: its record is gone once it is loaded.
        record = tmp_path / "elcentro_1940_180.AT2"
        record.symlink_to(EL_CENTRO)
        loaded = seisfrag.load(BUILT_IN, {"records": str(record)})
        record.unlink()
        seisfrag.run(loaded, tmp_path / "far", scheduler=cluster.scheduler_address, report=False)
    seisfrag.run(loaded, tmp_path / "near", report=False)
    assert tables(tmp_path / "far") == tables(tmp_path / "near")


def test_a_local_cluster_listens_on_loopback_only(own, tmp_path):
    psutil = pytest.importorskip("psutil")
    study, expected = own
    with held(study, "--scheduler", "local", "--workers", "2") as process:
        family = [
            psutil.Process(process.pid),
            *psutil.Process(process.pid).children(recursive=True),
        ]
        sockets = [each for member in family for each in member.net_connections()]
        (tmp_path / "hold").unlink()
        _, said = process.communicate(timeout=120)
    assert {each.laddr.ip for each in sockets if each.status == "LISTEN"} == {"127.0.0.1"}
    assert (process.returncode, said) == (0, "")
    assert tables(tmp_path / "out") == expected


def test_a_scheduler_that_does_not_answer_is_named(own, tmp_path):
    pytest.importorskip("distributed")
    with socket.create_server(("127.0.0.1", 0)) as mute:
        address = f"tcp://127.0.0.1:{mute.getsockname()[1]}"
        result = cli("run", own[0], "--out", tmp_path / "out", "--scheduler", address, *QUICKLY)
    assert result.exit_code == 2
    assert f"'{address}' does not answer" in result.stderr
    assert not (tmp_path / "out").exists()
