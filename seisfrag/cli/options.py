"""Options that several commands take."""

from pathlib import Path

import click

# The commands name a missing or unreadable file themselves, with the likely mend.
PATH = click.Path(path_type=Path, readable=False)

overrides = click.option(
    "--set",
    "overrides",
    multiple=True,
    metavar="KEY=VALUE",
    help="Change a value of the study, as in method.samples=500. May be repeated.",
)
workers = click.option(
    "--workers", type=click.IntRange(1, 1024), help="Cores to use; all by default."
)
as_json = click.option("--json", "as_json", is_flag=True, help="Print JSON instead of tables.")
figures = click.option(
    "--figures",
    type=click.Choice(["svg", "png", "pdf"], case_sensitive=False),
    default="svg",
    show_default=True,
    help="The format of the files in figures/.",
)
xlsx = click.option("--xlsx", is_flag=True, help="Also write every table to tables.xlsx.")
allow_code = click.option(
    "--allow-code", is_flag=True, help="Let a python or command structure run the study's own code."
)
