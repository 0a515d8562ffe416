"""``seisfrag record info``."""

from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from seisfrag.cli.commands.record import options

if TYPE_CHECKING:
    from seisfrag.motions.record import Record

_IN_JSON_ONLY = ("file", "length", "notes")


@click.command("info")
@options.reading
@options.length
@options.showing
def command(
    files: tuple[str, ...], length: str, as_json: bool, plot: Path | None, **keys: Any
) -> None:
    """List each component of FILES, with its peaks, intensities and durations."""
    from seisfrag.base.findings import Table
    from seisfrag.base.units import METRES, STANDARD_GRAVITY
    from seisfrag.cli.commands.record.outputs import draw, show, tell_notes
    from seisfrag.motions.files import distinctly_named
    from seisfrag.motions.measures import measure

    found = [each for file in files for each in _every_component(file, keys)]
    records, places = distinctly_named([each for each, _ in found]), [each for _, each in found]
    hidden = () if as_json else (*_IN_JSON_ONLY, *["sensor"] * (not any(places)))
    table = Table()
    for record, place in zip(records, places, strict=True):
        row = {
            "record": record.name,
            "file": record.file,
            "format": record.format,
            "component": record.component,
            "vertical": record.vertical,
            "npts": len(record.acceleration),
            "dt": record.dt,
            "duration": round((len(record.acceleration) - 1) * record.dt, 9),
            **asdict(measure(record.acceleration, record.dt, STANDARD_GRAVITY / METRES[length])),
            "length": length,
            "notes": "; ".join(record.notes),
            "sensor": place or "ground",
        }
        table.add(**{key: row[key] for key in row if key not in hidden})
    draw(plot, lambda figures: figures.histories(records, length))
    tell_notes(records)
    units = f"pga in g; pgv, arias and cav in {length}/s; pgd in {length}; times in s."
    show("Records", table, as_json, units)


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
