from dataclasses import replace

import numpy as np
import pytest

import seisfrag
from seisfrag.mechanics.elastic import ElasticDynamics
from tests.support import EL_CENTRO, cell, run_study

STUDY = {
    "variables": {"T": {"dist": "uniform", "min": 0.04, "max": 1.5}},
    "structure": {"type": "sdof", "period": "T"},
    "records": EL_CENTRO,
    "limit_states": {"far": "displacement >= 0.05"},
    "method": {"type": "mc", "samples": 100},
}


@pytest.mark.parametrize("integrator", ["exact", "average_acceleration", "linear_acceleration"])
def test_samples_far_stiffer_than_the_mean_are_still_converged(integrator):
    chosen = run_study({**STUDY, "analysis": {"integrator": integrator}}).runs()["displacement"]
    fine = run_study({**STUDY, "analysis": {"substeps": 40}}).runs()["displacement"]
    assert chosen == pytest.approx(fine, rel=0.01)


@pytest.mark.parametrize(("measure", "response"), [("pga", 1e-3), ("sa", 0.7)])
def test_levels_scale_a_record_to_their_measure(measure, response):
    study = {
        "structure": {"type": "sdof", "period": response},
        "records": EL_CENTRO,
        "intensity": {"measure": measure, "levels": [0.2, 0.5]},
        "derived": {"psa": "displacement * eigenvalue_1 / g"},
    }
    assert run_study(study).runs()["psa"] == pytest.approx([0.2, 0.5], rel=0.01)


def fail_where(monkeypatch, rule):
    """No real model fails on demand, so the solver's verdict is overruled."""
    shake = ElasticDynamics.shake

    def failing(self, excitation, stepping):
        periods = self.system.modes.periods[excitation.samples, 0]
        return replace(shake(self, excitation, stepping), failed=rule(periods, stepping.substeps))

    monkeypatch.setattr(ElasticDynamics, "shake", failing)


def test_a_run_that_fails_is_made_again_with_a_finer_step(monkeypatch):
    coarse, fine = (run_study({**STUDY, "analysis": {"substeps": n}}).runs() for n in (1, 4))
    fail_where(monkeypatch, lambda periods, substeps: (periods < 0.5) & (substeps < 4))
    runs = run_study({**STUDY, "analysis": {"substeps": 1}}).runs()
    expected = np.where(runs["T"] < 0.5, fine["displacement"], coarse["displacement"])
    assert runs["displacement"].tolist() == expected.tolist()


@pytest.mark.pitfall("A failed run never reads as zero demand")
def test_a_run_that_still_fails_is_counted_apart(monkeypatch):
    fail_where(monkeypatch, lambda periods, substeps: periods < 0.5)
    results = run_study(STUDY)
    runs = results.runs()
    failed = runs["T"] < 0.5
    (row,) = results.table("limit_states")
    assert (row["runs"], row["failed"]) == (np.sum(~failed), np.sum(failed))
    assert row["pf"] == np.mean(runs["displacement"][~failed] >= 0.05)
    assert np.isnan(runs["displacement"][failed]).all()
    assert cell(results, "responses", "mean", response="collapsed") == 0
    assert [row["run"] for row in results.table("failures")] == np.flatnonzero(failed).tolist()
    assert f"{failed.sum()} of 100 runs failed" in results.warnings[0]


def test_a_study_whose_runs_all_fail_gives_no_result(monkeypatch):
    fail_where(monkeypatch, lambda periods, substeps: periods > 0)
    with pytest.raises(seisfrag.AnalysisError, match="all 100 runs failed"):
        run_study(STUDY)


def test_levels_of_a_tall_elastic_building_leave_no_lanes_idle(monkeypatch):
    """Its levels share one integration, so only samples can fill the lanes."""
    shake, samples = ElasticDynamics.shake, []

    def counting(self, excitation, stepping):
        samples.append(len(set(excitation.samples)))
        return shake(self, excitation, stepping)

    monkeypatch.setattr(ElasticDynamics, "shake", counting)
    storeys = [{"height": 3, "mass": 10, "stiffness": "1e5 / T"}] * 30
    study = STUDY | {
        "structure": {"type": "shear_building", "storeys": storeys},
        "intensity": {"measure": "pga", "levels": [0.1, 0.2, 0.3, 0.5, 0.8]},
        "analysis": {"substeps": 2},
        "limit_states": {"far": "max_drift >= 0.001"},
        "method": {"type": "mc", "samples": 64},
    }
    run_study(study)
    assert max(samples) == 64
