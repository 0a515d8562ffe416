"""Stripes: each level has records of its own, and a record may serve several."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from seisfrag.base.arrays import Floats
from seisfrag.base.errors import InputError
from seisfrag.base.findings import Findings
from seisfrag.motions.intensity import SetTarget
from seisfrag.motions.motion import Motion, Request
from seisfrag.motions.record import Record
from seisfrag.motions.recorded import RecordedMotion


@dataclass(frozen=True)
class RecordSet:
    """One stripe of a study that has been loaded."""

    level: float
    return_period: float | None  # years
    records: tuple[int, ...]  # among the study's motions, in the order of the stripe's own list
    target: SetTarget | None = None


class StripedRecord(RecordedMotion):
    """One record in all its stripes, each of which may give it another amplitude."""

    def __init__(self, level: float, first: RecordedMotion, rescale: bool) -> None:
        super().__init__(first.records[0], across=(*first.records, None)[1])
        self.key, self.listings, self._rescale = first.key, {level: first}, rescale

    @property
    def stored(self) -> tuple[Record, ...]:
        return tuple(record for each in self.listings.values() for record in each.records)

    def describe(self) -> Findings:
        findings = Findings()
        for each in self.listings.values():
            findings.merge(each.describe())
        return findings

    def factors(self, request: Request) -> tuple[Floats, Floats]:
        gauge, levels = request.gauge, request.levels
        if gauge is None or levels is None or (self._rescale and gauge.name != "scale"):
            return super().factors(request)
        factors = np.full(len(levels), np.nan)
        for level, listing in self.listings.items():
            factors = np.where(levels == level, listing.own_factors(request), factors)
        if gauge.name == "scale":
            return factors * (levels if self._rescale else 1), levels
        return factors, self.reading(gauge) * factors**gauge.exponent


def gather(
    sets: Sequence[Sequence[Motion]], levels: Sequence[float], rescale: bool
) -> tuple[list[Motion], list[tuple[int, ...]]]:
    """The distinct motions of some stripes, and the positions among them of each stripe's own.

    A record that comes again in a later stripe is the same motion, since its runs there are not
    independent of the earlier ones. One that comes twice in a stripe stays two.
    """
    motions: list[Motion] = []
    known: dict[tuple[object, ...], list[tuple[int, StripedRecord]]] = {}
    members = []
    for level, own in zip(levels, sets, strict=True):
        positions = []
        for motion in own:
            if not isinstance(motion, RecordedMotion):
                if not rescale:
                    cause = "a process that gives fresh motions has no scale of its own to keep"
                    raise InputError(cause, "Give it a 'count'.", key=motion.key)
                positions.append(len(motions))
                motions.append(motion)
                continue
            content = (motion.dt, *(each.acceleration.tobytes() for each in motion.records))
            twins = known.setdefault(content, [])
            free = [(index, twin) for index, twin in twins if level not in twin.listings]
            if not free:
                free = [(len(motions), StripedRecord(level, motion, rescale))]
                twins += free
                motions.append(free[0][1])
            position, twin = free[0]
            twin.listings[level] = motion
            positions.append(position)
        members.append(tuple(positions))
    return motions, members
