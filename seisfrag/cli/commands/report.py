"""``seisfrag report``."""

from pathlib import Path

import click

from seisfrag.base.files import write_whole
from seisfrag.cli import options
from seisfrag.cli.terminal import say


@click.command("report")
@click.argument("results", type=options.PATH)
@click.option(
    "--out", type=options.PATH, help="A folder, or a name ending in .html [beside RESULTS]."
)
@options.figures
@options.xlsx
def command(results: Path, out: Path | None, figures: str, xlsx: bool) -> None:
    """Redraw the report and its figures from a results.h5 alone."""
    from seisfrag.results.folder import note_files, refuse_others_files
    from seisfrag.results.reading import open_results
    from seisfrag.results.report import report_files

    opened = open_results(results)
    page = out or opened.path.parent
    if page.suffix.lower() not in (".html", ".htm"):
        page /= "report.html"
    files = report_files(opened, figures)
    if xlsx:
        from seisfrag.results.workbook import workbook_files

        files |= workbook_files(opened)
    files[page.name] = files.pop("report.html")
    refuse_others_files(page.parent, files)
    for name, content in files.items():
        write_whole(page.parent / name, content)
    if page.parent.samefile(opened.path.parent):  # a page under a name of its own is kept for good
        note_files(page.parent, (n for n in files if n == "report.html" or n != page.name))
    say(str(page))
