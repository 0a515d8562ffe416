"""FEMA P-695, against its own tables and against an oscillator whose answers are known."""

import csv
import math

import numpy as np
import pytest

import seisfrag
from seisfrag.base.errors import InputError
from seisfrag.fragility.p695 import P695, acceptable_margin
from seisfrag.results.digest.answers import answers
from seisfrag.results.figures import collapse_margin
from seisfrag.results.headline import headline
from tests.collapse_cases import FAR_FIELD
from tests.support import run_study

G = 9.80665
BLOCK = {"period": 0.5, "category": "dmax", "quality": {"design": "A", "tests": "B", "model": "B"}}
FILES = sorted(map(str, FAR_FIELD.glob("*.gz")))
FEW = [*FILES[:2], *FILES[-4:]]


def study(records=FEW, up_to=8, hysteresis=None, **block):
    capping = {"ductility": 4, "softening": 0.1}
    rule = hysteresis or {"type": "bilinear", "yield_force": 0.4 * G, "capping": capping}
    return {
        "structure": {"type": "sdof", "mass": 1, "period": 0.6, "height": 4, "hysteresis": rule},
        "records": records,
        "intensity": {"measure": "sa", "search": {"up_to": up_to}},
        "limit_states": {"collapse": "max_drift >= 0.1"},
        "p695": BLOCK | block,
    }


def test_the_arithmetic_is_that_of_the_standards_four_storey_concrete_frame():
    block = P695.model_validate(BLOCK | {"period": 0.81, "category": "Dmax"})
    assert (block.demand, block.shape_factor(10)) == pytest.approx((1.11, 1.41), abs=0.005)
    assert block.uncertainties(10) == (0.4, 0.5)
    margins = [acceptable_margin(probability, 0.5) for probability in (0.1, 0.2)]
    assert margins == pytest.approx([1.90, 1.52], abs=0.005)
    assert (block.shape_factor(0.7), block.uncertainties(0.7)[0]) == (1, 0.2)


@pytest.mark.parametrize(("period", "expected"), [(0.25, 0.779), (1.0, 0.348), (3.0, 0.080)])
def test_the_standards_factors_give_the_intensities_of_its_table_a3(period, expected):
    with (FAR_FIELD / "metadata.csv").open(encoding="utf-8") as stream:
        rows = list(csv.DictReader(stream))
    records = [
        {"file": str(FAR_FIELD / r["file"]), "scale": r["normalisation_factor"]} for r in rows
    ]
    (case,) = seisfrag.load(study(records, period=period, normalise="given")).cases
    assert case.margin.intensity == pytest.approx(expected, rel=0.005)


def test_peak_velocities_give_nearly_the_standards_factors():
    with (FAR_FIELD / "metadata.csv").open(encoding="utf-8") as stream:
        expected = [float(row["normalisation_factor"]) for row in csv.DictReader(stream)]
    (case,) = seisfrag.load(study(FILES)).cases
    assert case.margin.factors == pytest.approx(expected, rel=0.1)


def test_an_oscillators_margin():
    results = run_study(study(design_shear=0.1 * G))
    assert not results.findings.warnings
    (row,) = results.table("p695")
    reach = 0.4 * G * (0.6 / (2 * math.pi)) ** 2
    pushed = row["overstrength"], row["yield_displacement"], row["ductility"]
    assert pushed == pytest.approx((4, reach, 4 + 0.2 / 0.1), rel=1e-4)
    records = results.table("p695_records")
    assert row["s_ct"] == sorted(one["capacity"] for one in records)[2]
    assert row["acmr"] == pytest.approx(row["s_ct"] / 1.5 * math.exp(0.14 * 5**0.42 * 0.9))
    assert row["passes"] == int(row["acmr"] >= 1.523)

    alone = study() | {"intensity": {"measure": "scale", "search": {"up_to": 20}}, "p695": None}
    scales = [one["capacity"] for one in run_study(alone).table("ida")]
    assert [one["scale_factor"] for one in records] == pytest.approx(scales, rel=0.02)
    assert "A group needs a mean ACMR of 1.90" in answers(results)[0].footer
    assert f"ratio is {row['acmr']:.2f}, against the 1.52 required" in headline(results)[0]
    assert [plot.name for plot in collapse_margin.draw(results)] == ["collapse_margin"]


def test_a_push_that_keeps_its_strength_ends_at_the_collapse_drift():
    plain = study(FEW[:2], hysteresis={"type": "bilinear", "yield_force": 0.4 * G})
    plain["analysis"] = {"collapse_drift": 0.1}
    (row,) = run_study(plain).table("p695")
    assert (row["ultimate_displacement"], row["overstrength"]) == (pytest.approx(0.4), None)


def test_a_search_that_stops_short_gives_no_margin():
    results = run_study(study(up_to=0.5))
    (row,) = results.table("p695")
    assert [row[name] for name in ("s_ct", "cmr", "acmr", "passes")] == [None] * 4
    assert np.isfinite(row["ssf"])
    assert any("Raise 'up_to'" in text for text in results.findings.warnings)
    assert len(list(collapse_margin.draw(results))) == 1


ELASTIC = {"type": "sdof", "mass": 1, "period": 0.6, "height": 4}
SEARCH = {"search": {"up_to": 8}}
FAULTS = [
    (study(FEW[:3]), "pairs of components, and there are 3"),
    (study(period=0.2), "at least 0.25 s"),
    (study(limit_state="colapse"), "no limit state 'colapse'.*Did you mean 'collapse'"),
    (study() | {"intensity": {"measure": "pga", **SEARCH}}, "needs a search in 'sa'"),
    (study() | {"intensity": {"measure": "sa", "levels": [1, 2]}}, "needs a search in 'sa'"),
    (study() | {"intensity": {"measure": "sa", "period": 1, **SEARCH}}, "Leave 'period' out"),
    (study() | {"method": {"type": "mc", "samples": 4}}, "Use deterministic"),
    (study() | {"analysis": {"type": "pushover"}}, "comes from time histories"),
    (study() | {"structure": ELASTIC}, "needs a pushover, but the structure is elastic"),
]


@pytest.mark.parametrize(("given", "message"), FAULTS, ids=[words[:30] for _, words in FAULTS])
def test_a_study_that_cannot_be_judged_says_why(given, message):
    with pytest.raises(InputError, match=message):
        run_study(given)
