"""The conditional spectrum: what motions look like, given that one intensity occurs."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, PositiveFloat, PrivateAttr, ValidationInfo, model_validator

from seisfrag.base import limits
from seisfrag.base.arrays import Floats
from seisfrag.base.blocks import Block, one_or_many, refusal
from seisfrag.base.errors import InputError, Key
from seisfrag.base.sources import File, Sources
from seisfrag.base.units import Units
from seisfrag.motions.gauge import Gauge, Measure, Period
from seisfrag.motions.pools.pool import outside
from seisfrag.motions.scenarios.conditioning import Mixture, Prediction, dispersion_of
from seisfrag.motions.scenarios.correlation import PERIOD_RANGE
from seisfrag.motions.scenarios.disaggregations import read_disaggregation
from seisfrag.motions.scenarios.models import Model
from seisfrag.motions.scenarios.tables import read_prediction
from seisfrag.motions.targets.tabulated import Tabulated

_Parameters = dict[str, bool | float | str]
_POINTS = 500  # of the mean spectrum, between which it is straight within 0.01%
_RAREST = 4.0  # standard deviations, beyond which hazard analyses cut a model off
_OTHER_LEVEL = 1.5  # factor


class Scenario(Block):
    """An earthquake that may cause the intensity: a `magnitude` and a `distance`, or a `file`."""

    magnitude: Annotated[float, Field(ge=2, le=10)] | None = None
    """Its moment magnitude."""
    distance: Annotated[float, Field(ge=0, le=3000)] | None = None
    """In km. It is pygmm's `dist_rup` and `dist_jb`, unless `parameters` gives one."""
    file: File | None = None
    """In place of those: a table of `period` (s), `median` (g) and `dispersion`."""
    weight: Annotated[float, Field(ge=0, lt=1e100)] | None = None
    """Its share of the hazard, in any unit; equal by default."""
    model: str | None = None
    """In place of the target's."""
    parameters: _Parameters = Field(default_factory=dict)
    """Added to the target's."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        placed = [self.magnitude is not None, self.distance is not None]
        if (any(placed) or self.model or self.parameters) if self.file else not all(placed):
            raise refusal("a scenario needs either 'magnitude' and 'distance', or just a 'file'")
        return self


class ConditionalSpectrum(Tabulated):
    """The spectrum of the motions that have one `level`: its mean, and its dispersion for selecting
    records (Baker, 2011). Wherever else a target is taken, it is the mean."""

    type: Literal["conditional"]
    measure: Literal["pga", "sa", "sa_avg"] = "sa"
    """What `level` is of; `pga` is `sa` at 0.01 s."""
    period: Period | None = None
    """That of `sa`, in s. `sa_avg` runs from 0.2 to 3 times it."""
    period_range: tuple[Period, Period] | None = None
    """The shortest and longest periods of `sa_avg`, in place of `period`."""
    periods: Annotated[tuple[Period, ...], Field(min_length=1, max_length=1000)] | None = None
    """Every period of `sa_avg`, in place of `period`."""
    level: Annotated[float, Field(gt=1e-9, lt=100)] | None = None
    """In g; by default the disaggregation's."""
    return_period: Annotated[float, Field(gt=0, le=1e12)] | None = None
    """In years. It picks among a disaggregation's, and is passed on to a selected set."""
    scenarios: Annotated[
        tuple[Scenario, ...], Field(max_length=limits.SCENARIOS), one_or_many(Scenario)
    ] = ()
    """The earthquakes behind that level."""
    disaggregation: File | None = None
    """In place of `scenarios`: OpenQuake's `Mag_Dist` CSV, or the USGS's `…-data.csv`."""
    model: str | None = None
    """A ground-motion model of pygmm, such as `BooreStewartSeyhanAtkinson2014`."""
    vs30: PositiveFloat | None = None
    """The site's, in m/s."""
    parameters: _Parameters = Field(default_factory=dict)
    """Whatever else the model takes, by pygmm's names and in its units: `{mechanism: SS}`."""
    correlation: Literal["baker_jayaram_2008"] = "baker_jayaram_2008"
    """The model of the correlation between periods."""

    _mixture: Mixture = PrivateAttr()
    _years: float | None = PrivateAttr(None)
    _warnings: list[str] = PrivateAttr(default_factory=list)

    @model_validator(mode="after")
    def _condition(self, info: ValidationInfo) -> Self:
        if bool(self.scenarios) == bool(self.disaggregation):
            raise refusal("a conditional target needs either 'scenarios' or a 'disaggregation'")
        if self.measure != "pga" and not self.measure_keys.keys() - {"measure"}:
            raise refusal(
                "the key 'period' is missing", "A target has no structure to take it from."
            )
        try:
            self._mixture = self._mix(info.context or Sources(Path()))
            self.moments(self._mixture.averaged)
        except InputError as error:
            raise refusal(str(replace(error, mend="", key=())), error.mend, error.key) from None
        if abs(epsilon := self._mixture.epsilon) > _RAREST:
            self._warnings.append(
                f"The target's level, {self.conditioned_on:g} g, is {epsilon:.1f} standard "
                "deviations from its scenarios' medians. Check that it is in g, and of this site."
            )
        return self

    @property
    def measure_keys(self) -> dict[str, object]:
        """The keys that name its measure under `intensity`."""
        given = {
            key: getattr(self, key) for key in ("measure", "period", "period_range", "periods")
        }
        return {key: value for key, value in given.items() if value is not None}

    @cached_property
    def gauge(self) -> Gauge:
        """The measure that it is conditioned on."""
        return Measure.model_validate(self.measure_keys).gauge(Units(), lambda: np.nan)

    @property
    def conditioned_on(self) -> float:
        """The level, in g."""
        return self._mixture.level

    @property
    def years(self) -> float | None:
        """The level's return period, if that is known."""
        return self.return_period or self._years

    @property
    def title(self) -> str:
        at = f"({self.period:g} s)" if self.period else ""
        return f"the spectrum conditional on {self.measure}{at} = {self.conditioned_on:.3g} g"

    @property
    def warnings(self) -> list[str]:
        return self._warnings

    def moments(self, periods: Floats) -> tuple[Floats, Floats]:
        """The mean of ln Sa (g) and its covariance, at ``periods`` (s). Zero stands for 0.01 s.

        Raises:
            InputError: a period is beyond the scenarios', or the correlation model's.
        """
        periods, known = (
            np.where(periods == 0, PERIOD_RANGE[0], periods),
            self._mixture.period_range,
        )
        if (period := outside(np.array(known), periods)) is not None:
            raise InputError(
                f"the scenarios' spectra and their correlation run from {known[0]:g} to "
                f"{known[1]:g} s, but are needed at {period:.4g} s",
                "Spectra are not extrapolated: keep to periods within those.",
            )
        return self._mixture.moments(periods)

    def median_and_dispersion(self, periods: Floats) -> tuple[Floats, Floats | None]:
        mean, covariance = self.moments(periods)
        return np.exp(mean), dispersion_of(covariance)

    @cached_property
    def points(self) -> tuple[Floats, Floats]:
        low, high = self._mixture.period_range
        known = np.append(self._mixture.averaged, self._mixture.predictions[0].periods)
        periods = np.union1d(np.geomspace(low, high, _POINTS), known.clip(low, high))
        parts = np.array_split(periods, 1 + len(periods) // 200)
        return periods, np.exp(np.concatenate([self.moments(part)[0] for part in parts]))

    def _mix(self, sources: Sources) -> Mixture:
        scenarios, level = self.scenarios, self.level
        if file := self.disaggregation:
            try:
                found = read_disaggregation(
                    file.data,
                    file.name,
                    self.gauge,
                    self.return_period,
                    lambda n: sources.read(n).data,
                )
            except InputError as error:
                raise replace(error, key=("disaggregation",)) from None
            if len(found.weights) > limits.SCENARIOS:
                cause = f"has {len(found.weights):,} bins, and the limit is {limits.SCENARIOS:,}"
                raise InputError(cause, "Disaggregate in wider bins.", file.name)
            bins = zip(found.magnitudes, found.distances, found.weights, strict=True)
            scenarios = tuple(Scenario(magnitude=m, distance=r, weight=w) for m, r, w in bins)
            level, self._years = level or found.level, found.return_period
            self._warnings += found.warnings
            if level and found.level and abs(np.log(level / found.level)) > np.log(_OTHER_LEVEL):
                self._warnings.append(
                    f"The level is {level:g} g, but {file.name} is for {found.level:.3g} g."
                )
        if level is None or not 1e-9 < level < 100:
            raise InputError("the key 'level' is missing", "Give it, in g.")
        weights = _weights(scenarios)
        predictions = list(self._predict(scenarios, weights))
        averaged = np.where(
            self.gauge.spectral_periods > 0, self.gauge.spectral_periods, PERIOD_RANGE[0]
        )
        return Mixture(predictions, weights, averaged, level)

    def _predict(self, scenarios: tuple[Scenario, ...], weights: Floats) -> Iterator[Prediction]:
        models: dict[str, Model] = {}
        doubted: list[tuple[float, str]] = []
        idle = set(self.parameters)
        for index, (each, weight) in enumerate(zip(scenarios, weights.tolist(), strict=True)):
            key: Key = ("scenarios", index) if self.scenarios else ()
            try:
                if each.file:
                    prediction, remarks = read_prediction(each.file.data, each.file.name)
                    self._warnings += remarks
                    yield prediction
                    continue
                name = each.model or self.model
                if name is None:
                    mend = "Name one of pygmm's, such as BooreStewartSeyhanAtkinson2014."
                    raise InputError("the key 'model' is missing", mend)
                model = models[name] = models.get(name) or Model(name)
                assert each.magnitude is not None and each.distance is not None
                given = self.parameters | each.parameters
                prediction, doubts = model.predict(each.magnitude, each.distance, self.vs30, given)
            except InputError as error:
                raise replace(error, key=key) from None
            idle -= model.parameters.keys()
            self._warnings += [
                f"{name} does not use '{other}'."
                for other in each.parameters.keys() - model.parameters
            ]
            doubted += [(weight, f"{name}: {doubts[0]}")] if doubts else []
            yield prediction
        self._warnings += [
            f"No scenario's model uses the parameter '{name}'." for name in sorted(idle)
        ]
        if share := sum(weight for weight, _ in doubted):
            self._warnings.append(
                f"Scenarios with {100 * share:.2g}% of the target's weight are outside their "
                f"model's range, which is extrapolated. The weightiest, under {max(doubted)[1]}."
            )


def _weights(scenarios: tuple[Scenario, ...]) -> Floats:
    given = [each.weight for each in scenarios]
    if None in given and any(weight is not None for weight in given):
        key = ("scenarios", given.index(None))
        raise InputError("this scenario has no 'weight'", "Give one to all, or to none.", key=key)
    weights = np.array([1.0 if weight is None else weight for weight in given])
    if not weights.any():
        raise InputError("the scenarios' weights are all zero", key=("scenarios",))
    return weights / weights.sum()
