"""The output folder while a study runs: its lock, its checkpoints, and the finished files."""

import contextlib
import hashlib
import json
import os
import shutil
import sys
from collections.abc import Iterator, Mapping
from pathlib import Path

from seisfrag.base.errors import InputError
from seisfrag.base.files import unwritable
from seisfrag.execution.journal import Journal
from seisfrag.results.folder import replace_results

_WORK = ".unfinished"


class Workspace:
    """Results are made in a hidden folder and moved up when all are whole."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._work = folder / _WORK
        self.draft = self._work / "draft"
        self.journal: Journal | None = None
        self._own: tuple[Path, ...] = ()

    def open_journal(self, fingerprint: Mapping[str, str], resume: bool) -> Journal:
        """The checkpoints of this very study. Those of another are kept until a run finishes.

        Raises:
            InputError: ``resume`` finds only checkpoints of a study that differs from this one.
        """
        text = json.dumps(fingerprint, indent=1)
        name = self._work / hashlib.sha256(text.encode()).hexdigest()[:16]
        others = sorted(self._work.glob("*.json"), key=lambda path: path.stat().st_mtime)
        if resume and others and name.with_suffix(".json") not in others:
            raise InputError(
                f"cannot resume, because {_difference(fingerprint, others[-1])} since the "
                "interrupted run",
                "Undo the change, or run without --resume to start again.",
                str(self.folder),
            )
        name.with_suffix(".json").write_text(text)
        self.journal = Journal(name.with_suffix(".journal"), resume)
        self._own = (name.with_suffix(".json"), name.with_suffix(".journal"))
        return self.journal

    def write(self, files: Mapping[str, str | bytes]) -> None:
        """Add files to the draft."""
        for name, content in files.items():
            (self.draft / name).parent.mkdir(parents=True, exist_ok=True)
            data = content.encode(errors="replace") if isinstance(content, str) else content
            (self.draft / name).write_bytes(data)

    def publish(self) -> None:
        """Put the draft's files in the place of an earlier run's: all of them, or none."""
        earlier = self._work / "earlier"
        try:
            replace_results(self.folder, self.draft, earlier)
        except OSError:
            for path in (*earlier.glob("*/"), earlier):
                with contextlib.suppress(OSError):
                    path.rmdir()  # never a file: it is there only if it could not be put back
            raise
        shutil.rmtree(earlier, ignore_errors=True)
        self.close_journal()
        for leftover in (*self._work.glob("*.json"), *self._work.glob("*.journal")):
            leftover.unlink()

    def close_journal(self) -> None:
        """Stop checkpointing, and drop the journal if nothing came to be in it."""
        if self.journal:
            self.journal.close()
            if not self.journal.entries:
                self.discard_journal()

    def discard_journal(self) -> None:
        """Drop this study's checkpoints."""
        if self.journal:
            self.journal.close()
            self.journal = None
            for path in self._own:
                path.unlink(missing_ok=True)


def _difference(fingerprint: Mapping[str, str], stored: Path) -> str:
    try:
        before = dict(json.loads(stored.read_text()))
    except (ValueError, TypeError):
        return "the checkpoint has been damaged"
    changed = [
        part for part in {**before, **fingerprint} if before.get(part) != fingerprint.get(part)
    ]
    return f"{' and '.join(changed[:3])} changed"


@contextlib.contextmanager
def occupy(folder: Path) -> Iterator[Workspace]:
    """Hold a folder for one run. If the run leaves nothing, neither does this.

    Raises:
        InputError: the folder cannot be written, or another run is writing to it.
    """
    work = folder / _WORK
    try:
        made = [path for path in (folder, *folder.parents) if not path.exists()]
        work.mkdir(parents=True, exist_ok=True)
        lock = os.open(work / "lock", os.O_CREAT | os.O_RDWR, 0o666)
    except OSError as error:
        raise unwritable(folder, error) from None
    if not _take(lock, work / "lock"):
        os.close(lock)
        raise InputError(
            "another run is writing to this folder",
            "Wait for it, or give another --out.",
            str(folder),
        )
    workspace = Workspace(folder)
    try:
        shutil.rmtree(workspace.draft, ignore_errors=True)
        workspace.draft.mkdir()
        yield workspace
    finally:
        workspace.close_journal()
        shutil.rmtree(workspace.draft, ignore_errors=True)
        _release(lock, work / "lock")
        with contextlib.suppress(OSError):
            for path in (work, *made):
                path.rmdir()


def _release(descriptor: int, path: Path) -> None:
    """Remove the file while it is held, so that no other run's lock is ever removed.

    Windows removes no open file. There it is closed first, which is as safe for the same reason.
    """
    try:
        path.unlink()
    except OSError:
        os.close(descriptor)
        with contextlib.suppress(OSError):
            path.unlink()
    else:
        os.close(descriptor)


def _take(descriptor: int, path: Path) -> bool:
    """Lock a file. The system lets go when the process ends, so a kill leaves no stale lock."""
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        return os.path.samestat(os.fstat(descriptor), path.stat())
    except (BlockingIOError, PermissionError, FileNotFoundError):
        return False
    except OSError:
        return True  # a network file system with no locks must not bar the run
