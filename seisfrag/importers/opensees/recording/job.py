"""What the recording process is asked to run."""

import os
from dataclasses import dataclass
from functools import cache
from pathlib import Path

CALL = "--call"  # stands for a file's name, for the code given by that flag


@dataclass(frozen=True)
class Job:
    """Paths are in the copy, where each has its own absolute path below ``root``."""

    root: Path
    script: Path
    call: str
    answer: Path  # the file that takes the pickled model

    @cache  # noqa: B019
    def name_of(self, file: str) -> str | None:
        """A file of the user's as messages name it, or None for any other."""
        if file == CALL:
            return file
        path = Path(os.path.normpath(Path(file).absolute()))
        if file.startswith("<") or not path.is_relative_to(self.root):
            return None
        return Path(os.path.relpath(path, self.script.parent)).as_posix()

    def original(self, path: Path) -> Path:
        """Where a path in the copy came from."""
        plain = Path(os.path.normpath(path))
        return (
            Path(path.anchor, plain.relative_to(self.root))
            if plain.is_relative_to(self.root)
            else path
        )
