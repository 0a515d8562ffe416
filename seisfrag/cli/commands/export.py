"""``seisfrag export``: curves and demands for OpenQuake or pelicun, or a model for OpenSees."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import click

from seisfrag.base.errors import InputError
from seisfrag.base.files import write_whole
from seisfrag.base.limits import FEW_CASES
from seisfrag.base.wording import some_of
from seisfrag.cli import options
from seisfrag.cli.outputs import spare_studies
from seisfrag.cli.terminal import inform, warn

if TYPE_CHECKING:
    from seisfrag.results.exports.choice import Choice
    from seisfrag.results.exports.model import Export
    from seisfrag.results.results import Results


@click.command("export", short_help="Write for OpenQuake, pelicun or OpenSees.")
@click.argument("file", type=click.Path(path_type=Path))
@click.option(
    "--format",
    "kind",
    type=click.Choice(
        ["nrml", "nrml-vulnerability", "pelicun", "pelicun-demands", "opensees"],
        case_sensitive=False,
    ),
    required=True,
    help="Fragility or vulnerability curves in OpenQuake's NRML 0.5; fragility curves or one "
    "level's demands for pelicun; or a study's structure as a script for OpenSeesPy.",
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
    "--id",
    "name",
    help="The taxonomy or component ID; by default the study file's name, or a listed case's own.",
)
@click.option(
    "--measure",
    metavar="NAME",
    help="Among those of intensity.also: pga, 'sa(0.3)', or best for each case's least dispersion.",
)
@click.option("--skip-missing", is_flag=True, help="Leave out, and name, each case with no curve.")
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
    measure: str | None,
    skip_missing: bool,
    overrides: tuple[str, ...],
) -> None:
    """Write the curves or demands of FILE, a results.h5, in another program's format.

    With --format opensees, FILE is a study, and its mean structure is written as a script.
    """
    if kind == "opensees":
        others = {"--discrete": discrete, "--method": method, "--states": states, "--id": name}
        others |= {"--measure": measure, "--skip-missing": skip_missing}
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
    if kind == "pelicun-demands" and (states or name or measure or skip_missing):
        cause = "--states, --id, --measure and --skip-missing are for curves, not demands"
        raise InputError(cause, "Leave them out.")
    if kind == "nrml-vulnerability" and states:
        raise InputError(
            "a vulnerability curve is of the study's damage states", "Leave --states out."
        )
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
            from seisfrag.results.exports.choice import Choice

            listed, as_losses = states.replace(",", " ").split(), kind == "nrml-vulnerability"
            choice = Choice(case, method, listed, name, measure, skip_missing, as_losses)
            export, written = _curves(results, choice, kind, discrete, out)
    except InputError as error:
        raise error.in_file(str(file)) from None
    write_whole(out, export.text)
    for warning in export.warnings:
        warn(warning)
    for line in (*written, *export.notes):
        inform(line)


def _curves(
    results: "Results", choice: "Choice", kind: str, discrete: bool, out: Path
) -> "tuple[Export, list[str]]":
    """The export, and the lines that say what it holds."""
    from seisfrag.results.exports.choice import choose_curves
    from seisfrag.results.exports.nrml import write_nrml
    from seisfrag.results.exports.nrml_vulnerability import write_vulnerability
    from seisfrag.results.exports.pelicun import write_pelicun

    sets, warnings = choose_curves(results, choice)
    if choice.as_losses:
        export = write_vulnerability(sets, results)
    else:
        export = (
            write_nrml(sets, results.title, discrete) if kind == "nrml" else write_pelicun(sets)
        )
    written = [f"Wrote {each.id} to {out}: {', '.join(each.curves)}." for each in sets]
    if len(sets) > FEW_CASES:
        written = [f"Wrote {some_of((each.id for each in sets), 3)} to {out}."]
    return replace(export, warnings=(*warnings, *export.warnings)), written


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
