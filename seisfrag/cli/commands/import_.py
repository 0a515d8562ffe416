"""``seisfrag import``."""

import math
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click
from click.core import ParameterSource

from seisfrag.base.errors import InputError, suggest
from seisfrag.cli import terminal

if TYPE_CHECKING:
    from seisfrag.base.units import Units

_SCRIPTS = (".tcl", ".py")


@click.command("import", short_help="Turn an OpenSees script or a DRAIN-2DX deck into a study.")
@click.argument("model", type=click.Path(path_type=Path))
@click.option(
    "--units",
    required=True,
    metavar="FORCE,LENGTH",
    help="The model's units, such as kgf,cm or kip,in. A model does not state them.",
)
@click.option("--out", required=True, type=click.Path(path_type=Path), help="The study to write.")
@click.option(
    "--partial",
    is_flag=True,
    help="Import what a script had built when it failed, or a deck without its unsupported lines.",
)
@click.option("--allow-code", is_flag=True, help="Let the script run. It is not sandboxed.")
@click.option("--call", default="", help="Code to run after the script, such as 'build(5, 0.18)'.")
@click.option("--heights", metavar="H1,H2,…", help="A stick's storey heights, or one for all.")
@click.option(
    "--direction",
    type=click.Choice(["x", "y"], case_sensitive=False),
    default="x",
    show_default=True,
    help="Which springs of a stick in 3D.",
)
@click.option(
    "--folder",
    type=click.Path(path_type=Path),
    help="The folder that the script is run from; by default its own.",
)
@click.option(
    "--timeout",
    type=click.FloatRange(0, 1e6, min_open=True),
    default=60,
    show_default=True,
    help="The script's time limit, in s.",
)
@click.option("--json", "as_json", is_flag=True, help="Print the check and the notes as JSON.")
def command(model: Path, units: str, out: Path, partial: bool, **for_scripts: Any) -> None:
    """Turn MODEL into a study file: an OpenSees script (.tcl or .py), or else a DRAIN-2DX deck."""
    from seisfrag.base.units import METRES, NEWTONS, Units

    force, _, length = (part.strip() for part in units.partition(","))
    for kind, name, known in (("force", force, NEWTONS), ("length", length, METRES)):
        if name not in known:
            mend = f"{suggest(name, known)} Write the force and then the length, as in kgf,cm."
            raise InputError(f"--units: '{name}' is not a unit of {kind}", mend)
    if out.suffix.lower() not in (".yaml", ".yml") or out.resolve() == model.resolve():
        raise InputError("--out must name a new YAML file", "End it in .yaml.", str(out))
    given = Units.model_validate({"force": force, "length": length})
    if model.suffix.lower() in _SCRIPTS:
        _import_script(model, given, out, partial=partial, **for_scripts)
        return
    context = click.get_current_context()
    for option in context.command.params:
        name = option.name or ""
        if name in for_scripts and context.get_parameter_source(name) != ParameterSource.DEFAULT:
            cause = f"{option.opts[0]} is for OpenSees scripts, whose names end in .tcl or .py"
            raise InputError(cause, "Leave it out for a DRAIN-2DX deck.", str(model))
    _import_deck(model, given, out, partial)


def _import_deck(deck: Path, units: "Units", out: Path, partial: bool) -> None:
    from seisfrag.base.files import write_whole
    from seisfrag.importers.drain.writing import import_deck, spell_remark

    record = out.with_name(f"{out.stem}_record.txt")
    imported = import_deck(deck, units, record.name, partial)
    if imported.record:
        write_whole(record, imported.record)
    write_whole(out, imported.text)
    for remark in imported.remarks:
        (terminal.warn if remark.unsupported else terminal.inform)(spell_remark(remark))
    terminal.say(f"Wrote {out}: {imported.summary}.")


def _import_script(
    script: Path,
    units: "Units",
    out: Path,
    allow_code: bool,
    as_json: bool,
    heights: str | None,
    **options: Any,
) -> None:
    if not allow_code:
        raise InputError(
            "importing a script means running it, with all the rights that you have",
            "If you trust it, add --allow-code.",
            str(script),
        )
    if math.isnan(options["timeout"]):
        raise InputError("--timeout must be a number of seconds")

    from seisfrag.base.files import write_whole
    from seisfrag.importers.opensees.check import spell_periods
    from seisfrag.importers.opensees.importing import Options, import_script, spell_note

    imported = import_script(script, units, Options(heights=_heights(heights), **options))
    write_whole(out, imported.text)
    for note in imported.notes:
        terminal.inform(spell_note(*note))
    if as_json:
        notes = [
            {"file": at.file if at else script.name, "line": at and at.line, "text": text}
            for text, at in imported.notes
        ]
        periods = {key: getattr(imported, key) for key in ("script_periods", "study_periods")}
        terminal.print_json({"type": imported.type, **periods, "notes": notes})
        return
    terminal.say(
        f"Wrote {out}: its {imported.type} has periods of {spell_periods(imported.study_periods)}, "
        f"and the script's model {spell_periods(imported.script_periods)}."
    )


def _heights(text: str | None) -> list[float]:
    try:
        heights = [] if text is None else [float(word) for word in text.split(",")]
    except ValueError:
        heights = [math.nan]
    if not all(0 < height < math.inf for height in heights):
        mend = "Write them from the ground up, with commas between, as in 4,3.2,3.2."
        raise InputError(f"--heights: '{text}' is not a list of positive numbers", mend)
    return heights
