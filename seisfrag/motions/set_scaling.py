"""Records that are normalised and then scaled as one set (FEMA P-695, 2009, appendix A)."""

from collections.abc import Sequence

import numpy as np

from seisfrag.base.arrays import Floats
from seisfrag.base.errors import InputError
from seisfrag.motions.gauge import Gauge
from seisfrag.motions.recorded import RecordedMotion


def velocity_factors(motions: Sequence[RecordedMotion]) -> Floats:
    """For each motion, the set's median peak velocity over its pair's geometric mean.

    A pair is a motion with two components, or else two motions in a row.

    Raises:
        InputError: they do not make pairs.
    """
    counts = {len(motion.records) for motion in motions}
    peaks = _of_components(motions, Gauge("pgv", ""))
    if len(counts) > 1 or len(peaks) % 2:
        cause = "only some have an 'across'" if len(counts) > 1 else f"there are {len(peaks)}"
        raise InputError(
            f"records are normalised in pairs of components, and {cause}",
            "List both components of each in turn; or set 'normalise: given', with their 'scale'.",
        )
    pairs = np.sqrt(peaks[0::2] * peaks[1::2])
    return np.repeat(np.median(pairs) / pairs, 2)[:: counts.pop()]


def set_intensity(motions: Sequence[RecordedMotion], factors: Floats, gauge: Gauge) -> float:
    """The geometric mean of the measure over all the normalised components."""
    each = np.repeat(factors, [len(motion.records) for motion in motions])
    return float(np.exp(np.log(each * _of_components(motions, gauge)).mean()))


def _of_components(motions: Sequence[RecordedMotion], gauge: Gauge) -> Floats:
    values = []
    for record in (record for motion in motions for record in motion.records):
        values.append(gauge.of(record.acceleration[:, None], record.dt)[0])
        if not values[-1] > 0:
            raise InputError(f"the record {record.name} has no '{gauge.name}' to be scaled by")
    return np.array(values)
