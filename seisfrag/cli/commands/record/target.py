"""``seisfrag record target``."""

from pathlib import Path

import click

from seisfrag.cli.commands.record import options


@click.command("target")
@click.argument("target")
@options.settings
@click.option("--periods", type=options.Numbers(), help="In s.  [default: 100 from 0.02 to 10]")
@options.csv_out
@options.showing
def command(
    target: str,
    settings: tuple[str, ...],
    periods: tuple[float, ...] | None,
    out: Path | None,
    as_json: bool,
    plot: Path | None,
) -> None:
    """Give a TARGET spectrum's ordinates, and the dispersion of a conditional one.

    TARGET is a YAML file of its block, a block in braces, a type with --set, or a table of periods
    and values.
    """
    import numpy as np

    from seisfrag.base.findings import Table
    from seisfrag.cli.commands.record import inputs, outputs
    from seisfrag.motions.spectra import check_oscillators, default_periods

    spectrum, read = inputs.read_target(target, settings)
    grid = (
        np.array(periods) if periods else np.unique(default_periods().clip(*spectrum.known_periods))
    )
    check_oscillators(grid, np.empty(0))
    psa, dispersion = spectrum.median_and_dispersion(grid)
    table = Table()
    table.add(period=grid, psa=psa, dispersion=dispersion)
    outputs.draw(plot, lambda figures: figures.target(grid, psa, dispersion, spectrum.title))
    title = spectrum.title[:1].upper() + spectrum.title[1:]
    units = "period in s; psa in g" + "; dispersion of ln(psa)" * (dispersion is not None) + "."
    outputs.deliver(title, table, units, as_json, out, read)
