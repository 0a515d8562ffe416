"""The ``hazard`` block: how often the site is shaken, and how hard."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, NonNegativeFloat, PositiveFloat, model_validator

from seisfrag.base.arrays import Floats
from seisfrag.base.blocks import Block, Identifier, Text, one_or_many, refusal
from seisfrag.base.errors import InputError
from seisfrag.base.quantities import refuse_variables
from seisfrag.base.sources import File
from seisfrag.fragility.measure_names import ENGINE_UNITS, Named
from seisfrag.motions.gauge import IN_G, Gauge, MeasureName
from seisfrag.motions.spectra import DAMPING
from seisfrag.motions.targets.target import AnyTarget
from seisfrag.risk.demands import kind_of_demand
from seisfrag.risk.hazard_curve import HazardCurve, rates_from_probabilities, tidy_curve
from seisfrag.risk.hazard_files import Choice, choose, read_entries
from seisfrag.risk.hazard_fit import FitName, HazardFit, fit_hazard
from seisfrag.risk.hazard_listing import Entry, Listing, Values
from seisfrag.risk.hazard_measure import (
    named_by,
    same_period,
    shared_curve_warning,
    tie,
    unit_factor,
)

_FILE_KEYS = ("site", "values", "investigation_time", "statistic", "vs30")
_PER_CENT_DRIFT = 0.5
_Demands = Annotated[tuple[float, ...], Field(min_length=1, max_length=200), one_or_many(float)]


@dataclass(frozen=True, eq=False)
class SiteHazard:
    """A hazard curve in the study's measure and unit."""

    curve: HazardCurve
    gauge: Gauge
    notes: tuple[str, ...] = ()  # what had to be taken on trust
    warnings: tuple[str, ...] = ()
    openquake_name: str = ""  # of the measure, if the file is OpenQuake's
    fit: HazardFit | None = None


def shared_between_cases(sites: Mapping[str, SiteHazard]) -> list[str]:
    """A warning for each curve that cases with different measures have in common."""
    users: dict[bytes, dict[str, Gauge]] = {}
    for case, site in sites.items():
        numbers = site.curve.levels.tobytes() + site.curve.rates.tobytes()
        users.setdefault(numbers, {})[case] = site.gauge
    return list(filter(None, map(shared_curve_warning, users.values())))


