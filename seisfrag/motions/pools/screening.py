"""The limits that candidates must meet, and the account of those that do not."""

from dataclasses import dataclass

import numpy as np

from seisfrag.base.arrays import Bools, Floats, Ints
from seisfrag.base.errors import InputError
from seisfrag.motions.pools.events import QUANTITIES
from seisfrag.motions.pools.pool import Pool

Span = tuple[float, float] | None


@dataclass(frozen=True)
class Limits:
    """Each span includes its ends."""

    magnitude: Span = None
    distance: Span = None  # km
    vs30: Span = None  # m/s
    per_event: int | None = None
    max_scale: float | None = None  # and its inverse

    def __post_init__(self) -> None:
        for name in QUANTITIES:
            if (span := getattr(self, name)) and span[0] > span[1]:
                raise InputError(
                    f"the limits on {name} must rise, not run from {span[0]:g} to {span[1]:g}"
                )
        if self.max_scale is not None and not self.max_scale >= 1:
            raise InputError(f"the largest scale factor must be 1 or more, not {self.max_scale:g}")


class Screening:
    """The candidates that are left, and how many each limit removed, in turn."""

    def __init__(self, pool: Pool, limits: Limits, scales: Floats, longest: float) -> None:
        """``scales`` is NaN for a spectrum with a gap; ``longest`` is the longest period, in s."""
        self._total, self._limits, events = len(pool.names), limits, pool.events
        self._kept, self.removed = np.ones(self._total, bool), dict[str, int]()
        for name in QUANTITIES:
            if span := getattr(limits, name):
                values = getattr(events, name)
                self._drop(np.isnan(values), f"with no {name}")
                outside = (values < span[0]) | (values > span[1])
                self._drop(outside, f"with a {name} outside {span[0]:g} to {span[1]:g}")
        if limits.per_event:
            self._drop(np.array([not name for name in events.event]), "with no event")
        self._drop(np.isnan(scales), "with a gap in the spectrum")
        self._drop(pool.lowest_frequency * longest > 1 + 1e-9, f"not usable up to {longest:g} s")
        if largest := limits.max_scale:
            self._drop(
                np.maximum(scales, 1 / scales) > largest, f"with a scale factor beyond {largest:g}"
            )
        rows = np.flatnonzero(self._kept)
        first = rows[np.unique(np.array(pool.names, str)[rows], return_index=True)[1]]
        self._drop(~np.isin(np.arange(self._total), first), "listed a second time")
        self.rows: Ints = np.flatnonzero(self._kept)
        self.event: Ints = (
            events.event_codes(self.rows) if limits.per_event else np.arange(len(self.rows))
        )

    @property
    def per_event(self) -> int:
        """The most from one event. With no limit, each candidate counts as an event of its own."""
        return self._limits.per_event or 1

    @property
    def room(self) -> int:
        """The largest set that they can make."""
        return int(np.minimum(np.bincount(self.event), self.per_event).sum())

    @property
    def account(self) -> str:
        """What was removed, in words."""
        return ", ".join(f"{count:,} {reason}" for reason, count in self.removed.items())

    def require(self, count: int) -> None:
        """Raise `InputError` if they cannot make a set of ``count``."""
        if self.room >= count:
            return
        cause = f"{count} wanted, but only {self.room} of the {self._total:,} records can be chosen"
        if self.removed:
            cause += f". The limits removed, in turn, {self.account}"
        if spare := len(self.rows) - self.room:
            cause += f". Of the rest, {spare:,} are beyond the limit of {self.per_event} per event"
        limited = self.room < self._total
        raise InputError(
            cause, f"Give more records, {'widen a limit, ' * limited}or ask for fewer."
        )

    def _drop(self, wrong: Bools, reason: str) -> None:
        if count := int(np.count_nonzero(self._kept & wrong)):
            self.removed[reason] = count
        self._kept &= ~wrong
