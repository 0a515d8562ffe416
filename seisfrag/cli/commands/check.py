"""``seisfrag check``."""

from pathlib import Path

import click

from seisfrag.cli import options
from seisfrag.cli.terminal import print_json, print_table, say, warn


@click.command("check")
@click.argument("study", type=options.PATH)
@options.overrides
@options.as_json
def command(study: Path, overrides: tuple[str, ...], as_json: bool) -> None:
    """Validate a study, read its records, warn of slips and count its analyses."""
    from seisfrag.study.loading import load

    loaded = load(study, overrides)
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
        print_table(loaded.title, [{**row, "analyses": _spell(row["analyses"])} for row in rows])
        say(f"{study} is valid. Analyses in a run: {_spell(loaded.planned_runs)}.")
    for text in warnings:
        warn(text)


def _spell(runs: object) -> str:
    return "as many as the method needs" if runs is None else f"{runs:,}"
