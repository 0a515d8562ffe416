import shutil

import jsonschema
import numpy as np
import pytest
from scipy.optimize import brentq, least_squares
from scipy.special import ndtr

import seisfrag
from seisfrag.analyses.capacity import risk_ue_thresholds
from seisfrag.analyses.performance import damage_curves
from seisfrag.analyses.performance.capacity_spectra import CapacitySpectra
from seisfrag.analyses.performance.damage_curves import exceedance_table, fit_curves
from seisfrag.base.errors import InputError
from seisfrag.motions.spectra import pseudo_acceleration
from seisfrag.results.figures import canvas, capacity_spectrum, record_spectra
from seisfrag.study.description import fingerprint
from seisfrag.study.json_schema import study_schema
from seisfrag.study.loading import reload
from seisfrag.study.replay import replay
from tests.support import EL_CENTRO, cell, run_study

G = 9.80665
ROCK = {"type": "ec8", "spectrum": 1, "ground": "A"}


def curve(period, dy, du, hardening=0.0):
    ay = dy * (2 * np.pi / period) ** 2 / G
    au = ay * (1 + hardening * (du / dy - 1))
    return {"type": "capacity_curve", "dy": dy, "ay": ay, "du": du, "au": au}


VARGAS = curve(1.444, 0.127, 0.212)


def study(structure, levels=(0.5,), demand=ROCK, **analysis):
    keys = {"type": "capacity_spectrum", "demand": demand}
    given = {"structure": structure, "analysis": {**keys, **analysis}}
    if demand == "records":
        given["records"] = [EL_CENTRO]
    return given | {"intensity": {"measure": "pga", "levels": list(levels)}}


def runs_of(*arguments, **keys):
    return run_study(study(*arguments, **keys)).runs()


def test_the_binomial_table_follows_its_closed_form():
    assert exceedance_table("binomial")[3, 0] == pytest.approx(1 - (1 - 0.5**0.25) ** 4)


def test_curves_from_table_4_give_table_7_of_vargas():
    curves = fit_curves(np.array([[9.2, 13.2, 15.6, 22.7]]))
    assert curves.medians[0] == pytest.approx([9.2, 12.8, 16.1, 22.7], abs=0.05)
    assert curves.dispersions[0] == pytest.approx([0.267, 0.218, 0.231, 0.28], abs=0.01)


def test_damage_indices_are_near_those_of_vargas():
    curves = fit_curves(risk_ue_thresholds(np.array([12.7]), np.array([21.2])))
    index = damage_curves.damage_index(curves.exceedance(np.array([17.65, 16.85])))
    assert index == pytest.approx([0.7144, 0.6789], abs=0.025)


@pytest.mark.parametrize("ductility", [1.2, 1.45, 1.55, 2, 5, 20])
def test_fits_agree_with_a_general_optimiser(ductility):
    thresholds = risk_ue_thresholds(np.ones(1), np.array([ductility]))
    curves = fit_curves(thresholds)
    for state, wanted in enumerate(exceedance_table().T):
        found = least_squares(
            lambda p, wanted=wanted: ndtr(np.log(thresholds[0] / p[0]) / p[1]) - wanted,
            [thresholds[0, state], 0.25],
            bounds=(1e-6, np.inf),
            gtol=1e-14,
            ftol=1e-14,
        )
        ours = curves.medians[0, state], curves.dispersions[0, state]
        assert ours == pytest.approx(found.x, rel=1e-3)


@pytest.mark.pitfall("Curves of successive damage states must not cross")
@pytest.mark.parametrize("ductility", [1.001, 1.1, 8, 500])
def test_state_probabilities_add_up_where_curves_cross(ductility):
    curves = fit_curves(risk_ue_thresholds(np.ones(1), np.array([ductility])))
    states = damage_curves.state_probabilities(curves.exceedance(np.linspace(0, 10, 400)))
    assert states.min() >= 0
    assert states.sum(axis=1) == pytest.approx(1)


