"""Running a Tcl script, with a procedure for each command of OpenSees."""

from collections.abc import Callable
from importlib import resources
from pathlib import Path
from typing import Any, NoReturn

from seisfrag.importers.opensees.raw import RawModel
from seisfrag.importers.opensees.recording.job import CALL, Job
from seisfrag.importers.opensees.recording.recorder import Recorder
from seisfrag.importers.opensees.recording.words import CommandError, from_text
from seisfrag.importers.opensees.remarks import Place

NO_TCL = (
    "this Python has no tkinter, which runs Tcl. Install python3-tk (Debian, Ubuntu) or python-tk "
    "(Homebrew)"
)


def run_tcl(job: Job, deliver: Callable[[RawModel], NoReturn]) -> NoReturn:
    """Run the script and then its call, and end the process."""
    try:
        import tkinter
    except ImportError:
        deliver(RawModel(error=(NO_TCL, None)))
    session = _Session(tkinter.Tcl().tk, job, deliver)
    try:
        session.run()
    except tkinter.TclError as error:
        session.recorder.finish((str(error), session.place_of_error()))
    session.recorder.finish()


class _Session:
    def __init__(self, tcl: Any, job: Job, deliver: Callable[[RawModel], NoReturn]) -> None:
        self.tcl, self.job, self.recorder = tcl, job, Recorder(self._locate, deliver)
        self._frames = ""  # of the command in hand
        self._failure: tuple[str, Place] | None = None
        helpers = {"call": self._call, "find": self._find, "finish": self.recorder.finish}
        for name, function in (helpers | {"encoding": _encoding}).items():
            tcl.createcommand(f"seisfrag_{name}", function)
        tcl.setvar("seisfrag_commands", tuple(Recorder.commands()))
        tcl.eval(resources.files(__package__).joinpath("prelude.tcl").read_text(encoding="utf-8"))

    def run(self) -> None:
        self.tcl.setvar("argv0", str(self.job.script))
        self.tcl.call("source", str(self.job.script))
        self.tcl.eval(self.job.call)

    def _call(self, frames: str, name: str, *words: str) -> tuple[int, Any]:
        self._frames = frames
        if name == "note":
            self.recorder.note(words[0])
            return 0, ""
        try:
            answer = self.recorder.call(name, tuple(map(from_text, words)))
        except CommandError as error:
            self._failure = str(error), self._locate()
            return 1, str(error)
        return 0, tuple(answer) if isinstance(answer, list) else "" if answer is None else answer

    def _locate(self) -> Place:
        """The innermost line in a file, and that from which its procedure was called."""
        frames = [self.tcl.splitlist(frame) for frame in self.tcl.splitlist(self._frames)]
        own = [
            (self.job.name_of(str(file)) or str(file), int(n), str(proc))
            for file, n, proc in frames
        ]
        if not own:
            return Place(CALL, 1)
        file, line, procedure = own[0]
        callers = (Place(*frame[:2]) for frame in own if procedure and frame[2] != procedure)
        return Place(file, line, next(callers, None))

    def place_of_error(self) -> Place | None:
        """Tcl's own errors are placed by the last file in which they passed a line."""
        trace = self.tcl.eval("set ::errorInfo")
        if self._failure and trace.startswith(self._failure[0]):
            return self._failure[1]
        self._frames = self.tcl.call("seisfrag_failed", trace)
        return self._locate()

    def _find(self, name: str) -> str:
        """A file to read, which scripts from Windows name in any letter case."""
        path = Path(name.replace("\\", "/")).absolute()
        for candidate in (path, self.job.original(path)):
            found = Path(candidate.anchor)
            for part in candidate.parts[1:]:
                listed = found.iterdir() if not (found / part).exists() and found.is_dir() else ()
                found = next((f for f in listed if f.name.lower() == part.lower()), found / part)
            if found.is_file():
                return str(found)
        return name


def _encoding(name: str) -> str:
    try:
        data = Path(name).read_bytes()
        if data.startswith(b"\xff\xfe"):
            return "unicode"
        data.decode()
    except (OSError, UnicodeDecodeError):
        return "iso8859-1"
    return "utf-8"
