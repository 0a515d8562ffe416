"""Constant-ductility spectra of bilinear oscillators."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from seisfrag.base.arrays import Floats
from seisfrag.base.errors import AnalysisError, InputError
from seisfrag.base.runs import Status
from seisfrag.base.units import STANDARD_GRAVITY
from seisfrag.motions.spectra import DAMPING, pseudo_acceleration, spectral_displacement
from seisfrag.solvers.excitation import Excitation
from seisfrag.solvers.rules import bilinear
from seisfrag.solvers.rules.backbone import Backbone
from seisfrag.solvers.storeys.history import Chain, integrate

_STEPS_PER_PERIOD = 100
_SHORTEST_PERIOD = 0.01  # s
_HIGHEST_DUCTILITY = 100
_TRIALS = 16  # strengths tried at once for each period
_STRIDE = np.log(1.03)  # between the strengths of the first scan
_MOST_SCANS = 20
_REFINEMENTS = 2


@dataclass(frozen=True, eq=False)
class InelasticSpectrum:
    """The strength that holds oscillators to one ductility under one record."""

    periods: Floats  # s
    yield_acceleration: Floats  # g: yield force over weight
    reduction: Floats  # the elastic strength demand over that
    sd: Floats  # length: the peak displacement


def constant_ductility_spectrum(
    acceleration: Floats,
    dt: float,
    periods: ArrayLike,
    ductility: float,
    damping: float = DAMPING,
    hardening: float = 0.0,
    gravity: float = STANDARD_GRAVITY,
) -> InelasticSpectrum:
    """The highest strength at which a record in g drives each oscillator to ``ductility``.

    Ductility does not always rise as strength falls, so strengths are scanned down from the elastic
    demand in steps of 3%. A rigid oscillator, at period zero, needs the peak ground acceleration.
    """
    periods = np.asarray(periods, float)
    elastic = pseudo_acceleration(acceleration, dt, periods, damping)
    _check(periods, ductility, hardening, elastic)
    reduction = np.ones(len(periods))
    flexible = np.flatnonzero((periods > 0) & (ductility > 1))
    substeps = 2 ** np.ceil(np.log2(np.maximum(_STEPS_PER_PERIOD * dt / periods[flexible], 1)))
    for count in np.unique(substeps):
        group = flexible[substeps == count]
        shaker = _Shaker(acceleration, dt, int(count), damping, hardening)
        reduction[group] = np.exp(_search(shaker, periods[group], elastic[group], ductility))
    strength = elastic / reduction
    sd = ductility * spectral_displacement(strength, periods, gravity)
    return InelasticSpectrum(periods, strength, reduction, sd)


def _check(periods: Floats, ductility: float, hardening: float, elastic: Floats) -> None:
    if not 1 <= ductility <= _HIGHEST_DUCTILITY:
        raise InputError(f"ductility must be from 1 to {_HIGHEST_DUCTILITY}, not {ductility:g}")
    if not 0 <= hardening < 1:
        raise InputError(f"hardening must be a ratio from 0 to below 1, not {hardening:g}")
    for period in periods[(periods > 0) & (periods < _SHORTEST_PERIOD)][:1]:
        raise InputError(
            f"a yielding oscillator's period must be 0, or {_SHORTEST_PERIOD} s or more, "
            f"not {period:g}"
        )
    if not elastic.all():
        raise InputError("the record is zero throughout")


@dataclass(frozen=True, eq=False)
class _Shaker:
    acceleration: Floats
    dt: float
    substeps: int
    damping: float
    hardening: float

    def ductilities(self, periods: Floats, strengths: Floats) -> Floats:
        """Of unit masses with ``strengths`` (periods, trials), in the record's unit."""
        frequency = np.repeat(2 * np.pi / periods, strengths.shape[1])[:, None]
        stiffness, force = frequency**2, strengths.reshape(-1, 1)
        zero, never = np.zeros_like(force), np.full_like(force, np.inf)
        spring = bilinear.spring(Backbone(stiffness, (force,), self.hardening))
        dampers = (2 * self.damping * frequency)[:, :, None]
        # Periods of zero spare the free vibration that would find the residual displacement.
        chain = Chain((spring,), zero + 1, zero, dampers, zero[:, 0])
        runs = np.arange(len(force))
        excitation = Excitation(
            self.dt, self.acceleration[:, None], 0 * runs, np.ones(len(runs)), runs
        )
        outcome = integrate(chain, never, excitation, self.substeps, 0.25)
        if (outcome.status != Status.SURVIVED).any():
            raise AnalysisError("an oscillator of the constant-ductility spectrum diverged")
        reach = np.maximum(outcome.highest[0], -outcome.lowest[0])
        return (reach / (force / stiffness)[:, 0]).reshape(strengths.shape)


def _search(shaker: _Shaker, periods: Floats, elastic: Floats, wanted: float) -> Floats:
    """The logarithm of the least strength reduction that reaches the ``wanted`` ductility."""
    # For each period: the last reduction that falls short, and its ductility; likewise the next.
    low, high = np.zeros(len(periods)), np.full(len(periods), np.nan)
    short, enough = np.ones(len(periods)), np.full(len(periods), np.nan)
    steps = np.arange(_TRIALS + 1)

    def narrow(chosen: np.ndarray, trials: Floats) -> None:
        found = shaker.ductilities(periods[chosen], elastic[chosen, None] * np.exp(-trials[:, 1:]))
        found = np.column_stack([short[chosen], found])
        rows, reached = np.arange(len(chosen)), found >= wanted
        hit = reached.any(axis=1)
        first = np.where(hit, reached.argmax(axis=1), _TRIALS + 1)
        low[chosen], short[chosen] = trials[rows, first - 1], found[rows, first - 1]
        high[chosen[hit]], enough[chosen[hit]] = trials[hit, first[hit]], found[hit, first[hit]]

    for _ in range(_MOST_SCANS):
        if len(unbracketed := np.flatnonzero(np.isnan(high))):
            narrow(unbracketed, low[unbracketed, None] + _STRIDE * steps)
    if np.isnan(high).any():
        raise AnalysisError(f"no strength gives a ductility of {wanted:g} at some periods")
    for _ in range(_REFINEMENTS):
        narrow(np.arange(len(periods)), np.linspace(low, high, _TRIALS + 1, axis=1))
    return low + (high - low) * (wanted - short) / (enough - short)
