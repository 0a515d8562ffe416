"""From runs, a study's own or another program's, to a curve with its dispersion split."""

import functools
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from seisfrag.base.arrays import Bools, Floats, Ints
from seisfrag.fragility.capacities import fit_capacities
from seisfrag.fragility.censored import CensoredLine, fit_censored_line
from seisfrag.fragility.cloud import Cloud, fit_censored, fit_cloud, fit_outcomes, residuals
from seisfrag.fragility.curve import Fit, Lognormal
from seisfrag.fragility.options import Fragility
from seisfrag.fragility.probabilities import fit_probabilities
from seisfrag.fragility.split import bracketed_share, model_share
from seisfrag.fragility.stripes import Stripes, fit_stripes
from seisfrag.fragility.uncertainty import FRESH, Origin

# Neighbouring samples are pooled into this many blocks. Their scatter tells the sampling error as
# well as the samples' own, and a tally stays small however many runs there are.
_BLOCKS = 100
_SPLIT_PAIRS = 200_000  # pairs of a sample and a record: ample to split a dispersion


class Sides(NamedTuple):
    """The two sides of a limit state in each of some runs."""

    demand: Floats  # it means nothing in a collapse
    capacity: Floats
    cut: Floats | None = None  # the demand from which a run is censored

    @property
    def ratio(self) -> Floats:
        """Demand over capacity, where that is positive."""
        with np.errstate(all="ignore"):
            return np.where(self.capacity > 0, self.demand / self.capacity, np.nan)

    def take(self, runs: Bools) -> "Sides":
        """Those of some runs. A side may be one number for all."""

        def own(side: Floats) -> Floats:
            return side[runs] if side.shape == runs.shape else np.full(runs.shape, side)[runs]

        return Sides(
            own(self.demand), own(self.capacity), None if self.cut is None else own(self.cut)
        )


@dataclass(frozen=True, eq=False)
class Experiment:
    """Which record and sample each run had. Only runs that gave an answer belong in it."""

    record: Ints
    sample: Ints
    fresh: Bools  # for each record, whether every sample meets a different motion
    varied: bool  # whether the samples differ in more than their motions
    options: Fragility
    # For each record, the first that is the same motion at another scale; by default itself.
    originals: Ints | None = field(default=None, kw_only=True)

    @functools.cached_property
    def samples(self) -> int:
        """The number of samples."""
        return int(self.sample.max(initial=0)) + 1

    @functools.cached_property
    def origin(self) -> Origin:
        """The clusters of runs that are not independent."""
        return Origin(self._marked(self.record), self._block)

    def at_levels(self, levels: Floats, stripe: Ints) -> "StripedExperiment":
        """The same runs, each at the one of ascending ``levels`` that ``stripe`` indexes."""
        shared = self.record, self.sample, self.fresh, self.varied, self.options
        return StripedExperiment(*shared, levels, stripe, originals=self.originals)

    def cloud(self, intensity: Floats, sides: Sides, exceeded: Bools, collapsed: Bools) -> Fit:
        """The curve of runs at any intensities."""
        options, ratio = self.options, sides.ratio
        cloud = Cloud(intensity, ratio, exceeded, collapsed, self.origin)
        if options.fit == "likelihood":
            fit = fit_outcomes(cloud, options.confidence)
        elif options.fit == "censored":
            line, limit = self._censored_line(intensity, sides, collapsed)
            fit = fit_censored(cloud, line, limit, options.threshold_dispersion, options.confidence)
        else:
            logistic = options.collapse == "logistic"
            fit = fit_cloud(cloud, options.confidence, options.threshold_dispersion, logistic)
        if fit.curve is None or not self._crossed:
            return replace(fit, model_share=self._evident_share)
        if fit.line is None:
            return fit
        share = model_share(residuals(cloud), self.record[~collapsed], self.sample[~collapsed])
        return replace(fit, model_share=share)

    def _censored_line(
        self, intensity: Floats, sides: Sides, collapsed: Bools
    ) -> tuple[CensoredLine | None, float]:
        """The line, and the limit on it. Fixed limits on one demand share theirs."""
        assert sides.cut is not None
        if not len(intensity) or np.ptp(sides.capacity):
            with np.errstate(all="ignore"):
                cut = sides.cut / sides.capacity
            return fit_censored_line(intensity, sides.ratio, cut, collapsed), 1.0
        given = intensity, sides.demand, sides.cut, collapsed
        key = b"".join(array.tobytes() for array in given)
        if key not in self._lines:
            self._lines[key] = fit_censored_line(*given)
        return self._lines[key], float(sides.capacity[0])

    @functools.cached_property
    def _lines(self) -> dict[bytes, CensoredLine | None]:
        return {}

    def capacities(self, low: Floats, high: Floats) -> Fit:
        """The curve of runs whose capacities lie between ``low`` and ``high``."""
        fit = fit_capacities(low, high, self.origin, self.options.confidence)
        if fit.curve is None or not self._crossed:
            return replace(fit, model_share=self._evident_share)
        share = bracketed_share(fit.curve, low, high, self.record, self.sample)
        return replace(fit, model_share=share)

    @property
    def _block(self) -> Ints:
        return self.sample * min(self.samples, _BLOCKS) // self.samples

    def _marked(self, record: Ints) -> Ints:
        motion = record if self.originals is None else self.originals[record]
        # With one sample, a process's single motion is a record like any other.
        return np.where(self.fresh[record], FRESH, motion) if self.samples > 1 else motion

    @property
    def _crossed(self) -> bool:
        """Whether several different structures each meet several motions."""
        return self.varied and self.samples > 1 and len(self.fresh) > 1

    @property
    def _evident_share(self) -> float | None:
        """The model's share of the scatter, where only one thing varies."""
        if not self.varied or self.samples == 1:
            return 0.0
        return None if self.fresh.any() else 1.0


