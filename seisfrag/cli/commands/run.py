"""``seisfrag run``."""

import sys
import time
from pathlib import Path

import click

from seisfrag.base.errors import InputError
from seisfrag.cli import options
from seisfrag.cli.terminal import inform


@click.command("run")
@click.argument("study", type=options.PATH)
@click.option("--out", type=options.PATH, help="Folder for the results [results/<study name>].")
@options.overrides
@options.workers
@click.option("--scheduler", metavar="local|ADDRESS", help="Run on a Dask cluster.")
@click.option("--resume", is_flag=True, help="Go on from where an interrupted run stopped.")
@click.option("--no-report", is_flag=True, help="Write no report.html and no figures.")
@options.figures
@options.xlsx
@options.allow_code
@options.as_json
@click.option("--quiet", is_flag=True, help="Print only warnings and errors.")
def command(
    study: Path,
    out: Path | None,
    overrides: tuple[str, ...],
    workers: int | None,
    scheduler: str | None,
    resume: bool,
    no_report: bool,
    figures: str,
    xlsx: bool,
    allow_code: bool,
    as_json: bool,
    quiet: bool,
) -> None:
    """Run a study, and write its results, tables and report."""
    started = time.perf_counter()
    from seisfrag.cli.progress import progress_bar
    from seisfrag.cli.summary import print_results, print_warnings
    from seisfrag.study.loading import load
    from seisfrag.study.running import RunOptions, execute

    if no_report and figures != "svg":
        raise InputError("--no-report writes no figures, so --figures has no use", "Keep one.")
    with progress_bar(not quiet) as progress:
        progress("loading", None)
        loaded = load(study, overrides)
        early = loaded.warnings
    print_warnings(loaded)  # now, since the run may take hours, or fail because of them
    out = out or Path("results") / loaded.name
    with progress_bar(not quiet) as progress:
        progress("starting", None)
        how = RunOptions(
            workers, scheduler, resume, not no_report, allow_code, progress, inform, figures, xlsx
        )
        results = execute(loaded, out, how)
    if as_json or not quiet:
        print_results(results, as_json)
    scrolled_away = not quiet and sys.stdout.isatty() and sys.stderr.isatty()
    print_warnings(results, () if scrolled_away else early)
    if not quiet:
        runs = sum(map(len, results.stored_runs.values()))
        where = out if no_report else out / "report.html"
        seconds = time.perf_counter() - started
        inform(f"{runs:,} {'run' if runs == 1 else 'runs'} in {seconds:.1f} s. See {where}")
