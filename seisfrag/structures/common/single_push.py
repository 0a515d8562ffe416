"""From the rows that a program recorded in a pushover to one rising curve."""

import numpy as np

from seisfrag.base.arrays import Floats, Ints
from seisfrag.base.findings import Findings
from seisfrag.base.tables import Sheet
from seisfrag.mechanics.pushing import DEFAULT_RESIDUAL_STRENGTH

_NO_SHEAR = 1e-3  # of the peak: rounded reactions under gravity do not quite cancel
_SETTLED = 0.1  # of the peak; below it, rounding and slack would decide the initial slope
_OFFSET = 0.05  # of the elastic displacement at the peak shear


def single_push(
    sheet: Sheet, rows: Ints, roof: Floats, shear: Floats, findings: Findings
) -> tuple[Floats, Floats]:
    """Displacement (m) and shear at the sheet's ``rows``, positive and counted from gravity.

    Displacement never decreases, so a snap-back becomes a vertical drop. The curve ends where the
    shear has fallen to 80% of its peak.
    """
    if not shear.any():
        raise sheet.error("its base shear is zero throughout")
    moved = np.r_[True, (np.diff(roof) != 0) | (np.diff(shear) != 0)]
    roof, shear, rows = roof[moved], shear[moved], rows[moved]
    if first := _rows_under_gravity(roof, shear):
        if first > 1 or roof[0]:
            findings.notes.append(
                f"{sheet.file}: the push is counted from line {sheet.lines[rows[first - 1]]}, "
                f"where gravity has moved the roof by {roof[first - 1]:.3g} m."
            )
        roof, shear = (values[first:] - values[first - 1] for values in (roof, shear))
        rows = rows[first:]
    else:
        findings.warnings += _missed_origin(sheet.file, roof, shear)
    peak = np.argmax(np.abs(shear))
    roof, shear = roof * np.sign(roof[peak]), shear * np.sign(shear[peak])
    _check_single_push(sheet, rows, roof, shear)
    roof = np.maximum.accumulate(roof)
    start = _end_of_initial_slope(roof, shear)
    kept = _up_to_strength_loss(np.r_[0, roof[start:]], np.r_[0, shear[start:]])
    if kept[0][-1] < roof[-1]:
        findings.notes.append(
            f"{sheet.file}: the curve is ended at {kept[0][-1]:.3g} m of its {roof[-1]:.3g} m, "
            f"where its strength has fallen to {DEFAULT_RESIDUAL_STRENGTH:.0%} of the peak."
        )
    return kept


def _rows_under_gravity(roof: Floats, shear: Floats) -> int:
    """How many leading rows have no shear, leaving out the first of a push in very fine steps."""
    size = np.abs(shear) / np.abs(shear).max()
    count = int(np.argmax(size > _NO_SHEAR))
    while count > 1:
        runs, rises = (np.diff(values[count - 2 : count + 1]) for values in (roof, shear))
        # The step into the last of these rows is part of the push if it has the next one's slope.
        if abs(rises[0] * runs[1] - rises[1] * runs[0]) >= 0.5 * abs(rises[1] * runs[0]):
            break
        count -= 1
    return count


def _missed_origin(file: str, roof: Floats, shear: Floats) -> list[str]:
    """A recorder that starts after gravity has no row to say how far that moved the roof."""
    peak = np.abs(shear).max()
    if len(roof) < 4 or abs(shear[2]) > 0.8 * peak or not np.diff(shear[:3]).all():
        return []
    first, second = np.diff(roof[:3]) / np.diff(shear[:3])
    offset = roof[0] - first * shear[0]
    if abs(first - second) >= 0.02 * abs(first) or abs(offset) <= _OFFSET * abs(first) * peak:
        return []
    return [
        f"{file}: the first points lie on a line that has a displacement of {offset:.3g} m at no "
        "shear, but the curve is drawn from 0, which changes its period. If gravity moved the "
        "roof, add a first row with that displacement and a shear of 0."
    ]


def _check_single_push(sheet: Sheet, rows: Ints, roof: Floats, shear: Floats) -> None:
    start = np.argmax(np.abs(shear) >= _SETTLED * shear.max())
    if not (roof[start] > 0 and shear[start] > 0):
        raise sheet.error(
            "the curve does not rise from its start, so it has no initial stiffness",
            "Export a single push in one direction, with enough decimals for its first step.",
            rows[start],
        )
    returned = roof <= _SETTLED * np.maximum.accumulate(roof)
    for back in start + np.flatnonzero(returned[start:])[:1]:
        if np.abs(roof[back:]).max() > 2 * _SETTLED * roof[:back].max():
            raise sheet.error(
                "the displacement returns to its start and sets out again, so this is not one push",
                "Keep a single push, or label each in a column 'Load Case' and give 'load_case'.",
                rows[back],
            )


def _end_of_initial_slope(roof: Floats, shear: Floats) -> int:
    """The settled point with the steepest secant, so that the curve never rises above its line."""
    settled = np.flatnonzero(shear >= _SETTLED * shear.max())
    return int(settled[np.argmax(shear[settled] / roof[settled])])


def _up_to_strength_loss(roof: Floats, shear: Floats) -> tuple[Floats, Floats]:
    peak = int(np.argmax(shear))
    floor = DEFAULT_RESIDUAL_STRENGTH * shear[peak]
    for fallen in peak + np.flatnonzero(shear[peak:] < floor)[:1]:
        before = fallen - 1
        share = (shear[before] - floor) / (shear[before] - shear[fallen])
        end = roof[before] + share * (roof[fallen] - roof[before])
        roof, shear = np.r_[roof[:fallen], end], np.r_[shear[:fallen], floor]
    # What follows the furthest point is the collapse itself, or unloading.
    kept = int(np.argmax(roof)) + 1
    return roof[:kept], shear[:kept]
