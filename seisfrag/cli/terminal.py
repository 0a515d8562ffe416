"""Printing. Results go to standard output, all else to standard error, and text stays text."""

import logging
import re
import sys
from collections.abc import Iterable, Mapping
from typing import Any

import click

_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


def printable(text: str) -> str:
    """``text`` with its control characters spelt out, so that it cannot drive the terminal."""
    return _CONTROL.sub(lambda found: f"\\x{ord(found[0]):02x}", text)


def say(text: str = "") -> None:
    """Print a line of results."""
    click.echo(printable(text))


def inform(text: str) -> None:
    """Print a line about the work, apart from its results."""
    click.echo(printable(text), err=True)


def tell_of_waits() -> None:
    """Print what the package logs, such as that it is compiling: each line only once."""

    class Once(logging.Handler):
        def emit(self, record: logging.LogRecord) -> None:
            if (text := record.getMessage()) not in said:
                said.add(text)
                inform(text)

    said: set[str] = set()
    logger = logging.getLogger("seisfrag")
    logger.setLevel(logging.INFO)
    logger.addHandler(Once())


def warn(text: str) -> None:
    """Print a reason to doubt the results."""
    click.echo(f"{click.style('warning:', fg='yellow', bold=True)} {printable(text)}", err=True)


def complain(text: str) -> None:
    """Print why the command failed."""
    click.echo(f"{click.style('error:', fg='red', bold=True)} {printable(text)}", err=True)


def print_json(content: Any) -> None:
    """Print strict JSON, as UTF-8 whatever the locale."""
    from seisfrag.results.tables import json_text

    click.echo(json_text(content).encode(errors="replace"))


def print_table(title: str, rows: Iterable[Mapping[str, Any]], footer: str = "") -> None:
    """Print rows under a title, leaving out the columns that are empty throughout."""
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    from seisfrag.results.tables import spell_cell

    rows = list(rows)
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    names = dict.fromkeys(name for row in rows for name in row)
    shown = [name for name in names if any(row.get(name) not in (None, "") for row in rows)]
    for name in shown:
        words = any(isinstance(row.get(name), str) for row in rows)
        table.add_column(Text(printable(name)), justify="left" if words else "right", max_width=70)
    for row in rows:
        table.add_row(*(Text(printable(spell_cell(row.get(name)))) for name in shown))
    # A number cut short to fit the window would be a wrong number, so long lines wrap instead.
    console = Console(file=sys.stdout, width=400, highlight=False)
    console.begin_capture()  # rich would answer a closed pipe with exit status 1
    console.print(Text(printable(title), style="bold"))
    console.print(table)
    if footer:
        console.print(Text(printable(footer), style="dim"))
    console.print()
    click.echo(console.end_capture(), nl=False)