def test_equal_displacement_reads_the_elastic_spectrum():
    runs = runs_of(VARGAS, levels=[0.1, 0.5])
    expected = np.array([0.1, 0.5]) * 2.5 * 0.4 * G * 1.444 / (2 * np.pi) ** 2
    assert runs["sd"] == pytest.approx(expected)
    assert runs["sa"] == pytest.approx([0.1 / 1.444, VARGAS["ay"]])


def test_n2_adds_displacement_only_when_a_stiff_structure_yields():
    stiff = curve(0.2, 0.002, 0.1)
    ratios = np.array([0.05, 0.3]) * 2.5 / stiff["ay"]
    expected = 0.002 * np.array([ratios[0], 1 + (ratios[1] - 1) * 0.4 / 0.2])
    assert runs_of(stiff, [0.05, 0.3], performance_point="n2")["sd"] == pytest.approx(expected)
    flexible = runs_of(VARGAS, performance_point="n2")
    assert flexible["sd"] == flexible["elastic_sd"]


def procedure_a(structure, behaviour, reduced):
    """ATC-40 as it is written for a bilinear curve. `reduced` takes a period and damping in %."""
    dy, ay, du, au = (structure[key] for key in ("dy", "ay", "du", "au"))

    def excess(d):
        a = np.interp(d, [dy, du], [ay, au])
        x = (ay * d - dy * a) / (a * d)
        kappa = {
            "A": 1 if 63.7 * x <= 16.25 else 1.13 - 0.51 * x,
            "B": 0.67 if 63.7 * x <= 25 else 0.845 - 0.446 * x,
            "C": 0.33,
        }[behaviour]
        return reduced(2 * np.pi * np.sqrt(d / (a * G)), 5 + kappa * 63.7 * x) - a

    return brentq(excess, dy, du)


@pytest.mark.parametrize(
    ("behaviour", "least"), [("A", (0.33, 0.5)), ("B", (0.44, 0.56)), ("C", (0.56, 0.67))]
)
@pytest.mark.parametrize(
    "structure", [VARGAS, curve(0.25, 0.012, 0.1, 0.1), curve(0.6, 0.02, 0.3, 0.02)]
)
def test_atc40_solves_its_own_equations(structure, behaviour, least):
    def reduced(period, damping):
        sra = np.clip((3.21 - 0.68 * np.log(damping)) / 2.12, least[0], 1)
        srv = np.clip((2.31 - 0.41 * np.log(damping)) / 1.65, least[1], 1)
        return 0.5 * 2.5 * min(sra, srv * 0.4 / period * min(1, 2 / period))

    runs = runs_of(structure, [0.01, 0.5], performance_point="atc40", behaviour=behaviour)
    assert runs["sd"][0] == runs["elastic_sd"][0]
    assert runs["sd"][1] == pytest.approx(procedure_a(structure, behaviour, reduced), rel=1e-6)
    assert not runs["several_points"].any()


def test_atc40_recomputes_a_record_spectrum_at_the_effective_damping():
    structure = curve(0.5, 0.02, 0.2, 0.1)
    given = study(structure, [0.3], "records", performance_point="atc40", behaviour="A")
    (record,) = seisfrag.load(given).cases[0].records
    scaled = record.acceleration * 0.3 / np.abs(record.acceleration).max()
    expected = procedure_a(
        structure, "A", lambda t, beta: pseudo_acceleration(scaled, record.dt, t, beta / 100)
    )
    assert run_study(given).runs()["sd"] == pytest.approx(expected, rel=1e-6)


def test_several_performance_points_are_flagged_and_the_first_is_taken():
    # The demand dips under the plateau near 1.2 s, and rises above it again.
    demand = {"type": "table", "periods": [0, 1, 1.2, 1.6, 3, 6]}
    demand["values"] = [0.5, 0.9, 0.2, 0.9, 0.1, 0.02]
    structure = curve(1, 0.05, 0.6)
    results = run_study(study(structure, [0.5], demand, performance_point="atc40", behaviour="C"))
    assert results.runs()["several_points"] == 1
    assert 0.05 < results.runs()["sd"] < 0.05 * 1.2**2
    assert any("several performance points" in text for text in results.warnings)


