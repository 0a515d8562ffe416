"""Hazard files as they come, and the tie between their measure and a study's."""

import json
import math
from pathlib import Path

import numpy as np
import pytest
from scipy import integrate, stats

from seisfrag.base.errors import InputError
from seisfrag.base.sources import File
from seisfrag.fragility.measure_names import Named, mentioned_measures, mentioned_unit
from seisfrag.motions.intensity import Gauge
from seisfrag.risk.hazard import Hazard
from seisfrag.study.loading import load
from tests.risk.test_hazard_and_risk import LEVELS, PGA, RATES, SA, openquake, power_law, risk

G = 9.80665
IN_50 = [-math.expm1(-50 * rate) for rate in RATES]
IN_1 = [-math.expm1(-rate) for rate in RATES]


def site(text, gauge=SA, **keys):
    data = text if isinstance(text, bytes) else text.encode()
    return Hazard(file=File("h.csv", Path("h.csv"), data), **keys).curve(gauge)


def table(header, values=RATES, level=1.0, value=1.0, start=""):
    rows = (f"{start}{x * level!r},{y * value!r}\n" for x, y in zip(LEVELS, values, strict=True))
    return f"{header}\n{''.join(rows)}"


def averaging(*periods, period=None):
    return Gauge("sa_avg", "g", period, 0.05, periods)


def assert_is_the_curve(found):
    assert found.curve.levels == pytest.approx(LEVELS)
    assert found.curve.rates == pytest.approx(RATES, rel=1e-5)
    assert not found.warnings


def row(values, factor=1):
    return ",".join(repr(factor * value) for value in values)


def nshm(*soils):
    lines = [
        "date-time: 3/05/2024, 10:00:00 am, NSHM model version: NSHM_v1.0.4",
        "lat,lon,vs30,period,statistic," + ",".join(f"annual poe - {x} g" for x in LEVELS),
    ]
    for soil in soils:
        for imt, factor in (("PGA", 3), ("SA(1.0)", 1), ("SA(10.0)", 0.1)):
            for statistic, spread in (("mean", 1), ("0.9", 2), ("0.1", 0.5)):
                values = row(IN_1, factor * spread * 400 / soil)
                lines.append(f"-41.3,174.78,{soil},{imt},{statistic},{values}")
    return "\n".join(lines)


def usgs(layout):
    curves = {"PGA": 3, "SA1P0": 1, "SA0P75": 2}
    parts = {"Fault": 0.25, "Total": 1}

    def data(factor, shape):
        return [
            {"component": name, **shape([factor * share * rate for rate in RATES])}
            for name, share in parts.items()
        ]

    if layout == "hazardCurves":
        groups = [
            {"imt": {"value": imt}, "data": data(k, lambda y: {"values": {"xs": LEVELS, "ys": y}})}
            for imt, k in curves.items()
        ]
        return json.dumps({"status": "success", "response": {"hazardCurves": groups}})
    response = [
        {
            "metadata": {"imt": {"value": imt}, "x" + layout: LEVELS, "vs30": {"value": "760"}},
            "data": data(k, lambda y: {"y" + layout: y}),
        }
        for imt, k in curves.items()
    ]
    return json.dumps({"response": response}, indent=1)


@pytest.mark.parametrize(
    "text",
    [
        table("Sa,exceedance rate per 50 yr", value=50),
        table("Sa,rate (per 100 years)", value=100),
        table("Sa,rate_per_50yr", value=50),
        table("Sa,frequency [1/1000 yr]", value=1000),
        table("Sa,exceedances per century", value=100),
        table("Sa,rate\ng,1/50yr", value=50),
        table("Sa,rate per ten thousand years", value=1e4),
        table("Sa,rate (1/ka)", value=1000),
        table("Sa,monthly rate", value=1 / 12),
        table("Sa,tasa de excedencia en 50 años", value=50),
        table("Sa,annual rate %", value=100),
        table("Sa,annual probability %", IN_1, value=100),
        table("Sa,50-year probability in per cent", IN_50, value=100),
        table("Sa,poe_50yr_pct", IN_50, value=100),
        table("Sa,AEP", IN_1),
        table("# Probability of exceedance in 50 years (%)\nSa,poe", IN_50, value=100),
        table("# Rates per 50 years\nSa,rate", value=50),
        table("# Design: 10% probability in 50 years\nSa,rate"),
        table("# For a life of 50 years, 5% damped, Vs30 in m/s\nSa,rate"),
        table("Sa m/s2,annual_rate", level=G),
        table("Sa(1.0) [cm/s²],annual_rate", level=100 * G),
        table("sa_cm_s2,annual_rate", level=100 * G),
        table("level gal,annual_rate", level=100 * G),
        table("Sa %g,annual_rate", level=100),
        table("# Accelerations in m/s2\nlevel,annual_rate", level=G),
        table("Spectral acceleration at 1 s (5% damping),annual_rate"),
        table("# PGA and Sa(1.0) were both worked out\nlevel,annual_rate"),
        table("imt,iml,rate", value=3, start="PGA,") + table("", start="SA(1.0),"),
        "level,name,rate\n0.1,SLE,0.02\n0.2,DBE,0.004\n0.4,MCE,0.0005\n",
        "level,rate PGA,rate SA(1.0)\n0.1,0.3,0.02\n0.2,0.2,0.004\n0.4,0.1,0.0005\n",
        "Annual rates\nSa,84th,mean\n0.1,0.3,0.02\n0.2,0.2,0.004\n0.4,0.1,0.0005\n",
        nshm(400),
        usgs("vals"),
        usgs("values"),
        usgs("hazardCurves"),
    ],
    ids=lambda text: text[:40],
)
def test_every_word_of_a_header_counts(text):
    assert_is_the_curve(site(text))


