"""What the record commands print and write."""

import re
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from seisfrag.base import limits
from seisfrag.base.errors import InputError
from seisfrag.base.files import write_whole
from seisfrag.base.findings import Table
from seisfrag.cli.outputs import spare_studies
from seisfrag.cli.terminal import inform, print_json, print_table, say, warn
from seisfrag.motions.formats.units import given_unit
from seisfrag.motions.formats.writing import SUFFIXES, record_text, safe_name
from seisfrag.motions.record import Record
from seisfrag.results.tables import csv_text

_MOST_ROWS_PRINTED = 2_000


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


def deliver(
    title: str, table: Table, units: str, as_json: bool, out: Path | None, read: Sequence[str]
) -> None:
    """Write rows to ``out``, which must not be among the files ``read``; or else print them."""
    if out is not None:
        refuse_overwriting(out, read)
        spare_studies(out, "--out")
        write_whole(out, csv_text(table))
    if as_json or (out is None and len(table) <= _MOST_ROWS_PRINTED):
        show(title, table, as_json, units)
    elif out is not None:
        say(f"{title}: {len(table):,} rows written to {out}. {units}")
    else:
        say(f"{title}: {len(table):,} rows. Use --out, --json or --plot to see them.")


def refuse_overwriting(path: Path, read: Sequence[str | None]) -> None:
    """Raise `InputError` if ``path`` is one of the files that were read."""
    if any(file and path.resolve() == Path(file).resolve() for file in read):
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
        refuse_overwriting(path, [record.file for record in records])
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
