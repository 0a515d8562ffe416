"""Whole studies. An oscillator's elastic response is its spectrum, so their answers are known."""

import math
from itertools import product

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


# Roldán Islas (2016), Table 5.5: peak roof displacement in cm, in the eight cases of his point
# estimate, at 0.025, 0.050, … 0.250 g.
ROOF = np.array(
    [
        [1.9379, 3.8606, 5.7788, 7.7062, 9.6736, 11.5551, 13.4277, 15.7141, 14.7564, 15.8479],
        [1.8987, 3.7974, 5.6067, 7.5832, 8.7433, 8.6348, 9.2708, 11.0219, 11.9214, 12.4931],
        [1.9379, 3.8757, 5.7788, 7.7062, 9.6581, 11.5540, 13.4892, 16.2943, 18.5178, 18.1854],
        [1.8987, 3.7974, 5.6067, 7.5832, 9.3714, 10.3544, 10.1264, 10.4226, 12.2263, 13.7448],
        [1.4903, 2.9806, 4.4813, 5.9400, 6.8681, 7.8048, 7.9367, 7.8472, 8.7333, 9.4006],
        [1.7287, 3.4574, 5.1509, 6.7495, 7.4566, 7.5133, 8.3562, 9.1859, 9.5771, 10.1746],
        [1.4903, 2.9806, 4.4813, 5.9400, 6.8681, 7.8048, 7.9367, 7.8472, 8.7333, 9.4000],
        [1.7287, 3.4574, 5.1509, 6.7495, 8.2818, 8.8278, 8.9999, 9.5629, 10.5526, 11.1301],
    ]
)
# His Figure 5.30, with the entries at 0.15 and 0.20 g, which it swaps, put back.
INDICES = [-29.63, -9.87, -3.46, 0.00, 1.24, 1.45, 1.38, 1.30, 1.55, 1.86]


def test_roldan_table_5_5_gives_his_cornell_indices():
    """At Rosenblueth's points, where each variable is ±1, a polynomial picks out one case."""
    cases = [f"(1 {a} x) * (1 {b} y) * (1 {c} z) / 8" for a, b, c in product("-+", repeat=3)]
    roofs = [" + ".join(map("{} * {}".format, level, cases)) for level in ROOF.T]
    results = run_study(
        {
            "variables": {name: {"dist": "normal", "mean": 0, "std": 1} for name in "xyz"},
            "limit_states": {f"level_{i}": f"{roof} >= 6.992" for i, roof in enumerate(roofs)},
            "method": {"type": "pem"},
        }
    )
    rows = results.table("limit_states")
    # His index is of demand less capacity, and so has the opposite sign.
    assert [-row["beta"] for row in rows] == pytest.approx(INDICES, abs=0.005)
    assert (rows[3]["pf"], rows[9]["pf"]) == pytest.approx((0.50153, 0.96837), abs=1e-5)