class Hazard(Block):
    """A hazard curve, from a `file`, or from `levels` or `spectra` with `annual_rates` or
    `return_periods`; or a `rate` of events."""

    file: File | None = None
    """A table of `level` and `annual_rate`, or a file from OpenQuake, the USGS or New Zealand's
    NSHM."""
    site: Text | tuple[float, float] | None = None
    """The site in a file of several: its name, or `[longitude, latitude]`."""
    statistic: Literal["mean"] | Annotated[float, Field(gt=0, lt=1)] | None = None
    """The curve to take from a file of several: `mean`, the default, or a fractile such as 0.9."""
    vs30: PositiveFloat | None = None
    """The site's Vs30 in m/s, if the file has curves for several."""
    measure: MeasureName | None = None
    """The curve's intensity measure, if the file does not say. It must be the study's."""
    period: PositiveFloat | None = None
    """The period of that measure in s, if the file does not say."""
    values: Values | None = None
    """Whether the file holds annual rates or probabilities of exceedance, if it does not say."""
    investigation_time: PositiveFloat | None = None
    """The years that the file's probabilities refer to, if it does not say; 1 in a USGS file."""
    levels: tuple[NonNegativeFloat, ...] = ()
    """Intensities, in the study's measure."""
    annual_rates: tuple[NonNegativeFloat, ...] = ()
    """The rate at which each of `levels` is exceeded, a year."""
    return_periods: tuple[Annotated[float, Field(gt=1e-6, lt=1e12)], ...] = ()
    """In place of `annual_rates`: their inverses, in years."""
    spectra: tuple[AnyTarget, ...] = ()
    """In place of `levels`: an elastic spectrum for each rate, which gives the study's `pga`, `sa`
    or `sa_avg`."""
    fit: FitName | None = None
    """A curve through the points that holds at all intensities: `power_law`, the default with
    `return_periods`, or `second_order`. With `none`, the default otherwise, they are joined."""
    rate: PositiveFloat | None = None
    """Events a year, for a study with no levels, in which each run is one event."""
    years: PositiveFloat = 50.0
    """The span for which probabilities are given."""
    demands: Annotated[dict[Identifier, _Demands], Field(max_length=100)] = {}  # noqa: RUF012
    """Responses, each with rising values whose annual rates of exceedance are wanted."""

    @model_validator(mode="after")
    def _check_demands(self) -> Self:
        for name, values in self.demands.items():
            key = ("demands", name)
            if kind_of_demand(name) == "drift" and max(values) >= _PER_CENT_DRIFT:
                cause = f"a drift ratio of {max(values):g} looks like per cent"
                raise refusal(cause, "Write 0.02 for 2%.", key)
            for lower, upper in pairwise(values):
                if upper <= lower:
                    raise refusal(f"demands must rise, but {upper:g} follows {lower:g}", key=key)
        return self

    @model_validator(mode="after")
    def _check(self) -> Self:
        for first, second in (("levels", "spectra"), ("annual_rates", "return_periods")):
            if getattr(self, first) and getattr(self, second):
                raise refusal(f"'{first}' and '{second}' cannot both be given", "Keep one.")
        levels, rates = (
            len(self.levels or self.spectra),
            len(self.annual_rates or self.return_periods),
        )
        forms = [self.file, levels or rates, self.rate]
        if sum(map(bool, forms)) != 1:
            raise refusal("give just one of 'file', 'levels' with 'annual_rates', and 'rate'")
        if levels != rates:
            what = "return periods" if self.return_periods else "annual rates"
            raise refusal(
                f"there are {rates} {what} for {levels} {'spectra' if self.spectra else 'levels'}",
                "Give one for each.",
            )
        if self.rate and self.fit:
            raise refusal("a 'rate' of events is no curve to fit", "Remove it.", ("fit",))
        idle = () if self.file else _FILE_KEYS + (("measure", "period") if self.rate else ())
        for key in idle:
            if getattr(self, key) is not None:
                raise refusal(f"'{key}' means nothing without a 'file'", "Remove it.", (key,))
        return self

    def curve(self, gauge: Gauge) -> SiteHazard:
        """The hazard curve, for fragility curves whose intensity measure is ``gauge``.

        Raises:
            InputError: it is no hazard curve, or one of another measure.
        """
        try:
            return self._site(gauge)
        except InputError as error:
            if error.key:
                raise
            if self.file:
                raise error.in_file(str(self.file.path)) from None
            rates = "return_periods" if self.return_periods else "annual_rates"
            raise replace(error, key=("hazard", rates)) from None

    def own_measure(self) -> Named:
        """The measure that this block and its file name between them, with no study to ask.

        Raises:
            InputError: they leave it open.
        """
        if self.measure and (self.period or self.measure not in ("sa", "sa_avg", "fiv3")):
            stated = Named(self.measure, self.period)
        else:
            stated = Named("")
        entries = read_entries(self.file.data, str(self.file.path))[0] if self.file else []
        offered = {entry.measure: entry for entry in entries}
        if len(offered) > 1 and not stated.measure:
            mend = "Choose one with 'measure' and 'period'."
            raise InputError(
                f"the file holds {len(offered)} measures", mend, key=("hazard", "file")
            )
        named = self._measure(entries[0]) if len(offered) == 1 else stated
        if not named.measure or named in (Named("sa"), Named("sa_avg"), Named("fiv3")):
            cause = "the curve does not say its measure and period"
            mend = "Add 'measure' and 'period', or name its levels' column like 'SA(0.5)'."
            raise InputError(cause, mend, key=("hazard", "file") if self.file else ("hazard",))
        return named

    def _levels(self, gauge: Gauge) -> Floats:
        if not self.spectra:
            return np.array(self.levels)
        if gauge.name not in IN_G:
            mend = "Use pga, sa or sa_avg, or give 'levels'."
            raise InputError(f"a spectrum has no {gauge.name}", mend, key=("hazard", "spectra"))
        ordinates = []
        for index, target in enumerate(self.spectra):
            try:
                refuse_variables(target, "The hazard takes plain numbers.")
                if target.reduced:
                    raise InputError(
                        "a site's hazard is not reduced for ductility", "Give it elastic."
                    )
                damping = DAMPING if gauge.damping is None else gauge.damping
                ordinates.append(target.acceleration(gauge.spectral_periods, damping=damping)[0])
            except InputError as error:
                raise replace(error, key=("hazard", "spectra", index)) from None
        return gauge.of_spectrum(np.array(ordinates))

    def _site(self, gauge: Gauge) -> SiteHazard:
        given = self.annual_rates or [1 / years for years in self.return_periods]
        inline = Listing(self._levels(gauge), np.array(given), "rates")
        entries, warnings = [Entry(lambda: inline)], list[str]()
        if self.file:
            entries, warnings = read_entries(self.file.data, str(self.file.path))
        # A table for `fit` may not name its measure, and then this block's keys choose.
        wanted = gauge if gauge.name else Gauge(self.measure or "", gauge.unit, self.period)
        entry = choose(entries, Choice(wanted, self.site, self.statistic, self.vs30))
        listing, named = entry.read(), self._measure(entry)
        told = tie(
            named_by(gauge) if self.spectra and not named.measure else named, entry.titles, gauge
        )
        if len(entries) > 1:
            told.notes.append(f"Of {len(entries):,} hazard curves in the file, {entry} is used.")
        if self.statistic is None and isinstance(entry.statistic, float):
            warnings.append(
                f"The hazard curve is the {entry.statistic:g} fractile, so the annual rates are "
                f"not means. Use the mean curve, or set hazard.statistic to {entry.statistic:g}."
            )
        unit = listing.unit or (ENGINE_UNITS.get(named.measure, "g") if entry.program else "")
        levels = listing.levels * unit_factor(unit, gauge)
        if self._values(listing) == "probabilities":
            years = self._investigation_time(listing, entry)
            rates = rates_from_probabilities(listing.ordinates, years)
        else:
            rates = listing.ordinates / (listing.years or 1.0)
        curve, name = (
            tidy_curve(levels, rates),
            self.fit or ("power_law" if self.return_periods else "none"),
        )
        fit = None if name == "none" else fit_hazard(curve, name)
        return SiteHazard(
            fit.curve if fit else curve,
            gauge,
            tuple(told.notes),
            (*warnings, *listing.warnings, *told.warnings, *(fit.warnings if fit else ())),
            entry.spelling if entry.program == "OpenQuake" else "",
            fit,
        )

    def _measure(self, entry: Entry) -> Named:
        """What the file and this block say of the measure between them; its name may be empty."""
        told = entry.measure or Named("")
        if told.measure and self.measure not in (None, told.measure):
            raise _contradiction("measure", told.measure)
        if told.period and self.period and not same_period(told.period, self.period):
            raise _contradiction("period", f"{told.period:g} s")
        named = told._replace(
            measure=told.measure or self.measure or "", period=told.period or self.period
        )
        if entry.program and not named.measure:
            raise _unsaid("its intensity measure", "measure: pga, or measure: sa and its period")
        if entry.program and named == Named("sa"):
            raise _unsaid("the period of its spectral acceleration", "period, in s")
        return named._replace(damping=DAMPING) if entry.program else named

    def _values(self, listing: Listing) -> Values:
        if listing.values and self.values not in (None, listing.values):
            raise _contradiction("values", listing.values)
        values = listing.values or self.values
        if values is None:
            raise _unsaid("what its values are", "values: rates, or values: probabilities")
        if values == "rates" and self.investigation_time not in (None, listing.years):
            raise InputError(
                "annual rates have no investigation time",
                "Remove it.",
                key=("hazard", "investigation_time"),
            )
        return values

    def _investigation_time(self, listing: Listing, entry: Entry) -> float:
        if listing.years and self.investigation_time not in (None, listing.years):
            raise _contradiction("investigation_time", f"{listing.years:g} years")
        years = self.investigation_time or listing.years or float(entry.program == "USGS")
        if not years:
            raise _unsaid("how many years its probabilities refer to", "investigation_time")
        return years


def _unsaid(what: str, keys: str) -> InputError:
    return InputError(f"the file does not say {what}", f"Add {keys}.", key=("hazard", "file"))


def _contradiction(key: str, stated: str) -> InputError:
    return InputError(f"the file itself says {stated}", f"Remove '{key}'.", key=("hazard", key))
