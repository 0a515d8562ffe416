"""Hazard from a few return periods, against the closed form of Vamvatsikos (2013)."""

import numpy as np
import pytest
from pydantic import ValidationError

from seisfrag.base.errors import InputError
from seisfrag.fragility.curve import Fit, Lognormal, Observed
from seisfrag.motions.gauge import Gauge
from seisfrag.risk.convolution import risk_from_curves
from seisfrag.risk.hazard import Hazard

SA = Gauge("sa", "g", 1.0, 0.05)
LEVELS = np.array([0.15, 0.3, 0.5, 0.8])


@pytest.mark.parametrize(("fit", "k2"), [(None, 0), ("second_order", 0.3)])
@pytest.mark.parametrize(("median", "dispersion"), [(0.7, 0.45), (0.1, 0.3), (3.0, 0.8)])
def test_a_fit_holds_far_beyond_its_points(fit, k2, median, dispersion):
    k0, k1 = 6e-5, 3.1

    def rate(x):
        return k0 * np.exp(-k1 * np.log(x) - k2 * np.log(x) ** 2)

    site = Hazard(
        levels=LEVELS.tolist(), return_periods=(1 / rate(LEVELS)).tolist(), fit=fit
    ).curve(SA)
    assert (site.fit.k0, site.fit.k1, site.fit.k2) == pytest.approx((k0, k1, k2))
    given = Fit("given", Observed("given", [], [], (0, np.inf)), Lognormal(median, dispersion))
    found = risk_from_curves({"a": given}, site.curve, 50, None, 0.9)
    p = 1 / (1 + 2 * k2 * dispersion**2)
    exact = np.sqrt(p) * k0 ** (1 - p) * rate(median) ** p * np.exp(p * (k1 * dispersion) ** 2 / 2)
    assert found.table("risk").columns["annual_rate"] == pytest.approx([exact], rel=0.002)
    assert "outside its given points" in found.notes[0]
    assert not found.warnings


def test_a_codes_spectra_give_the_levels_in_the_studys_measure():
    spectra = [{"type": "asce7", "sds": 2 * sd1, "sd1": sd1, "tl": 8} for sd1 in (0.3, 0.6)]
    hazard = Hazard(spectra=spectra, return_periods=[475, 2475])
    assert hazard.curve(Gauge("sa", "g", 2.0, 0.05)).fit.levels == pytest.approx([0.15, 0.3])
    assert hazard.curve(Gauge("pga", "g")).fit.levels == pytest.approx([0.24, 0.48])
    with pytest.raises(InputError, match="a spectrum has no pgv"):
        hazard.curve(Gauge("pgv", "m/s"))


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"return_periods": [475, 2475], "levels": [0.2, 0.4], "fit": "second_order"}, "needs 3"),
        ({"return_periods": [10, 1e3, 2e3], "levels": [1, 2, 4], "fit": "second_order"}, "upward"),
        ({"return_periods": [2475, 475], "levels": [0.2, 0.4]}, "the hazard rises"),
        ({"return_periods": [475], "levels": [0.2, 0.4]}, "1 return periods for 2 levels"),
    ],
)
def test_points_that_give_no_curve_are_refused(keys, cause):
    with pytest.raises((InputError, ValidationError), match=cause):
        Hazard(**keys).curve(SA)


def test_a_power_law_that_misses_its_points_is_doubted():
    hazard = Hazard(levels=[0.01, 0.1, 0.3, 1], return_periods=[10, 50, 475, 100_000])
    assert "second_order" in hazard.curve(SA).warnings[0]
