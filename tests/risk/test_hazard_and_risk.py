import math
from pathlib import Path

import numpy as np
import pytest
from pydantic import ValidationError
from scipy import integrate, interpolate, stats

from seisfrag.base.errors import InputError
from seisfrag.base.sources import File
from seisfrag.fragility.curve import Fit, Lognormal, Observed
from seisfrag.fragility.damage import Damage
from seisfrag.fragility.uncertainty import Uncertainty
from seisfrag.motions.intensity import Gauge
from seisfrag.risk.convolution import annual_rate, risk_from_curves, risk_from_events
from seisfrag.risk.hazard import Hazard

PGA, SA = Gauge("pga", "g"), Gauge("sa", "g", 1.0, 0.05)
LEVELS, RATES = [0.1, 0.2, 0.4], [0.02, 0.004, 0.0005]
# Möller, Table II: the index for one event and for one year, at 0.2 events a year.
MOLLER = [(1.654, 2.335), (1.779, 2.433), (1.397, 2.141), (2.160, 2.740), (2.820, 3.302)]
USGS = "name,lon,lat,0.1,0.2,0.4\nEast,-70.5,41,0.02,0.004,0.0005\nWest,-120.25,38,0.2,0.1,0.0\n"


def from_text(text, gauge=PGA, **keys):
    data = text if isinstance(text, bytes) else text.encode()
    return Hazard(file=File("h.csv", Path("h.csv"), data), **keys).curve(gauge).curve


def openquake(years, imt="PGA", levels=LEVELS, rates=RATES):
    return (
        f"#,,,,,\"generated_by='engine', kind='mean', investigation_time={years}, imt='{imt}'\"\n"
        f"lon,lat,depth,{','.join(f'poe-{level:.7f}' for level in levels)}\n"
        f"9.1,45.2,0.0,{','.join(f'{-math.expm1(-rate * years):.6E}' for rate in rates)}\n"
    )


def power_law(low, high, slope=2.5, count=8):
    levels = np.geomspace(low, high, count)
    return Hazard(levels=levels, annual_rates=1e-4 * levels**-slope).curve(PGA).curve


def closed_form(median, dispersion, slope=2.5):
    """Cornell et al. (2002)."""
    return 1e-4 * median**-slope * math.exp((slope * dispersion) ** 2 / 2)


def risk(hazard, damage=None, span=(0, np.inf), uncertainty=None, **curves):
    observed = Observed("stripes", np.array([]), np.array([]), span)
    fits = {
        name: Fit("likelihood", observed, curve and Lognormal(*curve), uncertainty)
        for name, curve in curves.items()
    }
    return risk_from_curves(fits, hazard, 50, damage, 0.9)


@pytest.mark.parametrize("slope", [1.5, 2.5, 4])
@pytest.mark.parametrize("dispersion", [0.001, 0.3, 0.7])
def test_risk_under_a_power_law_is_the_closed_form(slope, dispersion):
    findings = risk(power_law(0.002, 50, slope), a=(0.8, dispersion))
    (row,) = findings.table("risk")
    assert row["annual_rate"] == pytest.approx(closed_form(0.8, dispersion, slope), rel=0.002)
    assert row["probability"] == pytest.approx(1 - math.exp(-50 * row["annual_rate"]))
    assert not findings.warnings


def test_risk_under_a_curved_hazard_agrees_with_quadrature():
    def rate(x):
        return 4e-4 * np.exp(-2.6 * np.log(x) - 0.27 * np.log(x) ** 2)

    levels = np.geomspace(0.01, 10, 40)
    hazard = Hazard(levels=levels, annual_rates=rate(levels)).curve(PGA).curve
    exact, _ = integrate.quad(lambda x: rate(x) * stats.lognorm.pdf(x, 0.5, scale=0.9), 0.01, 20)
    assert annual_rate(Lognormal(0.9, 0.5), hazard) == pytest.approx(exact, rel=0.003)


@pytest.mark.parametrize(
    ("low", "high", "end"), [(0.5, 50, "starts at 0.5"), (0.01, 0.6, "ends at")]
)
def test_a_hazard_that_cuts_the_integral_short_says_by_how_much(low, high, end):
    findings = risk(power_law(low, high), a=(0.8, 0.4))
    (row,), (warning,) = findings.table("risk"), findings.warnings
    assert end in warning
    whole = row["annual_rate"] / (1 - row["missed_share"])
    assert whole == pytest.approx(closed_form(0.8, 0.4), rel=0.002)


def test_a_rate_that_rests_on_extrapolation_says_so():
    findings = risk(power_law(0.002, 50), span=(0.7, 2), a=(0.8, 0.4))
    assert "not analysed" in findings.warnings[0]


def test_the_band_on_a_rate_follows_the_band_on_the_median():
    uncertainty = Uncertainty(np.diag([0.1**2, 0]))
    (row,) = risk(power_law(0.002, 50), uncertainty=uncertainty, a=(0.8, 0.4)).table("risk")
    shift = math.exp(0.1 * stats.norm.ppf(0.95))
    assert row["annual_rate_low"] == pytest.approx(closed_form(0.8 * shift, 0.4), rel=1e-3)
    assert row["annual_rate_high"] == pytest.approx(closed_form(0.8 / shift, 0.4), rel=1e-3)


