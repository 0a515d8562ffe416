"""``seisfrag show``."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from seisfrag.base.errors import InputError, suggest
from seisfrag.base.files import write_whole
from seisfrag.cli import options
from seisfrag.cli.outputs import spare_studies
from seisfrag.cli.terminal import inform, print_json, print_table

if TYPE_CHECKING:
    from seisfrag.results.results import Results


@click.command("show")
@click.argument("results", type=options.PATH)
@click.option("--table", help="Print this table whole.")
@click.option(
    "--run", "index", type=int, help="Print one run's inputs and responses; counts from 0."
)
@click.option("--method", help="Whose run it is; the first method by default.")
@click.option("--case", help="Whose run it is; the first case by default.")
@click.option(
    "--out", type=options.PATH, help="Replay the run, and write its histories to this CSV file."
)
@options.as_json
def command(
    results: Path,
    table: str | None,
    index: int | None,
    method: str | None,
    case: str | None,
    out: Path | None,
    as_json: bool,
) -> None:
    """Print stored results again, or replay one run of them."""
    from seisfrag.cli.summary import print_results, print_warnings
    from seisfrag.results.reading import open_results

    if index is None and (out or method or case):
        raise click.UsageError("--method, --case and --out go with --run.")
    opened = open_results(results)
    if index is not None:
        _show_run(opened, *opened.pick(method, case), index, out, as_json)
    elif table is None:
        print_results(opened, as_json)
        print_warnings(opened)
    elif table not in opened.tables:
        raise InputError(f"has no table '{table}'", suggest(table, opened.tables), str(opened.path))
    elif as_json:
        print_json(opened.table(table))
    else:
        print_table(table, opened.table(table))


def _show_run(
    results: "Results", case: str, method: str, index: int, out: Path | None, as_json: bool
) -> None:
    from seisfrag.base.findings import Table
    from seisfrag.results.tables import csv_text
    from seisfrag.study.replay import describe_run, replay

    run = describe_run(results, case, method, index)
    if out:
        spare_studies(out, "--out")
        if out.exists() and out.samefile(results.path):
            raise InputError("is the results file itself", "Name a CSV file.", str(out))
        histories = Table()
        columns = replay(results, case, method, index).items()
        histories.add(**{f"{n} ({unit})" if unit else n: values for n, (values, unit) in columns})
        write_whole(out, csv_text(histories))
        inform(f"Wrote {len(histories):,} rows to {out}")
    if as_json:
        print_json(run)
        return
    units = results.runs(method, case).responses
    print_table("Run", [{name: cell for name, cell in run.items() if not isinstance(cell, dict)}])
    for part, name in (
        ("variables", "variable"),
        ("responses", "response"),
        ("exceeded", "limit_state"),
    ):
        rows = [
            {name: key, "value": value, "unit": units.get(key) if part == "responses" else ""}
            for key, value in run[part].items()
        ]
        if rows:
            print_table(part.capitalize(), rows)