@dataclass(frozen=True, eq=False)
class StripedExperiment(Experiment):
    """An experiment whose runs share a set of levels."""

    levels: Floats  # ascending
    stripe: Ints  # each run's index into them

    def stripes(self, exceeded: Bools) -> Fit:
        """The curve of the runs' outcomes."""
        group, runs, level, origin = self._groups
        exceedances = np.bincount(group[exceeded], minlength=len(runs)).astype(float)
        fitter = fit_probabilities if self.options.fit == "least_squares" else fit_stripes
        fit = fitter(Stripes.gather(level, runs, exceedances, origin), self.options.confidence)
        fit = replace(fit, observed=replace(fit.observed, kind="stripes"))
        if fit.curve is None or not self._crossed:
            return replace(fit, model_share=self._evident_share)
        return replace(fit, model_share=self._share(fit.curve, exceeded))

    @functools.cached_property
    def _groups(self) -> tuple[Ints, Floats, Floats, Origin]:
        """Each run's group; and each group's runs, level and origin."""
        shape = len(self.fresh), min(self.samples, _BLOCKS), len(self.levels)
        group = (self.record * shape[1] + self._block) * shape[2] + self.stripe
        if np.prod(shape) > len(group):
            codes, group = np.unique(group, return_inverse=True)
        else:
            codes = np.arange(np.prod(shape))
        record, block, stripe = np.unravel_index(codes, shape)
        runs = np.bincount(group, minlength=len(codes)).astype(float)
        return group, runs, self.levels[stripe], Origin(self._marked(record), block)

    @functools.cached_property
    def _pairs(self) -> tuple[Ints, Ints]:
        """Some first samples' runs, and the pair of a sample and a record that each belongs to."""
        runs = np.flatnonzero(self.sample < max(_SPLIT_PAIRS // len(self.fresh), 100))
        return runs, self.sample[runs] * len(self.fresh) + self.record[runs]

    def _share(self, curve: Lognormal, exceeded: Bools) -> float | None:
        """Split by the brackets that the number of levels survived puts on each pair's capacity."""
        runs, pair = self._pairs
        whole = np.flatnonzero(np.bincount(pair) == len(self.levels))
        if len(whole) < np.count_nonzero(np.bincount(pair)) / 2:
            return None  # stripes with records of their own bracket no pair's capacity
        survived = np.bincount(pair, ~exceeded[runs])[whole].astype(int)
        ends = np.concatenate([[0], self.levels, [np.inf]])
        sample, record = np.divmod(whole, len(self.fresh))
        return bracketed_share(curve, ends[survived], ends[survived + 1], record, sample)
