"""A results folder: which of its files a run wrote, and replacing them all or none."""

import contextlib
import json
from collections.abc import Collection, Iterable
from pathlib import Path

from seisfrag.base.errors import InputError
from seisfrag.base.files import write_whole
from seisfrag.results.outputs import table_files
from seisfrag.results.reading import open_results

_INDEX = ".written"  # the files of the last run, which the next may replace; the user's own stay
_SIGNS_OF_COMPLETION = ("results.h5", "summary.json")  # to a Makefile
_REPORT_MARK = b'<link rel="icon" href="data:,">\n<title>'  # in the head of every release's report


def refuse_others_files(folder: Path, names: Iterable[str]) -> None:
    """Refuse to write ``names`` over anything that seisfrag did not put there."""
    listed = _listed(folder)
    paths = {name: folder / name for name in names}
    for path in paths.values():
        blocked = path.parent.exists() and not path.parent.is_dir()
        if path.is_dir() or blocked:
            raise _in_the_way(path.parent if blocked else path)
    unlisted = [name for name, path in paths.items() if name not in listed and path.exists()]
    known = _recognised(folder) if unlisted else set()
    for name in unlisted:
        if name not in known and not is_report(paths[name]):
            raise _in_the_way(paths[name])


def _in_the_way(path: Path) -> InputError:
    cause = "is in the way of the results, and no run wrote it"
    return InputError(cause, "Move it, or give another --out.", str(path))


def is_report(path: Path) -> bool:
    """Whether a file is a report of seisfrag's."""
    with contextlib.suppress(OSError), path.open("rb") as stream:
        return _REPORT_MARK in stream.read(1000)
    return False


def note_files(folder: Path, names: Iterable[str]) -> None:
    """Count ``names`` among the results of the run in ``folder``, if there is one."""
    if listed := _listed(folder):
        _write_index(folder, listed.union(names))


def replace_results(folder: Path, draft: Path, spare: Path) -> None:
    """Move the files of ``draft`` into ``folder``, and those of the earlier run into ``spare``.

    Raises:
        InputError: a file that no run wrote is in the way.
        OSError: one cannot be moved, as when it is open on Windows. Every move is undone first.
    """
    names = {path.relative_to(draft).as_posix() for path in draft.rglob("*") if path.is_file()}
    refuse_others_files(folder, names)
    listed = _listed(folder)
    earlier = listed | {name for name in names if (folder / name).exists()}
    moves = [(folder / name, spare / name) for name in reversed(_in_order(earlier))]
    moves += [(draft / name, folder / name) for name in _in_order(names)]
    _write_index(folder, earlier | names)  # so that a run killed here does not bar the next
    done = []
    try:
        for source, target in moves:
            target.parent.mkdir(parents=True, exist_ok=True)
            source.replace(target)
            done.append((source, target))
    except BaseException:
        for source, target in reversed(done):
            target.replace(source)
        _write_index(folder, listed)
        raise
    else:
        _write_index(folder, names)
    finally:
        for inner in {(folder / name).parent for name in earlier | names} - {folder}:
            with contextlib.suppress(OSError):
                inner.rmdir()


def _in_order(names: Collection[str]) -> list[str]:
    """The signs of completion come last, so they never stand beside half a set of tables."""
    return sorted(names, key=lambda name: (name in _SIGNS_OF_COMPLETION, name))


def _write_index(folder: Path, names: Collection[str]) -> None:
    write_whole(folder / _INDEX, "".join(f"{name}\n" for name in _in_order(names)))


def _listed(folder: Path) -> set[str]:
    try:
        names = (folder / _INDEX).read_text("utf-8").split("\n")
    except (OSError, ValueError):
        return set()
    inside = folder.resolve()
    paths = {name: folder / name for name in names if "\0" not in name}
    return {name for name, p in paths.items() if p.is_file() and inside in p.resolve().parents}


def _recognised(folder: Path) -> set[str]:
    """A run's files by their content, since a copy of its folder may lack the hidden index."""
    names: set[str] = set()
    with contextlib.suppress(InputError):
        names |= {"results.h5", *table_files(open_results(folder / "results.h5"))}
        names.remove("summary.json")  # it can speak for itself
    with contextlib.suppress(OSError, ValueError, LookupError, TypeError):
        summary = json.loads((folder / "summary.json").read_bytes())
        if "seisfrag" in summary["versions"]:
            tables = ("responses", "limit_states", *summary["tables"], *summary["long_tables"])
            names |= {"summary.json", *(f"tables/{name}.csv" for name in tables)}
    if any(map(is_report, folder.glob("*.htm*"))):
        names |= {f"figures/{path.name}" for path in folder.glob("figures/*.svg")}
    return names
