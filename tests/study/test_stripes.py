"""Stripes with records of their own, set files, and what each run keeps of its scaling."""

import shutil

import numpy as np
import pytest
from scipy import stats

import seisfrag
from seisfrag.base.errors import InputError
from seisfrag.study.replay import describe_run, replay
from tests.support import ROOT, cell, run_study

FILES = sorted(map(str, (ROOT / "records" / "p695_far_field").glob("*.gz")))
PER_G = 9.80665 / (2 * np.pi) ** 2  # m: an elastic oscillator's peak at 1 s, for each g of Sa
SDOF = {"structure": {"type": "sdof", "period": 1.0}}
SA = {"measure": "sa", "period": 1.0}
STRIPES = [
    {"level": 0.2, "records": FILES[:2]},
    {"level": 0.4, "records": [FILES[3], FILES[1], FILES[2]]},
    {"level": 0.8, "records": FILES[4:5]},
]
FRAGILE = {
    **SDOF,
    "variables": {"capacity": {"dist": "lognormal", "median": 0.4 * PER_G, "dispersion": 0.5}},
    "limit_states": {"fails": "displacement >= capacity"},
    "intensity": {**SA, "stripes": STRIPES},
}


def column(results, table, name, **where):
    return [row[name] for row in results.table(table, **where)]


def test_a_stripe_meets_its_own_records_and_a_shared_one_is_one_record(tmp_path):
    results = run_study({**SDOF, "intensity": {**SA, "stripes": STRIPES}}, out=tmp_path)
    names = column(results, "records", "record")
    assert column(results, "scaling", "record") == [names[i] for i in (0, 1, 2, 1, 3, 4)]
    assert column(results, "responses", "runs", response="displacement") == [2, 3, 1]
    means = column(results, "responses", "mean", response="displacement")
    assert means == pytest.approx(PER_G * np.array([0.2, 0.4, 0.8]), rel=0.005)
    assert not results.findings.warnings
    run = describe_run(results, "", "deterministic", 2)
    (row,) = results.table("scaling", record=run["record"], level=run["level"])
    assert (run["scale_factor"], run["pga"]) == pytest.approx((row["scale_factor"], row["pga"]))
    ground, _ = replay(results, "", "deterministic", 2)["ground_acceleration"]
    assert np.abs(ground).max() == pytest.approx(run["pga"])


@pytest.mark.parametrize(
    "method",
    [
        {"type": "mc", "samples": 1500, "sampling": "lhs"},
        {"type": "mc", "samples": 1500, "sampling": "lhs", "sensitivity": "sobol"},
        {"type": "pem", "assume": "lognormal"},
        {"type": "form"},
        {"type": "importance_sampling"},
        {"type": "subset", "samples": 3000},
    ],
    ids=lambda method: method["type"],
)
def test_every_method_gives_each_stripe_its_probability(method):
    results = run_study({**FRAGILE, "method": method})
    exact = stats.norm.cdf(np.log([0.5, 1, 2]) / 0.5)
    assert column(results, "limit_states", "pf") == pytest.approx(exact, abs=0.035)
    assert cell(results, "fragility", "median") == pytest.approx(0.4, rel=0.05)
    assert not any(
        row.get("failed") or row.get("pf_with_failed") for row in results.table("limit_states")
    )
    assert not [text for text in results.findings.warnings if "failed" in text]


def test_tables_by_record_and_the_parts_of_a_maximum_skip_other_stripes_records():
    storey = {"height": 3, "mass": 20, "stiffness": "4000 * k"}
    study = {
        **FRAGILE,
        "variables": {"k": {"dist": "lognormal", "mean": 1, "cov": 0.1}},
        "structure": {"type": "shear_building", "storeys": [storey, storey]},
        "limit_states": {"fails": "max_drift >= 0.02"},
    }
    results = run_study({**study, "method": {"type": "pem"}})
    assert column(results, "limit_states", "runs") == [4, 6, 2]
    assert column(results, "by_record", "runs", response="max_drift") == [2] * 6


def test_without_rescaling_a_record_has_its_own_scale_in_each_stripe():
    stripes = [
        {"level": level, "records": {"file": FILES[0], "scale": scale}}
        for level, scale in ((0.5, 0.5), (1.0, 1.1), (9.0, 2.0))
    ]
    results = run_study({**SDOF, "intensity": {**SA, "stripes": stripes[:2], "rescale": False}})
    runs = results.runs("deterministic")
    assert runs.column("scale_factor") == pytest.approx([0.5, 1.1])
    assert runs["displacement"] == pytest.approx(PER_G * runs.column("intensity"), rel=0.005)
    assert (runs.column("level").tolist(), len(runs.records)) == ([0.5, 1.0], 1)
    study = seisfrag.load({**SDOF, "intensity": {**SA, "stripes": stripes, "rescale": False}})
    assert "The stripe at 9 keeps its records' own scales" in " ".join(study.warnings)


def test_a_fresh_motion_keeps_its_peak():
    process = {"synthetic": "white_noise", "pga": 0.3, "duration": 2}
    results = run_study({**SDOF, "records": process, "method": {"type": "mc", "samples": 5}})
    assert results.runs("mc").column("pga") == pytest.approx([0.3] * 5)


