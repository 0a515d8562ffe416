"""The items under ``records``, and the motions that they give."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Annotated, Any, Protocol

from pydantic import FailFast, ValidationInfo
from pydantic_core import core_schema

from seisfrag.base import limits
from seisfrag.base.blocks import Block, Family, one_or_many, refusal
from seisfrag.base.errors import InputError, Key
from seisfrag.base.quantities import Inputs, Quantity
from seisfrag.base.sources import Sources
from seisfrag.motions import files
from seisfrag.motions.motion import Motion
from seisfrag.motions.record import Record
from seisfrag.motions.record_file import RecordFile
from seisfrag.motions.recorded import RecordedMotion

PROCESSES = Family("seisfrag.motions.processes", "synthetic")


class Entry(Protocol):
    """Any block that can stand under ``records``."""

    scale: Quantity | None
    pga: Quantity | None

    def motions(self, mean: Inputs, sources: Sources) -> list[Motion]:
        """The motions that it gives. ``mean`` is one sample, with each variable at its mean."""


class _PathFileOrProcess:
    """Validates an item as whichever of the three it is written as."""

    def validate(self, given: Any, info: ValidationInfo) -> Block:
        if isinstance(given, Block):
            return given
        if isinstance(given, str):
            given = {"file": given}
        if not isinstance(given, dict):
            raise refusal("expected a path, {file: …}, {names: …} or {synthetic: …}")
        if PROCESSES.tag in given:
            return PROCESSES.validate(given, info)
        if "file" not in given and "type" in given:
            raise refusal("unknown key 'type'", "A process is named by 'synthetic'.", ("type",))
        return RecordFile.model_validate(given, context=info.context)

    def __get_pydantic_core_schema__(self, source: Any, handler: Any) -> core_schema.CoreSchema:
        written = str | RecordFile | Annotated[Block, PROCESSES]
        return core_schema.with_info_plain_validator_function(
            self.validate, json_schema_input_schema=handler.generate_schema(written)
        )


AnyEntry = Annotated[Entry, _PathFileOrProcess()]
Entries = Annotated[tuple[AnyEntry, ...], FailFast(), one_or_many(AnyEntry)]


@dataclass(frozen=True)
class Listing:
    """An entry, and where it stands: in the study, or in a set file that the study names."""

    entry: Entry
    key: Key  # in the study
    sources: Sources
    in_set_file: Callable[[InputError], InputError] | None = None  # places an error there

    def placed(self, error: InputError) -> InputError:
        """The error at the entry. The record's own file and line join the cause."""
        error = InputError(str(replace(error, mend="", key=())), error.mend, key=error.key)
        if self.in_set_file is None:
            whole = error.key[:1] == self.key[:1]
            return error if whole else replace(error, key=(*self.key, *error.key))
        cause = str(replace(self.in_set_file(error), mend=""))
        return InputError(cause, error.mend, key=self.key)


def listed_motions(
    listings: Sequence[Listing], mean: Inputs, stored: Sequence[Record] | None
) -> list[Motion]:
    """The motions of all entries.

    ``stored`` holds the `Motion.stored` of an earlier run of these entries. They stand in for the
    record files, which are then not opened.
    """
    motions: list[Motion] = []
    for index, listing in enumerate(listings):
        entry, sources = listing.entry, listing.sources
        try:
            if not isinstance(entry, RecordFile):
                made = entry.motions(mean, sources)
            elif stored is None:
                made = _read_once(entry, index, sources)
            else:
                made = entry.motions_of([each for each in stored if each.entry == index])
            _check_amplitude(entry, made, mean)
        except InputError as error:
            raise listing.placed(error) from None
        for motion in made:
            motion.entry, motion.key = index, listing.key
        motions += made
    return motions


def _read_once(entry: RecordFile, index: int, sources: Sources) -> list[Motion]:
    """Entries and cases that differ only in amplitude share their records, and their measures."""
    key = repr(entry.model_copy(update={"scale": None, "pga": entry.pga is not None}))
    records = sources.once(("records", key), lambda: entry.read(sources))
    motions = entry.motions_of([replace(record, entry=index) for record in records])
    for position, motion in enumerate(motions):
        if isinstance(motion, RecordedMotion):
            motion.readings = sources.once(("readings", key, position), dict)
    return motions


def _check_amplitude(entry: Entry, motions: Sequence[Motion], mean: Inputs) -> None:
    """Catch a peak in gal, and a factor meant to convert units, as other programs need."""
    if entry.pga is not None and (peak := entry.pga.evaluate(mean)[0]) > limits.RECORD_PEAK:
        raise InputError(f"no ground motion peaks at {peak:g} g", "Give it in g.", key=("pga",))
    if entry.scale is None:
        return
    mend = "Records are converted to the study's units without it."
    if entry.scale.expression.text.strip() == "g":
        raise InputError("'g' is not a factor on a motion's strength", mend, key=("scale",))
    peaks = (abs(record.acceleration).max() for motion in motions for record in motion.records)
    if (peak := max(peaks, default=0) * entry.scale.evaluate(mean)[0]) > limits.RECORD_PEAK:
        raise InputError(f"it would make a peak of {peak:.4g} g", mend, key=("scale",))


def name_uniquely(motions: list[Motion]) -> list[Motion]:
    """The motions, with a number after any name that repeats."""
    for motion, name in zip(motions, files.distinct([m.name for m in motions]), strict=True):
        if name != motion.name and motion.records:
            motion.records = (replace(motion.records[0], name=name), *motion.records[1:])
        motion.name = name
    return motions
