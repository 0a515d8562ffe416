"""The entry under ``records`` that reads accelerograms from files."""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from seisfrag.base.blocks import Text, refusal
from seisfrag.base.errors import InputError
from seisfrag.base.quantities import Acceleration, Inputs, NonNegative
from seisfrag.base.sources import Sources
from seisfrag.motions import lists, search_results
from seisfrag.motions.components import HORIZONTAL, Choice, Chooser, matching, plain
from seisfrag.motions.files import Finder
from seisfrag.motions.formats.channel import BY_ROWS
from seisfrag.motions.formats.contents import Contents
from seisfrag.motions.formats.picked import RecordColumns
from seisfrag.motions.formats.reading import Reader
from seisfrag.motions.formats.units import UnitName
from seisfrag.motions.lists import Listed
from seisfrag.motions.motion import Motion
from seisfrag.motions.processing import Processing, Step
from seisfrag.motions.record import Record
from seisfrag.motions.recorded import RecordedMotion

_Path = Annotated[Text, Field(min_length=1)]
_OFFSET = 0.1  # of the peak
_CROSSINGS = 50
_RIVALS = (
    ("scale", "pga", "set the amplitude"),
    ("file", "names", "name the records"),
    ("dt", "steps", "give the time step"),
)
_NEEDS = {**dict.fromkeys(("folder", "steps", "counts", "factors"), "names"), "times": "file"}


class RecordFile(Processing):
    """Recorded accelerograms, from a file, an archive, a glob or a list, in any known format."""

    file: _Path | None = None
    """A path or a glob, relative to the study file."""
    names: _Path | None = None
    """In place of `file`: a file with a record's file name on each line, or PEER's
    `_SearchResults.csv`, which gives both horizontal files and their scale factor."""
    folder: _Path | None = None
    """Where the files of `names` are, which may be an archive; by default beside it."""
    steps: _Path | None = None
    """A file with a line for each of `names`: its time step, in s."""
    counts: _Path | None = None
    """A file with a line for each of `names`: its number of points, which is checked."""
    factors: _Path | None = None
    """A file with a line for each of `names`: a factor, applied as it is read."""
    times: _Path | None = None
    """A path or a glob of files of times, paired with those of `file` in order of name."""
    columns: RecordColumns | None = None
    """The columns of a table that hold the times and the accelerations."""
    units: UnitName | None = None
    """`g`, `m/s2`, `cm/s2` (`gal`), `mm/s2`, `um/s2`, `nm/s2`, `in/s2`, `ft/s2`, `mg` or `ug`,
    where the file does not say."""
    dt: Step | None = None
    """The time step, in s, where the file does not say."""
    component: Text | None = None
    """A channel's name or its position from 1; `horizontal` takes each horizontal one."""
    sensors: Literal["ground", "any"] = "ground"
    """`ground` leaves out sensors on upper floors, roofs, bridges and dams, and down boreholes."""
    across: Text | None = None
    """The second horizontal component or its file, scaled alike. It shakes a `diaphragm_building`
    at right angles, and counts under `intensity.combine`. With `names`, it may be a second list."""
    scale: NonNegative | None = None
    """A factor on the accelerations."""
    pga: Acceleration | None = None
    """The peak acceleration, in g, that each record is scaled to."""

    @model_validator(mode="after")
    def _check_keys(self) -> Self:
        given = {key for key, value in self if value is not None}
        if not given & {"file", "names"}:
            raise refusal("the key 'file' is missing", "Give 'file', or a list in 'names'.")
        for first, second, job in _RIVALS:
            if {first, second} <= given:
                raise refusal(f"'{first}' and '{second}' both {job}", "Keep one.", (second,))
        for key, needed in _NEEDS.items():
            if key in given and needed not in given:
                raise refusal(f"'{key}' goes with '{needed}', which is not given", key=(key,))
        if self.columns and plain(self.component or "") == BY_ROWS:
            raise refusal("values that run along the lines have no columns", key=("columns",))
        return self

    def finder(self, sources: Sources) -> Finder:
        """What opens its files."""
        return Finder(sources, Reader(plain(self.component or "") == BY_ROWS, self.columns))

    def read(self, sources: Sources, lone_vertical: bool = False) -> list[Record]:
        """The processed records. With ``across``, each is followed by its second component.

        With ``lone_vertical``, the only channel of the only file is taken even if it is vertical.
        """
        finder = self.finder(sources)
        chooser = Chooser(self.sensors == "any", finder.reader.omissions)
        opened = self._open(finder, self.names or self.file or "")
        alone = lone_vertical and sum(len(contents.channels) for contents in opened) == 1
        chosen = chooser.choose(list(opened), self._component() or ("#1" if alone else None))
        first, *rest = self._records(opened, chosen)
        unapplied = () if self.pga else search_results.unapplied(finder.search_results, opened)
        notes, warnings = (*first.notes, *chooser.omissions.notes()), (*first.warnings, *unapplied)
        groups = [[each] for each in (replace(first, notes=notes, warnings=warnings), *rest)]
        if self.across is not None:
            with _at("across"):
                others = self._read_across(self.across, opened, finder, len(groups))
            groups = [[*group, other] for group, other in zip(groups, others, strict=True)]
        groups = [[_with_offset_doubted(each) for each in self.apply(group)] for group in groups]
        for group in groups:
            _check_pair(*group)
        return [record for group in groups for record in group]

    def motions(self, mean: Inputs, sources: Sources) -> list[Motion]:
        """A motion for each record."""
        return self.motions_of(self.read(sources))

    def motions_of(self, records: Sequence[Record]) -> list[Motion]:
        """The motions of records that `read` gave."""
        if self.across is None:
            return [RecordedMotion(record, self.scale, self.pga) for record in records]
        pairs = zip(records[::2], records[1::2], strict=True)
        return [RecordedMotion(record, self.scale, self.pga, other) for record, other in pairs]

    def _component(self) -> str | None:
        """Columns that are picked need no choosing."""
        if self.component is None and self.columns:
            return HORIZONTAL if len(self.columns.acceleration) > 1 else "#1"
        return self.component

    def _open(self, finder: Finder, path: str) -> dict[Contents, Listed | None]:
        """The files of a pattern or of a list, each with what the lists say of it."""
        if self.names is not None:
            return self._open_listed(finder, path)
        opened = finder.open_all(path)
        if self.times is not None:
            with _at("times"):
                opened = lists.with_times(finder, opened, self.times)
        return dict.fromkeys(opened)

    def _open_listed(self, finder: Finder, names: str) -> dict[Contents, Listed | None]:
        listed = lists.read_names(finder, names, self.folder)
        for key in ("steps", "counts", "factors"):
            if (file := getattr(self, key)) is not None:
                with _at(key):
                    listed = lists.with_numbers(finder, listed, key, file, names)
        opened: dict[Contents, Listed | None] = {}
        for each in listed:
            opened |= dict.fromkeys(lists.open_listed(finder, each, names), each)
        return opened

    def _records(self, opened: dict[Contents, Listed | None], chosen: list[Choice]) -> list[Record]:
        records = []
        for contents, channel in chosen:
            listed = opened[contents] or Listed(contents.file, 0)
            if listed.count not in (None, len(channel.values)):
                cause = f"gives {listed.count} points for {contents.file}, which has"
                raise InputError(f"{cause} {len(channel.values)}", file=self.counts or "")
            own = channel.dt if channel.times is None else None
            if listed.step and own and not math.isclose(listed.step, own, rel_tol=1e-3):
                cause = f"gives a step of {listed.step:g} s for {contents.file}, which states"
                raise InputError(f"{cause} {own:g} s", file=self.steps or "")
            record = contents.record(channel, self.units, listed.step or self.dt)
            records.append(lists.scaled(record, listed.factor))
        return records

    def _read_across(
        self, across: str, opened: dict[Contents, Listed | None], finder: Finder, wanted: int
    ) -> list[Record]:
        is_path = any(mark in across for mark in "./\\*?")
        chooser = Chooser(self.sensors == "any")
        if any(matching(contents, across) for contents in opened) or not (
            is_path or finder.sources.path(across).exists()
        ):
            chosen = chooser.choose(list(opened), across)
        else:
            opened = self._open(finder, across)
            chosen = chooser.choose(list(opened), None)
        if len(chosen) != wanted:
            raise InputError(
                f"names {len(chosen)} components for {wanted} records",
                "Each record needs one; they are paired in order of name.",
            )
        return self._records(opened, chosen)


