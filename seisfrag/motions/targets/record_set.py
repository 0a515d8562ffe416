"""The spectrum that few of a set of records exceed."""

import io
import json
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import BeforeValidator, Field, PrivateAttr, ValidationInfo, model_validator

from seisfrag.base.arrays import Floats
from seisfrag.base.blocks import refusal
from seisfrag.base.errors import InputError
from seisfrag.base.sources import Sources
from seisfrag.motions.entries import RecordFile
from seisfrag.motions.record import Record
from seisfrag.motions.selection import record_spectra
from seisfrag.motions.targets.tabulated import Tabulated
from seisfrag.motions.targets.target import NO_VARIABLES

_PERIODS = np.concatenate([[0.0], np.geomspace(0.01, 20, 400)])
_LABELS = ("name", "dt", "checksum")


def _as_entries(given: Any) -> Any:
    entries = given if isinstance(given, list | tuple) else [given]
    return [{"file": entry} if isinstance(entry, str) else entry for entry in entries]


class RecordSetSpectrum(Tabulated):
    """The mean of some records' spectra plus a number of standard deviations, up to 20 s."""

    type: Literal["record_set"]
    records: Annotated[
        tuple[RecordFile, ...],
        Field(min_length=1),
        BeforeValidator(
            _as_entries, json_schema_input_type=str | RecordFile | list[str | RecordFile]
        ),
    ]
    """Paths, globs or `{file: …}` blocks. Their `pga` or `scale` applies, and must be a number."""
    pga: Annotated[float, Field(gt=0, lt=100)] | None = None
    """The peak acceleration, in g, that every record is first scaled to."""
    deviations: Annotated[float, Field(ge=0, le=10)] = 0.0
    """How many sample standard deviations are added: 1.645 for a 5% chance of exceedance."""

    _scaled: tuple[Record, ...] = PrivateAttr(())

    @model_validator(mode="after")
    def _read_records(self, info: ValidationInfo) -> Self:
        scaled = []
        for index, entry in enumerate(self.records):
            try:
                records = _kept_records(entry, info.context or Sources(Path()))
                scaled += [_with_amplitude(record, entry, self.pga) for record in records]
            except InputError as error:
                cause = str(replace(error, mend="", key=()))
                raise refusal(cause, error.mend, ("records", index)) from None
        if self.deviations and len(scaled) < 2:
            raise refusal("a single record has no standard deviation", key=("deviations",))
        self._scaled = tuple(scaled)
        return self

    @property
    def title(self) -> str:
        added = f" + {self.deviations:g}σ" if self.deviations else ""
        return f"the mean{added} spectrum of {len(self._scaled)} records"

    @cached_property
    def points(self) -> tuple[Floats, Floats]:
        spectra = record_spectra(self._scaled, _PERIODS)
        spread = self.deviations * spectra.std(axis=0, ddof=1) if self.deviations else 0
        return _PERIODS, spectra.mean(axis=0) + spread


def _kept_records(entry: RecordFile, sources: Sources) -> list[Record]:
    """An entry's records, by way of a file that the study keeps, and checksums, like any other.

    A glob cannot be matched again without its folder, so that one file holds all that it found.
    """
    keys = entry.model_dump(exclude_defaults=True, exclude={"pga", "scale"})
    name = f"{sources.prefix}set {json.dumps(keys)}"
    if name not in sources.kept:
        records, archive = entry.read(sources), io.BytesIO()
        labels: dict[str, Any] = {
            key: [getattr(record, key) for record in records] for key in _LABELS
        }
        np.savez(archive, *(record.acceleration for record in records), **labels)
        sources.kept[name] = archive.getvalue()
    with np.load(io.BytesIO(sources.kept[name])) as arrays:
        rows = zip(*(arrays[key].tolist() for key in _LABELS), strict=True)
        return [
            Record(acceleration=arrays[f"arr_{index}"], **dict(zip(_LABELS, row, strict=True)))
            for index, row in enumerate(rows)
        ]


def _with_amplitude(record: Record, entry: RecordFile, pga: float | None) -> Record:
    amplitude, factor = entry.pga or entry.scale, pga or 1.0
    if amplitude and pga:
        raise InputError("the set's 'pga' already sets the amplitude", "Keep one.")
    if amplitude:
        if amplitude.expression.names or not amplitude.evaluate(NO_VARIABLES)[0] > 0:
            raise InputError("'pga' and 'scale' must be positive numbers in a target's records")
        factor = amplitude.evaluate(NO_VARIABLES)[0]
    if pga or entry.pga:
        factor /= np.abs(record.acceleration).max()
    return replace(record, acceleration=factor * record.acceleration)
