import numpy as np
import pairings
import pytest

import seisfrag
from seisfrag.base.errors import InputError
from seisfrag.results.gallery import draw_all
from tests.support import EL_CENTRO, cell, run_study

G = 9.80665
SHORT = {"file": EL_CENTRO, "trim": [0.001, 0.5]}


@pytest.fixture
def step(tmp_path):
    """An undamped oscillator of random period, under a ground acceleration of 0.1 g from time 0."""
    path = tmp_path / "step.txt"
    path.write_text("".join(f"{0.01 * point:.2f} 0.1\n" for point in range(151)))
    return {
        "variables": {"T": {"dist": "lognormal", "mean": 1, "cov": 0.2}},
        "structure": {"type": "sdof", "period": "T", "damping": 0, "height": 3},
        "records": [{"file": str(path), "units": "g"}],
        "analysis": {"type": "time_history", "histories": ["displacement"]},
    }


def closed_form(periods):
    turning = 2 * np.pi / periods[:, None]
    return -0.1 * G * (1 - np.cos(turning * 0.01 * np.arange(151))) / turning**2


def columns(results, *names, **where):
    rows = results.table("histories", **where)
    return [np.array([row[name] for row in rows]) for name in names]


@pytest.mark.parametrize(
    "method",
    [{"type": "deterministic"}, {"type": "pem", "scheme": "hong"}, {"type": "mc", "samples": 70}],
    ids=lambda method: method["type"],
)
def test_the_envelope_and_the_weighted_mean_are_the_closed_forms(step, method):
    results = run_study({**step, "method": method})
    runs = results.runs()
    exact = closed_form(runs["T"])
    time, least, mean, most = columns(results, "time", "min", "mean", "max")
    assert time.tolist() == [point / 100 for point in range(151)]
    assert least == pytest.approx(exact.min(axis=0), abs=1e-8)
    assert most == pytest.approx(exact.max(axis=0), abs=1e-8)
    assert mean == pytest.approx(np.average(exact, 0, runs.column("weight")), abs=1e-8)


def test_the_figure_draws_fifty_runs(step):
    drawings, troubles = draw_all(run_study({**step, "method": {"type": "mc", "samples": 70}}))
    assert not troubles
    (figure,) = [each for each in drawings if each.name == "all_runs"]
    assert "first 50 runs, inside the envelope of all 70" in figure.caption


def test_each_level_and_record_has_its_own_rows_whatever_the_workers(step):
    noise = {"synthetic": "white_noise", "s0": 0.01, "duration": 2, "dt": 0.02}
    study = {**step, "records": [*step["records"], noise], "method": {"type": "mc", "samples": 9}}
    study["intensity"] = {"measure": "scale", "levels": [1, 3]}
    results = run_study(study)
    assert run_study(study, workers=3).table("histories") == results.table("histories")
    for record, points in (("step", 151), ("white_noise", 101)):
        (low,), (high,) = (columns(results, "max", record=record, level=at) for at in (1, 3))
        assert len(low) == points
        assert high == pytest.approx(3 * low)


def test_a_run_counts_until_it_collapses(step):
    step["structure"]["hysteresis"] = {"type": "bilinear", "yield_force": 0.15 * G}
    step["analysis"]["collapse_drift"] = 0.02
    results = run_study({**step, "method": {"type": "mc", "samples": 40}})
    runs, least = columns(results, "runs", "min")
    assert runs[0] == 40 > runs[-1] == cell(results, "responses", "runs", response="displacement")
    assert np.isfinite(least).all()


@pytest.mark.parametrize("structure", ["shear_building", "frame", "diaphragm_building"])
def test_a_history_reaches_the_peak_that_is_reported(structure):
    names = ["roof_displacement", "base_shear"]
    results = run_study(
        {
            "variables": {"x": {"dist": "lognormal", "mean": 1, "cov": 0.15}},
            "structure": pairings.STRUCTURES[structure],
            "method": {"type": "pem"},
            "records": [SHORT],
            "analysis": {"type": "time_history", "histories": names},
        }
    )
    for name in names:
        reach = np.abs(columns(results, "min", "max", response=name)).max()
        assert reach == pytest.approx(results.runs()[name].max(), rel=0.02)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"analysis.histories": ["displacment"]}, "Did you mean 'displacement'"),
        ({"analysis.histories": ["max_drift"]}, "It is a peak"),
        ({"intensity": {"measure": "pga", "search": {"up_to": 2}}}, "a search has none"),
    ],
)
def test_what_has_no_history_is_refused(step, changes, words):
    with pytest.raises(InputError, match=words):
        seisfrag.load({**step, "limit_states": {"far": "displacement >= 0.1"}}, changes)


def test_a_study_with_no_method_that_keeps_them_warns(step):
    study = {**step, "limit_states": {"far": "displacement >= 0.08"}, "method": {"type": "form"}}
    assert any("'analysis.histories' needs" in text for text in run_study(study).warnings)
