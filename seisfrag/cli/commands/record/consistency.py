"""``seisfrag record consistency``."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from seisfrag.base.errors import InputError
from seisfrag.cli.commands.record import options

if TYPE_CHECKING:
    from seisfrag.base.arrays import Floats
    from seisfrag.motions.gauge import Gauge
    from seisfrag.motions.pools.flatfiles import Flatfile
    from seisfrag.risk.hazard import SiteHazard


@click.command("consistency")
@click.argument("sets", nargs=-1, required=True)
@click.option(
    "--hazard",
    "curves",
    multiple=True,
    required=True,
    metavar="FILE",
    help="A hazard curve that says its measure. Repeatable.",
)
@options.settings
@options.csv_out
@options.showing
def command(
    sets: tuple[str, ...],
    curves: tuple[str, ...],
    settings: tuple[str, ...],
    out: Path | None,
    as_json: bool,
    plot: Path | None,
) -> None:
    """Compare the hazard that selected SETS imply with the site's.

    SETS are tables of scaled spectra, as `record select --out set.csv` writes them. A stripe is the
    rows of one `return_period`. --set gives every curve a key of a study's `hazard`.
    """
    import numpy as np

    from seisfrag.base.findings import Findings
    from seisfrag.base.sources import Sources, read_bytes
    from seisfrag.cli.commands.record import outputs
    from seisfrag.cli.terminal import inform, warn
    from seisfrag.motions.files import Finder
    from seisfrag.motions.pools.flatfiles import read_flatfile
    from seisfrag.risk.consistency import check_consistency

    names = dict.fromkeys(name for each in sets for name in Finder(Sources(Path())).names(each))
    tables = [read_flatfile(read_bytes(Path(name)), name) for name in names]
    of_rows = np.concatenate([_return_periods(table) for table in tables])
    years = np.unique(of_rows).tolist()
    findings = Findings(warnings=[text for each in tables for text in each.columns.sheet.warnings])
    for site in (_site(curve, settings) for curve in curves):
        values = np.concatenate([_measured(table, site.gauge) for table in tables])
        findings.merge(check_consistency(site, years, [values[of_rows == each] for each in years]))
    for note in findings.notes:
        inform(f"note: {note}")
    for warning in findings.warnings:
        warn(warning)
    table = findings.table("consistency")
    outputs.draw(plot, lambda figures: figures.consistency(list(table), years))
    title = f"Hazard implied by {len(years)} stripes of {len(of_rows):,} records in all"
    units = "period in s; level in g; rates a year."
    outputs.deliver(title, table, units, as_json, out, [*names, *curves])


def _return_periods(table: "Flatfile") -> "Floats":
    sheet = table.columns.sheet
    years = table.columns.numbers_at(sheet.column("return_period"))
    if not (sound := (years > 1e-6) & (years < 1e12)).all():
        mend = "Give the target a 'return_period' when the set is selected."
        raise sheet.error("this record has no return period", mend, int(sound.argmin()))
    return years


def _measured(table: "Flatfile", gauge: "Gauge") -> "Floats":
    values = gauge.of_spectrum(table.spectra(gauge.spectral_periods))
    if not (values > 0).all():
        row = int((values > 0).argmin())
        raise table.columns.sheet.error(f"{table.names[row]} has a gap in its spectrum", row=row)
    return values


def _site(file: str, settings: tuple[str, ...]) -> "SiteHazard":
    from seisfrag.base.units import Units
    from seisfrag.cli.commands.record import inputs
    from seisfrag.motions.gauge import IN_G
    from seisfrag.risk.consistency import measure_of
    from seisfrag.risk.hazard import Hazard

    try:
        hazard = inputs.validate(Hazard, inputs.with_settings({"file": file}, settings))
        gauge = measure_of(hazard).gauge(Units(), lambda: float("nan"))
        if gauge.name not in IN_G:
            raise InputError(f"is of {gauge.name}, which a table of spectra does not give")
        return hazard.curve(gauge)
    except InputError as error:
        mend = error.mend + " Give a key as --set KEY=VALUE." * (error.key[:1] == ("hazard",))
        named = error.file or ("" if error.cause.startswith(file) else file)
        raise InputError(error.cause, mend, named, error.line) from None
