"""Reading results.h5."""

import json
import math
import os
from functools import cache, partial
from pathlib import Path
from typing import Any

import h5py

from seisfrag.base.errors import InputError
from seisfrag.base.findings import Cell, Findings, Series, Table
from seisfrag.base.units import Units
from seisfrag.motions.record import Record
from seisfrag.results.exploring import Results
from seisfrag.results.results import Provenance
from seisfrag.results.results_file import ResultsFile
from seisfrag.results.run_store import StoredRuns
from seisfrag.results.writing import FORMAT, FORMAT_VERSION

_PIECE = 2**16
_SIGNATURE = b"\x89HDF\r\n\x1a\n"


def open_results(path: str | os.PathLike[str]) -> Results:
    """Read a results.h5, or the one in a folder. Runs stay on disk until they are asked for.

    Raises:
        InputError: the file is missing, damaged, not seisfrag's, or from a newer release.
    """
    path = Path(path)
    if path.is_dir():
        path /= "results.h5"
    _check_signature(path)
    source = ResultsFile(path)
    with source.group("/") as file:
        _check_format(file, path)
        findings = Findings(
            series=[_read_series(group) for group in file["series"].values()],
            warnings=list(file["warnings"].asstr()),
            notes=list(file["notes"].asstr()),
        )
        findings.tables = {name: _read_table(group) for name, group in file["tables"].items()}
        return Results(
            title=str(file.attrs["title"]),
            units=Units(force=file.attrs["force"], length=file.attrs["length"]),
            findings=findings,
            provenance=_read_provenance(file),
            versions=json.loads(file.attrs["versions"]),
            stored_runs=_read_runs(file, source),
            source=source,
        )


def _check_signature(path: Path) -> None:
    try:
        with path.open("rb") as stream:
            start = stream.read(len(_SIGNATURE))
    except FileNotFoundError:
        raise InputError("no such file", "'seisfrag run' writes it.", str(path)) from None
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}", file=str(path)) from None
    if start != _SIGNATURE:
        raise InputError(
            "is not an HDF5 file", "Give the results.h5 that 'seisfrag run' wrote.", str(path)
        )


def _check_format(file: h5py.Group, path: Path) -> None:
    if str(file.attrs.get("format")) != FORMAT:
        raise InputError("is an HDF5 file, but not one of seisfrag's results", file=str(path))
    version = int(file.attrs["format_version"])
    if version > FORMAT_VERSION:
        raise InputError(
            f"has format version {version}, from the newer seisfrag "
            f"{file.attrs.get('package_version', '')}; this one reads up to {FORMAT_VERSION}",
            "Upgrade seisfrag.",
            str(path),
        )


def _read_runs(file: h5py.Group, source: ResultsFile) -> dict[tuple[str, str], StoredRuns]:
    def stored(group: h5py.Group) -> StoredRuns:
        return StoredRuns.of(partial(source.group, group.name))

    if "run_index" not in file:
        tops = file["runs"].values()
        groups = (
            each for top in tops for each in ([top] if "method" in top.attrs else top.values())
        )
        return {(group.attrs["case"], group.attrs["method"]): stored(group) for group in groups}
    pools = {int(name): stored(group) for name, group in file["runs"].items()}
    return {
        (row["case"], row["method"]): pools[row["pool"]].part(row["start"], row["stop"])
        for row in _read_table(file["run_index"])
    }


def _read_table(group: h5py.Group) -> Table:
    table, columns = Table(), {name: _read_column(cells) for name, cells in group.items()}
    if len(lengths := set(map(len, columns.values()))) > 1:
        raise ValueError(f"the columns of {group.name} differ in length")
    table.extend(columns, max(lengths, default=0))
    return table


def _read_column(dataset: h5py.Dataset) -> list[Cell]:
    kind = dataset.attrs["kind"]
    if kind == "text":
        decoded = cache(bytes.decode)  # so that equal cells are one object
        pieces = (dataset[start : start + _PIECE] for start in range(0, len(dataset), _PIECE))
        return [text for piece in pieces for text in map(decoded, piece)]
    convert = {"number": float, "integer": int, "boolean": bool}[kind]
    return [None if math.isnan(cell) else convert(cell) for cell in dataset[()].tolist()]


def _read_series(group: h5py.Group) -> Series:
    arrays = {
        name: dataset.asstr()[()] if dataset.dtype.kind == "O" else dataset[()]
        for name, dataset in group.items()
    }
    return Series(group.attrs["kind"], arrays, json.loads(group.attrs["labels"]))


def _read_provenance(file: h5py.Group) -> Provenance:
    study = file["study"]
    records = [_read_record(dataset) for dataset in file["records"].values()]
    if "record_sets" in study:
        sets = [[records[int(n)] for n in text.split()] for text in study["record_sets"].asstr()]
        shared = list(map(tuple, sets))
        by_case = {row["case"]: shared[row["set"]] for row in _read_table(study["case_records"])}
    else:
        numbers = json.loads(file["records"].attrs["by_case"])
        by_case = {case: tuple(records[i] for i in own) for case, own in numbers.items()}
    return Provenance(
        file=study.attrs["file"],
        text=study["text"].asstr()[()],
        overrides=tuple(study["overrides"].asstr()),
        files={item.attrs["name"]: item[()].tobytes() for item in study["files"].values()},
        records=by_case,
    )


def _read_record(dataset: h5py.Dataset) -> Record:
    details: dict[str, Any] = {
        name: value if isinstance(value, str) else value.item()
        for name, value in dataset.attrs.items()
        if name != "unit"
    }
    details["notes"] = tuple(details["notes"].splitlines())
    details["warnings"] = tuple(details.get("warnings", "").splitlines())
    return Record(acceleration=dataset[()], **details)
