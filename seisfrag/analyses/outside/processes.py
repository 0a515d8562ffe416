"""Worker processes for a user's code, which may hold global state, hang or crash."""

import contextlib
import os
import pickle
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from seisfrag.base.errors import AnalysisError, InputError
from seisfrag.base.sources import File, inside_folder

_SCRIPT = str(Path(__file__).with_name("worker.py"))
_IN_ENVIRONMENT = ("bin/python", "Scripts/python.exe", "python.exe")  # the last is conda's
_OUTPUT_KEPT = 4_000  # bytes, from the end


class Answer(NamedTuple):
    """How a request ended."""

    outcome: str  # "done", "failed", or "refused" if a program could not be started
    content: Any  # the result, or the reason
    output: str


def local_name(file: File) -> str:
    """Where a study's file goes in a run's folder."""
    name = file.name.replace("\\", "/")
    return name if inside_folder(name) else file.path.name


def write_files(folder: Path, files: Mapping[str, bytes]) -> None:
    """Write files by their relative paths."""
    for name, data in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(data)


def describe_exit(status: int) -> str:
    """How a process ended, in words that follow its name."""
    if status < 0:
        return f"crashed ({signal.strsignal(-status) or f'signal {-status}'})"
    return f"exited with status {status}"


def kill_group(process: "subprocess.Popen[bytes]") -> None:
    """End a process that began a session, and any that it started."""
    with contextlib.suppress(OSError):
        if sys.platform == "win32":
            if process.poll() is None:  # Windows cannot signal a group, but can follow a tree
                tree = ["taskkill", "/F", "/T", "/PID", str(process.pid)]
                with contextlib.suppress(OSError):
                    subprocess.run(tree, capture_output=True, check=False)
            process.kill()
        else:
            os.killpg(process.pid, signal.SIGKILL)


def _find_python(interpreter: str | None) -> str:
    if interpreter is None:
        return sys.executable
    places = (interpreter, *(f"{interpreter}/{inner}" for inner in _IN_ENVIRONMENT))
    if found := next(filter(None, map(shutil.which, places)), None):
        return str(Path(found).absolute())
    raise InputError(
        f"'{interpreter}' is not a program, nor an environment with a Python in it",
        "Give the path that 'import sys; print(sys.executable)' prints there.",
        key=("structure", "interpreter"),
    )


class Worker:
    """One process, in a folder of its own."""

    def __init__(self, interpreter: str | None = None) -> None:
        python = _find_python(interpreter)
        self._folder = tempfile.TemporaryDirectory(prefix="seisfrag-", ignore_cleanup_errors=True)
        self.folder = Path(self._folder.name)
        self.ready = False  # whether its owner has set it up
        self._log = tempfile.TemporaryFile(buffering=0)  # noqa: SIM115
        self._process = subprocess.Popen(
            [python, "-u", _SCRIPT],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._log,
            cwd=self.folder,
            # Ctrl-C must not reach the model, or the run it stopped would be kept as a failure.
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),  # Windows's way
        )

    @property
    def alive(self) -> bool:
        """Whether it can take another request."""
        return self._process.poll() is None

    def ask(self, request: tuple[Any, ...], timeout: float) -> Answer:
        """Send a request, and wait for its answer or for the process to end."""
        process, late = self._process, threading.Event()
        assert process.stdin
        assert process.stdout

        def give_up() -> None:
            late.set()
            self.kill()

        self._log.seek(0)  # the process writes at this same position
        self._log.truncate()
        timer = threading.Timer(timeout, give_up)
        timer.daemon = True
        timer.start()
        try:
            pickle.dump(request, process.stdin, protocol=4)
            process.stdin.flush()
            outcome, content = pickle.load(process.stdout)
        except (EOFError, OSError, pickle.UnpicklingError):
            with contextlib.suppress(subprocess.TimeoutExpired):
                process.wait(2)
            self.kill()
            outcome, content = "failed", f"the model {describe_exit(process.wait())}"
            if late.is_set():
                content = f"the model took longer than its timeout of {timeout:g} s"
        finally:
            timer.cancel()
            timer.join()
        if late.is_set():
            process.wait()
        self._log.seek(max(0, self._log.seek(0, os.SEEK_END) - _OUTPUT_KEPT))
        return Answer(outcome, content, self._log.read().decode(errors="replace"))

    def kill(self) -> None:
        """End the process, and any that it started."""
        kill_group(self._process)

    def close(self) -> None:
        """End it, and remove its folder."""
        self.kill()
        with contextlib.suppress(OSError), self._process:
            self._log.close()
        self._folder.cleanup()


class Workers:
    """As many processes as there are threads asking at once, each kept until it dies."""

    def __init__(self, interpreter: str | None = None) -> None:
        self._interpreter = interpreter
        self._lock = threading.Lock()
        self._idle: list[Worker] = []
        self._busy: set[Worker] = set()
        self._stopped = False

    def __reduce__(self) -> tuple[Any, ...]:
        return Workers, (self._interpreter,)  # a cluster's worker starts processes of its own

    @contextlib.contextmanager
    def one(self) -> Iterator[Worker]:
        """A worker for the caller alone."""
        with self._lock:
            self._refuse_if_stopped()
            worker = self._idle.pop() if self._idle else Worker(self._interpreter)
            self._busy.add(worker)
        fit = False
        try:
            yield worker
            fit = worker.alive
        finally:
            with self._lock:
                self._busy.discard(worker)
                if fit := fit and not self._stopped:
                    self._idle.append(worker)
            if not fit:
                worker.close()
        self._refuse_if_stopped()

    def _refuse_if_stopped(self) -> None:
        if self._stopped:
            raise AnalysisError("the run was stopped")

    def start(self) -> None:
        """Allow processes again."""
        self._stopped = False

    def stop(self) -> None:
        """End all processes."""
        with self._lock:
            self._stopped = True
            idle, self._idle = self._idle, []
            for worker in self._busy:
                worker.kill()
        for worker in idle:
            worker.close()
