import numpy as np
import pytest

import seisfrag
from seisfrag.base.errors import AnalysisError, InputError
from seisfrag.methods.reliability.surfaces import fit_surface, local_design, swept_design
from seisfrag.results.figures import canvas, importance, reliability_convergence, response_surface
from tests.methods.margins import only_row, oscillator, plain, solve, standard
from tests.support import EL_CENTRO, STUDIES, cell, run_study

TANK = STUDIES / "moller_tank.yaml"
NOISE = {"synthetic": "white_noise", "pga": "a", "duration": 3, "dt": 0.02}
ORIGIN, OWN = {"surface": "through_origin"}, {"dispersion": "surface"}


@pytest.mark.parametrize(
    ("peak", "curvature", "damage"), [(50, 0.800, 0.0400), (400, 6.716, 0.509)]
)
def test_mean_tank_under_three_sine_cycles(peak, curvature, damage, tmp_path):
    """The expected values are from a separate explicit integrator."""
    time = np.arange(1001) * 0.01
    np.savetxt(tmp_path / "sine.txt", peak * np.sin(2 * np.pi * time) * (time <= 3))
    record = {"file": str(tmp_path / "sine.txt"), "units": "cm/s2", "dt": 0.01}
    results = run_study(TANK, {"records": [record], "method": {"type": "deterministic"}})
    for response, expected in (("curvature_ratio", curvature), ("damage_index", damage)):
        found = cell(results, "responses", "mean", response=response)
        assert found == pytest.approx(expected, rel=0.005)


@pytest.mark.parametrize(
    ("variant", "options", "independent"),
    [
        ("RS1", {}, (1.51, 2.46, 2.97)),
        ("RS2", OWN, (1.50, 2.46, 2.97)),
        ("RS3", ORIGIN, (1.46, 2.47, 2.98)),
        ("RS4", ORIGIN | OWN, (1.45, 2.47, 2.99)),
    ],
)
def test_tank_from_five_sequences_takes_a_few_hundred_runs(variant, options, independent):
    """`independent` holds a separate implementation's means over 200 sets of five sequences."""
    results = run_study(TANK, {"method": {"type": "rsm", "sequences": 5, **options}})
    rows = results.table("limit_states")
    assert [row["beta"] for row in rows] == pytest.approx(independent, abs=0.35)
    assert max(row["runs"] for row in rows) < 700
    assert {row["variant"] for row in results.table("surfaces")} == {variant}


@pytest.mark.parametrize("options", [{}, OWN, ORIGIN, ORIGIN | OWN])
def test_a_linear_oscillator_reduces_to_form_on_its_mean_and_scatter(options):
    study = oscillator("displacement >= 0.4 * limit", [NOISE], method={"type": "rsm", **options})
    results = run_study(study)
    (series,) = [s for s in results.findings.series if s.kind == "response_surface"]
    peaks = series.arrays["run_response"] / series.arrays["run_amplitude"][:, None]
    assert peaks == pytest.approx(np.tile(peaks[0], (5, 1)))  # the same motions at every point
    assert peaks.shape[1] == 50
    fails = f"a * ({peaks[0].mean()} + {peaks[0].std(ddof=1)} * x1) >= 0.4 * limit"
    expected = only_row(solve(plain(study["variables"] | standard(1), fails), "form"))["beta"]
    assert cell(results, "limit_states", "beta") == pytest.approx(expected, abs=0.006)


def test_one_record_has_no_dispersion_term():
    found = solve(oscillator("displacement >= limit"), "rsm", **ORIGIN)
    expected = only_row(solve(oscillator("displacement >= limit"), "form"))["beta"]
    assert only_row(found)["beta"] == pytest.approx(expected, abs=1e-3)
    assert found.table("sensitivity").columns["variable"] == ["a", "limit"]


def test_responses_on_both_sides_are_fitted_as_a_ratio():
    sides = ("displacement >= 0.08 * period_1", "displacement >= 0.04")
    ratio, alone = (only_row(solve(oscillator(fails, [NOISE]), "rsm"))["beta"] for fails in sides)
    assert ratio == pytest.approx(alone, abs=1e-3)


def test_a_formula_gives_forms_index_on_the_ten_problems():
    study = seisfrag.load(STUDIES / "ten_reliability_problems.yaml", {"method": {"type": "rsm"}})
    published = {e.where["case"]: e.value for e in study.cases[0].file.expect if e.column == "beta"}
    for case in study.cases:
        row = only_row(case.file.method[0].solve(case.problem))
        assert row["beta"] == pytest.approx(published[case.name], abs=0.002)


def test_designs_have_the_papers_counts_of_points_and_terms():
    for design, shape in (
        (local_design(np.zeros(4), 0.3), (21, 11)),
        (swept_design(np.arange(1.0, 11), 4, False), (90, 18)),
    ):
        terms = design.terms(design.amplitudes, design.variables)
        assert terms.shape == shape
        assert np.linalg.matrix_rank(terms) == shape[1]
        assert design.amplitudes.min() > 0


def test_only_the_coefficient_of_variation_takes_in_lack_of_fit():
    design = local_design(np.zeros(1), None)
    responses = (3 + design.variables**3 / 2) + np.array([-0.01, 0.01])
    at_centre = np.ones(1), np.zeros((1, 1))
    assert fit_surface(design, responses, "cov").predict(*at_centre)[1] > 0.3
    own = fit_surface(design, responses, "surface").predict(*at_centre)[1]
    assert own == pytest.approx(0.01 * np.sqrt(2))


@pytest.mark.parametrize("options", [{}, OWN])
def test_a_surface_that_is_not_positive_is_refused_with_the_point(options):
    study = oscillator("displacement - 0.05 >= -0.01", [NOISE])
    with pytest.raises(AnalysisError, match=r"(?=.*not positive)(?=.* a = )"):
        solve(study, "rsm", **options)


def test_a_limit_that_the_mean_never_reaches_gives_no_surface_through_the_origin():
    with pytest.raises(AnalysisError, match="does not cross"):
        solve(oscillator("min(displacement, 1) >= 2", [NOISE]), "rsm", sequences=2, **ORIGIN)


@pytest.mark.parametrize(
    ("study", "options", "words"),
    [
        (plain(standard(1), "x1 >= 3"), ORIGIN, "needs an amplitude"),
        (oscillator("displacement <= limit"), ORIGIN, "response >= limit"),
        (oscillator("displacement >= limit"), {"design": "wide"}, "always local"),
        (oscillator("displacement >= limit"), ORIGIN | {"sweep": [1, 2]}, "design: wide"),
        (
            oscillator("displacement >= limit", [{"file": EL_CENTRO, "scale": "a"}]),
            ORIGIN | {"design": "wide"},
            "range of amplitudes",
        ),
    ],
)
def test_options_that_cannot_work_are_refused(study, options, words):
    with pytest.raises(InputError, match=words):
        solve(study, "rsm", **options)


def test_figures_show_the_surface_the_factors_and_the_convergence():
    methods = [{"type": "rsm"}, {"type": "importance_sampling"}]
    results = run_study(oscillator("displacement >= 0.4 * limit", [NOISE], method=methods))
    with canvas.styled():
        for module, words in (
            (response_surface, "pga (g)"),
            (importance, "(motion)"),
            (reliability_convergence, "importance_sampling"),
        ):
            (plot,) = module.draw(results)
            assert words in canvas.render(plot.figure).decode()
