"""``seisfrag record``: ground motions outside a study."""

import click

from seisfrag.cli.commands.record import (
    consistency,
    convert,
    generate,
    info,
    select,
    spectrum,
    target,
)


@click.group("record")
def command() -> None:
    """Measure, convert, select and generate ground motions.

    FILES are paths, globs or archives, in any format that seisfrag reads.
    """


for _module in (info, spectrum, convert, target, select, consistency, generate):
    command.add_command(_module.command)
