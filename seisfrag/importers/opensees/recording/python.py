"""Running a Python script, with the recorder in place of OpenSeesPy."""

import inspect
import os
import sys
import traceback
from collections.abc import Callable, Iterable
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from pathlib import Path
from types import FrameType, ModuleType
from typing import Any, NoReturn
from unittest.mock import MagicMock

from seisfrag.importers.opensees.raw import RawModel
from seisfrag.importers.opensees.recording.job import CALL, Job
from seisfrag.importers.opensees.recording.recorder import Recorder
from seisfrag.importers.opensees.recording.words import CommandError
from seisfrag.importers.opensees.remarks import Place

_PACKAGES = ("openseespy", "openseespylinux", "openseespymac", "openseespywin")
_VIEWERS = ("opsvis", "vfo", "opstool", *(f"{name}.postprocessing" for name in _PACKAGES))


class _Viewers(MetaPathFinder, Loader):
    """Imports the packages that draw a model as modules that accept any call."""

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        wanted = any(f"{name}.".startswith(f"{viewer}.") for viewer in _VIEWERS)
        return ModuleSpec(name, self, is_package=True) if wanted else None

    def exec_module(self, module: ModuleType) -> None:
        anything = MagicMock()
        vars(module).update(__all__=[], __getattr__=lambda name: getattr(anything, name))


def run_python(job: Job, deliver: Callable[[RawModel], NoReturn]) -> NoReturn:
    """Run the script and then its call, and end the process."""

    def place(frames: Iterable[tuple[FrameType, int]]) -> Place | None:
        """From the innermost outwards."""
        own = ((frame.f_code, line) for frame, line in frames)
        found = [(name, line) for code, line in own if (name := job.name_of(code.co_filename))]
        return Place(*found[0], Place(*found[1]) if found[1:] else None) if found else None

    def locate() -> Place:
        return place(traceback.walk_stack(inspect.currentframe())) or Place(job.script.name, 0)

    recorder = Recorder(locate, deliver)
    _stand_in(recorder)
    os.environ["MPLBACKEND"] = "Agg"
    sys.argv, sys.path[:0] = [str(job.script)], [str(job.script.parent), str(Path.cwd())]
    module = ModuleType("script" if job.call else "__main__")
    module.__file__, sys.modules[module.__name__] = str(job.script), module
    try:
        exec(compile(job.script.read_bytes(), job.script, "exec"), vars(module))
        exec(compile(job.call, CALL, "exec"), vars(module))
    except BaseException as error:
        if isinstance(error, SystemExit) and not error.code:
            recorder.finish()
        where = place(reversed(list(traceback.walk_tb(error.__traceback__))))
        if isinstance(error, SyntaxError) and (name := job.name_of(error.filename or "<>")):
            where = Place(name, error.lineno or 0)
        recorder.finish((_describe(error), where))
    recorder.finish()


def _describe(error: BaseException) -> str:
    if isinstance(error, CommandError):
        return str(error)
    text = f"{type(error).__name__}: {error.msg if isinstance(error, SyntaxError) else error}"
    if isinstance(error, ModuleNotFoundError):
        return f"{text}. Install it beside seisfrag, in the same environment"
    return f"{text}. The script has no standard input" if isinstance(error, EOFError) else text


def _stand_in(recorder: Recorder) -> None:
    def command(name: str) -> Callable[..., Any]:
        if name.startswith("_"):
            raise AttributeError(name)
        return lambda *words: recorder.call(name, tuple(map(_plain, words)))

    stub = ModuleType("openseespy.opensees")
    vars(stub).update(
        {name: command(name) for name in Recorder.commands() if name not in ("print", "next")}
    )
    exported = [name for name in vars(stub) if not name.startswith("_")]
    vars(stub).update(OpenSeesError=CommandError, __all__=exported, __getattr__=command)
    for name in _PACKAGES:
        package = sys.modules[name] = ModuleType(name)
        vars(package).update(__path__=[], opensees=stub)
        sys.modules[f"{name}.opensees"] = stub
    # A module built from source is plain `opensees`, and so is the package that wraps xara.
    sys.modules["opensees"] = sys.modules["opensees.openseespy"] = stub
    vars(stub).update(__path__=[], openseespy=stub)
    sys.meta_path.insert(0, _Viewers())


def _plain(word: Any) -> Any:
    if isinstance(word, os.PathLike):
        return os.fspath(word)
    return word.item() if getattr(word, "size", None) == 1 else word
