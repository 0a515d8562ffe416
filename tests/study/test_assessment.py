"""Whole studies. An oscillator's elastic response is its spectrum, so their answers are known."""

import math

import numpy as np
import pytest
from scipy import stats

import seisfrag
from seisfrag.base.errors import InputError
from seisfrag.results.gallery import draw_all
from tests.support import EL_CENTRO, ROOT, cell, run_study

METRES_PER_G = 9.80665 / (2 * math.pi) ** 2  # of the oscillator, whose period is 1 s
LEVELS = [0.1, 0.2, 0.3, 0.45, 0.7, 1.0, 1.6]
HAZARD_LEVELS = np.geomspace(0.01, 20, 12)
EIGHT_RECORDS = str(ROOT / "records" / "p695_far_field" / "0[1278]*.AT2.gz")
SEARCH = {"measure": "sa", "search": {"up_to": 3, "tolerance": 0.001}}


def study(**changes):
    """Its capacities in Sa have medians of 0.3 and 0.6 g, and a dispersion of 0.4."""
    given = {
        "variables": {"limit": {"dist": "lognormal", "median": 0.3, "dispersion": 0.4}},
        "structure": {"type": "sdof", "period": 1, "damping": 0.05},
        "records": [EL_CENTRO],
        "intensity": {"measure": "sa", "levels": LEVELS},
        "limit_states": {
            "light": f"displacement >= limit * {METRES_PER_G}",
            "heavy": f"displacement >= 2 * limit * {METRES_PER_G}",
        },
        "method": {"type": "mc", "samples": 512, "sampling": "sobol"},
        "damage": {"states": ["light", "heavy"], "factors": [0.1, 0.6]},
        "hazard": {
            "levels": HAZARD_LEVELS.tolist(),
            "annual_rates": (1e-4 * HAZARD_LEVELS**-2.5).tolist(),
        },
        **changes,
    }
    return {key: value for key, value in given.items() if value is not None}


def exceedance(level, median):
    return stats.lognorm.cdf(level, 0.4, scale=median)


ROUTES = {
    "stripes": {},
    "squares": {"fragility": {"fit": "least_squares"}},
    "regression": {"fragility": {"fit": "regression"}},
    "search": {"intensity": SEARCH},
    "cloud": {"intensity": {"measure": "sa"}, "records": [EIGHT_RECORDS]},
    "form": {"method": {"type": "form"}},
    "assumed": {
        "method": {"type": "mc", "samples": 2048, "sampling": "sobol", "assume": "lognormal"}
    },
}


@pytest.mark.parametrize("route", ROUTES)
def test_every_route_finds_the_known_curve_and_its_risk(route):
    results = run_study(study(**ROUTES[route]))
    rates = []
    for state, median in (("light", 0.3), ("heavy", 0.6)):
        (row,) = results.table("fragility", limit_state=state)
        assert (row["measure"], row["unit"], row["damping"]) == ("sa", "g", 0.05)
        assert row["median"] == pytest.approx(median, rel=0.01)
        assert row["dispersion"] == pytest.approx(0.4, rel=0.02)
        rates.append(1e-4 * median**-2.5 * math.exp(0.5))
        assert cell(results, "risk", "annual_rate", limit_state=state) == pytest.approx(
            rates[-1], rel=0.02
        )
    loss = cell(results, "loss", "expected_annual_loss")
    assert loss == pytest.approx(0.1 * rates[0] + 0.5 * rates[1], rel=0.02)
    light = cell(results, "damage", "probability", level=0.3, state="light")
    assert light == pytest.approx(0.5 - exceedance(0.3, 0.6), abs=0.01)


def test_scatter_from_a_variable_alone_is_all_the_models():
    (row, _) = run_study(study(records=[EIGHT_RECORDS])).table("fragility")
    assert row["dispersion_model"] == pytest.approx(0.4, rel=0.02)
    assert row["dispersion_record"] < 0.05


def test_ida_fractiles_and_point_estimate_bands_follow_the_records():
    changes = {"records": [EIGHT_RECORDS], "hazard": None, "damage": None}
    search = {"measure": "pga", "search": {"up_to": 3, "tolerance": 0.001}}
    results = run_study(study(**changes, intensity=search, method={"type": "deterministic"}))
    capacities = [row["capacity"] for row in results.table("ida", limit_state="light")]
    limit = 0.3 * math.exp(0.4**2 / 2) * METRES_PER_G
    row = results.table("ida_curves")[5]
    found = np.array([row["level_16"], row["level_50"], row["level_84"]]) * limit / row["value"]
    assert found == pytest.approx(np.percentile(capacities, [16, 50, 84]), rel=0.002)

    stripes = {"measure": "pga", "levels": LEVELS}
    method = {"type": "pem", "assume": "lognormal"}
    (row, _) = run_study(study(**changes, intensity=stripes, method=method)).table("fragility")
    of_records = stats.t.ppf(0.95, 7) * stats.sem(np.log(capacities))
    assert row["fit"] == "least_squares"
    assert math.log(row["median_high"] / row["median"]) == pytest.approx(of_records, rel=0.25)


