"""The ``hazard`` block: how often the site is shaken, and how hard."""

import math
from dataclasses import dataclass, replace
from typing import Literal, Self

import numpy as np
from pydantic import NonNegativeFloat, PositiveFloat, model_validator

from seisfrag.base.arrays import Floats
from seisfrag.base.blocks import Block, Text, refusal
from seisfrag.base.errors import InputError
from seisfrag.base.sources import File
from seisfrag.base.tables import read_table
from seisfrag.fragility.measure_names import ENGINE_UNITS, Named, conversion
from seisfrag.motions.intensity import Gauge
from seisfrag.motions.spectra import DAMPING
from seisfrag.risk.hazard_curve import HazardCurve, rates_from_probabilities, tidy_curve
from seisfrag.risk.hazard_files import Listing, Values, read_listing

_SAME_PERIOD = 0.01  # relative
_FILE_KEYS = ("site", "values", "investigation_time")


@dataclass(frozen=True, eq=False)
class SiteHazard:
    """A hazard curve in the study's measure and unit."""

    curve: HazardCurve
    notes: tuple[str, ...] = ()  # what had to be taken on trust


class Hazard(Block):
    """A hazard curve, from a `file` or from `levels` and `annual_rates`; or a `rate` of events."""

    file: File | None = None
    """A table of `level` and `annual_rate`, or a CSV file from OpenQuake or the USGS."""
    site: Text | tuple[float, float] | None = None
    """The site in a file of several: its name, or `[longitude, latitude]`."""
    measure: Literal["pga", "pgv", "sa", "sa_avg", "arias", "scale", "magnitude"] | None = None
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
    rate: PositiveFloat | None = None
    """Events a year, for a study with no levels, in which each run is one event."""
    years: PositiveFloat = 50.0
    """The span for which probabilities are given."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        forms = [self.file, self.levels or self.annual_rates, self.rate]
        if sum(map(bool, forms)) != 1:
            raise refusal("give just one of 'file', 'levels' with 'annual_rates', and 'rate'")
        if len(self.levels) != len(self.annual_rates):
            raise refusal(
                f"there are {len(self.annual_rates)} annual rates for {len(self.levels)} levels",
                "Give one rate for each level.",
            )
        idle = () if self.file else _FILE_KEYS + (("measure", "period") if self.rate else ())
        for key in idle:
            if getattr(self, key) is not None:
                raise refusal(f"'{key}' means nothing without a 'file'", "Remove it.", (key,))
        return self

    def curve(self, gauge: Gauge) -> SiteHazard:
        """The hazard curve, for a study whose intensity measure is ``gauge``.

        Raises:
            InputError: it is no hazard curve, or one of another measure.
        """
        if self.file:
            listing = read_listing(read_table(self.file.data, str(self.file.path)), self.site)
        else:
            listing = Listing("", np.array(self.levels), np.array(self.annual_rates), "rates")
        notes = _check_measure(self._measure(listing), listing, gauge)
        levels, values = listing.levels * _unit_factor(listing, gauge), self._values(listing)
        years = self._investigation_time(listing) if values == "probabilities" else None
        try:
            rates: Floats = listing.ordinates
            curve = tidy_curve(levels, rates_from_probabilities(rates, years) if years else rates)
        except InputError as error:
            if self.file:
                raise error.in_file(str(self.file.path)) from None
            raise replace(error, key=("hazard", "annual_rates")) from None
        return SiteHazard(curve, notes)

    def _measure(self, listing: Listing) -> Named:
        """What the file and this block say of the measure between them; its name may be empty."""
        told = listing.measure or Named("")
        if told.measure and self.measure not in (None, told.measure):
            raise _contradiction("measure", told.measure)
        if told.period and self.period and not _same(told.period, self.period):
            raise _contradiction("period", f"{told.period:g} s")
        named = Named(told.measure or self.measure or "", told.period or self.period)
        if listing.program and not named.measure:
            raise _unsaid("its intensity measure", "measure: pga, or measure: sa and its period")
        if listing.program and named == Named("sa"):
            raise _unsaid("the period of its spectral acceleration", "period, in s")
        return named

    def _values(self, listing: Listing) -> Values:
        if listing.values and self.values not in (None, listing.values):
            raise _contradiction("values", listing.values)
        values = listing.values or self.values
        if values is None:
            raise _unsaid("what its values are", "values: rates, or values: probabilities")
        if values == "rates" and self.investigation_time:
            raise InputError(
                "annual rates have no investigation time",
                "Remove it.",
                key=("hazard", "investigation_time"),
            )
        return values

    def _investigation_time(self, listing: Listing) -> float:
        stated = listing.years if listing.program != "USGS" else None
        if stated and self.investigation_time not in (None, stated):
            raise _contradiction("investigation_time", f"{stated:g} years")
        years = self.investigation_time or listing.years
        if years is None:
            raise _unsaid("how many years its probabilities refer to", "investigation_time")
        return years


def _check_measure(named: Named, listing: Listing, gauge: Gauge) -> tuple[str, ...]:
    """Refuse a curve of another measure, and say what could not be checked."""
    own = Named(gauge.name, gauge.period)
    other_period = named.period and not (gauge.period and _same(named.period, gauge.period))
    if named.measure not in ("", gauge.name) or other_period:
        same_kind = (
            named.period and gauge.name.startswith("sa") and named.measure in ("", gauge.name)
        )
        raise InputError(
            f"the hazard curve is for {Named(named.measure or 'sa', named.period)}, but the "
            f"study's intensity measure is {own}",
            f"Set intensity.period to {named.period:g}, or use a curve for the study's period."
            if same_kind
            else "Use the same measure in both.",
            key=("hazard",),
        )
    if listing.program and gauge.damping not in (None, DAMPING):
        raise InputError(
            f"the hazard curve is for 5% damping, but the study's measure is for {gauge.damping:g}",
            "Remove intensity.damping.",
            key=("hazard",),
        )
    if not named.measure or (gauge.period and not named.period):
        return (f"The hazard curve is taken to be for the study's measure, {own}.",)
    if gauge.name == "sa_avg":
        return ("The hazard curve is taken to average the same periods as the study's sa_avg.",)
    return ()


def _unit_factor(listing: Listing, gauge: Gauge) -> float:
    unit = ENGINE_UNITS.get(gauge.name, "") if listing.program else listing.unit
    factor = conversion(unit, gauge.unit) if unit else 1.0
    if factor is None:
        raise InputError(
            f"the hazard curve's levels are in {unit}, but the study's {gauge.name} is "
            + (f"in {gauge.unit}" if gauge.unit else "a plain number"),
            "Convert the levels.",
            key=("hazard", "file"),
        )
    return factor


def _same(period: float, other: float) -> bool:
    return math.isclose(period, other, rel_tol=_SAME_PERIOD)


def _unsaid(what: str, keys: str) -> InputError:
    return InputError(f"the file does not say {what}", f"Add {keys}.", key=("hazard", "file"))


def _contradiction(key: str, stated: str) -> InputError:
    return InputError(f"the file itself says {stated}", f"Remove '{key}'.", key=("hazard", key))