def test_expected_annual_loss_adds_each_step_in_cost_times_its_rate():
    damage = Damage(states=["a", "b"], factors=[0.1, 0.6])
    (row,) = risk(power_law(0.002, 50), damage, a=(0.3, 0.4), b=(0.9, 0.4)).table("loss")
    expected = 0.1 * closed_form(0.3, 0.4) + 0.5 * closed_form(0.9, 0.4)
    assert row["expected_annual_loss"] == pytest.approx(expected, rel=1e-3)


def test_a_state_with_no_curve_has_no_rate_and_no_loss():
    damage = Damage(states=["a", "b"], factors=[0.1, 0.6])
    findings = risk(power_law(0.002, 50), damage, a=(0.3, 0.4), b=None)
    assert findings.table("risk").columns["annual_rate"][1] is None
    assert findings.table("loss").columns["expected_annual_loss"] == [None]


@pytest.mark.pitfall("The 1-year and 50-year forms of one curve give one annual rate")
def test_the_one_year_and_fifty_year_forms_give_one_curve():
    for years in (1.0, 50.0):
        assert from_text(openquake(years)).rates == pytest.approx(RATES, rel=1e-6)


@pytest.mark.pitfall("Hazard curves hold probabilities of 0 and 1, an intensity of 0, and flat")
def test_certainties_zeros_and_flat_stretches_are_integrated():
    levels, rates = [0, 0.01, 0.05, 0.1, 0.7, 0.8, 0.9], [np.inf, np.inf, 0.01, 0.01, 0.01, 0, 0]
    hazard = from_text(openquake(50.0, levels=levels, rates=rates))
    curve = Lognormal(0.6, 0.5)
    # Every motion is between 0.7 and 0.8 g.
    assert annual_rate(curve, hazard) == pytest.approx(0.01 * curve.probability(0.748), rel=0.003)


def test_a_site_with_no_hazard_has_no_risk():
    findings = risk(from_text(openquake(50.0, rates=[0, 0, 0])), a=(0.3, 0.4))
    (row,) = findings.table("risk")
    assert (row["annual_rate"], row["beta"]) == (0, None)
    assert "zero at every level" in findings.warnings[0]


@pytest.mark.parametrize(
    ("text", "keys"),
    [
        ("level,annual_rate\n0.1,0.02\n0.2,0.004\n0.4,0.0005\n", {}),
        ("Site 4\nPGA (g);Annual frequency\r0,4;0,0005\r0,2;0,004\r0,1;0,02\r", {}),
        ("return_period,pga\n50,0.1\n250,0.2\n2000,0.4\n", {}),
        ("level,PoE in 50 years (%)\n0.1,63.21206\n0.2,18.12692\n0.4,2.469009\n", {}),
        ("level,poe\n0.1,0.6321206\n0.2,0.1812692\n0.4,0.02469009\n", {"investigation_time": 50}),
        ("0.1 0.02\n0.2 0.004\n0.4 0.0005\n", {"values": "rates"}),
        (USGS, {"site": "east", "measure": "pga", "values": "rates"}),
        (USGS, {"site": [-70.5, 41], "measure": "pga", "values": "rates"}),
        (
            "# gsim_tree_path=['b1'], investigation_time=1.0, imt=\"PGA\"\n"
            "lon,lat,poe-0.1,poe-0.2,poe-4.00000e-01\n9,45,0.01980133,0.003992011,0.000499875\n",
            {},
        ),
    ],
)
def test_every_form_of_file_gives_the_same_curve(text, keys):
    curve = from_text(text, **keys)
    assert curve.levels == pytest.approx(LEVELS)
    assert curve.rates == pytest.approx(RATES, rel=1e-5)


def test_an_engines_velocities_are_converted_from_centimetres():
    curve = from_text(openquake(1.0, "PGV", [10, 20, 40]), Gauge("pgv", "m/s"))
    assert curve.levels == pytest.approx(LEVELS)


