"""``seisfrag check``."""

from pathlib import Path

import click

from seisfrag.base import limits
from seisfrag.base.errors import InputError
from seisfrag.base.files import write_whole
from seisfrag.cli import options
from seisfrag.cli.depfile import check_depfile, make_rule
from seisfrag.cli.terminal import print_json, print_table, say, warn


@click.command("check")
@click.argument("study", type=options.PATH)
@options.overrides
@options.as_json
@click.option(
    "--depfile",
    type=options.PATH,
    help="Write a Makefile rule with the files it reads.",
)
@click.option("--target", metavar="NAME", help="That rule's [results/<study name>/results.h5].")
def command(
    study: Path, overrides: tuple[str, ...], as_json: bool, depfile: Path | None, target: str | None
) -> None:
    """Validate a study, read its records, warn of slips and count its analyses."""
    from seisfrag.base.sources import noting_files
    from seisfrag.study.loading import load

    if target is not None and not depfile:
        raise InputError("--target names the rule of a --depfile", "Add --depfile FILE.")
    target = f"results/{study.stem}/results.h5" if target is None else target
    if depfile:
        check_depfile(depfile, target)
    with noting_files() as files:
        loaded = load(study, overrides)
    if depfile:
        write_whole(depfile, make_rule(target, dict.fromkeys(files)))
    rows = [
        {
            "case": case.name,
            "method": method.label,
            "analysis": case.file.analysis.type if case.file.analysis else "",
            "random_variables": len(case.problem.joint.names),
            "records": len(case.problem.setting.motions),
            "levels": len(case.problem.setting.levels),
            "analyses": plan,
        }
        for case in loaded.cases
        for method, plan in zip(case.file.method, case.plans, strict=True)
    ]
    warnings = loaded.warnings
    if as_json:
        print_json(
            {
                "title": loaded.title,
                "analyses": loaded.planned_runs,
                "methods": rows,
                "warnings": warnings,
            }
        )
    else:
        many = len(loaded.cases) > limits.FEW_CASES
        shown = [
            {**row, "analyses": _spell(row["analyses"])}
            for row in rows[: limits.FEW_CASES if many else None]
        ]
        footer = f"The first of {len(loaded.cases):,} cases; --json has all." * many
        print_table(loaded.title, shown, footer)
        say(f"{study} is valid. Analyses in a run: {_spell(loaded.planned_runs)}.")
    for text in warnings:
        warn(text)


def _spell(runs: object) -> str:
    return "as many as the method needs" if runs is None else f"{runs:,}"
