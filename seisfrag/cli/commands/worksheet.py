"""``seisfrag worksheet``."""

from pathlib import Path

import click

from seisfrag.base.errors import InputError
from seisfrag.base.files import write_whole
from seisfrag.cli import options
from seisfrag.cli.terminal import say


@click.command("worksheet")
@click.argument("study", type=options.PATH)
@click.option("--out", type=options.PATH, help="The CSV file to write [the structure's `file`].")
@options.overrides
def command(study: Path, out: Path | None, overrides: tuple[str, ...]) -> None:
    """List the runs that a study needs, for you to fill in their responses."""
    from seisfrag.cli.summary import print_warnings
    from seisfrag.results.tables import csv_text
    from seisfrag.study.loading import load
    from seisfrag.study.worksheets import blank_worksheets

    loaded = load(study, overrides)
    print_warnings(loaded)
    sheets = blank_worksheets(loaded)
    if out and len(sheets) > 1:
        raise InputError("its cases have several worksheets", "Leave out --out.", str(study))
    for path in [out] if out else sheets:
        if path.exists():
            raise InputError(
                "already exists, and may hold your work", "Give another --out.", str(path)
            )
    for path, table in sheets.items():
        write_whole(out or path, csv_text(table))
        say(f"Wrote {len(table):,} runs to {out or path}. Fill them in, then run the study.")
