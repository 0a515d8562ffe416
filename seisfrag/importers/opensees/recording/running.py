"""Running a script in a child process, in a temporary copy of its folder."""

import os
import pickle
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path

from seisfrag.analyses.outside.processes import describe_exit, kill_group
from seisfrag.base.errors import InputError
from seisfrag.importers.opensees.raw import RawModel

_LARGEST_FILE = 20 * 2**20  # bytes; larger ones are results
_MOST_BYTES, _MOST_FILES = 2 * 2**30, 50_000
_NOT_COPIED = {".git", ".hg", "__pycache__", "node_modules"}


def run_child(module: str, arguments: Sequence[str], folder: Path, timeout: float) -> int | None:
    """Call a module's ``main`` in a silent process. Gives its status, or None if time ran out."""
    home = str(Path(__file__).parents[4])
    code = f"import sys; sys.path.append({home!r}); from {module} import main; main()"
    with subprocess.Popen(
        [sys.executable, "-P", "-B", "-c", code, *arguments],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        cwd=folder,
        env=os.environ | {"PWD": str(folder)},
        start_new_session=True,
    ) as process:
        try:
            return process.wait(timeout)
        except subprocess.TimeoutExpired:
            return None
        finally:
            kill_group(process)


def record(script: Path, folder: Path | None, call: str, timeout: float) -> RawModel:
    """The model that a script builds, when it is run from ``folder`` or else from its own.

    Raises:
        InputError: it cannot be run, takes too long, or ends its process.
    """
    if not script.is_file():
        raise InputError("there is no such file", file=str(script))
    if folder and not folder.is_dir():
        raise InputError("--folder names no folder", file=str(folder))
    own = script.absolute().parent.resolve()
    start = folder.resolve() if folder else own
    with tempfile.TemporaryDirectory(prefix="seisfrag-", ignore_cleanup_errors=True) as temporary:
        scratch = Path(temporary).resolve()
        copy, answer = _Copy(scratch, [start, own]), scratch / "model"
        copy.make()
        if not copy.of(own / script.name).exists():  # as large as it may be, it is needed
            shutil.copyfile(script, copy.of(own / script.name))
        arguments = [str(copy.root), str(copy.of(own / script.name)), call, str(answer)]
        status = run_child(f"{__package__}.child", arguments, copy.of(start), timeout)
        if status is None:
            raise InputError(
                f"the script was still running after {timeout:g} s, and had not begun an analysis",
                "Look for a loop that never ends, or allow it longer with --timeout.",
                str(script),
            )
        if not answer.exists():
            raise InputError(f"the script {describe_exit(status)}", file=str(script))
        model: RawModel = pickle.loads(answer.read_bytes())
        if model.error:
            model.error = model.error[0].replace(str(copy.root), ""), model.error[1]
        if model.record:
            named = start / model.record["file"].replace(str(copy.root), "")
            model.record["file"] = os.path.normpath(named)
        return model


class _Copy:
    """Of some folders, each at its own absolute path below one root."""

    def __init__(self, scratch: Path, folders: list[Path]) -> None:
        self._scratch, self.root = scratch, scratch / "copy"
        self._folders = [f for f in dict.fromkeys(folders) if not set(folders) & set(f.parents)]

    def of(self, path: Path) -> Path:
        return self.root / path.relative_to(path.anchor)

    def make(self) -> None:
        for folder in self._folders:
            entries, size = [], 0
            for entry in self._entries(folder):
                entries.append(entry)
                size += entry.stat(follow_symlinks=False).st_size
                if size > _MOST_BYTES or len(entries) > _MOST_FILES:
                    mend = "Put the script and what it reads in a folder of their own."
                    raise InputError("is too large to copy for the script's run", mend, str(folder))
            self.of(folder).mkdir(parents=True, exist_ok=True)
            for entry in entries:
                self._copy(entry)

    def _entries(self, folder: Path) -> Iterator[os.DirEntry[str]]:
        try:
            entries = list(os.scandir(folder))
        except OSError:  # the script could not read it either
            return
        for entry in entries:
            path = Path(entry.path)
            if entry.is_dir(follow_symlinks=False):
                skipped = entry.name in _NOT_COPIED or os.path.lexists(path / "pyvenv.cfg")
                if not skipped and path != self._scratch:
                    yield entry
                    yield from self._entries(path)
            elif entry.is_symlink() or (entry.is_file() and entry.stat().st_size <= _LARGEST_FILE):
                yield entry

    def _copy(self, entry: os.DirEntry[str]) -> None:
        path = Path(entry.path)
        if entry.is_symlink():
            target = Path(os.path.realpath(path))
            inside = any(target.is_relative_to(folder) for folder in self._folders)
            if inside or not target.is_file() or target.stat().st_size > _LARGEST_FILE:
                # Through a link that still led into the user's folder, a script could change it.
                self.of(path).symlink_to(self.of(target) if inside else target)
                return
        if entry.is_dir():
            self.of(path).mkdir()
        elif os.access(path, os.R_OK):
            shutil.copyfile(path, self.of(path))