@pytest.mark.parametrize("rule", ["equal_displacement", "n2", "atc40"])
def test_demand_beyond_the_curve_is_capacity_exceeded(rule):
    given = study(VARGAS, [0.3, 2], performance_point=rule, behaviour="B")
    results = run_study(given | {"limit_states": {"far": "sd > 10"}})
    assert results.runs()["sd"][1] == 0.212
    assert [row["pf"] for row in results.table("limit_states")] == [0, 1]
    assert cell(results, "responses", "mean", level=2, response="damage_index") == 1
    assert cell(results, "responses", "mean", level=2, response="dy") == pytest.approx(0.127)
    assert any("Capacity exceeded in 1 of 2 runs" in text for text in results.warnings)


def test_a_shaken_curve_is_not_extrapolated_either():
    results = run_study(study(VARGAS, [0.1, 2], "records", performance_point="time_history"))
    runs = results.runs()
    assert runs["capacity_exceeded"].tolist() == runs["collapsed"].tolist() == [0, 1]
    assert (runs["sd"][1], runs["damage_index"][1]) == (0.212, 1)
    assert any("not extrapolated" in text for text in results.warnings)


def test_a_shaken_curve_is_replayed_with_the_forces_of_its_building():
    structure = {**curve(1, 0.02, 0.3), "weight": 5000, "mass_ratio": 0.8}
    results = run_study(study(structure, [0.3], "records", performance_point="time_history"))
    histories = replay(results, "", "deterministic", 0)
    peaks = {name: np.abs(values).max() for name, (values, _) in histories.items()}
    assert peaks["displacement"] == pytest.approx(results.runs()["sd"][0], rel=0.01)
    assert peaks["base_shear"] == pytest.approx(4000 * structure["ay"])


def test_atc40_needs_a_table_only_as_far_as_its_answer():
    def table(end):
        periods = [0, 0.4, 1, 2, 3, 9]
        values = [0.4, 1, 0.4, 0.2, 0.13, 0.04]
        return {"type": "table", "periods": periods[:end], "values": values[:end]}

    keys = {"performance_point": "atc40", "behaviour": "C"}
    ductile = curve(1, 0.05, 1.0)  # its secant period reaches 4.5 s
    whole, short = (runs_of(ductile, [0.4], table(end), **keys) for end in (6, 4))
    assert short["sd"] == pytest.approx(whole["sd"])
    assert not short["several_points"]
    with pytest.raises(InputError, match=r"analysis.demand.*runs from 0 to 2 s"):
        runs_of(ductile, [0.4, 1], table(4), **keys)


def test_a_curve_in_other_units_than_its_study_is_doubted():
    results = run_study(study({**VARGAS, "dy": 12.7, "du": 21.2}))
    assert any("period of 14.4 s" in text for text in results.warnings)
    assert not run_study(study(VARGAS)).warnings


def test_a_target_made_of_records_is_kept_with_the_results(tmp_path):
    for name in "ab":
        shutil.copy(EL_CENTRO, tmp_path / f"{name}.AT2")
    given = study(VARGAS, [0.2], {"type": "record_set", "records": str(tmp_path / "*.AT2")})
    results = run_study(given)
    before = fingerprint(results.provenance, "")
    assert fingerprint(seisfrag.load(given).provenance, "") == before
    (tmp_path / "b.AT2").unlink()
    assert fingerprint(seisfrag.load(given).provenance, "") != before
    (tmp_path / "a.AT2").unlink()
    assert reload(results.provenance, "").file.analysis.demand.title.endswith("of 2 records")


