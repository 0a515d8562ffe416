"""Choosing records whose spectra resemble a target, and scaling them to it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from seisfrag.base.arrays import Floats, Ints
from seisfrag.base.errors import InputError
from seisfrag.base.limits import MATCHED_RECORDS
from seisfrag.motions.pools.matching import cheapest, match, set_error
from seisfrag.motions.pools.pool import Pool, RecordPool
from seisfrag.motions.pools.screening import Limits, Screening
from seisfrag.motions.record import Record
from seisfrag.motions.targets.conditional import ConditionalSpectrum
from seisfrag.motions.targets.target import Target

Scaling = Literal["fit", "pga", "sa", "none"]

_PERIODS = 50


@dataclass(frozen=True, eq=False)
class Selection:
    """A scaled set, the best match first. A misfit is the RMS of ln(spectrum/target)."""

    rows: Ints  # (records,) in the pool
    scales: Floats  # (records,)
    periods: Floats  # s
    target: Floats  # (periods,) g
    dispersion: Floats | None  # (periods,) of the target, if it has one
    spectra: Floats  # (records, periods) g, scaled
    screening: Screening

    @property
    def error(self) -> float | None:
        """E: how far the set's mean and dispersion are from the target's, if that has both."""
        if self.dispersion is None:
            return None
        return set_error(np.log(self.spectra / self.target), self.dispersion)

    @property
    def misfits(self) -> Floats:
        """The misfit of each record."""
        return misfit(self.spectra, self.target)

    @property
    def mean(self) -> Floats:
        """The arithmetic mean spectrum, which design codes compare with the target."""
        return self.spectra.mean(axis=0)

    @property
    def std(self) -> Floats:
        """The sample standard deviation at each period; zero for a single record."""
        return self.spectra.std(axis=0, ddof=min(1, len(self.rows) - 1))

    @property
    def misfit(self) -> float:
        """The misfit of the mean spectrum."""
        return float(misfit(self.mean, self.target))

    @property
    def lowest_ratio(self) -> float:
        """The least that the mean spectrum is of the target; Eurocode 8 asks for 0.9."""
        return float((self.mean / self.target).min())


def misfit(spectra: Floats, target: Floats) -> Floats:
    """The RMS of ln(spectrum/target) along the last axis."""
    return np.sqrt(np.mean(np.log(spectra / target) ** 2, axis=-1))


def select(
    pool: Pool,
    target: Target,
    period_range: tuple[float, float],
    count: int | None = None,
    scaling: Scaling = "fit",
    period: float | None = None,
    limits: Limits | None = None,
    seed: int = 0,
) -> Selection:
    """Scale every candidate, and keep the ``count`` that best match over ``period_range`` (s).

    For a conditional target, each is scaled to its level, and the set matches its mean and its
    dispersion. For another, those of least misfit are kept, and ``scaling`` gives each the factor
    that least misfits (``fit``), or that matches at period 0 (``pga``) or at ``period`` (``sa``).
    """
    if not 0 < period_range[0] < period_range[1]:
        raise InputError(
            f"the period range must be positive and rise, not run from {period_range[0]:g} "
            f"to {period_range[1]:g} s"
        )
    if not pool.names or (count is not None and count < 1):
        raise InputError("a selection needs at least one record")
    periods = np.geomspace(*period_range, _PERIODS)
    wanted, dispersion = target.median_and_dispersion(periods)
    anchors = _anchors(target, scaling, period)
    spectra, at_anchors = np.hsplit(pool.spectra(np.append(periods, anchors)), [_PERIODS])
    offsets = np.log(spectra / wanted)
    if isinstance(target, ConditionalSpectrum):
        scales = target.conditioned_on / target.gauge.of_spectrum(at_anchors)
    elif len(anchors):
        scales = target.acceleration(anchors)[0] / at_anchors[:, 0]
    else:
        scales = np.exp(-offsets.mean(axis=1)) if scaling == "fit" else np.ones(len(spectra))
    scales = np.where(np.isnan(offsets).any(axis=1), np.nan, scales)
    left = Screening(pool, limits or Limits(), scales, max(period_range[1], *anchors, 0))
    left.require(count or 1)
    offsets = offsets[left.rows] + np.log(scales[left.rows])[:, None]
    misfits = (offsets**2).mean(axis=1)
    if isinstance(target, ConditionalSpectrum):
        if count is None:
            raise InputError("a conditional target needs the size of the set", "Add --count.")
        if count > MATCHED_RECORDS:
            cause = f"a set of {count:,} is more than the limit of {MATCHED_RECORDS:,} records"
            raise InputError(cause, "Lower --count: 20 to 40 are usual.")
        kept = match(offsets, target.moments(periods)[1], count, left.event, left.per_event, seed)
    else:
        kept = cheapest(misfits, left.event, left.per_event)[:count]
    rows = left.rows[kept[np.argsort(misfits[kept], kind="stable")]]
    scaled = spectra[rows] * scales[rows, None]
    return Selection(rows, scales[rows], periods, wanted, dispersion, scaled, left)


def record_spectra(records: Sequence[Record], periods: Floats) -> Floats:
    """The 5% pseudo-accelerations (g) of some records, as (records, periods)."""
    return RecordPool([(record,) for record in records]).spectra(periods)


def _anchors(target: Target, scaling: Scaling, period: float | None) -> Floats:
    """The periods (s) whose ordinates alone set a candidate's factor."""
    if isinstance(target, ConditionalSpectrum):
        return target.gauge.spectral_periods
    if scaling == "sa" and period is None:
        raise InputError("scaling by sa needs the period to match the target at")
    return np.array({"sa": [period], "pga": [0.0]}.get(scaling, []), float)
