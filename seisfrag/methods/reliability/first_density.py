"""Where importance sampling starts: at the design points, or wherever a trail of samples leads."""

import math
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr

from seisfrag.base.arrays import Floats
from seisfrag.base.errors import AnalysisError, InputError
from seisfrag.methods.reliability.design_points import (
    OneSided,
    find_design_points,
    function_under_record,
)
from seisfrag.methods.reliability.limit_state_function import Stalled
from seisfrag.methods.reliability.margin import Margin
from seisfrag.methods.reliability.mixture import MOST_CENTRES, Mixture
from seisfrag.methods.reliability.sampling import NEGLIGIBLE, fresh_streams, next_threshold

_MOST_STEPS = 30
_PATIENCE = 3  # steps in a row that come no nearer failure, before the approach ends
_SAMPLES_A_VARIABLE = 50  # that a step needs, to tell the way to failure from noise
_WIDER = (1.5, 2.0, 2.5, 3.0)
_MANY_POINTS = 3  # design points, with which others may well have been missed


class Round(NamedTuple):
    """Weighted samples, with their margins under each record."""

    u: Floats
    weights: Floats
    margins: Floats  # (samples, records)

    @classmethod
    def draw(
        cls, margin: Margin, mixture: Mixture, rng: np.random.Generator, count: int
    ) -> "Round":
        """Sample a mixture, and make the runs."""
        u, weights = mixture.draw(rng, count)
        margins = margin.sample(u, fresh_streams(rng, count))
        margin.require_most_answers(margins)
        answered = ~np.isnan(margins).all(axis=1)
        return cls(u[answered], weights[answered], margins[answered])

    def below(self, threshold: float) -> Floats:
        """Each sample's term in the probability that the margin is at most ``threshold``."""
        answers = np.count_nonzero(~np.isnan(self.margins), axis=1)
        return self.weights * np.count_nonzero(self.margins <= threshold, axis=1) / answers


def from_design_points(margin: Margin) -> Mixture | None:
    """A density for tens of runs, where the variables alone decide a smooth margin."""
    if margin.records > 1 or margin.problem.setting.fresh:
        return None
    try:
        points = find_design_points(
            function_under_record(margin, 0), margin.size, MOST_CENTRES, True
        )
    except (OneSided, Stalled, AnalysisError, InputError):
        # Sampling needs no design point, and will meet by itself any fault that matters.
        return None
    betas = np.array([point.beta for point in points])
    if betas[0] <= 0:
        return Mixture.central(margin.size)
    centres = np.array([point.u for point in points])
    mixture = Mixture.of(centres, ndtr(-betas) + 1e-300, np.ones(len(points)))
    if np.count_nonzero(betas < betas[0] + 0.3) < _MANY_POINTS:
        return mixture
    spread = math.sqrt(1 + betas[0] ** 2 / margin.size)
    return mixture.with_component(np.zeros(margin.size), 0.4, spread)


def approach(margin: Margin, rng: np.random.Generator, samples: int) -> tuple[Mixture, float]:
    """Move a density towards failure, by the cross-entropy method (Rubinstein, 1997).

    It also gives the probability of the last threshold passed, which bounds that of failure.
    """
    mixture, wider = Mixture.central(margin.size), list(_WIDER)
    count = max(samples, _SAMPLES_A_VARIABLE * margin.size)
    lowest, bound, idle = math.inf, 1.0, 0
    for _ in range(_MOST_STEPS):
        drawn = Round.draw(margin, mixture, rng, count)
        threshold = next_threshold(drawn.margins)
        if threshold is None and wider and lowest == math.inf:
            # The margin is flat and shows no way, so the only guide is a failure itself.
            mixture = Mixture.central(margin.size, wider.pop(0))
            continue
        terms = np.zeros(count) if threshold is None else drawn.below(threshold)
        if threshold is None or not 0 < terms.mean() <= 0.5:
            break
        mixture = mixture.refit(drawn.u[terms > 0], terms[terms > 0])
        idle = 0 if threshold < lowest else idle + 1
        lowest, bound = min(lowest, threshold), min(bound, float(terms.mean()))
        if threshold == 0 or idle == _PATIENCE or bound <= NEGLIGIBLE:
            break
    return mixture, bound