def test_the_schema_takes_the_shorthands():
    validator = jsonschema.Draft202012Validator(study_schema())
    for records in ("a*", {"file": "a*"}, ["a*", {"file": "b", "scale": 2}]):
        validator.validate(study(VARGAS, demand={"type": "record_set", "records": records}))
    given = study(VARGAS, demand="records", time_history={"substeps": 2})
    given["records"] = "a*"
    validator.validate(given | {"intensity": {"measure": "pga", "levels": 1, "labels": 7}})


def test_levels_of_sa_scale_a_spectrum_at_the_structures_period():
    given = study(VARGAS) | {"intensity": {"measure": "sa", "levels": [0.2]}}
    assert run_study(given).runs()["sa"] == pytest.approx(0.2)


def test_a_search_finds_the_level_that_reaches_a_threshold():
    given = study(VARGAS) | {"intensity": {"measure": "pga", "search": {"up_to": 2}}}
    results = run_study(given | {"limit_states": {"moderate": "sd >= threshold_2"}})
    assert cell(results, "ida", "capacity") == pytest.approx(VARGAS["ay"] * 1.444, rel=0.01)


def building():
    def storey(stiffness):
        hysteresis = {"type": "bilinear", "yield_force": "strength", "hardening": 0.05}
        return {"height": 3, "mass": 10, "stiffness": stiffness, "hysteresis": hysteresis}

    storeys = [storey(3000), storey(2000)]
    return {"type": "shear_building", "storeys": storeys}


def test_a_pushover_is_converted_by_its_first_mode():
    # The mode is (1, 2) at ω² = 100, so PF1 = 6/5 and α1 = 9/10; the first storey yields.
    given = study(building(), [0.05], pattern="modal", max_roof_displacement=0.06)
    runs = run_study(given | {"variables": {"strength": 60}}).runs()
    assert runs["elastic_period"] == pytest.approx(2 * np.pi / 10)
    assert runs["ay"] == pytest.approx(60 / (0.9 * 20 * G))
    assert runs["du"] == pytest.approx(0.06 / 1.2)
    assert runs["roof_displacement"] == pytest.approx(1.2 * runs["sd"])
    assert runs["stopped_by_displacement_limit"] == 1


def test_a_pushover_that_never_yields_is_named():
    given = study(building(), max_roof_displacement=0.06) | {"variables": {"strength": 1e5}}
    with pytest.raises(InputError, match="never yields"):
        run_study(given)


def test_static_and_dynamic_points_agree_while_elastic_and_share_a_figure():
    given = study(curve(1, 0.05, 0.3, 0.1), [0.05, 0.6], "records")
    given["cases"] = {"static": {}, "dynamic": {"analysis.performance_point": "time_history"}}
    results = run_study(given)
    static, dynamic = (results.runs(case=case)["sd"] for case in given["cases"])
    assert dynamic[0] == pytest.approx(static[0], rel=0.01)

    spring = {"type": "bilinear", "yield_force": 0.05 * (2 * np.pi) ** 2, "hardening": 0.1}
    oscillator = {"structure": {"type": "sdof", "period": 1, "hysteresis": spring}}
    alone = run_study(oscillator | {key: given[key] for key in ("records", "intensity")})
    assert dynamic == pytest.approx(alone.runs()["displacement"])

    with canvas.styled():
        plots = [*capacity_spectrum.draw(results), *record_spectra.draw(results)]
    assert len(plots) == 4
    drawn = [line.get_ydata()[1] for line in plots[0].figure.axes[0].lines]
    assert drawn == [row["damage_index"] for row in results.table("performance", level=0.6)]


def test_a_dynamic_point_is_the_roofs_peak_over_the_participation():
    given = study(building(), [0.3], "records", performance_point="time_history")
    runs = run_study(given | {"variables": {"strength": 60}}).runs()
    assert runs["sd"] == pytest.approx(runs["roof_displacement"] / 1.2)


