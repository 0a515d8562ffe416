"""``seisfrag export``: curves and demands for OpenQuake or pelicun, or a model for OpenSees."""

from pathlib import Path

import click

from seisfrag.base.errors import InputError
from seisfrag.base.files import write_whole
from seisfrag.cli import options
from seisfrag.cli.outputs import spare_studies
from seisfrag.cli.terminal import inform, warn


@click.command("export", short_help="Write for OpenQuake, pelicun or OpenSees.")
@click.argument("file", type=click.Path(path_type=Path))
@click.option(
    "--format",
    "kind",
    type=click.Choice(["nrml", "pelicun", "pelicun-demands", "opensees"], case_sensitive=False),
    required=True,
    help="Curves as OpenQuake's NRML 0.5 or pelicun's CSV; one level's demands for pelicun; or a "
    "study's structure as a script for OpenSeesPy.",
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
@options.overrides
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
    overrides: tuple[str, ...],
) -> None:
    """Write the curves or demands of FILE, a results.h5, in another program's format.

    With --format opensees, FILE is a study, and its mean structure is written as a script.
    """
    if kind == "opensees":
        others = {"--discrete": discrete, "--method": method, "--states": states, "--id": name}
        for flag, given in (others | {"--level": level is not None}).items():
            if given:
                raise InputError(f"{flag} is for results, not for a script", "Leave it out.")
        _write_script(file, out, case, overrides)
        return
    if overrides:
        raise InputError("--set changes a study, and so is for --format opensees", "Leave it out.")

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


def _write_script(study: Path, out: Path, case: str | None, overrides: tuple[str, ...]) -> None:
    from seisfrag.importers.opensees.export.exporting import export_study, may_replace
    from seisfrag.study.loading import load

    if study.suffix.lower() == ".h5":
        mend = "Name the YAML or TOML file that it came from."
        raise InputError("--format opensees takes a study, not its results", mend, str(study))
    if out.suffix.lower() != ".py":
        raise InputError("--out must name a Python file", "End it in .py.", str(out))
    if not may_replace(out):
        cause = "is a script that seisfrag did not write, and --out would replace it"
        raise InputError(cause, "Name another.", str(out))
    exported = export_study(load(study, overrides), case, out.stem)
    for name, text in exported.records.items():
        write_whole(out.parent / name, text)
    write_whole(out, exported.text)
    for note in exported.notes:
        inform(note)
    beside = f", and its records in {out.stem}_records/" if exported.records else ""
    inform(f"Wrote {out}{beside}.")
