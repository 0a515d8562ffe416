"""What the record commands print and write."""

import re
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from seisfrag.base import limits
from seisfrag.base.errors import InputError
from seisfrag.base.files import write_whole
from seisfrag.base.findings import Table
from seisfrag.cli.terminal import inform, print_json, print_table, warn
from seisfrag.motions.formats.units import given_unit
from seisfrag.motions.formats.writing import SUFFIXES, record_text, safe_name
from seisfrag.motions.record import Record


def show(title: str, table: Table, as_json: bool, footer: str = "") -> None:
    """Print rows for a program or for a person."""
    if as_json:
        print_json(table)
    else:
        print_table(title, table, footer)


def tell_notes(records: Sequence[Record]) -> None:
    """Say on standard error what was done to each record, and what is in doubt."""
    for record in records:
        if record.notes:
            inform(f"{record.name}: {'; '.join(record.notes)}")
    for warning in dict.fromkeys(text for record in records for text in record.warnings):
        warn(warning)


def draw(path: Path | None, figure: Callable[[Any], Any]) -> None:
    """If a plot was asked for, save the figure that ``figure`` makes with `record_figures`."""
    if path is not None:
        from seisfrag.results import record_figures
        from seisfrag.results.figures.canvas import save, styled

        with styled():
            save(figure(record_figures), path)


def refuse_overwriting(path: Path, records: Sequence[Record]) -> None:
    """Raise `InputError` if ``path`` is a file that the records were read from."""
    if any(record.file and path.resolve() == Path(record.file).resolve() for record in records):
        raise InputError("is one of the files read", "Choose another --out.", str(path))


def write_records(records: Sequence[Record], out: Path, to: str | None, units: str | None) -> Table:
    """Write one record to a file, or each into a folder, and list what was written."""
    unit, suffix = given_unit(units or "g"), out.suffix.lower().lstrip(".")
    is_file = not out.is_dir() and (suffix in SUFFIXES or bool(to and suffix and len(records) == 1))
    if is_file and len(records) > 1:
        raise InputError(
            f"is one file, but there are {len(records)} records", "Name a folder.", str(out)
        )
    if len(records) == 1 and not (is_file or out.is_dir()) and re.fullmatch("[a-z]{2,4}", suffix):
        raise InputError(f"'.{suffix}' names no format", "Add --to at2, csv or txt.", str(out))
    kind = to or (suffix if is_file else "at2")
    names = [safe_name(record.name) + SUFFIXES[kind] for record in records]
    if len({name.lower() for name in names}) < len(names):
        names = [f"{number}_{name}" for number, name in enumerate(names, 1)]
    paths = [out] if is_file else [out / name for name in names]
    for path in filter(Path.exists, paths):
        refuse_overwriting(path, records)
    peaks = [abs(record.acceleration).max() for record in records]
    if max(peaks) > limits.RECORD_PEAK:
        raise InputError(
            f"a record would peak at {max(peaks):.4g} g, which no ground motion does",
            "A peak is given in g. To write another unit, use --to-units.",
        )
    table = Table()
    for record, path, peak in zip(records, paths, peaks, strict=True):
        write_whole(path, record_text(record, kind, unit))
        table.add(file=str(path), units=unit, npts=len(record.acceleration), dt=record.dt, pga=peak)
    return table
