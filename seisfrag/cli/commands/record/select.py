"""``seisfrag record select``."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from seisfrag.base.errors import InputError
from seisfrag.base.wording import some_of
from seisfrag.cli.commands.record import options

if TYPE_CHECKING:
    from seisfrag.base.findings import Table
    from seisfrag.motions.pairs import Combine
    from seisfrag.motions.pools.pool import Pool
    from seisfrag.motions.pools.screening import Limits
    from seisfrag.motions.record import Record
    from seisfrag.motions.selection import Scaling, Selection

_LIMITS = ("magnitude", "distance", "vs30", "per_event", "max_scale")
_POOR = 0.05  # E: as if the mean were 25% from the target at every period


@click.command("select")
@click.argument("files", nargs=-1)
@options.processing
@options.pairing
@click.option("--flatfile", metavar="FILE", help="A table of spectra, in place of FILES.")
@click.option("--metadata", metavar="FILE", help="A table of the events and sites of FILES.")
@click.option(
    "--target",
    required=True,
    metavar="TARGET",
    help="A YAML file of its block; a block in braces; a type, with --set; or a table.",
)
@options.settings
@click.option(
    "--periods",
    type=options.Numbers(2),
    required=True,
    metavar="A,B",
    help="The range of periods to match, in s.",
)
@click.option("--count", type=int, help="How many to keep.  [default: all]")
@click.option(
    "--scaling",
    type=click.Choice(["fit", "pga", "sa", "none"]),
    help="Scale for the least misfit, or to match at period zero or at --period.  [default: fit]",
)
@click.option("--period", type=float, help="Where --scaling sa matches, in s.")
@click.option("--max-scale", type=float, help="Pass over a record that needs more, or its inverse.")
@click.option("--magnitude", type=options.Numbers(2), metavar="A,B", help="Limits on Mw.")
@click.option("--distance", type=options.Numbers(2), metavar="A,B", help="Limits, in km.")
@click.option("--vs30", type=options.Numbers(2), metavar="A,B", help="Limits, in m/s.")
@click.option(
    "--per-event", type=click.IntRange(1, 10**9), metavar="N", help="The most from one earthquake."
)
@click.option(
    "--seed",
    type=click.IntRange(0),
    default=0,
    metavar="N",
    help="Of the search's starts.  [default: 0]",
)
@click.option(
    "--out", type=Path, metavar="FILE", help="Write a set file (.yaml), or its spectra (.csv)."
)
@options.showing
def command(files: tuple[str, ...], as_json: bool, plot: Path | None, **given: Any) -> None:
    """Scale FILES, or the rows of a flatfile, to a target spectrum, and keep the best set.

    For a conditional target, the set matches both its mean and its dispersion.

    \b
    seisfrag record select 'records/*.AT2' --periods 0.2,2 --count 7 \\
      --target '{type: ec8, spectrum: 1, ground: B, ag: 0.3}'
    """
    from seisfrag.base.files import write_whole
    from seisfrag.cli.commands.record import inputs, outputs, set_files
    from seisfrag.cli.terminal import inform, warn
    from seisfrag.motions.pools.pool import RecordPool
    from seisfrag.motions.pools.screening import Limits
    from seisfrag.motions.record_file import RecordFile
    from seisfrag.motions.selection import select
    from seisfrag.motions.targets.conditional import ConditionalSpectrum

    limits = Limits(**{name: given.pop(name) for name in _LIMITS})
    keys = {name: given.pop(name) for name in list(given) if name in RecordFile.model_fields}
    target, read = inputs.read_target(given["target"], given["settings"])
    if isinstance(target, ConditionalSpectrum):
        if given["count"] is None:
            raise InputError("a conditional target needs the size of the set", "Add --count.")
        for name in ("scaling", "period"):
            if given[name] is not None:
                cause = f"--{name} has no part here: records are scaled to the target's level"
                raise InputError(cause, "Leave it out.")
    pool, combine = _pool(files, given, limits, keys)
    scaling: Scaling = given["scaling"] or "fit"
    chosen = select(
        pool,
        target,
        given["periods"],
        given["count"],
        scaling,
        given["period"],
        limits,
        given["seed"],
    )
    motions = pool.motions if isinstance(pool, RecordPool) else ()
    records = [motions[row][0] for row in chosen.rows] if motions else []
    outputs.draw(plot, lambda figures: figures.selection(chosen, target.title))
    if (out := given["out"]) is not None:
        read += [record.file for motion in motions for record in motion]
        outputs.refuse_overwriting(out, [*read, given["flatfile"], given["metadata"]])
        if out.suffix.lower() == ".csv":
            write_whole(out, set_files.as_csv(chosen, pool, target))
        else:
            write_whole(out, set_files.as_yaml(chosen, pool, target, combine, keys, out.parent))
    if motions:
        # What was left out in reading is noted on the first record, which may not be chosen.
        outputs.tell_notes(
            [each for row in dict.fromkeys([0, *chosen.rows]) for each in motions[row]]
        )
    if account := chosen.screening.account:
        inform(f"Of {len(pool.names):,} records, the limits removed, in turn, {account}.")
    if (chosen.error or 0) > _POOR:
        warn(
            f"The set's error is {chosen.error:.2g}, so its mean or its dispersion is far from the "
            "target's. Look at --plot, and give more candidates or widen the limits."
        )
    table = _rows(chosen, pool, records, as_json)
    outputs.show(f"Records scaled to {target.title}", table, as_json, _footer(chosen))


def _pool(
    files: tuple[str, ...], given: dict[str, Any], limits: "Limits", keys: dict[str, Any]
) -> "tuple[Pool, Combine | None]":
    """The candidates, and how their components are combined, if that is known."""
    from seisfrag.base.sources import read_bytes
    from seisfrag.cli.commands.record import inputs
    from seisfrag.cli.terminal import warn
    from seisfrag.motions.pools.events import NO_EVENTS, read_metadata
    from seisfrag.motions.pools.flatfiles import read_flatfile
    from seisfrag.motions.pools.pool import RecordPool

    flatfile, metadata, combine = given["flatfile"], given["metadata"], given["combine"]
    if bool(files) == bool(flatfile):
        raise InputError("the candidates are either FILES or a --flatfile", "Give just one.")
    if flatfile:
        for name in (name for name, value in {**keys, "metadata": metadata}.items() if value):
            raise InputError(f"--{name} is for record files, not a flatfile", "Leave it out.")
        table = read_flatfile(read_bytes(Path(flatfile)), flatfile, combine or "rotd50")
        for warning in table.columns.sheet.warnings:
            warn(warning)
        return table, combine or ("rotd50" if len(table.files(0)) > 1 else None)
    events, warnings = NO_EVENTS, list[str]()
    if metadata:
        events, warnings = read_metadata(read_bytes(Path(metadata)), metadata)
    elif named := [name for name in _LIMITS[:-1] if getattr(limits, name)]:
        cause = f"--{named[0].replace('_', '-')} needs to know each record's earthquake and site"
        raise InputError(
            cause, "Add --metadata, a table of record, event, magnitude, distance and vs30."
        )
    combine = inputs.way_to_combine(combine, keys)
    pool = RecordPool(inputs.read_motions(files, keys), combine, events)
    if metadata and (absent := [name for name in pool.names if name not in set(events.records)]):
        warnings.append(f"{metadata} has no row for {some_of(absent)}.")
    for warning in warnings:
        warn(warning)
    return pool, combine


def _rows(chosen: "Selection", pool: "Pool", records: "list[Record]", as_json: bool) -> "Table":
    from seisfrag.base.findings import Table

    table = Table()
    for place, row in enumerate(chosen.rows.tolist()):
        record = records[place] if records else None
        whole = {
            "file": record and record.file,
            "set_misfit": chosen.misfit,
            "lowest_ratio": chosen.lowest_ratio,
            "candidates": len(chosen.screening.rows),
            "set_error": chosen.error,
        }
        table.add(
            record=pool.names[row],
            component=record and record.component,
            scale=chosen.scales[place],
            misfit=chosen.misfits[place],
            **pool.events.cells(row),
            **(whole if as_json else {}),
        )
    return table


def _footer(chosen: "Selection") -> str:
    first, last = chosen.periods[[0, -1]]
    verdict = (
        f"The set's mean has a misfit of {chosen.misfit:.3f},"
        f" and is at least {chosen.lowest_ratio:.2f} times the target."
    )
    if chosen.error is not None:
        verdict = (
            f"The set's error in the mean and the dispersion of ln(psa) is E = {chosen.error:.3g}."
        )
    return (
        f"A misfit is the RMS of ln(spectrum/target) from {first:g} to {last:g} s.\n"
        f"{verdict} There were {len(chosen.screening.rows):,} candidates."
    )
