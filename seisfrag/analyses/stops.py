"""Why pushovers ended, as responses and in words."""

import numpy as np

from seisfrag.analyses.capacity import Pushing
from seisfrag.base.arrays import Floats, Ints
from seisfrag.base.findings import Findings
from seisfrag.base.runs import Runs
from seisfrag.mechanics.pushing import DEFAULT_RESIDUAL_STRENGTH, DEFAULT_ROOF_DRIFT, Stop

FAILURE = "no set of yielding hinges lets the roof go further"


def _reasons(pushing: Pushing) -> dict[str, Stop]:
    possible = [stop for stop in Stop if stop != Stop.FAILED]
    if pushing.pattern != "adaptive":
        possible.remove(Stop.FREQUENCY_RATIO)
    return {f"stopped_by_{stop.name.lower()}": stop for stop in possible}


def stop_units(pushing: Pushing) -> dict[str, str]:
    """The responses of `stop_responses`, which have no unit."""
    return dict.fromkeys(_reasons(pushing), "")


def stop_responses(pushing: Pushing, stops: Ints) -> dict[str, Floats]:
    """For each reason, 1 in the runs that it ended and 0 in the others."""
    return {name: (stops == stop).astype(float) for name, stop in _reasons(pushing).items()}


def explain_stop(pushing: Pushing, stop: Stop) -> str:
    """Words that complete "the pushover ended because …"."""
    given = pushing.max_roof_displacement is not None
    limit = "'max_roof_displacement'" if given else f"{DEFAULT_ROOF_DRIFT:.0%} of the height"
    residual = "zero" if given else f"{DEFAULT_RESIDUAL_STRENGTH:.0%} of its peak"
    return {
        Stop.DISPLACEMENT_LIMIT: f"the roof reached {limit}",
        Stop.ROTATION_CAPACITY: "a hinge reached its capacity",
        Stop.STRENGTH_LOSS: f"the base shear fell to {residual}",
        Stop.FREQUENCY_RATIO: (
            f"the tangent frequency fell below {pushing.stopping_ratio:g} of its initial value"
        ),
        Stop.INSTABILITY: "the tangent stiffness was no longer positive",
        Stop.AXIAL_CAPACITY: "a member or a bar failed under axial load",
        Stop.SHEAR_FAILURE: "a member failed in shear",
        Stop.FAILED: FAILURE,
    }[stop]


def summarise_stops(pushing: Pushing, runs: Runs) -> Findings:
    """A note of how many of a method's pushovers ended for each reason."""
    _, first = np.unique(runs.column("sample"), return_index=True)  # a sample is pushed once
    counts = {stop: int((runs[name][first] == 1).sum()) for name, stop in _reasons(pushing).items()}
    parts = [f"{n:,} because {explain_stop(pushing, stop)}" for stop, n in counts.items() if n]
    if not parts or len(first) < 2:
        return Findings()
    return Findings(notes=[f"Pushovers ended: {'; '.join(parts)}."])
