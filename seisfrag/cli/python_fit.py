"""``seisfrag.fit``. Its keywords go through the command's own flags, so the two cannot differ."""

import os
import warnings
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import click

from seisfrag.base.errors import InputError, suggest
from seisfrag.base.findings import Row
from seisfrag.base.sources import read_bytes
from seisfrag.base.tables import read_table
from seisfrag.cli.commands.fit import command, find_curves, fragility_rows


def fit(table: Any, **options: Any) -> list[Row]:
    """Fit fragility curves to analyses made elsewhere, as ``seisfrag fit`` does.

    Args:
        table: a path, or a pandas DataFrame with the columns that the command takes.
        options: its flags, as ``runs=40`` or ``hazard="site.csv"``. One that may be repeated takes
            a list or a dictionary, as ``limit={"severe": "drift >= 0.02"}``.

    Returns:
        The rows of a ``fragility`` table. Doubts are Python warnings.

    Raises:
        InputError: the table or an option is wrong.
    """
    words = [word for name, value in options.items() for word in _as_flags(name, value)]
    try:
        given = command.make_context("fit", [*words, "table"], help_option_names=[]).params
    except click.ClickException as error:
        raise InputError(error.format_message()) from None
    if isinstance(table, str | os.PathLike):
        sheet = read_table(read_bytes(Path(table)), os.fspath(table))
    elif hasattr(table, "to_csv"):
        named = any(name is not None for name in table.index.names)
        sheet = read_table(table.to_csv(index=named).encode(), "the DataFrame")
    else:
        raise InputError(f"a {type(table).__name__} is no table", "Give a path or a DataFrame.")
    findings = find_curves(sheet, given)
    for text in findings.warnings:
        warnings.warn(text, stacklevel=2)
    return fragility_rows(findings)


def _as_flags(name: str, value: Any) -> Iterator[str]:
    flags = {
        spelling: option.opts[0]
        for option in command.params
        if isinstance(option, click.Option) and not option.is_flag
        for spelling in (option.opts[0][2:].replace("-", "_"), str(option.name))
    }
    if name not in flags:
        raise InputError(f"fit() has no option '{name}'", suggest(name, flags))
    if isinstance(value, Mapping):
        value = [f"{key}={each}" for key, each in value.items()]
    for each in value if isinstance(value, list | tuple) else [value]:
        if each is not None:
            yield f"{flags[name]}={each}"
