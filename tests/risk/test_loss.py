"""Loss from demands, against sums by hand and closed forms."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, stats

import seisfrag
from seisfrag.base.errors import InputError
from seisfrag.risk.annual import Carried
from seisfrag.risk.loss.functions import REPAIRS
from seisfrag.risk.loss.hazus import Hazus
from seisfrag.risk.loss.model import PARTS
from tests.support import EL_CENTRO, cell, cli, read_csv, run_study

HEADER = "record,level,drift_1,drift_2,acceleration_0,acceleration_1,acceleration_2,residual_drift"
# At 0.4 g: a light run, one that is demolished half the time, a collapse and a failure.
RUNS = f"""{HEADER},collapsed
a,0.2,0.005,0.0025,0.1,0.2,0.3,0,0
b,0.2,0.005,0.0025,0.1,0.2,0.3,0,0
c,0.2,0.005,0.0025,0.1,0.2,0.3,0,0
d,0.2,0.005,0.0025,0.1,0.2,0.3,0,0
a,0.4,0.01,0.005,0.2,0.4,0.6,0,0
b,0.4,-0.03,0.01,0.4,0.8,1.2,-0.015,0
c,0.4,0.09,0.09,9,9,9,0.09,1
d,0.4,,,,,,,0
"""
FUNCTIONS = [
    {"part": "structural", "points": [[0.02, 0.2]]},
    {"part": "acceleration_sensitive", "points": [[1, 0.1]]},
]
OFFICE = {"building_type": "S1", "code": "high", "occupancy": "COM4"}
HAZARD = {"levels": [0.002, 20], "annual_rates": [1e-4 * 0.002**-1.5, 1e-4 * 20**-1.5]}


@pytest.fixture
def study(tmp_path):
    (tmp_path / "runs.csv").write_text(RUNS)
    return {
        "structure": {"type": "run_table", "file": str(tmp_path / "runs.csv")},
        "intensity": {"measure": "pga"},
        "hazard": HAZARD,
        "loss": {"functions": FUNCTIONS, "demolition": {"cost": 1.2}, "collapse_cost": 1.5},
    }


def oscillator(**more):
    """Elastic, so its drift is Sa·g/(ω²h), and its loss is SLOPE times the level."""
    return {
        "structure": {"type": "sdof", "period": 1, "height": 4},
        "records": EL_CENTRO,
        "intensity": {"measure": "sa", "levels": np.geomspace(0.05, 3.2, 25).tolist()},
        "loss": {"functions": {"part": "structural", "points": [[0.25, 1]]}, "demolition": {}},
        **more,
    }


DRIFT = 9.80665 / (2 * math.pi) ** 2 / 4  # at 1 g
SLOPE = DRIFT / 0.25


def test_a_level_is_the_mean_of_its_runs_priced_one_by_one(study):
    results = run_study(study)
    (row,) = results.table("loss_by_level", level=0.4)
    light, heavy = (0.075, 0.03), (0.15, 0.06)  # the two parts, each averaged over two storeys
    losses = [(light[0] + heavy[0] / 2) / 3, 0, (light[1] + heavy[1] / 2) / 3, 0.6 / 3, 1.5 / 3]
    assert [row[part] for part in PARTS] == pytest.approx(losses)
    assert (row["total"], row["runs"]) == pytest.approx((sum(losses), 3))
    outcomes = np.array([0.105, 0.105, 0.21, 1.2, 1.5, 1.5])  # equally likely
    assert row["std"] == pytest.approx(outcomes.std())
    assert (row["demolition_probability"], row["collapse_probability"]) == pytest.approx(
        (1 / 6, 1 / 3)
    )
    assert cell(results, "loss_by_level", "std", level=0.2) == 0
    (annual,) = results.table("annual_loss")
    assert (
        annual["total_with_failed"] > annual["total"] == pytest.approx(sum(map(annual.get, PARTS)))
    )
    assert "1 of 8 runs failed" in " ".join(results.warnings)


@pytest.mark.parametrize(
    ("change", "part", "expected"),
    [
        ({"loss.floor": "above"}, "acceleration_sensitive", 0.025),
        ({"loss.storey_shares": [0.8, 0.2]}, "structural", 0.045),
        ({"loss.functions.0.storeys": [2]}, "structural", 0.0125),
        ({"loss.functions": [FUNCTIONS[0], {**FUNCTIONS[0], "storeys": 1}]}, "structural", 0.0625),
        ({"loss.replace_above": 0.05}, "total", 1.2),
        ({"loss.hazus": OFFICE}, "structural", 0.0375),
    ],
)
def test_each_key_changes_the_price(study, change, part, expected):
    assert cell(run_study(study, change), "loss_by_level", part, level=0.2) == pytest.approx(
        expected
    )


def test_a_functions_file_may_have_units(study, tmp_path):
    (tmp_path / "f.csv").write_text("Drift (%);Loss %\n0;0\n1,0;10\n2,0;20\n")
    change = {"loss.functions": {"part": "structural", "file": str(tmp_path / "f.csv")}}
    assert cell(run_study(study, change), "loss_by_level", "total", level=0.2) == pytest.approx(
        0.0375
    )
    (tmp_path / "f.csv").write_text("drift,loss\n0.01,0.5\n0.02,20\n")
    with pytest.raises(InputError, match=r"f.csv, line 3.*per cent"):
        run_study(study, change)


@settings(max_examples=50, deadline=None, derandomize=True)
@given(st.lists(st.floats(0, 1e3).map(abs) | st.floats(1e-4, 0.1), min_size=1, max_size=20))
def test_a_hazus_function_is_the_mean_cost_of_its_states(demands):
    # S1, high code, offices: simcenter-dlml 3.2.
    reached = stats.lognorm.cdf(np.c_[demands], 0.4, scale=[0.006, 0.012, 0.03, 0.08])
    expected = -np.diff(reached, append=0) @ [0.004, 0.019, 0.096, 0.192]
    found = Hazus(**OFFICE).curve("structural")(np.array(demands))
    assert found == pytest.approx(expected, rel=1e-5, abs=1e-12)


def test_the_shipped_hazus_figures_are_simcenters(shared):
    for row in read_csv(shared / "data/loss/hazus_medians.csv"):
        keys = {key: row[key] or OFFICE[key] for key in ("building_type", "code")}
        curve = Hazus(**{**OFFICE, **keys}).curve(row["part"])
        assert [*curve.medians, curve.dispersion] == list(map(float, list(row.values())[3:]))
    for row in read_csv(shared / "data/loss/hazus_costs.csv"):
        curve = Hazus(**{**OFFICE, "occupancy": row["occupancy"]}).curve(row["part"])
        assert list(curve.costs) == list(map(float, list(row.values())[2:]))


def test_a_ruined_building_loses_its_whole_value():
    assert sum(
        Hazus(**OFFICE).curve(part)(np.array([1e3]))[0] for part in REPAIRS
    ) == pytest.approx(1)


@pytest.mark.parametrize(("factor", "within"), [(2, 0.06), (1.45, 0.02)])
@pytest.mark.parametrize("median", [0.7, 1.0, 1.4])
def test_a_smooth_curve_is_carried_between_levels(factor, within, median):
    levels, x = 0.05 * factor ** np.arange(14), np.geomspace(0.01, 20, 4000)
    weights = x**-2.5
    exact = stats.lognorm(0.5, scale=median).cdf
    carried = Carried(levels, exact(levels))
    assert carried(x) @ weights == pytest.approx(exact(x) @ weights, rel=within)


def test_the_annual_loss_under_a_power_law_has_a_closed_form():
    hazard = {"levels": [0.005, 3.2], "annual_rates": [1e-4 / 0.005**2, 1e-4 / 3.2**2]}
    results = run_study(oscillator(hazard=hazard))
    (row,) = results.table("annual_loss")
    whole = 2e-4 * SLOPE / 0.005 - 1e-4 * SLOPE / 3.2
    assert (row["total"], row["demolition"]) == pytest.approx((whole, 0), rel=0.005)
    assert row["extrapolated_share"] == pytest.approx(0.9, abs=0.005)
    said = " ".join(results.warnings)
    assert "Add levels below 0.05" in said
    assert "cuts the integral short" in said


def test_a_fitted_power_law_does_not_run_away_at_weak_intensities():
    results = run_study(oscillator(hazard={"levels": [0.1, 1], "return_periods": [100, 10_000]}))
    assert cell(results, "annual_loss", "total") == pytest.approx(2e-4 * SLOPE / 0.05, rel=0.05)
    assert "counted only from 0.05" in " ".join(results.warnings)


def test_a_rate_of_events_multiplies_the_one_row():
    hazard = {"rate": 0.2, "demands": {"acceleration_0": [0.2, 0.3]}}  # El Centro's peak is 0.28 g
    results = run_study(oscillator(hazard=hazard, intensity={"measure": "sa"}))
    loss = SLOPE * results.runs().column("intensity")[0]
    assert cell(results, "annual_loss", "total") == pytest.approx(0.2 * loss, rel=0.005)
    assert [row["annual_rate"] for row in results.table("demand_hazard")] == [0.2, 0]


def test_a_demands_rate_counts_a_collapse_as_above_it(study):
    results = run_study(study, {"loss": None, "hazard.demands": {"max_drift": [0.005, 0.5e-1]}})
    lowest, highest = (row["annual_rate"] for row in results.table("demand_hazard"))

    def rate(share):
        parts = ((0.002, 0.2), (0.2, 0.4), (0.4, np.inf))
        return sum(integrate.quad(lambda x: share(x) * 1.5e-4 * x**-2.5, *p)[0] for p in parts)

    assert lowest == pytest.approx(rate(lambda x: min(x / 0.2, 1)), rel=0.002)
    assert highest == pytest.approx(rate(lambda x: np.clip(np.log2(x / 0.2), 0, 1) ** 3 / 3), 0.002)


def test_samples_are_summed_alike_in_any_batches_and_without_sobols_extra_runs():
    study = oscillator(variables={"h": {"dist": "lognormal", "median": 4, "dispersion": 0.3}})
    change = {"structure.height": "h", "intensity.levels": [0.1, 0.2]}
    for method in ({"samples": 40_000}, {"samples": 64, "sensitivity": "sobol"}):
        results = run_study(
            study, {**change, "method": [{"type": "mc", **method}, {"type": "pem"}]}
        )
        (drift,) = results.table("responses", method="mc", level=0.2, response="drift_1")
        (loss,) = results.table("loss_by_level", level=0.2)
        assert (loss["total"], loss["runs"]) == pytest.approx(
            (4 * drift["mean"], method["samples"])
        )
        assert "none from pem" in " ".join(results.findings.notes)


def test_each_stripe_is_priced_by_its_own_records():
    noise = {"synthetic": "white_noise", "pga": 0.1, "duration": 2, "dt": 0.02, "count": 3}
    stripes = [{"level": 0.1, "records": EL_CENTRO}, {"level": 0.3, "records": noise}]
    function = {"part": "acceleration_sensitive", "points": [[1, 0.5]]}
    study = oscillator(intensity={"measure": "pga", "stripes": stripes}, hazard=HAZARD)
    results = run_study(study, {"records": None, "loss.functions": function})
    rows = results.table("loss_by_level")
    assert [row["runs"] for row in rows] == [1, 3]
    assert [row["total"] for row in rows] == pytest.approx([0.05, 0.15])
    assert "loss.floor to above" in " ".join(results.findings.notes)


@pytest.mark.parametrize(("rate", "worth"), [(0, 50), (0.03, 25.89566)])
def test_a_benefit_is_the_avoided_loss_discounted(study, tmp_path, rate, worth):
    study["loss"] |= {"replacement_cost": 1e6, "investment": 100}
    study["loss"]["benefit_cost"] = {"baseline": "old", "discount_rate": rate}
    study["cases"] = {
        "cheaper": {"loss.replacement_cost": 4e5, "loss.investment": 2100},
        "dearer": {"loss.replacement_cost": 2e6},
        "old": {},
    }
    results = run_study(study, out=tmp_path / "out", report=bool(rate))
    before = 1e6 * cell(results, "annual_loss", "total", case="old")
    cheaper, dearer = results.table("benefit_cost")
    assert cheaper["benefit"] == pytest.approx(0.6 * before * worth)
    assert cheaper["ratio"] == pytest.approx(cheaper["benefit"] / 2000)
    assert (dearer["net_benefit"], dearer["ratio"]) == (pytest.approx(-before * worth), None)
    if rate:
        page = (tmp_path / "out/report.html").read_text()
        assert "could not be drawn" not in page
        for words in ("‘cheaper’ pays", "‘dearer’ does not pay", "Loss against intensity"):
            assert words in page


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"loss.functions.0.points": [[0.02, 20]]}, r"functions.0.points.0: .*per cent"),
        ({"loss.functions.0.points": [[2, 0.2]]}, "per cent"),
        ({"loss.functions.0.points": [[0.02, 0.1], [0.01, 0.2]]}, r"points.1: .*must rise"),
        ({"loss.functions.0.storeys": [3]}, "no storey 3"),
        ({"loss.functions": []}, "'hazus'"),
        ({"loss.collapse_cost": 100}, "collapse_cost: .*per cent"),
        ({"loss.demolition.cost": 110}, "cost: .*per cent"),
        ({"loss.demolition.median": 0.5}, "median: .*per cent"),
        ({"loss.replace_above": 40}, "replace_above: .*per cent"),
        ({"loss.storey_shares": [60, 40]}, "per cent"),
        ({"loss.storey_shares": [0.5, 0.3, 0.2]}, "3 shares for 2 storeys"),
        ({"loss.benefit_cost": {"baseline": "a", "discount_rate": 3}}, "per cent"),
        ({"loss.benefit_cost": {"baseline": "a", "discount_rate": 0}}, "baseline: .*no case 'a'"),
        ({"loss.hazus": {**OFFICE, "building_type": "URM"}}, "URM.*low, pre"),
        ({"loss.hazus": {**OFFICE, "building_type": "C2M"}}, "Did you mean 'C2'"),
        ({"loss.hazus": {**OFFICE, "occupancy": "office"}}, "RES1"),
        ({"hazard.demands": {"max_drift": [0.5, 1, 2]}}, "per cent"),
        ({"hazard.demands": {"max_drift": [0.02, 0.01]}}, "must rise"),
        ({"hazard.demands": {"maxdrift": 0.01}}, "Did you mean 'max_drift'"),
    ],
    ids=str,
)
def test_a_slip_is_refused_by_its_key(study, change, words):
    with pytest.raises(InputError, match=words):
        seisfrag.load(study, change)


@pytest.mark.parametrize(
    ("column", "words"),
    [("acceleration_0", "floor: above"), ("residual_drift", "demolition"), ("drift_1", "storey 1")],
)
def test_a_missing_response_is_not_taken_for_zero(study, tmp_path, column, words):
    (tmp_path / "runs.csv").write_text(RUNS.replace(column, "other"))
    with pytest.raises(InputError, match=f"(?=.*{column}).*{words}"):
        seisfrag.load(study)


@pytest.mark.parametrize("intensity", [{}, {"levels": [0.2]}, {"search": {"up_to": 2}}])
def test_an_annual_loss_needs_levels(intensity):
    study = oscillator(hazard=HAZARD, limit_states={"far": "max_drift >= 0.01"})
    with pytest.raises(InputError, match="two or more levels"):
        seisfrag.load(study, {"intensity": {"measure": "sa", **intensity}})


def test_the_terminal_says_what_a_year_costs(study, tmp_path):
    (tmp_path / "study.yaml").write_text(str(study))
    said = cli("run", tmp_path / "study.yaml", "--out", tmp_path / "out", "--no-report").stdout
    assert "earthquakes are expected to cost this building" in said


def test_an_isolated_building_is_priced_and_exported_from_above_its_isolators(tmp_path):
    storey = {"height": 3, "mass": 100, "stiffness": 1e5}
    bearings = {"height": 0.5, "mass": 100, "stiffness": 4e3, "isolator": True}
    functions = [
        {"part": "structural", "points": [[1, 1]], "storeys": 1},
        {"part": "acceleration_sensitive", "points": [[10, 1]]},
    ]
    study = {
        "structure": {"type": "shear_building", "storeys": [bearings, storey, storey]},
        "records": EL_CENTRO,
        "loss": {"functions": functions, "storey_shares": [0.7, 0.3]},
    }
    results = run_study(study, out=tmp_path / "out", report=False)
    (row,), runs = results.table("loss_by_level"), results.runs()
    assert row["structural"] == pytest.approx(0.7 * runs["drift_2"][0])
    floors = 0.7 * runs["acceleration_1"][0] + 0.3 * runs["acceleration_2"][0]
    assert row["acceleration_sensitive"] == pytest.approx(floors / 10)
    cli("export", results.path, "--format", "pelicun-demands", "--out", tmp_path / "d.csv")
    demands = read_csv(tmp_path / "d.csv")[-1]
    for column, response in {"1-PID-1-1": "drift_2", "1-PFA-0-1": "acceleration_1"}.items():
        assert float(demands[column]) == pytest.approx(runs[response][0], rel=1e-4)