def test_a_fractile_and_a_soil_are_chosen_by_their_keys():
    assert_is_the_curve(site(nshm(400, 800), vs30=800, statistic=0.9))


def test_a_row_of_new_zealands_may_leave_off_its_zeros():
    head = nshm().replace("0.4 g", "0.4 g,annual poe - 0.8 g,annual poe - 1 g")
    rows = "\n-41,174,400,PGA,mean,0.1,0.01\n-41,174,400,SA(1.0),mean,0.01,0.001,1e-4,1e-6\n"
    assert site(head + rows).curve.rates[-2:] == pytest.approx([1e-6, 0])
    assert "truncated" in site(head + rows, PGA).warnings[0]


@pytest.mark.parametrize(
    ("text", "keys", "words"),
    [
        (table("Peak ground acceleration (g),annual rate"), {}, "is for pga"),
        (table("0.3-second spectral acceleration,annual rate"), {}, "is for sa at 0.3 s"),
        (table("Sa at T = 0.3 s,annual rate"), {}, "is for sa at 0.3 s"),
        (table("Sa (2% damped),annual rate"), {}, "2% damping"),
        (table("Spectral displacement,annual rate"), {}, "is for sd"),
        (table("level,annual rate of PGA > x"), {}, "is for pga"),
        (table("imt,iml,rate", start="PGA,"), {}, "is for pga"),
        (table("Sa,annual rate (x 1e-3)"), {}, "scaled"),
        (table("Sa,annual non-exceedance probability"), {}, "no hazard curve"),
        (table("Sa (furlongs),annual rate"), {}, "are in furlongs"),
        (table("Sa,annual rate"), {"statistic": 0.9}, "which fractile"),
        (table("Sa,annual rate"), {"vs30": 400}, "names none"),
        (nshm(400, 800), {}, r"2 curves.*line 6 .*vs30 400.*vs30 800.*hazard\.vs30"),
        (nshm(400, 800), {"vs30": 500}, "Choose from 400, 800"),
        (nshm(400), {"statistic": 0.95}, "statistic 0.9.*statistic 0.1"),
        (nshm(400).replace("SA(1.0)", "SA(2.0)"), {}, r"no curve for sa at 1 s.*PGA, SA\(2.0\)"),
        (
            f"class,lon,lat,0.1,0.2,0.4\nB,9,45,{row(RATES)}\nD,9,45,{row(RATES, 2)}\n",
            {"site": [9, 45]},
            r"line 2 \(class B\), line 3 \(class D\)",
        ),
        (usgs("vals")[:-9], {}, "truncated or damaged JSON"),
        (usgs("vals").replace("Total", "Grid"), {}, "no 'Total'"),
        (usgs("vals").replace("0.004", '"x"'), {}, "no number"),
        ('{"status": "error", "message": "out of the region"}', {}, "out of the region"),
    ],
    ids=lambda part: str(part)[:30],
)
def test_a_file_that_is_unclear_or_of_another_measure_is_refused(text, keys, words):
    with pytest.raises(InputError, match=words):
        site(text, **keys)


@pytest.mark.parametrize(
    ("text", "gauge", "words"),
    [
        (table("Hazard curve for peak ground acceleration\nlevel,rate"), SA, "is for pga"),
        (table("# Sa(0.3)\nSa,rate"), SA, "sa at 0.3 s"),
        (table("# Period: 0.3 s\nSa,rate"), SA, "sa at 0.3 s"),
        (table("# Sa_avg from 0.1 s to 0.6 s\nSa_avg,rate"), averaging(0.2, 3), r"[0.1, 0.6]"),
        (table("# averaged over 0.2T-1.5T\nAvgSA(1.0),rate"), averaging(0.2, 3), "0.2 to 1.5 s"),
        (table("# periods: 0.2, 0.5, 3.0\nSa_avg,rate"), averaging(0.2, 1, 3), "[0.2, 0.5, 3]"),
        (table("Sa,annual probability in 50 years", IN_1), SA, "both 1 and 50 years"),
        (table("Sa,rate per lifetime"), SA, "'lifetime' is not understood"),
        (table("# Investigation time: 50 years\nSa,rate"), SA, "taken as annual"),
        (table("Sa,rate_50"), SA, "read as annual rates"),
        (table("Sa vertical,rate"), SA, "'vertical' is not understood"),
        (openquake(50.0, "SA(1.0)").replace("mean", "quantile-0.16"), SA, "0.16 fractile"),
    ],
)
def test_a_title_that_disagrees_or_an_unread_word_is_a_warning(text, gauge, words):
    (warning,) = site(text, gauge).warnings
    assert words in warning


