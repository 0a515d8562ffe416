"""A sample of demands, for a FEMA P-58 assessment in pelicun."""

from dataclasses import dataclass

import numpy as np

from seisfrag.base.arrays import Floats
from seisfrag.motions.gauge import Gauge
from seisfrag.motions.spectra import DAMPING
from seisfrag.results.exports.model import Export, spell_period

_LEAST_RESIDUAL = 1e-6  # a zero breaks pelicun's lognormal fit


@dataclass(frozen=True, eq=False)
class DemandSample:
    """The survivors of one level. Each array has a value for each."""

    accelerations: dict[int, Floats]  # g, by floor; 0 is the ground
    drifts: dict[int, Floats]  # by storey, from 1
    residual_drift: Floats | None
    gauge: Gauge | None
    levels: Floats
    collapsed: int  # runs that were left out
    failed: int
    isolated: bool = False  # the floor on the isolators then stands for the ground


def write_demands(sample: DemandSample) -> Export:
    """A column for each demand, headed event-type-location-direction, and a row for each run."""
    columns = {f"PFA-{floor}": ("g", values) for floor, values in sample.accelerations.items()}
    columns |= {f"PID-{storey}": ("rad", values) for storey, values in sample.drifts.items()}
    if sample.residual_drift is not None:
        columns["RID-1"] = "rad", np.maximum(sample.residual_drift, _LEAST_RESIDUAL)
    if name := _level_name(sample.gauge):
        columns[f"{name}-0"] = "g", sample.levels
    units, values = zip(*columns.values(), strict=True)
    lines = [",".join(["id", *(f"1-{name}-1" for name in columns)]), ",".join(["Units", *units])]
    rows = np.column_stack(values).tolist()
    lines += [f"{number},{','.join(map(repr, row))}" for number, row in enumerate(rows)]
    total = len(rows) + sample.collapsed
    notes = [f"None of the {total:,} runs collapsed."]
    if sample.collapsed:
        notes = [
            f"{sample.collapsed:,} of the {total:,} runs collapsed, and are left out: pelicun "
            "takes collapse from a fragility curve, which --format pelicun writes."
        ]
    if sample.isolated:
        notes.append("Level 0 is the floor on the isolators, and storey 1 the one above it.")
    warnings = []
    if sample.failed:
        warnings.append(f"{sample.failed:,} runs gave no answer, and are left out.")
    for what, given in (("floor accelerations", sample.accelerations), ("drifts", sample.drifts)):
        if not given:
            warnings.append(f"The runs have no {what}, so pelicun can damage nothing by them.")
    return Export("\n".join(lines) + "\n", tuple(warnings), tuple(notes))


def _level_name(gauge: Gauge | None) -> str:
    """The demand that the export of fragility curves asks pelicun for."""
    if gauge and gauge.name == "sa" and gauge.period and gauge.damping == DAMPING:
        return f"SA_{spell_period(gauge.period)}"
    return "PGA" if gauge and gauge.name == "pga" else ""
