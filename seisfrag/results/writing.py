"""Writing results.h5. Its layout is a promise to users: see docs/results.md."""

import functools
import json
from collections.abc import Mapping
from contextlib import nullcontext
from dataclasses import fields
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from seisfrag.base.findings import Cell, Findings, Table
from seisfrag.base.units import Units
from seisfrag.methods.problem import Problem
from seisfrag.motions.record import Record
from seisfrag.results.results import Provenance
from seisfrag.results.run_pools import RunPools
from seisfrag.results.run_store import RunWriter, StoredRuns
from seisfrag.results.tables import json_text

FORMAT = "seisfrag results"
FORMAT_VERSION = 2  # a file that pools no cases is still written as version 1


class ResultsWriter:
    """A results.h5 being written: runs first, as they come, and all else at the end."""

    def __init__(self, path: Path, pooled: bool = False) -> None:
        """Cases that are ``pooled`` share their datasets, since there may be very many."""
        # The 1.8 format checksums its own structure, and every HDF5 reader in use knows it.
        self._file = h5py.File(path, "w", libver=("v108", "v108"), track_order=True, rdcc_nbytes=0)
        self._runs = self._file.create_group("runs", track_order=True)
        self._pools = RunPools(self._runs) if pooled else None

    def start_runs(self, case: str, method: str, problem: Problem) -> RunWriter:
        """The writer of one method's runs."""
        if self._pools:
            return self._pools.start(method, problem)
        if case and case not in self._runs:
            self._runs.create_group(case, track_order=True)
        group = self._runs.create_group(_path(case, method), track_order=True)
        group.attrs.update(case=case, method=method)
        return RunWriter(group, problem)

    def end_runs(self, case: str, method: str, writer: RunWriter) -> StoredRuns:
        """The runs that ``writer`` has been given since `start_runs`."""
        if self._pools:
            return self._pools.end(case, method, writer)
        writer.finish()
        return StoredRuns.of(lambda: nullcontext(self._runs[_path(case, method)]))

    def finish(
        self,
        title: str,
        units: Units,
        versions: Mapping[str, str],
        provenance: Provenance,
        findings: Findings,
    ) -> None:
        """Write everything but the runs, and close the file."""
        file = self._file
        file.attrs.update(
            format=FORMAT,
            format_version=FORMAT_VERSION if self._pools else 1,
            package_version=versions["seisfrag"],
            versions=json.dumps(versions),
            title=_clean(title),
            force=units.force,
            length=units.length,
        )
        self._write_provenance(provenance)
        if self._pools:
            _write_table(file, "run_index", self._pools.finish())
        tables = file.create_group("tables", track_order=True)
        for name, table in findings.tables.items():
            _write_table(tables, name, table)
        all_series = file.create_group("series", track_order=True)
        for index, series in enumerate(findings.series):
            group = all_series.create_group(str(index), track_order=True)
            group.attrs.update(kind=series.kind, labels=_clean(json_text(series.labels)))
            for name, array in series.arrays.items():
                _write_array(group, name, np.asarray(array))
        _write_texts(file, "warnings", findings.warnings)
        _write_texts(file, "notes", findings.notes)
        file.close()

    def abandon(self) -> None:
        """Let go of an unfinished file, which may be past writing to."""
        try:
            self._file.close()
        except (OSError, RuntimeError, ValueError):
            return

    def _write_provenance(self, provenance: Provenance) -> None:
        study = self._file.create_group("study")
        study.attrs["file"] = _clean(provenance.file)
        study["text"] = _clean(provenance.text)
        _write_texts(study, "overrides", provenance.overrides)
        files = study.create_group("files", track_order=True)
        for index, (name, data) in enumerate(provenance.files.items()):
            _write_array(files, str(index), np.frombuffer(data, np.uint8)).attrs["name"] = _clean(
                name
            )
        sets = self._write_records(provenance)
        if not self._pools:
            self._file["records"].attrs["by_case"] = json.dumps(sets)
            return
        positions = {own: position for position, own in enumerate(dict.fromkeys(sets.values()))}
        table = Table()
        table.add(case=list(sets), set=[positions[own] for own in sets.values()])
        _write_table(study, "case_records", table)
        _write_texts(study, "record_sets", [" ".join(map(str, own)) for own in positions])

    def _write_records(self, provenance: Provenance) -> dict[str, tuple[int, ...]]:
        """Write each record once, since cases mostly share them. Gives those of each case."""
        group = self._file.create_group("records", track_order=True)
        by_content: dict[tuple[str, bytes], int] = {}
        by_array: dict[tuple[int, str, int], int] = {}

        def number(record: Record) -> int:
            key = id(record.acceleration), record.name, record.entry
            if key not in by_array:
                details = _details(record)
                content = json.dumps(details), record.acceleration.tobytes()
                if content not in by_content:
                    by_content[content] = len(by_content)
                    dataset = _write_array(group, str(by_content[content]), record.acceleration)
                    dataset.attrs.update(details, unit="g")
                by_array[key] = by_content[content]
            return by_array[key]

        numbers = functools.cache(lambda records: tuple(map(number, records)))
        return {case: numbers(records) for case, records in provenance.records.items() if records}


def _path(case: str, method: str) -> str:
    return f"{case}/{method}" if case else method


def _clean(text: str) -> str:
    """Text that HDF5 can hold: no NUL, and none of the stand-ins for a path's undecodable bytes."""
    return text.replace("\0", "\ufffd").encode(errors="replace").decode()


def _details(record: Record) -> dict[str, Any]:
    given = {f.name: getattr(record, f.name) for f in fields(record) if f.name != "acceleration"}
    given["notes"] = "\n".join(record.notes)
    if warnings := given.pop("warnings"):
        given["warnings"] = "\n".join(warnings)
    plain = {name: v.item() if isinstance(v, np.generic) else v for name, v in given.items()}
    return {name: _clean(v) if isinstance(v, str) else v for name, v in plain.items()}


def _write_array(group: h5py.Group, name: str, array: np.ndarray) -> h5py.Dataset:
    if array.dtype.kind in "UO":
        return _write_texts(group, name, array.tolist())
    checked = {"chunks": array.shape, "fletcher32": True} if array.ndim and array.size else {}
    return group.create_dataset(name, data=array, **checked)


def _write_texts(group: h5py.Group, name: str, texts: Any) -> h5py.Dataset:
    cleaned = np.array(list(map(functools.cache(_clean), texts)), dtype=object)
    return group.create_dataset(name, data=cleaned, dtype=h5py.string_dtype())


def _write_table(parent: h5py.Group, name: str, table: Table) -> None:
    group = parent.create_group(name, track_order=True)
    for column, cells in table.columns.items():
        _write_column(group, column, cells)


def _write_column(group: h5py.Group, name: str, cells: list[Cell]) -> None:
    """Numbers are floats with NaN for an empty cell; the attribute ``kind`` says what they were."""
    kinds = set(map(type, cells)) - {type(None)}
    if any(issubclass(kind, str) for kind in kinds):
        texts = ["" if cell is None else str(cell) for cell in cells]
        _write_texts(group, name, texts).attrs["kind"] = "text"
        return
    whole = bool(kinds) and all(issubclass(kind, int) for kind in kinds)
    array = np.array(cells, dtype=np.int64 if whole and None not in cells else float)
    kind = "boolean" if kinds == {bool} else "integer" if whole else "number"
    _write_array(group, name, array).attrs["kind"] = kind
