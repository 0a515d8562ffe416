"""Candidates for a set, whether they are record files or the rows of a flatfile."""

from abc import ABC, abstractmethod
from collections.abc import Sequence

import numpy as np

from seisfrag.base.arrays import Floats, Ints
from seisfrag.base.errors import InputError
from seisfrag.motions.pairs import Combine, combined_spectrum, side_by_side
from seisfrag.motions.pools.events import NO_EVENTS, Events
from seisfrag.motions.record import Record

# Round periods, none more than a tenth above the one before.
_DECADE = np.r_[10:20:1, 20:40:2, 40:100:2.5]
_TABULATED = np.r_[0, np.outer([0.001, 0.01, 0.1], _DECADE).ravel(), 10].round(6)


class Pool(ABC):
    """Spectra at 5% damping, each with its record's name and event."""

    events: Events
    lowest_frequency: Floats  # Hz, below which a record is not to be used; NaN if it is not known

    @property
    def names(self) -> Sequence[str]:
        """What each candidate is called."""
        return self.events.records

    @property
    @abstractmethod
    def periods(self) -> Floats:
        """Those (s) at which a table of its spectra gives them. Zero is for the PGA."""

    @abstractmethod
    def spectra(self, periods: Floats, rows: Ints | None = None) -> Floats:
        """Of all candidates, or of some ``rows``: (candidates, periods) in g, with NaN for a gap.

        A period of 0 gives the PGA.

        Raises:
            InputError: a period is beyond those that the pool has.
        """


class RecordPool(Pool):
    """Accelerograms, each of one component or of two."""

    def __init__(
        self,
        motions: Sequence[Sequence[Record]],
        combine: Combine = "first",
        metadata: Events = NO_EVENTS,
    ) -> None:
        self.motions, self.combine = motions, combine
        self.events = metadata.of([motion[0].name for motion in motions])
        self.lowest_frequency = np.full(len(motions), np.nan)
        for first, *_ in motions:
            if not first.acceleration.any():
                raise InputError(f"the record {first.name} is zero throughout", file=first.file)

    @property
    def periods(self) -> Floats:
        return _TABULATED

    def spectra(self, periods: Floats, rows: Ints | None = None) -> Floats:
        motions = self.motions if rows is None else [self.motions[row] for row in rows]
        found = [
            combined_spectrum(side_by_side(motion), motion[0].dt, periods, self.combine)
            for motion in motions
        ]
        return np.reshape(found, (len(motions), len(periods)))


def interpolated(known: Floats, values: Floats, periods: Floats) -> Floats:
    """``values`` (..., known) at ``periods`` within the ``known`` ones, linearly in ln T.

    A period that is known takes that value alone, so a gap beside it does no harm.
    """
    place = np.interp(np.log(periods), np.log(known), np.arange(len(known))).round(9)
    below, above = np.floor(place).astype(int), np.ceil(place).astype(int)
    return values[..., below] + (place - below) * (values[..., above] - values[..., below])


def outside(known: Floats, periods: Floats) -> float | None:
    """The period that lies furthest beyond the ``known`` ones, if any does."""
    if periods.max() > known[-1] * (1 + 1e-9):
        return float(periods.max())
    return float(periods.min()) if periods.min() < known[0] * (1 - 1e-9) else None