def test_an_average_goes_only_with_its_own_periods():
    ten = [0.1 + 1.4 * n / 9 for n in range(10)]
    assert_is_the_curve(site(openquake(1.0, "Sa_avg3(0.5)"), averaging(*ten)))
    with pytest.raises(InputError, match=r"periods: \[0.1, 0.2, 0.3, .* 0.9, 1\]"):
        site(openquake(1.0, "Sa_avg2(0.5)"), averaging(*ten))
    with pytest.raises(InputError, match=r"period_range: \[0.1, 0.6\]"):
        site(table("Sa_avg(0.1-0.6 s) (g),rate"), averaging(*ten))
    assert_is_the_curve(site(table("Sa_avg(0.1-1.5 s),rate"), averaging(*ten)))
    assert "same periods" in site(openquake(1.0, "AvgSA(1.0)"), averaging(*ten)).notes[0]
    with pytest.raises(InputError, match="both sides of 2 s"):
        site(openquake(1.0, "AvgSA(2.0)"), averaging(*ten))


def test_curves_from_a_table_need_not_name_their_measure():
    assert "sa at 1 s" in site(table("Sa(1.0) (g),rate"), Gauge("", "")).notes[0]
    assert site(table("PGA (g),rate"), Gauge("pga", "m/s2")).curve.levels[0] == pytest.approx(
        G / 10
    )
    with pytest.raises(InputError, match="several curves"):
        site(nshm(400), Gauge("", ""))


@pytest.mark.parametrize(
    ("text", "named", "unit"),
    [
        ("rock_pga_g", Named("pga"), "g"),
        ("PGV cm/s", Named("pgv"), "cm/s"),
        ("pgv_cm_s", Named("pgv"), "cm/s"),
        ("SA0P75", Named("sa", 0.75), ""),
        ("Sa(T=0,5 s) in m/s^2", Named("sa", 0.5), "m/s2"),
        ("Sa(T1)", Named("sa"), ""),
        ("Sa, T1 = 1.2 s", Named("sa", 1.2), ""),
        ("5 Hz spectral acceleration", Named("sa", 0.2), ""),
        ("Sa for a return period of 475 years", Named("sa"), ""),
        ("average spectral acceleration, 0.2 to 3 s", Named("sa_avg", span=(0.2, 3)), ""),
    ],
)
def test_measures_and_units_are_read_from_words(text, named, unit):
    assert (mentioned_measures(text), mentioned_unit(text)) == ([named], unit)


def test_a_coarse_curve_is_named_with_the_rate_that_its_bend_gives():
    def rate(x):
        return 4e-4 * np.exp(-2.6 * np.log(x) - 0.27 * np.log(x) ** 2)

    levels = np.geomspace(0.01, 10, 4)
    hazard = Hazard(levels=levels, annual_rates=rate(levels)).curve(PGA).curve
    exact, _ = integrate.quad(lambda x: rate(x) * stats.lognorm.pdf(x, 0.5, scale=0.5), 0.01, 20)
    (warning,) = risk(hazard, a=(0.5, 0.5)).warnings
    assert float(warning.split("gives ")[1].split(". ")[0]) == pytest.approx(exact, rel=0.01)
    assert not risk(power_law(0.002, 50, count=4), a=(0.5, 0.5)).warnings


@pytest.mark.parametrize(
    ("retrofit", "words"),
    [
        ({"structure.period": 0.5}, "'old' has sa at 1.2 s, and 'new' has sa at 0.5 s"),
        ({"intensity.measure": "pga"}, "'new' has pga"),
        ({"structure.period": 0.5, "intensity.period": 1.2}, None),
        ({"structure.period": 0.5, "hazard.levels": [0.2, 0.4, 0.8]}, None),
    ],
)
def test_cases_that_share_a_curve_must_share_its_measure(retrofit, words):
    study = {
        "structure": {"type": "sdof", "period": 1.2},
        "records": [{"synthetic": "white_noise", "pga": 0.1, "duration": 2, "dt": 0.02}],
        "intensity": {"measure": "sa", "levels": [0.1, 0.2]},
        "limit_states": {"severe": "displacement >= 0.05"},
        "method": {"type": "mc", "samples": 4},
        "hazard": {"levels": LEVELS, "annual_rates": RATES},
        "cases": {"old": {}, "new": retrofit},
    }
    warnings = [text for text in load(study).warnings if "hazard" in text]
    assert [words in text for text in warnings] == [True] * bool(words)


def test_real_files_are_read(shared):
    folder = shared / "data/formats2/hazard"
    assert site((folder / "usgs_curves.json").read_bytes()).curve.rates[0] == 0.60661
    wellington = site((folder / "nz_nshm_wellington.csv").read_bytes(), PGA, statistic=0.05)
    assert wellington.curve.rates[0] == pytest.approx(-math.log(1 - 0.522620))