@pytest.fixture
def sets(tmp_path):
    (tmp_path / "sets").mkdir()
    shutil.copy(FILES[0], tmp_path / "a.gz")
    stripe = "level: 0.3\nreturn_period: 475\nmeasure: sa\nperiod: 1.0\ncombine: first\n"
    (tmp_path / "sets" / "a.yaml").write_text(f"{stripe}records:\n- {{file: ../a.gz, scale: 2}}\n")
    return str(tmp_path / "sets" / "a.yaml")


def test_a_set_file_stands_for_its_records_and_is_kept_in_the_results(sets, tmp_path):
    results = run_study({**SDOF, "records": [FILES[1], sets]}, out=tmp_path / "out")
    assert results.runs("deterministic").column("scale_factor") == pytest.approx([1, 2])
    shutil.rmtree(tmp_path / "sets")
    ground, _ = replay(results, "", "deterministic", 1)["ground_acceleration"]
    assert np.abs(ground).max() == pytest.approx(2 * cell(results, "records", "pga", record="a"))


def test_a_set_file_is_a_stripe_only_in_its_own_measure(sets):
    results = run_study({**SDOF, "intensity": {**SA, "stripes": [sets]}})
    assert len(results.table("scaling", level=0.3, return_period=475)) == 1
    for keys in ({"measure": "pga"}, {**SA, "period": 2.0}):
        with pytest.raises(InputError, match=r"stripes\.0: .* was chosen for sa at 1 s"):
            seisfrag.load({**SDOF, "intensity": {**keys, "stripes": [sets]}})


def test_a_fault_in_a_set_file_is_placed_there(sets, tmp_path):
    (tmp_path / "a.gz").unlink()
    with pytest.raises(InputError, match=r"records: .*a\.yaml, line 7, records\.0: .*no such file"):
        seisfrag.load({**SDOF, "records": sets})


def test_the_hazard_curve_gives_a_stripe_its_level_or_its_return_period():
    stripes = [{"return_period": 100, "records": FILES[0]}, {"level": 0.8, "records": FILES[1]}]
    hazard = {"levels": [0.2, 0.4], "return_periods": [800, 6400]}  # λ = 1e-5 / x³
    results = run_study({**SDOF, "intensity": {**SA, "stripes": stripes}, "hazard": hazard})
    assert column(results, "scaling", "level") == pytest.approx([0.1, 0.8])
    assert column(results, "scaling", "return_period") == pytest.approx([100, 51_200])
    stripes[1]["return_period"] = 2475
    study = seisfrag.load({**SDOF, "intensity": {**SA, "stripes": stripes}, "hazard": hazard})
    assert "2,475 years, but the hazard curve gives that level 51,200" in study.warnings[0]


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"records": FILES[0]}, "stripes have records of their own"),
        ({"intensity": {**SA, "stripes": STRIPES[::-1]}}, "must rise, but 0.4 follows 0.8"),
        ({"intensity": {**SA, "stripes": STRIPES, "levels": 1}}, "cannot both be given"),
        ({"intensity": {**SA, "stripes": {"records": FILES[0]}}}, "this stripe has no level"),
        ({"intensity": {**SA, "stripes": STRIPES, "combine": "rotd50"}}, "has only one"),
        (
            {"consistency": {"measure": "pga", "levels": [1, 2], "annual_rates": [2, 1]}},
            "return period",
        ),
        ({"method": {"type": "rvt"}}, "stripes have motions of their own"),
    ],
)
def test_what_stripes_cannot_do_is_refused(changes, cause):
    with pytest.raises(InputError, match=cause):
        seisfrag.load({**FRAGILE, **changes})


def test_a_pair_takes_one_factor_and_is_doubted_against_hazard_only_by_its_first_component():
    study = {
        **FRAGILE,
        "records": {"file": FILES[0], "across": FILES[1]},
        "hazard": {"levels": [0.2, 0.4], "return_periods": [800, 6400]},
    }
    first = seisfrag.load({**study, "intensity": {**SA, "levels": [0.2, 0.4]}})
    assert ["planar" in first.warnings[0], "RotD50" in first.warnings[1]] == [True, True]
    combined = {**SA, "levels": [0.2, 0.4], "combine": "geometric_mean"}
    assert not seisfrag.load({**study, "intensity": combined}).warnings
    alone = run_study({**SDOF, "records": FILES[:2], "intensity": SA}).runs("deterministic")
    one, other = alone.column("intensity")
    paired = run_study({**SDOF, "records": study["records"], "intensity": combined})
    expected = PER_G * np.array([0.2, 0.4]) * np.sqrt(one / other)
    assert paired.runs("deterministic")["displacement"] == pytest.approx(expected, rel=0.005)


def test_the_implied_rate_sums_each_stripes_share_over_its_span_of_rates():
    stripes = [{**each, "return_period": 100**i} for i, each in enumerate(STRIPES, 1)]
    curve = {"measure": "pga", "levels": [0.01, 0.3, 50], "annual_rates": [0.1, 1e-5, 0]}
    results = run_study({**SDOF, "intensity": {**SA, "stripes": stripes}, "consistency": curve})
    shares = [
        np.mean(np.array(column(results, "scaling", "pga", level=level)) > 0.3)
        for level in (0.2, 0.4, 0.8)
    ]
    middle = np.dot([1e-2 - 1e-3, 1e-3 - 1e-5, 1e-5], shares)
    assert column(results, "consistency", "implied_rate") == pytest.approx([1e-2, middle, 0])
    assert middle > 2e-5
    assert "not consistent with the hazard of pga" in results.findings.warnings[0]
