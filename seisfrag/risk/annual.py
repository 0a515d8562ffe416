"""From a mean that is known at a study's levels to its expected sum over a year."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from seisfrag.base.arrays import Floats
from seisfrag.base.findings import Findings, Row
from seisfrag.risk.convolution import EXTRAPOLATED, Curve, beyond_the_points, cut_short, too_coarse
from seisfrag.risk.hazard_curve import HazardCurve

_UNBOUNDED = 0.1  # share from below a hundredth of the least intensity that the study names


@dataclass(frozen=True, eq=False)
class Carried:
    """Between levels, its cube root is straight in ln(intensity). Below the first it is a power
    law, at least linear, and above the last it is level.

    With levels a factor of 2 apart, this gives smooth loss curves' annual loss within 6%. Straight
    lines are up to 19% high; power laws are up to 15% low, and cannot start from zero.
    """

    levels: Floats  # two or more, rising
    values: Floats  # none negative

    def __call__(self, intensity: Floats) -> Floats:
        (x1, x2), (v1, v2) = self.levels[:2], self.values[:2]
        power = 1.0
        if v1 > 0 and v2 > 0:
            power = max((math.log(v2) - math.log(v1)) / math.log(x2 / x1), 1.0)
        within = np.interp(np.log(intensity), np.log(self.levels), np.cbrt(self.values)) ** 3
        return within * np.minimum(intensity / x1, 1) ** power


@dataclass(frozen=True, eq=False)
class Seismicity:
    """How often a study's runs happen: a hazard curve over its levels, or a rate of events."""

    hazard: HazardCurve | float
    levels: Floats

    def a_year(self, parts: Mapping[str, Floats], subject: str, findings: Findings) -> Row:
        """∫L(x)·|dλ(x)| of each part, their ``total``, and the shares that are in doubt.

        A part has a mean for each level, NaN where no run answered. ``subject`` leads each warning.
        """
        known = ~np.isnan(sum(parts.values()))
        if known.sum() < (2 if isinstance(self.hazard, HazardCurve) else 1):
            findings.warnings.append(f"{subject}: too few levels have a run with an answer.")
            return dict.fromkeys((*parts, "total"))
        if not isinstance(self.hazard, HazardCurve):
            sums = {name: self.hazard * float(means[0]) for name, means in parts.items()}
            return sums | {"total": sum(sums.values())}
        analysed = self.levels[known]
        curves = {name: Carried(analysed, means[known]) for name, means in parts.items()}

        def total(intensity: Floats) -> Floats:
            return np.sum([curve(intensity) for curve in curves.values()], axis=0)

        hazard = _bounded(self.hazard, total, analysed[0], subject, findings)
        levels, rates = hazard.slices()
        row: Row = {name: float(curve(levels) @ rates) for name, curve in curves.items()}
        row["total"] = whole = sum(row.values())
        if not whole:
            return row
        shares = total(levels) * rates / whole
        below, above = shares[levels < analysed[0]].sum(), shares[levels > analysed[-1]].sum()
        if below + above > EXTRAPOLATED:
            way = f"below {analysed[0]:.4g}" if below > above else f"above {analysed[-1]:.4g}"
            findings.warnings.append(
                f"{subject}: {below + above:.0%} of it comes from intensities that were not "
                f"analysed, where it is extrapolated. Add levels {way}."
            )
        findings.warnings += too_coarse(subject, total, hazard, "value")
        row["extrapolated_share"] = below + above
        if hazard is self.hazard:
            row |= cut_short(subject, total, hazard, findings, "value")
        return row | beyond_the_points(subject, hazard, levels, shares, findings, "value")


def _bounded(
    hazard: HazardCurve, curve: Curve, first: float, subject: str, findings: Findings
) -> HazardCurve:
    """A fitted power law has ever more weak motions, and may outrun the fall of a loss."""
    if hazard.fitted_to is None:
        return hazard
    levels, rates = hazard.slices()
    parts = curve(levels) * rates
    lowest = min(first, hazard.fitted_to[0])
    if parts[levels < lowest / 100].sum() <= _UNBOUNDED * parts.sum():
        return hazard
    findings.warnings.append(
        f"{subject} would grow without bound at weak intensities under the fitted hazard, so it is "
        f"counted only from {lowest:.3g}. Add lower levels, or give a hazard curve that bends."
    )
    start = max(int(np.searchsorted(hazard.levels, lowest, side="right")) - 1, 0)
    return replace(hazard, levels=hazard.levels[start:], rates=hazard.rates[start:])
