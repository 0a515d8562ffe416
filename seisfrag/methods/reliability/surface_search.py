"""Placing a response surface where a limit state fails, and finding its design point."""

import functools
import math
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
from numpy.linalg import norm

from seisfrag.base.arrays import Floats
from seisfrag.methods.reliability.descent import descend
from seisfrag.methods.reliability.design_points import (
    OneSided,
    find_design_points,
    function_under_record,
)
from seisfrag.methods.reliability.experiment import Experiment
from seisfrag.methods.reliability.limit_state_function import (
    DesignPoint,
    LimitStateFunction,
    Stalled,
)
from seisfrag.methods.reliability.surfaces import (
    Dispersion,
    Surface,
    fit_surface,
    local_design,
    swept_design,
)

_MOST_FITS = 25
_FAR_ENOUGH = 4.0  # a surface fitted this far out that still finds no failure is believed
_LEAST_RADIUS = 0.05


@dataclass(frozen=True, eq=False)
class Solution:
    """A surface with its design point."""

    surface: Surface
    point: DesignPoint
    history: list[tuple[int, float]]  # runs so far and the index, after each fit that gave one


def solve_swept(
    experiment: Experiment, sweep: Floats, weighted: bool, dispersion: Dispersion
) -> Solution:
    """Fit one surface through the origin. The search starts where its mean meets the limit."""
    margin = experiment.margin
    design = swept_design(sweep, len(experiment.basis), weighted)
    origin = np.zeros(margin.size)
    surface = fit_surface(design, experiment.run(design, origin), dispersion)
    amplitudes = np.geomspace(sweep.min() / 10, sweep.max(), 400)
    mean, _ = surface.predict(amplitudes, np.zeros((len(amplitudes), len(experiment.basis))))
    past = amplitudes[mean >= experiment.exact(origin[None])[1]]
    point = _design_point(experiment, surface, experiment.point_at(past[0] if len(past) else None))
    return Solution(surface, point, [(margin.runs, point.beta)])


def solve_local(experiment: Experiment, dispersion: Dispersion) -> Solution:
    """Refit a quadratic about its own design point (Bucher and Bourgund, 1990), in short steps.

    Raises:
        OneSided: failure is impossible, or certain.
        Stalled: the fits did not settle.
    """
    centre = experiment.point_at(experiment.crossing() if experiment.has_axis else None)
    if not experiment.margin.is_formula:
        return _settle_response(experiment, centre, dispersion)
    with suppress(Stalled):
        return _settle_formula(experiment, centre)
    # A formula costs nothing to search directly. That tells an impossible failure from a
    # surface that was fitted in the wrong place.
    margin = experiment.margin
    (nearest,) = find_design_points(function_under_record(margin, 0), margin.size, 1)
    return _settle_formula(experiment, nearest.u, _LEAST_RADIUS)


def _settle_response(experiment: Experiment, centre: Floats, dispersion: Dispersion) -> Solution:
    history: list[tuple[int, float]] = []
    outcomes: set[bool] = set()
    for number in range(_MOST_FITS):
        surface = _fit_about(experiment, centre, dispersion)
        limit = experiment.exact(centre[None])[1]
        outcomes.update(
            (experiment.target.sign * (limit - surface.responses) <= 0).ravel().tolist()
        )
        try:
            point = _descend_from(experiment, surface, centre)
        except Stalled as stall:
            move = stall.u[: len(centre)] - centre
            if len(outcomes) == 1 and (norm(centre) >= _FAR_ENOUGH or norm(move) < 0.1):
                raise OneSided(outcomes.pop(), _FAR_ENOUGH) from None
        else:
            history.append((experiment.margin.runs, point.beta))
            move = point.u[: len(centre)] - centre
            if _has_settled(history, 0.01) and _is_within_design(experiment, centre, move):
                return Solution(surface, point, history)
        # Longer steps land where the surface says nothing, and seldom converge. Late ones are
        # shortened further, to end a cycle between two fits of a rough response.
        share = 1.0 if number < 2 else 1 / max(2, number - 8)
        centre = centre + move * min(share, 1 / max(float(norm(move)), 1))
    reason = f"the design point was still moving after {_MOST_FITS} fits"
    if surface.scatters and experiment.predict(surface, centre[None])[0] <= 0:
        reason += f", and the surface of {experiment.target.text} is not positive there"
    raise Stalled(centre, reason)


def _settle_formula(experiment: Experiment, centre: Floats, radius: float = 1.0) -> Solution:
    """With nothing to smooth, the design shrinks until the surface is the margin itself."""
    history: list[tuple[int, float]] = []
    for number in range(_MOST_FITS):
        surface = _fit_about(experiment, centre, "cov", radius)
        point = _descend_from(experiment, surface, centre)
        history.append((experiment.margin.runs, point.beta))
        distance = float(norm(point.u - centre))
        if _has_settled(history, 0.002) and distance < 0.05 and radius <= 2 * _LEAST_RADIUS:
            return Solution(surface, point, history)
        centre = centre + (point.u - centre) * min(1.0 if number < 8 else 0.5, 3 / max(distance, 3))
        radius = max(_LEAST_RADIUS, min(radius, distance / 2))
    raise Stalled(centre, f"the design point was still moving after {_MOST_FITS} fits")


def _fit_about(
    experiment: Experiment, centre: Floats, dispersion: Dispersion, radius: float = 1.0
) -> Surface:
    amplitude = float(experiment.exact(centre[None])[0][0]) if experiment.has_axis else None
    if amplitude is not None and not amplitude > 0:
        raise Stalled(centre, f"the records' amplitude is {amplitude:g} there")
    design = local_design(
        experiment.basis @ centre, amplitude, radius, experiment.margin.is_formula
    )
    return fit_surface(design, experiment.run(design, centre), dispersion)


def _has_settled(history: list[tuple[int, float]], tolerance: float) -> bool:
    return len(history) > 1 and abs(history[-1][1] - history[-2][1]) < tolerance


def _is_within_design(experiment: Experiment, centre: Floats, move: Floats) -> bool:
    here, there = experiment.exact(np.array([centre, centre + move]))[0]
    near = bool(norm(experiment.basis @ move) < 0.5)
    return near and bool(there > 0) and abs(math.log(there / here)) < 0.1


def _surface_function(experiment: Experiment, surface: Surface) -> LimitStateFunction:
    function = functools.partial(experiment.surface_margin, surface)
    return LimitStateFunction(function, experiment.margin.reach, longest_step=1.0)


def _descend_from(experiment: Experiment, surface: Surface, centre: Floats) -> DesignPoint:
    """The design point that a search from ``centre`` leads to; a far one may be an artefact."""
    function = _surface_function(experiment, surface)
    start = np.append(centre, [0.0] * surface.scatters)
    return descend(function, start, float(function(start[None])[0]))


def _design_point(experiment: Experiment, surface: Surface, start: Floats) -> DesignPoint:
    with suppress(Stalled):
        return _descend_from(experiment, surface, start)
    size = len(start) + surface.scatters
    return find_design_points(_surface_function(experiment, surface), size, 1)[0]
