"""``seisfrag record spectrum``."""

from pathlib import Path
from typing import Any

import click

from seisfrag.base.errors import InputError
from seisfrag.cli.commands.record import options

_OPTIONS_OF_KIND = {
    "elastic": ("periods", "damping"),
    "ductility": ("periods", "damping", "ductility", "hardening"),
    "fourier": (),
    "evolutionary": ("window",),
}


@click.command("spectrum")
@options.reading
@options.pairing
@click.option(
    "--kind",
    type=click.Choice(list(_OPTIONS_OF_KIND)),
    help="[default: elastic, or ductility with --ductility]",
)
@click.option("--periods", type=options.Numbers(), help="In s.  [default: 100 from 0.02 to 10]")
@click.option("--damping", type=options.Numbers(), help="Ratios of critical.  [default: 0.05]")
@click.option("--ductility", type=options.Numbers(), help="Of constant-ductility spectra.")
@click.option("--hardening", type=float, help="Post-yield over initial stiffness.  [default: 0]")
@click.option("--window", type=float, help="Of the evolutionary spectrum, in s.  [default: 2]")
@options.length
@options.csv_out
@options.showing
def command(
    files: tuple[str, ...],
    kind: str | None,
    length: str,
    out: Path | None,
    as_json: bool,
    plot: Path | None,
    **keys: Any,
) -> None:
    """Compute elastic, constant-ductility, Fourier or evolutionary spectra of FILES."""
    from seisfrag.cli.commands.record import inputs, outputs
    from seisfrag.results import record_spectra

    asked = {name: keys.pop(name) for name in (*_OPTIONS_OF_KIND["ductility"], "window")}
    asked = {name: value for name, value in asked.items() if value is not None}
    kind = kind or ("ductility" if "ductility" in asked else "elastic")
    for name in asked.keys() - _OPTIONS_OF_KIND[kind]:
        raise InputError(f"--{name} has no part in --kind {kind}", "Leave it out.")
    if kind == "ductility" and "ductility" not in asked:
        raise InputError("--kind ductility needs a ductility", "Add, say, --ductility 2,4.")

    combine = inputs.way_to_combine(keys.pop("combine"), keys)
    if keys["across"] is not None and kind != "elastic":
        raise InputError(f"--across has no part in --kind {kind}", "Give one component at a time.")

    motions = inputs.read_motions(files, keys)
    if kind == "elastic":
        spectra = record_spectra.elastic(motions, length, combine, **asked)
    else:
        spectra = getattr(record_spectra, kind)([first for (first,) in motions], length, **asked)
    outputs.draw(plot, lambda figures: figures.spectra(spectra))
    records = [record for motion in motions for record in motion]
    outputs.tell_notes(records)
    read = [record.file for record in records]
    outputs.deliver(spectra.title, spectra.table, spectra.units, as_json, out, read)
