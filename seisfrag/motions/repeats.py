"""Finding a motion that a study has twice, whatever its name, format, unit, sign or time step."""

from collections.abc import Sequence

import numpy as np

from seisfrag.base.arrays import Floats, Ints
from seisfrag.base.quantities import Inputs
from seisfrag.base.wording import some_of
from seisfrag.motions.motion import Motion
from seisfrag.motions.record import Record
from seisfrag.motions.recorded import RecordedMotion

_ALIKE = 0.9995  # correlation: copies differ by their rounding, and two real motions by far more
_ALIKE_RESAMPLED = 0.97  # a longer step loses the highest frequencies
_SPAN = 20.0  # s; an outline has an amplitude at each multiple of its inverse
_AMPLITUDES = 100


def warn_of_repeats(motions: Sequence[Motion], mean: Inputs, levelled: bool) -> list[str]:
    """A warning if two motions are the same.

    Unless they are ``levelled``, scaled to the same levels, one record at two strengths is two
    motions.
    """
    fixed = [motion for motion in motions if isinstance(motion, RecordedMotion)]
    distinct: dict[int, list[RecordedMotion]] = {}
    repeats = []
    for motion, original in zip(fixed, find_originals(fixed).tolist(), strict=True):
        kin = distinct.setdefault(original, [])
        if earlier := next((m for m in kin if levelled or _as_strong(motion, m, mean)), None):
            repeats.append(f"{motion.name} repeats {earlier.name}{_guise(motion, earlier)}")
        else:
            kin.append(motion)
    if not repeats:
        return []
    return [
        f"The same motion is used twice: {some_of(repeats, 5)}. A repeat is no new evidence,"
        f" but weighs as a record, so the {len(motions)} records are {len(motions) - len(repeats)}"
        " distinct ones. Remove the repeats from 'records'."
    ]


def find_originals(motions: Sequence[Motion]) -> Ints:
    """For each motion, the position of the first that is the same but for a factor or its step."""
    originals = np.arange(len(motions))
    records = {i: m.records for i, m in enumerate(motions) if isinstance(m, RecordedMotion)}
    outlines = np.zeros((len(motions), _AMPLITUDES))  # of the originals alone
    for index, ours in records.items():
        outline = _outline(ours[0])
        for other in np.flatnonzero(outlines[:index] @ outline > 0.99).tolist():
            if len(ours) == len(records[other]) and all(map(_are_alike, ours, records[other])):
                originals[index] = other
                break
        else:
            outlines[index] = outline
    return originals


def _outline(record: Record) -> Floats:
    """Fourier amplitudes up to 5 Hz, which no delay, sign or step changes.

    They spare most pairs a full comparison. Folding the record gives them at set frequencies.
    """
    values, size = record.acceleration, max(2, round(_SPAN / record.dt))
    folded = np.bincount(np.arange(len(values)) % size, values, size)
    amplitudes = np.abs(np.fft.rfft(folded)[:_AMPLITUDES])
    outline = np.pad(amplitudes, (0, _AMPLITUDES - len(amplitudes)))
    return outline / (np.linalg.norm(outline) or 1.0)


def _share_a_step(one: Record, other: Record) -> bool:
    return abs(one.dt / other.dt - 1) <= 1e-3


def _are_alike(one: Record, other: Record) -> bool:
    least = _ALIKE if _share_a_step(one, other) else _ALIKE_RESAMPLED
    return abs(_correlation(one, other)) > least


def _correlation(one: Record, other: Record) -> float:
    """At the delay that suits them best, since a copy may have gained or lost zeros at its ends."""
    fine, coarse = sorted((one, other), key=lambda record: record.dt)
    ours, theirs = fine.acceleration, coarse.acceleration
    ratio = 1.0 if _share_a_step(one, other) else coarse.dt / fine.dt
    places = ratio * np.arange(len(theirs))
    if places[-1] > 20 * len(ours):  # more than zeros at the ends, and too long to refine
        return 0.0
    refined = np.interp(np.arange(places[-1] + 1), places, theirs)
    size = 1 << (len(ours) + len(refined)).bit_length()
    products = np.fft.irfft(np.fft.rfft(ours, size) * np.fft.rfft(refined, size).conj())
    lead = int(np.argmax(np.abs(products)))
    lead -= size * (lead >= len(ours))
    # They are compared at the coarse one's times, where neither has lost anything to interpolation.
    met = np.interp(places + lead, np.arange(len(ours)), ours, left=0, right=0)
    whole = max(met @ met, ours @ ours / ratio) * (theirs @ theirs)
    return float(met @ theirs / np.sqrt(whole)) if whole else 0.0


def _guise(later: RecordedMotion, earlier: RecordedMotion) -> str:
    ours, theirs = later.records[0], earlier.records[0]
    flipped, resampled = _correlation(ours, theirs) < 0, not _share_a_step(ours, theirs)
    return " with its sign reversed" * flipped + " at another step" * resampled


def _as_strong(one: RecordedMotion, other: RecordedMotion, mean: Inputs) -> bool:
    variables = [each.amplitude.random_names if each.amplitude else () for each in (one, other)]
    records = one.scaled(mean), other.scaled(mean)
    ours, theirs = (np.linalg.norm(each.acceleration) * np.sqrt(each.dt) for each in records)
    tolerance = 0.005 if _share_a_step(*records) else 0.04
    return set(variables[0]) == set(variables[1]) and bool(abs(ours - theirs) <= tolerance * ours)
