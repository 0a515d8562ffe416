"""The tables, warnings and figure data of random vibration."""

from collections.abc import Mapping, Sequence

import numpy as np

from seisfrag.base.arrays import Floats
from seisfrag.base.findings import Findings, Series
from seisfrag.methods.random_vibration.check import Simulated
from seisfrag.methods.random_vibration.equations import Moments
from seisfrag.methods.random_vibration.model import Model
from seisfrag.methods.random_vibration.solution import Solution

_POINTS_DRAWN = 1500
_LEVELS_QUOTED = 3

Levels = Sequence[float | None]


def largest_spreads(solution: Solution) -> dict[str, Floats]:
    """The largest deviation and rms over time of each reading, as a mean and a variance over the
    point estimates. The roof's are called ``displacement_std`` and ``displacement_rms``."""
    axes, models, moments = solution.axes, solution.models, solution.moments
    spreads = {}
    for name in models[0].readings:
        for suffix, history in (("std", Moments.deviation), ("rms", Moments.rms)):
            values = [
                history(own, model.readings[name].output).max() * model.readings[name].factor
                for model, own in zip(models, moments, strict=True)
            ]
            spreads[f"{name}_{suffix}"] = np.array(axes.moments(np.array(values)))
    grounds = np.array([ground.deviation.max() for ground in solution.grounds])
    return spreads | {"ground_std": np.array(axes.moments(grounds))}


def add_responses(
    findings: Findings, model: Model, level: float | None, spreads: Sequence[Mapping[str, Floats]]
) -> None:
    """Add the rows of ``responses`` at a level, pooling the `largest_spreads` of each process."""
    for name in spreads[0]:
        means, variances = np.array([each[name] for each in spreads]).T
        mean, std = means.mean(), np.sqrt(variances.mean() + means.var())
        findings.add(
            "responses",
            level=level,
            response=name.removeprefix("roof_"),
            unit="g" if name == "ground_std" else model.readings[name.rpartition("_")[0]].unit,
            mean=mean,
            std=std,
            cov=std / mean if mean else None,
            runs=0,
        )


def history(model: Model, moments: Moments, record: str, level: float | None) -> Series:
    """The roof's variance and mean against time, and the coefficients of the busiest spring."""
    name, reading = next(iter(model.readings.items()))
    arrays = {
        "time": moments.times,
        "variance": (reading.factor * moments.deviation(reading.output)) ** 2,
        "mean": reading.factor * moments.mean[:, reading.output, 0],
    }
    labels = {"record": record, "level": level, "response": name, "unit": reading.unit}
    if moments.fits is not None:
        storey = int(np.argmin(moments.fits[:, :, 1].min(axis=0)))
        arrays |= {"a2": moments.fits[:, storey, 1], "a3": moments.fits[:, storey, 2]}
        labels["storey"] = storey + 1 if moments.fits.shape[1] > 1 else None
    stride = -(-len(moments.times) // _POINTS_DRAWN)
    return Series(
        "rvt_history", {key: each[::stride].copy() for key, each in arrays.items()}, labels
    )


def disagreement(name: str, levels: Levels, pf: Floats, simulated: Simulated) -> list[str]:
    """A warning that gives both probabilities, if the check rejects any level's."""
    rejected = np.flatnonzero(simulated.disagrees(pf))
    if not len(rejected):
        return []
    widest = rejected[np.argsort(-np.abs(pf - simulated.pf)[rejected], kind="stable")]
    pairs = [
        f"{pf[i]:.3g} against {simulated.pf[i]:.3g} ± {simulated.std_error[i]:.2g}"
        + ("" if levels[i] is None else f" at level {levels[i]:g}")
        for i in sorted(widest[:_LEVELS_QUOTED])
    ]
    more = len(rejected) - len(pairs)
    others = f", and at {more} more level{'s' * (more > 1)}" if more else ""
    unsafe = " It errs on the unsafe side." if (pf < simulated.pf)[rejected].any() else ""
    return [
        f"For {name}, random vibration disagrees with its check by {simulated.runs:,} simulations: "
        f"{'; '.join(pairs)}{others}.{unsafe} Use the method mc."
    ]


def at_levels(levels: Levels) -> str:
    """Words that place a remark at some levels; none in a study without levels."""
    spelt = [f"{level:g}" for level in dict.fromkeys(levels) if level is not None]
    return f" at level{'s' * (len(spelt) > 1)} {', '.join(spelt)}" if spelt else ""