@pytest.fixture(scope="module")
def sampled():
    given = study({**VARGAS, "dy": "Dy", "du": "Du"}, [0.2, 0.5])
    given["variables"] = {
        "Dy": {"dist": "normal", "mean": 0.1, "std": 0.003},
        "Du": {"dist": "normal", "mean": 0.3, "std": 0.02},
    }
    given["correlation"] = [["Dy", "Du", 0.5]]
    given["method"] = [
        {"type": "deterministic", "fractiles": {"Dy": 0.05, "Du": 0.2}},
        {"type": "pem"},
        {"type": "mc", "samples": 4096, "sampling": "sobol"},
    ]
    return run_study(given)


@pytest.mark.parametrize("method", ["pem", "mc"])
def test_statistics_over_samples_recover_the_inputs(sampled, method):
    correlation = cell(
        sampled, "capacity_correlation", "correlation", method=method, first="Dy", second="du"
    )
    assert correlation == pytest.approx(0.5, abs=0.01)
    std = cell(sampled, "capacity_parameters", "std", method=method, parameter="threshold_1")
    assert std == pytest.approx(0.7 * 0.003, rel=0.01)


def test_thresholds_fall_below_characteristic_ones_as_often_as_their_fractile(sampled):
    found = {row["state"]: row["probability"] for row in sampled.table("threshold_shortfall")}
    assert (found["moderate"], found["complete"]) == pytest.approx((0.05, 0.2), abs=0.005)


def test_the_95_percent_curve_is_that_of_a_weak_sample(sampled):
    row = sampled.table("damage_curves", method="mc", curve="slight")[5]
    weak = fit_curves(risk_ue_thresholds(np.array([0.1 - 1.645 * 0.003]), np.array([0.29])))
    assert row["p95"] == pytest.approx(weak.exceedance(np.array(row["sd"]))[0, 0], abs=0.003)


@pytest.mark.pitfall("One worker and many give identical arrays")
def test_a_run_does_not_depend_on_its_batch():
    given = study(building(), [0.2, 0.4], "records", performance_point="atc40", behaviour="B")
    given["variables"] = {"strength": {"dist": "lognormal", "mean": 60, "cov": 0.2}}
    few, many = (
        run_study(given | {"method": {"type": "mc", "samples": count}}, workers=workers).runs()
        for count, workers in ((3, 1), (140, 2))
    )
    for name in few.responses:
        assert few[name].tolist() == many[name][:6].tolist()


@pytest.mark.pitfall("A failed run never reads as zero demand or as success")
def test_a_failed_pushover_has_no_curves_and_leaves_its_neighbours_alone():
    sd, sa = np.array([[0, 1, 3.0], [np.nan] * 3]), np.array([[0, 1, 1.0], [np.nan] * 3])
    spectra = CapacitySpectra(sd, sa, np.ones(2), np.ones(2), G)
    assert np.isnan(fit_curves(spectra.thresholds).medians).all(axis=1).tolist() == [False, True]
    assert spectra.with_stand_ins().thresholds[0] == pytest.approx([0.7, 1, 1.5, 3])
    assert np.isfinite(spectra.with_stand_ins().period).all()


@pytest.mark.parametrize(
    ("overrides", "words"),
    [
        ({"analysis.demand": None}, "has no demand"),
        ({"intensity": None}, "strength is not given"),
        ({"intensity.measure": "pgv"}, "a spectrum has no pgv"),
        ({"analysis.performance_point": "atc40"}, "needs the structure's 'behaviour'"),
        ({"analysis.performance_point": "time_history"}, "needs records"),
        ({"analysis.demand": "ec8"}, "Write 'records', or a spectrum"),
        ({"analysis.behaviour": "C"}, "Add 'performance_point: atc40'"),
        (
            {
                "records": [str(EL_CENTRO)],
                "analysis": {"performance_point": "time_history"},
                "structure.au": 0.05,
            },
            "falls 1.19 times as steeply",
        ),
        ({"analysis.demand.behaviour_factor": 3}, "must be elastic"),
        ({"structure": {"type": "sdof", "period": 1}}, "yield|elastic"),
    ],
)
def test_studies_that_cannot_work_say_why(overrides, words):
    with pytest.raises(InputError, match=words):
        seisfrag.load(study(VARGAS), overrides)
