"""``seisfrag export``: fragility curves for OpenQuake or pelicun, and demands for pelicun."""

from pathlib import Path

import click

from seisfrag.base.errors import InputError
from seisfrag.base.files import write_whole
from seisfrag.cli.outputs import spare_studies
from seisfrag.cli.terminal import inform, warn


@click.command("export", short_help="Write curves or demands for OpenQuake or pelicun.")
@click.argument("file", type=click.Path(path_type=Path))
@click.option(
    "--format",
    "kind",
    type=click.Choice(["nrml", "pelicun", "pelicun-demands"], case_sensitive=False),
    required=True,
    help="Curves as OpenQuake's NRML 0.5 or pelicun's CSV; or one level's demands for pelicun.",
)
@click.option("--out", type=click.Path(path_type=Path), required=True, help="The file to write.")
@click.option("--discrete", is_flag=True, help="NRML as a table of probabilities that never cross.")
@click.option("--case", help="Only this case. Curves are by default those of all.")
@click.option("--method", help="Only this method. Curves are by default those of all.")
@click.option("--level", type=float, help="The level whose demands are written.")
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
    level: float | None,
    states: str,
    name: str | None,
) -> None:
    """Write the curves or demands of FILE, a results.h5, in another program's format."""
    from seisfrag.results.reading import open_results

    if discrete and kind != "nrml":
        raise InputError("--discrete is a form of NRML only", "Leave it out.")
    if kind == "pelicun-demands" and (states or name):
        raise InputError("--states and --id are for curves, not demands", "Leave them out.")
    if kind != "pelicun-demands" and level is not None:
        raise InputError("--level is for --format pelicun-demands only", "Leave it out.")
    results = open_results(file)
    if out.exists() and out.samefile(results.path):
        raise InputError("--out would overwrite the results", "Name another file.", str(out))
    spare_studies(out, "--out")
    try:
        if kind == "pelicun-demands":
            from seisfrag.results.exports.pelicun_demands import write_demands
            from seisfrag.study.demand_samples import demand_sample

            sample = demand_sample(results, case, method, level)
            export = write_demands(sample)
            written = [f"Wrote the demands of {len(sample.levels):,} runs to {out}."]
        else:
            from seisfrag.results.exports.model import choose_curves
            from seisfrag.results.exports.nrml import write_nrml
            from seisfrag.results.exports.pelicun import write_pelicun

            sets = choose_curves(results, case, method, states.replace(",", " ").split(), name)
            export = (
                write_nrml(sets, results.title, discrete) if kind == "nrml" else write_pelicun(sets)
            )
            written = [f"Wrote {each.id} to {out}: {', '.join(each.curves)}." for each in sets]
    except InputError as error:
        raise error.in_file(str(file)) from None
    write_whole(out, export.text)
    for warning in export.warnings:
        warn(warning)
    for line in (*written, *export.notes):
        inform(line)
