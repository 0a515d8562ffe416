"""Damage thresholds of the roof displacement, from a pushover."""

import numpy as np

from seisfrag.analyses.capacity import Pushing, pushable
from seisfrag.analyses.stops import FAILURE, explain_stop
from seisfrag.base.arrays import Floats
from seisfrag.base.errors import AnalysisError, InputError
from seisfrag.base.findings import Findings, Series
from seisfrag.base.quantities import Inputs
from seisfrag.mechanics.pushing import Pushable, Stop, inputs_of
from seisfrag.structures.common.structure import Structure

THRESHOLDS = tuple(f"roof_threshold_{number}" for number in (1, 2, 3, 4))
_LARGE_DRIFT = 0.2


def can_push(structure: Structure | None) -> bool:
    """Whether structures of this type have a capacity curve, provided that they yield."""
    return isinstance(structure, Pushable)


def roof_thresholds(
    structure: Structure | None, inputs: Inputs, pushing: Pushing
) -> dict[str, Floats]:
    """Each sample's RISK-UE thresholds, by name.

    Raises:
        InputError: the structure cannot be pushed, or does not yield.
        AnalysisError: a pushover gave no answer.
    """
    try:
        pushable(structure)
    except InputError as error:
        cause = f"roof thresholds come from a pushover, but {error.cause}"
        raise InputError(cause, "Write the limits as numbers.", key=error.key) from None
    capacity = pushing.capacity(structure, inputs)
    for sample in np.flatnonzero(capacity.failed).tolist():
        raise AnalysisError(
            f"the pushover for the roof thresholds failed{inputs_of(inputs, sample)}: {FAILURE}"
        )
    return dict(zip(THRESHOLDS, capacity.thresholds.T, strict=True))


def describe_pushover(structure: Structure | None, mean: Inputs, pushing: Pushing) -> Findings:
    """The mean structure's curve, bilinear form and hinges, and why its push ended."""
    capacity = pushing.capacity(structure, mean)
    curves, findings = capacity.curves, Findings()
    stop, own = Stop(curves.stop[0]), np.s_[0, : curves.points[0]]
    findings.add(
        "capacity",
        roof_displacement=curves.roof_displacement[own],
        base_shear=curves.base_shear[own],
    )
    pattern = pushing.pattern if isinstance(pushing.pattern, str) else "given"
    name = "pushover" if pattern == "given" else f"{pattern} pushover"
    ending = (
        f"The {name} of the mean structure ended at a roof displacement of "
        f"{capacity.ultimate_displacement[0]:.4g} {mean.units.length}, because "
        f"{explain_stop(pushing, stop)}."
    )
    if pattern == "adaptive" and stop != Stop.FREQUENCY_RATIO:
        ending += f" Its stopping ratio is {pushing.stopping_ratio:g}."
    if stop == Stop.FAILED:
        return Findings(findings.tables, warnings=[ending])
    if stop == Stop.DISPLACEMENT_LIMIT and pushing.max_roof_displacement is None:
        findings.warnings.append(
            f"{ending} That is a default, not a capacity, and the last two thresholds rest on it. "
            "Give 'max_roof_displacement', or a capacity to what yields."
        )
    else:
        findings.notes.append(ending)
    arrays = {
        "displacements": curves.displacements[own],
        "base_shear": curves.base_shear[own],
        "corner": np.array([capacity.yield_displacement[0], capacity.yield_shear[0]]),
        "thresholds": capacity.thresholds[0],
    }
    if curves.system.heights is not None:
        arrays["heights"] = curves.system.heights[0]
        drifts = curves.final_drifts[0]
        drifts[: int(bool(structure and structure.isolated))] = 0.0  # an isolator has none
        findings.warnings.extend(_large_drift(drifts))
    findings.series.append(Series("pushover", arrays, {"pattern": pattern, "ending": ending}))
    findings.merge(pushable(structure).describe_push(mean, pushing.loading(mean)))
    return findings


def doubt_thresholds(structure: Structure | None) -> list[str]:
    """A warning, for an analysis that reads damage from them, if they are not the building's."""
    if not (structure and structure.isolated):
        return []
    return [
        "The pushover takes in the isolators, so its thresholds mark their yield, and tell little "
        "of damage to the building. Write limit states on 'max_drift' and 'isolator_displacement', "
        "in a time_history."
    ]


def _large_drift(drifts: Floats) -> list[str]:
    if drifts.max() <= _LARGE_DRIFT:
        return []
    return [
        f"The pushover ends with a drift ratio of {drifts.max():.3g} in storey "
        f"{drifts.argmax() + 1}, far beyond what a storey survives, and the last two thresholds "
        "rest on it. Check 'max_roof_displacement' and its unit, or give a capacity to what yields."
    ]
