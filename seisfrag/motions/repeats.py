"""Finding a motion that a study has twice, whatever its name, format or unit."""

from collections.abc import Iterator, Sequence

import numpy as np

from seisfrag.base.arrays import Floats, Ints
from seisfrag.base.quantities import Inputs
from seisfrag.motions.formats.omissions import some_of
from seisfrag.motions.motion import Motion
from seisfrag.motions.record import Record
from seisfrag.motions.recorded import RecordedMotion

_ALIKE = 0.9995  # correlation: copies differ by their rounding, and two real motions by far more
_AROUND = 7 * np.arange(-16, 17)  # points about the peak, which spare most pairs a full comparison


def warn_of_repeats(motions: Sequence[Motion], mean: Inputs, levelled: bool) -> list[str]:
    """A warning if two motions are the same.

    Unless they are ``levelled``, scaled to the same levels, one record at two strengths is two
    motions.
    """
    fixed = [motion for motion in motions if isinstance(motion, RecordedMotion)]
    repeats: dict[str, str] = {}
    for later, earlier in _of_one_shape(fixed):
        if later.name not in repeats and (levelled or _as_strong(later, earlier, mean)):
            repeats[later.name] = f"{later.name} repeats {earlier.name}"
    if not repeats:
        return []
    return [
        f"The same motion is used twice: {some_of(repeats.values())}. A repeat is no new evidence,"
        f" but weighs as a record, so the {len(motions)} records are {len(motions) - len(repeats)}"
        " distinct ones. Remove the repeats from 'records'."
    ]


def find_originals(motions: Sequence[Motion]) -> Ints:
    """For each motion, the position of the first that is the same but for its strength."""
    positions = {motion: position for position, motion in enumerate(motions)}
    originals = np.arange(len(motions))
    for later, earlier in _of_one_shape([m for m in motions if isinstance(m, RecordedMotion)]):
        own = positions[later]
        originals[own] = min(originals[own], originals[positions[earlier]])
    return originals


def _of_one_shape(motions: list[RecordedMotion]) -> Iterator[tuple[RecordedMotion, RecordedMotion]]:
    """Each motion with every earlier one that it is a multiple of."""
    outlines = np.array([_outline(motion.records[0].acceleration) for motion in motions])
    for index, motion in enumerate(motions):
        for other in np.flatnonzero(outlines[:index] @ outlines[index] > 0.99).tolist():
            ours, theirs = motion.records, motions[other].records
            if len(ours) == len(theirs) and all(map(_are_alike, ours, theirs)):
                yield motion, motions[other]


def _peak_at(values: Floats) -> int:
    """The first point near the peak, so that rounding does not choose between two that tie."""
    sizes = np.abs(values)
    return int(np.argmax(sizes >= 0.9871 * sizes.max()))


def _outline(values: Floats) -> Floats:
    points = _peak_at(values) + _AROUND
    outline = values.take(points, mode="clip") * ((points >= 0) & (points < len(values)))
    return outline / (np.linalg.norm(outline) or 1.0)


def _are_alike(one: Record, other: Record) -> bool:
    """They are aligned at their peaks, since a copy may have gained or lost zeros at its ends."""
    if abs(one.dt / other.dt - 1) > 1e-3:
        return False
    first, second = one.acceleration, other.acceleration
    lead = _peak_at(first) - _peak_at(second)
    ours, theirs = first[max(lead, 0) :], second[max(-lead, 0) :]
    shared = ours[: len(theirs)] @ theirs[: len(ours)]
    return bool(shared > _ALIKE * np.linalg.norm(first) * np.linalg.norm(second))


def _as_strong(one: RecordedMotion, other: RecordedMotion, mean: Inputs) -> bool:
    variables = [each.amplitude.random_names if each.amplitude else () for each in (one, other)]
    ours, theirs = (np.abs(each.scaled(mean).acceleration).max() for each in (one, other))
    return set(variables[0]) == set(variables[1]) and bool(abs(ours - theirs) <= 0.005 * ours)