def test_a_search_gives_the_same_capacities_on_any_number_of_workers():
    given = study(intensity=SEARCH, records=[EIGHT_RECORDS], method={"type": "mc", "samples": 9})
    assert run_study(given).table("ida") == run_study(given, workers=2).table("ida")


def test_raw_matrices_hold_the_counted_fractions_under_their_labels():
    intensity = {"measure": "sa", "levels": [0.2, 0.45], "labels": ["VII", "VIII"]}
    damage = {"states": ["light", "heavy"], "probabilities": "raw"}
    results = run_study(study(intensity=intensity, damage=damage))
    pf = cell(results, "limit_states", "pf", level=0.45, limit_state="heavy")
    assert cell(results, "damage", "probability", label="VIII", state="heavy") == pf


@pytest.mark.pitfall("Extrapolation is marked")
def test_a_matrix_at_levels_of_its_own_marks_those_not_analysed():
    damage = {"states": ["light"], "levels": [0.25, 3], "labels": ["VII", "XII"]}
    rows = run_study(study(damage=damage)).table("damage", state="light")
    assert [(row["label"], row["extrapolated"]) for row in rows] == [("VII", False), ("XII", True)]
    assert rows[0]["probability"] == pytest.approx(exceedance(0.25, 0.3), abs=0.01)


@pytest.mark.parametrize("route", ["stripes", "search", "cloud"])
def test_a_state_never_reached_has_a_bound_a_zero_share_and_no_rate(route):
    given = study(**ROUTES[route])
    given["limit_states"]["heavy"] = "displacement >= 99"
    results = run_study(given, ["method.samples=32"])
    (row,) = results.table("fragility", limit_state="heavy")
    assert row["median"] is None
    assert row["median_low"] > (0.3 if route == "cloud" else 0.5)  # a cloud's top is few records
    assert {row["probability"] for row in results.table("damage", state="heavy")} == {0}
    assert cell(results, "risk", "annual_rate", limit_state="heavy") is None
    assert any("'heavy': no curve" in warning for warning in results.warnings)


def test_events_give_a_probability_and_an_index_for_one_and_for_a_span():
    results = run_study(
        {
            "variables": {"R": {"dist": "normal", "mean": 3, "std": 1}},
            "limit_states": {"fails": "R <= 1"},
            "method": {"type": "form"},
            "damage": {"states": ["fails"], "factors": [0.5]},
            "hazard": {"rate": 0.2, "years": 10},
        }
    )
    (row,), pf = results.table("risk"), stats.norm.sf(2)
    assert (row["event_beta"], row["annual_rate"]) == pytest.approx((2, 0.2 * pf), rel=1e-4)
    assert row["beta"] == pytest.approx(stats.norm.isf(1 - math.exp(-2 * pf)), rel=1e-4)
    assert cell(results, "loss", "expected_annual_loss") == pytest.approx(0.1 * pf, rel=1e-4)
    assert cell(results, "damage", "probability", state="none") == pytest.approx(1 - pf, rel=1e-4)


@pytest.mark.parametrize(
    ("changes", "key", "words"),
    [
        ({"damage": {"states": ["light", "hevy"]}}, "damage.states.1", "Did you mean 'heavy'"),
        ({"hazard": {"rate": 0.2}}, "hazard.rate", "how often each intensity"),
        ({"intensity": None}, "hazard", "needs fragility curves"),
        ({"intensity": {"measure": "sa", "levels": [0.3]}}, "hazard", "needs fragility curves"),
        ({"intensity": SEARCH, "fragility": {"fit": "regression"}}, "fragility.fit", "likelihood"),
        ({"fragility": {"confidence": 90}}, "fragility.confidence", "Write 0.9"),
        (
            {"hazard": {"levels": [0.1, 0.2], "annual_rates": [0.01, 0.02]}},
            "hazard.annual_rates",
            "rises",
        ),
        (
            {"hazard": {"levels": [0.1, 0.2], "annual_rates": [0.02, 0.01], "measure": "pga"}},
            "hazard",
            "is for pga",
        ),
    ],
)
def test_what_a_study_cannot_give_is_refused_when_it_loads(changes, key, words):
    with pytest.raises(InputError, match=words) as refused:
        seisfrag.load(study(**changes))
    assert ".".join(map(str, refused.value.key)) == key


@pytest.mark.parametrize(
    ("changes", "figures"),
    [
        (ROUTES["search"], {"fragility", "damage", "risk", "ida"}),
        (
            {
                **ROUTES["cloud"],
                "cases": {"a": {}, "b": {"variables.limit.median": 0.4}},
            },
            {"fragility", "damage", "risk", "cloud"},
        ),
    ],
)
def test_a_study_has_the_figures_of_what_it_holds(changes, figures):
    drawings, troubles = draw_all(run_study(study(**changes), ["method.samples=16"]))
    assert not troubles
    drawn = {drawing.name: drawing.svg for drawing in drawings}
    assert drawn.keys() & {"fragility", "damage", "risk", "ida", "cloud"} == figures
    assert "Sa at 1 s (g)" in drawn["fragility"]
