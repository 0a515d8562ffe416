"""A selected set as a file: YAML that a study can name, or a table of its scaled spectra."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import yaml

from seisfrag.base.arrays import Floats
from seisfrag.base.findings import Table
from seisfrag.motions.pools.flatfiles import Flatfile
from seisfrag.motions.pools.pool import Pool, RecordPool
from seisfrag.motions.record import Record
from seisfrag.motions.selection import Selection
from seisfrag.motions.targets.conditional import ConditionalSpectrum
from seisfrag.motions.targets.target import Target
from seisfrag.results.tables import csv_text


def as_yaml(
    chosen: Selection,
    pool: Pool,
    target: Target,
    combine: str | None,
    keys: Mapping[str, Any],
    folder: Path,
) -> str:
    """The set file in ``folder``. ``keys`` are the options that its records were read with.

    For a code's spectrum it holds only ``records``, so that it can be the start of a study.
    """
    entries = []
    for row, scale in zip(chosen.rows.tolist(), _rounded(chosen.scales), strict=True):
        if isinstance(pool, Flatfile):
            entry = dict(zip(("file", "across"), pool.files(row), strict=False))
        else:
            assert isinstance(pool, RecordPool)
            entry = _entry(pool.motions[row], keys, folder)
        entries.append({**entry, "scale": scale})
    content: dict[str, Any] = {"records": entries}
    if isinstance(target, ConditionalSpectrum) and chosen.dispersion is not None:
        stated = {**_stripe(target), **target.measure_keys, "combine": combine}
        moments = {"periods": chosen.periods, "psa": chosen.target, "dispersion": chosen.dispersion}
        content = {
            **{key: list(v) if isinstance(v, tuple) else v for key, v in stated.items() if v},
            **content,
            "target": {
                key: _rounded(values[np.r_[0:49:2, 49]], 4) for key, values in moments.items()
            },
        }
    return yaml.safe_dump(
        content, sort_keys=False, allow_unicode=True, default_flow_style=None, width=400
    )


def as_csv(chosen: Selection, pool: Pool, target: Target) -> str:
    """A plain flatfile of the scaled spectra, at all the pool's periods."""
    stripe, periods = dict.fromkeys(("level", "return_period")), pool.periods
    own = chosen.periods[[0, -1]]
    if isinstance(target, ConditionalSpectrum):
        stripe, own = _stripe(target), np.append(own, target.gauge.spectral_periods)
    if isinstance(pool, RecordPool):
        periods = np.unique(_rounded(np.append(periods, own)))
    names = [f"SA({period:.6g})" if period else "PGA" for period in periods]
    spectra = pool.spectra(periods, chosen.rows) * chosen.scales[:, None]
    table = Table()
    for row, scale, spectrum in zip(chosen.rows.tolist(), chosen.scales, spectra, strict=True):
        table.add(
            record=pool.names[row],
            **stripe,
            scale=scale,
            **pool.events.cells(row),
            lowest_frequency=pool.lowest_frequency[row],
            **dict(zip(names, _rounded(spectrum), strict=True)),
        )
    return csv_text(table)


def _stripe(target: ConditionalSpectrum) -> dict[str, Any]:
    return {
        "level": target.conditioned_on,
        "return_period": target.years and _rounded([target.years])[0],
    }


def _entry(motion: Sequence[Record], keys: Mapping[str, Any], folder: Path) -> dict[str, Any]:
    def path(file: str) -> str:
        return Path(file if Path(file).is_absolute() else os.path.relpath(file, folder)).as_posix()

    first, *others = motion
    entry = {"file": path(first.file), **{k: v for k, v in keys.items() if v is not None}}
    if entry.get("component") == "horizontal":
        entry["component"] = first.component or "#1"
    if others and others[0].file != first.file:
        entry["across"] = path(others[0].file)
    return entry


def _rounded(values: Floats | Sequence[float], digits: int = 6) -> list[float]:
    return [float(f"{value:.{digits}g}") for value in values]
