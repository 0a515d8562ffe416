"""A Makefile rule that names the files a study reads, as a compiler's -MD -MP writes one."""

import re
from collections.abc import Iterable
from pathlib import Path

from seisfrag.base.errors import InputError

_HEAD = "# Written by seisfrag check --depfile.\n"
# No escape hides these from make in every place. In a file's name, the wildcard ? stands for them.
_UNSPEAKABLE = re.compile(r"[\x00-\x1f\x7f;=|%\\&]|\)$|^~")


def check_depfile(path: Path, target: str) -> None:
    """Refuse a target that make cannot name, and a file that is not an earlier rule."""
    if not target.strip() or _UNSPEAKABLE.search(_with_slashes(target)):
        raise InputError(f"--target {target!r} cannot be a target of make", "Give a plainer name.")
    if path.exists() and (path.is_dir() or not _is_rule(path)):
        cause = "was not written by --depfile, which will not replace it"
        raise InputError(cause, "Name another, such as study.d.", str(path))


def _is_rule(path: Path) -> bool:
    with path.open("rb") as stream:
        start = stream.read(len(_HEAD))
    return start in (b"", _HEAD.encode()) or path.suffix == ".d"


def make_rule(target: str, files: Iterable[Path]) -> bytes:
    """Each file also gets an empty rule, so that removing it runs the study and stops nothing."""
    names = [_escaped(re.sub(r"[*\[]", "?", _UNSPEAKABLE.sub("?", p.as_posix()))) for p in files]
    rule = " \\\n  ".join([f"{_escaped(_with_slashes(target))}:", *names])
    empty = "".join(f"{name}:\n" for name in names)
    return f"{_HEAD}{rule}\n\n{empty}".encode(errors="surrogateescape")


def _with_slashes(target: str) -> str:
    return target.replace("\\", "/") if Path("\\").as_posix() == "/" else target


def _escaped(name: str) -> str:
    return re.sub(r"([ #:])", r"\\\1", name).replace("$", "$$")
