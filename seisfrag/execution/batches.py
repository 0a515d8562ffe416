"""Cutting a batch into tasks, and joining their results."""

from collections.abc import Sequence
from itertools import product

import numpy as np

from seisfrag.analyses.analysis import Batch, Evaluator, Responses
from seisfrag.base.quantities import Inputs

Part = tuple[slice, slice, slice]
"""Some samples, records and levels of a batch."""

_LANES = 64


def split(batch: Batch, evaluator: Evaluator) -> list[Part]:
    """Tasks of about the size that the evaluator asks for.

    The cut does not depend on the workers, so a checkpoint serves a run resumed on any number.
    """
    samples, records, levels = batch.shape
    runs = max(1, evaluator.batch_runs)
    # Runs under one record share a kernel call, so its lanes are filled before records are added.
    samples_each = max(runs // (records * levels), min(_LANES, runs) // levels)
    samples_each = max(samples_each, evaluator.fewest_samples)
    samples_each = max(1, min(samples_each, evaluator.pace.samples))
    if samples_each > _LANES:
        samples_each -= samples_each % _LANES
    records_each = max(1, runs // (max(1, min(samples_each, samples)) * levels))
    cuts = (_cut(samples, samples_each), _cut(records, records_each), _cut(levels, runs))
    return list(product(*cuts))


def _cut(total: int, size: int) -> list[slice]:
    return [slice(start, min(start + size, total)) for start in range(0, total, size)]


def take(batch: Batch, part: Part) -> Batch:
    """A part of a batch, as a batch."""
    samples, records, _ = part
    values = {name: column[samples] for name, column in batch.inputs.values.items()}
    return Batch(
        Inputs(samples.stop - samples.start, values, batch.inputs.units),
        batch.streams[samples],
        batch.records[records],
        None if batch.levels is None else np.ascontiguousarray(batch.levels[part]),
        None if batch.amplitudes is None else batch.amplitudes[samples],
    )


def count_runs(batch: Batch) -> int:
    """The runs that are not skipped."""
    if batch.levels is None:
        return batch.inputs.count * len(batch.records)
    return int(np.count_nonzero(~np.isnan(batch.levels)))


def join(
    batch: Batch, names: Sequence[str], parts: Sequence[Part], results: Sequence[Responses]
) -> Responses:
    """The results of a batch's parts, as new arrays of the batch's whole shape."""
    values = {name: np.empty(batch.shape) for name in names}
    status = np.empty(batch.shape, np.int8)
    intensity = np.full(batch.shape, np.nan) if batch.levels is None else batch.levels.copy()
    remains = []
    for part, result in zip(parts, results, strict=True):
        status[part] = result.status
        for name, column in result.values.items():
            if name not in values:
                values[name] = np.full(batch.shape, np.nan)
            values[name][part] = column
        if result.intensity is not None:
            intensity[part] = result.intensity
        for left in result.remains:
            sample, record, level = (cut.start + i for cut, i in zip(part, left.place, strict=True))
            remains.append(left._replace(place=(sample, record, level)))
    failures = tuple(dict.fromkeys(text for result in results for text in result.failures))
    return Responses(values, status, intensity, failures, tuple(remains))