@pytest.mark.parametrize(
    ("text", "gauge", "keys", "words"),
    [
        (openquake(50.0), SA, {}, "is for pga, but the study's intensity measure is sa at 1 s"),
        (openquake(50.0, "SA(0.3)"), SA, {}, "Set intensity.period to 0.3"),
        (openquake(50.0, "MMI"), PGA, {}, "is for mmi"),
        (openquake(50.0, "SA(1.0)"), Gauge("sa", "g", 1.0, 0.02), {}, "5% damping"),
        (openquake(50.0), PGA, {"measure": "sa"}, "itself says pga"),
        (openquake(50.0), PGA, {"values": "rates"}, "itself says probabilities"),
        (openquake(50.0), PGA, {"investigation_time": 1}, "itself says 50 years"),
        (USGS, PGA, {}, "holds 2 sites.*East, West"),
        (USGS, PGA, {"site": "Easst"}, "Did you mean 'East'"),
        (USGS, PGA, {"site": [41, -70.5]}, "The nearest is"),
        (USGS, PGA, {"site": "East"}, "does not say its intensity measure"),
        (USGS, PGA, {"site": "East", "measure": "pga"}, "what its values are"),
        (USGS, SA, {"site": "East", "measure": "sa", "values": "rates"}, "the period"),
        ("Sa(0.3),rate\n0.1,0.02\n0.2,0.004\n", SA, {}, "is for sa at 0.3 s"),
        ("rock_pga_g,rate\n0.1,0.02\n0.2,0.004\n", SA, {}, "is for pga"),
        ("pga (m/s),rate\n1,0.02\n2,0.004\n", PGA, {}, "are in m/s"),
        ("level,probability\n0.1,0.2\n0.2,0.04\n", PGA, {}, "how many years"),
        ("level,annual_probability\n0.1,20\n0.2,4\n", PGA, {}, "not between 0 and 1"),
        ("level,rate\n0.1,0.002\n0.2,0.004\n", PGA, {}, "rises between levels 0.1 and 0.2"),
        ("level,rate\n0.1,0.004\n0.1,0.002\n", PGA, {}, "twice"),
        ("level,rate\n0.1,0.004\n0.2,-1\n", PGA, {}, "cannot hold -1"),
        ("level,rate\n0,0.004\n0.2,0.001\n", PGA, {}, "two or more levels"),
        ("level,rate_a,rate_b\n0.1,2,3\n0.2,1,2\n", PGA, {}, "which columns"),
    ],
)
def test_a_curve_that_is_wrong_or_unclear_is_refused(text, gauge, keys, words):
    with pytest.raises(InputError, match=words):
        from_text(text, gauge, **keys)


@pytest.mark.parametrize(
    "keys",
    [
        {},
        {"rate": 0.2, "levels": LEVELS, "annual_rates": RATES},
        {"levels": LEVELS, "annual_rates": RATES[1:]},
        {"rate": 0.2, "site": "East"},
    ],
)
def test_a_hazard_block_takes_one_whole_form(keys):
    with pytest.raises(ValidationError):
        Hazard(**keys)


def test_real_files_are_read(shared):
    folder = shared / "data" / "exchange"
    current = from_text(
        (folder / "oq_hazard_curve_current_header.csv").read_bytes(), Gauge("sa", "g", 0.15, 0.05)
    )
    assert (current.levels[0], current.levels[-1]) == (0.0137, 3.45)
    assert current.rates[0] == pytest.approx(-math.log(1 - 0.5871486) / 50)
    keys = {"measure": "pga", "values": "rates"}
    flat = from_text((folder / "usgs_curves_pga_flat.csv").read_bytes(), **keys)
    assert annual_rate(Lognormal(0.1, 0.2), flat) == pytest.approx(2.8528077e-3)
    oakland = from_text(
        (folder / "usgs_curves_pga_sites.csv").read_bytes(), site="Oakland CA", **keys
    )
    assert oakland.rates[-2:] == pytest.approx([9.5753336e-07, 0])


def test_openquakes_damage_case_differs_only_by_its_coarse_sum(shared):
    hazard = from_text((shared / "data/exchange/oq_hazard_curve_old_header.csv").read_bytes())
    # Its 'complete' state has a mean of 0.6 g and a deviation of 0.48 g, and 7.144% in 100 years.
    curve = Lognormal(0.468521, 0.703346)

    def by_trapezoids(levels, rates):
        no_damage_limit = 0.05
        return -integrate.trapezoid(curve.probability(levels) * (levels > no_damage_limit), rates)

    theirs = by_trapezoids(hazard.levels, hazard.rates)
    assert -math.expm1(-100 * theirs) == pytest.approx(0.0714433, rel=1e-5)
    spline = interpolate.CubicSpline(np.log(hazard.levels), np.log(hazard.rates))
    fine = np.geomspace(0.05, 1.4, 2000)
    converged = by_trapezoids(fine, np.exp(spline(np.log(fine))))
    assert annual_rate(curve, hazard) == pytest.approx(converged, rel=0.01)


@pytest.mark.parametrize(("per_event", "annual"), MOLLER)
def test_mollers_indices_per_event_give_his_annual_ones(per_event, annual):
    rows = [{"limit_state": "a", "pf": stats.norm.sf(per_event)}]
    (row,) = risk_from_events(rows, 0.2, 1, None).table("risk")
    assert row["event_beta"] == pytest.approx(per_event)
    assert row["beta"] == pytest.approx(annual, abs=0.002)


def test_an_impossible_or_unknown_event_has_no_index():
    rows = [{"limit_state": "a", "pf": 0.0, "pf_upper": 0.003}, {"limit_state": "b", "pf": None}]
    columns = risk_from_events(rows, 0.2, 50, None).table("risk").columns
    assert (columns["probability"], columns["beta"]) == ([0, None], [None, None])
    assert columns["annual_rate_high"] == [pytest.approx(0.0006), None]
