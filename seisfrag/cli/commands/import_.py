"""``seisfrag import``."""

from pathlib import Path

import click

from seisfrag.base.errors import InputError, suggest
from seisfrag.cli import terminal


@click.command("import")
@click.argument("deck", type=click.Path(path_type=Path))
@click.option(
    "--units",
    required=True,
    metavar="FORCE,LENGTH",
    help="The deck's units, such as kgf,cm or kip,in. A deck does not state them.",
)
@click.option("--out", required=True, type=click.Path(path_type=Path), help="The study to write.")
@click.option("--partial", is_flag=True, help="Write the study even if some lines are unsupported.")
def command(deck: Path, units: str, out: Path, partial: bool) -> None:
    """Turn a DRAIN-2DX deck into a study file."""
    from seisfrag.base.files import write_whole
    from seisfrag.base.units import METRES, NEWTONS, Units
    from seisfrag.importers.drain.writing import import_deck, spell_remark

    force, _, length = (part.strip() for part in units.partition(","))
    for kind, name, known in (("force", force, NEWTONS), ("length", length, METRES)):
        if name not in known:
            mend = f"{suggest(name, known)} Write the force and then the length, as in kgf,cm."
            raise InputError(f"--units: '{name}' is not a unit of {kind}", mend)
    if out.suffix.lower() not in (".yaml", ".yml") or out.resolve() == deck.resolve():
        raise InputError("--out must name a new YAML file", "End it in .yaml.", str(out))
    record = out.with_name(f"{out.stem}_record.txt")
    given = Units.model_validate({"force": force, "length": length})
    imported = import_deck(deck, given, record.name, partial)
    if imported.record:
        write_whole(record, imported.record)
    write_whole(out, imported.text)
    for remark in imported.remarks:
        (terminal.warn if remark.unsupported else terminal.inform)(spell_remark(remark))
    terminal.say(f"Wrote {out}: {imported.summary}.")
