"""``seisfrag export``: fragility curves for OpenQuake or pelicun."""

from pathlib import Path

import click

from seisfrag.base.errors import InputError
from seisfrag.base.files import write_whole
from seisfrag.cli.outputs import spare_studies
from seisfrag.cli.terminal import inform, warn


@click.command("export", short_help="Write fragility curves for OpenQuake or pelicun.")
@click.argument("file", type=click.Path(path_type=Path))
@click.option(
    "--format",
    "kind",
    type=click.Choice(["nrml", "pelicun"], case_sensitive=False),
    required=True,
    help="OpenQuake's NRML 0.5, or pelicun's CSV.",
)
@click.option("--out", type=click.Path(path_type=Path), required=True, help="The file to write.")
@click.option("--discrete", is_flag=True, help="NRML as a table of probabilities that never cross.")
@click.option("--case", help="Only this case; by default all.")
@click.option("--method", help="Only this method; by default all.")
@click.option(
    "--states",
    metavar="A,B,…",
    default="",
    help="Limit states, mildest first; by default the damage states, or all by their medians.",
)
@click.option(
    "--id", "name", help="The taxonomy or component ID; by default the study file's name."
)
def command(
    file: Path,
    kind: str,
    out: Path,
    discrete: bool,
    case: str | None,
    method: str | None,
    states: str,
    name: str | None,
) -> None:
    """Write the fragility curves of FILE, a results.h5, in another program's format."""
    from seisfrag.results.exports.model import choose_curves
    from seisfrag.results.exports.nrml import write_nrml
    from seisfrag.results.exports.pelicun import write_pelicun
    from seisfrag.results.reading import open_results

    if discrete and kind != "nrml":
        raise InputError("--discrete is a form of NRML only", "Leave it out.")
    results = open_results(file)
    if out.exists() and out.samefile(results.path):
        raise InputError("--out would overwrite the results", "Name another file.", str(out))
    spare_studies(out, "--out")
    try:
        sets = choose_curves(results, case, method, states.replace(",", " ").split(), name)
        export = (
            write_nrml(sets, results.title, discrete) if kind == "nrml" else write_pelicun(sets)
        )
    except InputError as error:
        raise error.in_file(str(file)) from None
    write_whole(out, export.text)
    for warning in export.warnings:
        warn(warning)
    for curves in sets:
        inform(f"Wrote {curves.id} to {out}: {', '.join(curves.curves)}.")
    for note in export.notes:
        inform(note)
