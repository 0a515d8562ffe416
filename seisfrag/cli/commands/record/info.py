"""``seisfrag record info``."""

from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from seisfrag.base.errors import InputError
from seisfrag.cli.commands.record import options

if TYPE_CHECKING:
    from seisfrag.motions.gauge import Gauge
    from seisfrag.motions.record import Record

_IN_JSON_ONLY = ("file", "length", "notes")


@click.command("info")
@options.reading
@options.pairing
@click.option("--period", type=float, help="Add sa, sa_avg and fiv3 at this period, in s.")
@click.option("--cutoff", type=float, metavar="HZ", help="Of fiv3's filter.  [default: 1]")
@options.length
@options.showing
def command(
    files: tuple[str, ...], length: str, as_json: bool, plot: Path | None, **keys: Any
) -> None:
    """List each component of FILES, with its peaks, intensities and durations."""
    from seisfrag.base.findings import Table
    from seisfrag.base.units import METRES, STANDARD_GRAVITY
    from seisfrag.cli.commands.record.inputs import read_motions, way_to_combine
    from seisfrag.cli.commands.record.outputs import draw, show, tell_notes
    from seisfrag.motions.files import distinctly_named
    from seisfrag.motions.measures import measure_components
    from seisfrag.motions.pairs import side_by_side

    combine = way_to_combine(keys.pop("combine"), keys)
    gauges = _gauges(keys.pop("period"), keys.pop("cutoff"), combine, length)
    motions: list[tuple[Record, ...]]
    if keys["across"] is None:
        found = [each for file in files for each in _every_component(file, keys)]
        motions = [(each,) for each in distinctly_named([each for each, _ in found])]
        places = [place for _, place in found]
    else:
        motions = read_motions(files, keys)
        places = [""] * len(motions)
    records = [record for motion in motions for record in motion]
    gravity = STANDARD_GRAVITY / METRES[length]
    hidden = () if as_json else (*_IN_JSON_ONLY, *["sensor"] * (not any(places)))
    table = Table()
    for motion, place in zip(motions, places, strict=True):
        record, components = motion[0], side_by_side(motion)
        row = {
            "record": record.name,
            "file": record.file,
            "format": record.format,
            "component": " + ".join(filter(None, (each.component for each in motion))),
            "vertical": record.vertical,
            "npts": len(components),
            "dt": record.dt,
            "duration": round((len(components) - 1) * record.dt, 9),
            **asdict(measure_components(components, record.dt, combine, gravity)),
            **{gauge.name: gauge.of_components(components, record.dt) for gauge in gauges},
            "length": length,
            "notes": "; ".join(record.notes),
            "sensor": place or ("ground" if len(motion) == 1 else None),
        }
        table.add(**{key: row[key] for key in row if key not in hidden})
    draw(plot, lambda figures: figures.histories(records, length))
    tell_notes(records)
    units = f"pga in g; pgv, arias and cav in {length}/s; pgd in {length}; times in s."
    units += f" sa and sa_avg in g; fiv3 in {length}/s." * bool(gauges)
    show("Records" if keys["across"] is None else f"Pairs, by {combine}", table, as_json, units)


def _gauges(period: float | None, cutoff: float | None, combine: str, length: str) -> "list[Gauge]":
    """The measures that need a period."""
    from seisfrag.base.units import Units
    from seisfrag.cli.commands.record.inputs import validate
    from seisfrag.motions.gauge import Measure

    if period is None:
        if cutoff is not None:
            raise InputError("--cutoff is that of fiv3, which needs a period", "Add --period.")
        return []
    own: dict[str, dict[str, Any]] = {
        "sa": {},
        "sa_avg": {},
        "fiv3": {} if cutoff is None else {"cutoff": cutoff},
    }
    try:
        measures = [
            validate(Measure, {"measure": name, "period": period, "combine": combine, **keys})
            for name, keys in own.items()
        ]
    except InputError as error:
        raise InputError(f"--{error.key[0]}: {error.cause}", error.mend) from None
    return [
        each.gauge(Units.model_validate({"length": length}), lambda: period) for each in measures
    ]


def _every_component(pattern: str, keys: dict[str, Any]) -> "list[tuple[Record, str]]":
    """Each record, with the place of its sensor if that is off the ground."""
    from seisfrag.base.sources import Sources
    from seisfrag.cli.commands.record.inputs import entry_of
    from seisfrag.cli.terminal import inform, warn
    from seisfrag.motions import search_results
    from seisfrag.motions.components import Chooser

    entry = entry_of(pattern, keys)
    finder = entry.finder(Sources(Path()))
    opened, omissions = finder.open_all(pattern), finder.reader.omissions
    if entry.component is not None:
        chosen = Chooser(entry.sensors == "any", omissions).choose(opened, entry.component)
    else:
        chosen = []
        for contents in opened:
            live = [channel for channel in contents.channels if channel.values.any()]
            for channel in contents.channels:
                if live and channel not in live:
                    warn(f"{contents.file}: component {channel.component} is all zeros")
                else:
                    chosen.append((contents, channel))
    for note in omissions.notes():
        inform(f"{pattern}: {note}")
    for warning in search_results.unapplied(finder.search_results, opened):
        warn(warning)
    return [
        (entry.apply([contents.record(channel, entry.units, entry.dt)])[0], channel.place)
        for contents, channel in chosen
    ]
