"""From a column of times, as rounded in a file, to the step between them."""

from collections.abc import Iterator

import numpy as np

from seisfrag.base.arrays import Floats

_FEWEST = 20  # steps that rounding is judged from
_FEWEST_ODD = 3  # one or two steps unlike the others are missing rows, whatever else would fit
_DIGITS = 9  # past which times count as not rounded


def even_step(times: Floats) -> float | None:
    """The step of times that are evenly spaced but for their rounding; otherwise None."""
    if len(times) < 2 or not np.abs(times).max() < 1e15:
        return None
    return _round_step(times) or _fitted_step(times)


def _fitted_step(times: Floats) -> float | None:
    """The slope of a line that passes well within a step of every time."""
    steps = len(times) - 1
    counts, offsets = np.arange(len(times)) - steps / 2, times - times.mean()
    step = float((counts * offsets).sum() / (counts**2).sum())
    wobble = float(np.abs(offsets - step * counts).max())
    # Among a few rows, a line fits closely enough to hide a missing one.
    if not wobble < (0.35 if steps > _FEWEST else 0.02) * step:
        return None
    # The shortest decimal that the times allow, so that 163.39999 s still gives 0.02 s.
    slack = max(3 * wobble / steps, 1e-12 * step)
    shortest = (float(f"{step:.{digits}g}") for digits in range(1, 13))
    return next((short for short in shortest if abs(short - step) <= slack), step)


def _round_step(times: Floats) -> float | None:
    """A step, round in s or in Hz, that gives every time to its last digit, if these are uneven."""
    steps, span = np.diff(times), float(times[-1] - times[0])
    if len(steps) <= _FEWEST or steps.min() < 0 or not span > 1e-9 * len(steps):
        return None
    usual = float(np.median(steps))
    odd = np.count_nonzero(np.abs(steps - usual) > 1e-6 * usual)
    if not odd:
        return None
    reach = _last_digits(times) / 2
    for step in _round_near(span / len(steps)):
        if odd < _FEWEST_ODD and abs(step - usual) > 1e-6 * usual:
            continue
        starts = times - step * np.arange(len(times))
        earliest, latest, slack = (starts - reach).max(), (starts + reach).min(), 1e-6 * step
        # Times that all fell halfway between two digits could hide a missing row. So where only
        # one start fits, it must be the first time or a whole number of steps.
        plain = (times[0], step * round(earliest / step))
        if latest - earliest > slack or any(earliest - slack <= t <= latest + slack for t in plain):
            return step
    return None


def _round_near(step: float) -> Iterator[float]:
    """The steps near this one that instruments and people choose, the roundest first."""
    yield float(f"{step:.1g}")
    yield float(f"{step:.2g}")
    rate = round(1 / step)
    if rate and (rate % 5 == 0 or 6**20 % rate == 0):
        yield 1 / rate
    if rate > 5:
        yield 1 / (5 * round(rate / 5))
    if f"{step:.2e}"[3] == "5":
        yield float(f"{step:.3g}")


def _last_digits(times: Floats) -> Floats:
    """The worth of each time's last digit, whether decimals or significant digits were fixed.

    It is found from the numbers, since a later program may have written them out at length.
    """

    def coarsest(leading: Floats) -> Floats:
        for digits in range(_DIGITS):
            counts = times / leading * 10.0**digits
            if np.abs(counts - counts.round()).max() < 1e-4:
                return leading / 10.0**digits
        return np.zeros(len(times))

    sizes = np.maximum(np.abs(times), 1e-12) * (1 + 1e-12)
    return np.maximum(coarsest(np.ones(len(times))), coarsest(10 ** np.floor(np.log10(sizes))))
