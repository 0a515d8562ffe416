"""The program that a worker process runs: it takes one run at a time until its parent ends.

It is started as a script and imports nothing of seisfrag's, so it is quick to start again after
a user's model has brought it down. The user's ``interpreter`` may be as old as Python 3.8.
"""

from __future__ import annotations

import array
import os
import pickle
import signal
import subprocess
import sys
import threading
import time
import traceback
import types
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any


def _load(name: str, path: str, source: bytes) -> Callable[..., Any]:
    """Run the source that the study was loaded with, whatever has become of its file since."""
    sys.path[:0] = [str(Path.cwd()), str(Path(path).parent)]
    sys.dont_write_bytecode = True
    module = types.ModuleType(Path(path).stem)
    module.__file__ = path
    sys.modules.setdefault(module.__name__, module)
    exec(compile(source, path, "exec"), module.__dict__)
    function = getattr(module, name, None)
    if not callable(function):
        raise TypeError(f"'{name}' is not a function")
    import inspect

    try:
        inspect.signature(function).bind(None, None)
    except TypeError:
        raise TypeError(f"'{name}' must take two arguments, variables and motion") from None
    except ValueError:  # compiled functions may have no signature to look at
        return function
    return function


def _number(value: Any) -> float | str:
    try:
        if isinstance(value, (str, bytes)):
            raise TypeError
        return float(value.item() if hasattr(value, "item") else value)
    except (TypeError, ValueError, OverflowError):
        return repr(value)[:40]


def _series(data: bytes) -> Any:
    values = array.array("d", data)
    try:
        import numpy
    except ImportError:
        return values
    return numpy.array(values)


def _call(function: Callable[..., Any], variables: Any, motion: Any) -> tuple[str, Any]:
    motion = motion and {k: _series(v) if isinstance(v, bytes) else v for k, v in motion.items()}
    reply = function(variables, motion and types.SimpleNamespace(**motion))
    if not isinstance(reply, Mapping):
        return "failed", f"the function returned {repr(reply)[:40]}, and not a dict"
    return "done", {str(name): _number(value) for name, value in reply.items()}


def _start(words: list[str], folder: str) -> tuple[str, Any]:
    try:
        return "done", subprocess.run(words, cwd=folder, check=False).returncode
    except OSError as error:
        return "refused", error.strerror


def _explain(error: BaseException) -> str:
    frames = traceback.extract_tb(error.__traceback__)
    own = [frame for frame in frames if frame.filename != __file__]
    place = f" at {Path(own[0].filename).name}, line {own[0].lineno}" if own else ""
    for frame in own:
        sys.stderr.write(f"{frame.filename}, line {frame.lineno}: {frame.line}\n")
    reason = f"{type(error).__name__}: {error}".rstrip(": ")
    sys.stderr.write(reason + "\n")
    return reason.splitlines()[0][:200] + place


def _die_with_parent(parent: int) -> None:
    while os.getppid() == parent:
        time.sleep(0.5)
    os.killpg(0, signal.SIGKILL)


def main() -> None:
    """Answer requests from standard input. What the model prints goes to standard error."""
    # The modules beside this one must not hide a user's of the same name.
    sys.path[:] = [p for p in sys.path if Path(p).resolve() != Path(__file__).resolve().parent]
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    if sys.platform != "win32":
        threading.Thread(target=_die_with_parent, args=[os.getppid()], daemon=True).start()
    function: Callable[..., Any]
    reply: tuple[str, Any]
    while requests.peek(1):
        kind, *arguments = pickle.load(requests)
        try:
            if kind == "load":
                function, reply = _load(*arguments), ("done", None)
            else:
                reply = _call(function, *arguments) if kind == "call" else _start(*arguments)
        except BaseException as error:  # sys.exit() in a model is a failed run too
            reply = "failed", _explain(error)
        pickle.dump(reply, replies, protocol=4)
        replies.flush()


if __name__ == "__main__":
    main()
