"""The studies that ship with the package."""

import re
from dataclasses import dataclass
from pathlib import Path

from seisfrag.base.errors import InputError, suggest
from seisfrag.base.files import write_whole

_PACKAGE = Path(__file__).parents[1]
# A wheel carries the two folders inside the package; a checkout has them beside it.
_ROOT = _PACKAGE / "examples" if (_PACKAGE / "examples").is_dir() else _PACKAGE.parent
_RECORD_PATH = re.compile(r"\.\./(records/[\w./*?\[\]-]*[\w*?]\]?)")


@dataclass(frozen=True)
class Example:
    """A shipped study."""

    path: Path

    @property
    def name(self) -> str:
        """What ``seisfrag init`` calls it."""
        return self.path.stem

    @property
    def title(self) -> str:
        """The study's title."""
        found = re.search(r"^title\s*[:=]\s*(.*)", self.path.read_text("utf-8"), re.MULTILINE)
        return found[1].strip("\"' ") if found else ""

    def files(self) -> dict[Path, bytes]:
        """The study and all that it names, as they lie in a copy, which has its records inside."""
        text = self.path.read_text("utf-8")
        files = {Path(self.path.name): text.replace("../records/", "records/").encode()}
        patterns = _RECORD_PATH.findall(text)
        for path in self.path.parent.rglob("*"):
            relative = path.relative_to(self.path.parent)
            if (
                path != self.path
                and path.is_file()
                and not (_is_study(path) and path.parent == self.path.parent)
                and relative.as_posix() in text
            ):
                files[relative] = path.read_bytes()
                if _is_study(path):  # a set file, which is a folder further from the records
                    patterns += _RECORD_PATH.findall(path.read_text("utf-8"))
                    files[relative] = files[relative].replace(b"../records/", b"records/")
        wanted = [path for pattern in dict.fromkeys(patterns) for path in _matches(pattern)]
        if wanted:
            wanted.append(_ROOT / "records" / "README.md")  # their origin and terms
        files |= {path.relative_to(_ROOT): path.read_bytes() for path in wanted}
        return files

    def copy_to(self, folder: Path) -> Path:
        """Write the copy, and give the study's path in it.

        Raises:
            InputError: a different file is in the way. Nothing is written then.
        """
        files = {folder / name: data for name, data in self.files().items()}
        for path, data in files.items():
            if path.exists() and (not path.is_file() or path.read_bytes() != data):
                raise InputError(
                    "already exists", "Choose another folder, or remove it.", str(path)
                )
        for path, data in files.items():
            write_whole(path, data)
        return folder / self.path.name


def _matches(pattern: str) -> list[Path]:
    if pattern.endswith("]") and "[" not in pattern:  # the end of a YAML list
        pattern = pattern[:-1]
    return sorted(path for path in _ROOT.glob(pattern) if path.is_file())


def _is_study(path: Path) -> bool:
    return path.suffix in (".yaml", ".toml")


def examples() -> dict[str, Example]:
    """Every shipped study, by name."""
    paths = sorted(filter(_is_study, (_ROOT / "studies").iterdir()))
    return {path.stem: Example(path) for path in paths}


def find_example(name: str) -> Example:
    """The shipped study called ``name``."""
    known = examples()
    if Path(name).stem not in known:
        raise InputError(f"there is no example called '{name}'", suggest(name, known))
    return known[Path(name).stem]