@contextmanager
def _at(key: str) -> Iterator[None]:
    """Places an error at one of the entry's keys."""
    try:
        yield
    except InputError as error:
        raise replace(error, key=(key,)) from None


def _with_offset_doubted(record: Record) -> Record:
    """A raw channel's offset acts as a steady push. Pulses and steps, which cross their mean
    only a few times, are meant as they are."""
    values = record.acceleration
    mean, peak = float(values.mean()), float(np.abs(values).max())
    if abs(mean) < _OFFSET * peak or np.count_nonzero(np.diff(values > mean)) < _CROSSINGS:
        return record
    doubt = (
        f"{record.file}: {record.name} swings about {mean:.3g} g rather than zero, which is"
        f" {abs(mean) / peak:.0%} of its peak. Add 'baseline: mean' (--baseline) to remove that."
    )
    return replace(record, warnings=(*record.warnings, doubt))


def _check_pair(record: Record, across: Record | None = None) -> None:
    if across is None:
        return
    if across.vertical:
        cause, mend = f"{across.name} is vertical", "Name a horizontal component."
    elif (across.file, across.name) == (record.file, record.name):
        cause, mend = f"{across.name} would act in both directions", "Name the other component."
    elif not math.isclose(across.dt, record.dt, rel_tol=1e-6):
        cause = f"{record.name} and {across.name} have steps of {record.dt:g} and {across.dt:g} s"
        mend = "Give both one step with 'resample'."
    else:
        return
    raise InputError(cause, mend, key=("across",))
