import math

import numpy as np
import pytest
from scipy.special import ndtr

from seisfrag.base.errors import AnalysisError, InputError
from tests.methods.margins import lognormal, normal, only_row, oscillator, plain, solve, standard
from tests.support import EL_CENTRO, run_study

FOUR_BRANCHES = (
    "min(3 + 0.1*(x1 - x2)^2 - (x1 + x2)/sqrt(2), 3 + 0.1*(x1 - x2)^2 + (x1 + x2)/sqrt(2),"
    " x1 - x2 + 7/sqrt(2), x2 - x1 + 7/sqrt(2)) <= 0"
)


def column(findings, table, name, **where):
    return [row[name] for row in findings.table(table).where(**where)]


def test_design_point_and_importance_of_a_plane_are_exact():
    found = solve(plain({"R": normal(100, 3), "S": normal(80, 4)}, "S >= R"), "form")
    assert only_row(found)["beta"] == pytest.approx(4)
    assert column(found, "design_points", "value") == pytest.approx([92.8, 92.8])
    assert column(found, "design_points", "alpha") == pytest.approx([-0.6, 0.8])
    assert column(found, "sensitivity", "value") == pytest.approx([0.36, 0.64])
    assert not found.warnings


@pytest.mark.parametrize(
    ("fails", "beta"),
    [
        ("x1 + x2 >= -2", -math.sqrt(2)),
        ("x1 >= x2", 0),
        ("x1 + x2 >= 20", math.sqrt(200)),
        ("1e-12 * (x1 + x2) >= 3e-12", 3 / math.sqrt(2)),
        ("abs(x1 - 3) <= 0.2", 2.8),  # a full step would cross to the band's far side
        ("(x1 - 2)^2 + (x2 - 2)^2 <= 0.25", math.sqrt(8) - 0.5),
        ("x2 + 0.2 * x1^2 >= 3", math.sqrt(8.75)),  # the first point reached, (0, 3), is a saddle
        ("3 - x1 + 0.2 * x1 * x2 <= 0", 2.6924),  # one step lands on the surface, but askew
    ],
)
def test_index_is_the_signed_distance_to_the_nearest_point(fails, beta):
    assert only_row(solve(plain(standard(2), fails), "form"))["beta"] == pytest.approx(
        beta, abs=1e-4
    )


def test_zero_gradient_at_the_start_leads_to_both_design_points():
    found = solve(plain(standard(2), "x1 * x2 >= 3"), "form")
    values = sorted(column(found, "design_points", "value", variable="x1"))
    assert values == pytest.approx([-math.sqrt(3), math.sqrt(3)], abs=0.003)
    assert "2 design points" in found.warnings[0]
    assert "2.00 times" in found.warnings[0]


def test_every_branch_of_a_series_system_is_reported_unless_one_is_asked_for():
    study = plain(standard(2), FOUR_BRANCHES)
    betas = column(solve(study, "form"), "design_points", "beta", variable="x1")
    assert betas == pytest.approx([3, 3, 3.5, 3.5], abs=1e-4)
    assert len(solve(study, "form", design_points=1).table("design_points")) == 2


def test_design_point_on_a_kink_is_found_and_flagged():
    found = solve(plain(standard(2), "min(x1 - 2, x2 - 1.5) >= 0"), "form", sorm=True)
    assert column(found, "design_points", "value") == pytest.approx([2, 1.5], abs=0.005)
    assert only_row(found)["estimator"] == "form"
    assert "too sharply" in found.warnings[0]


@pytest.mark.parametrize("safe_side", [False, True])
def test_sorm_follows_hohenbichler_on_a_paraboloid(safe_side):
    fails = f"x1 {'<=' if safe_side else '>='} 3 + 0.1*(x2 + x3)^2 + 0.025*(x2 - x3)^2"
    row = only_row(solve(plain(standard(3), fails), "form", sorm=True))
    mills = math.exp(-4.5) / math.sqrt(2 * math.pi) / ndtr(-3)
    tail = ndtr(-3) / math.sqrt((1 + 0.4 * mills) * (1 + 0.1 * mills))
    assert (1 - row["pf"] if safe_side else row["pf"]) == pytest.approx(tail, rel=1e-3)
    assert row["estimator"] == "sorm"


def test_importance_does_not_depend_on_the_order_of_correlated_variables():
    variables = {"R": normal(100, 3), "S": normal(80, 4)}
    for order in (variables, dict(reversed(variables.items()))):
        found = solve(plain(order, "S >= R", correlation=[["R", "S", 0.5]]), "form")
        assert only_row(found)["beta"] == pytest.approx(20 / math.sqrt(13))
        assert column(found, "sensitivity", "value", variable="S") == pytest.approx([0.64])


def test_mollers_margin_with_explicit_scatter():
    variables = {"X1": {"dist": "lognormal", "mean": 94, "std": 130}, "X2": normal(0, 0.25)}
    variables |= {"X7": normal(), "X8": normal()}
    study = plain(variables, "1 + 0.1*X8 - X1*(1 + X2)/800 * (1 + 0.3*X7) <= 0")
    assert only_row(solve(study, "form"))["beta"] == pytest.approx(2.4316, abs=0.001)
    for sampler in ("importance_sampling", "subset"):
        row = only_row(solve(study, sampler))
        assert abs(row["pf"] - ndtr(-2.476)) < 3 * row["std_error"]  # by quadrature


@pytest.mark.pitfall("A later step refuses an unconverged design point")
@pytest.mark.parametrize(
    ("method", "options"), [("form", {}), ("form", {"sorm": True}), ("rsm", {})]
)
def test_a_search_that_cannot_converge_gives_no_answer(method, options):
    cliff = plain(standard(2), "(x1 - 2.2) / abs(x1 - 2.2) >= 0")
    with pytest.raises(AnalysisError, match=r"did not converge. It stopped at x1 = .*, because"):
        solve(cliff, method, **options)


def test_collapse_before_the_limit_leaves_no_margin():
    study = oscillator("displacement >= limit", analysis={"collapse_drift": 0.05})
    study["limit_states"] = {"fails": "displacement >= 0.2"}
    for method in ("form", "rsm"):
        with pytest.raises(AnalysisError, match=r"collapses.*importance_sampling"):
            solve(study, method)


def test_fresh_motions_are_refused_with_the_mend():
    process = {"synthetic": "white_noise", "pga": "a", "duration": 2, "dt": 0.02}
    with pytest.raises(InputError, match=r"fresh motion.*count"):
        solve(oscillator("displacement >= limit", [process]), "form")


def building(limit, **storey):
    """Two storeys under El Centro, whose jagged spectrum makes a rough limit surface."""
    variables = {"m": lognormal(50, 0.1), "k": lognormal(60_000, 0.15), "z": lognormal(0.05, 0.3)}
    storeys = [{"height": 3, "mass": "m", "stiffness": k, **storey} for k in ("k", 45_000)]
    structure = {"type": "shear_building", "damping": "z", "storeys": storeys}
    return plain(variables, f"max_drift >= {limit}", structure=structure, records=[EL_CENTRO])


@pytest.mark.parametrize(
    "study",
    [building(0.008), building(0.009, hysteresis={"type": "bilinear", "yield_force": 350})],
    ids=["elastic", "yielding"],
)
def test_no_sampled_failure_is_nearer_than_the_design_point_of_a_building(study):
    beta = only_row(solve(study, "form"))["beta"]
    runs = run_study({**study, "method": {"type": "subset", "target_cov": 0.9}}).runs()
    laws = study["variables"].items()
    u = np.array([np.log(runs[name] / law["median"]) / law["dispersion"] for name, law in laws])
    nearest = np.linalg.norm(u, axis=0)[runs.exceeded("fails")].min()
    assert beta - 0.005 < nearest < beta + 0.15


def test_a_search_that_runs_out_of_physical_values_says_how_far_it_looked():
    structure = {"type": "sdof", "mass": "m", "stiffness": 100}
    study = plain({"m": normal(1, 0.16)}, "period_1 + m <= -1", structure=structure)
    found = solve(study, "form")
    assert only_row(found)["beta"] is None
    assert "within 6.2 standard deviations" in found.warnings[0]
    study["variables"]["m"] = normal(1, 0.4)
    with pytest.raises(InputError, match="Truncate m"):
        solve(study, "form")


def test_a_model_that_rounds_its_output_still_converges(tmp_path):
    model = tmp_path / "model.py"
    model.write_text("def analyse(v, motion):\n    return {'y': round(v['a'] * v['b'], 3)}\n")
    structure = {"type": "python", "function": f"{model}:analyse", "responses": ["y"]}
    variables = {"a": lognormal(1, 0.3), "b": lognormal(1, 0.4)}
    study = plain(variables, "y >= exp(1.5)", structure=structure, method={"type": "form"})
    (row,) = run_study(study, allow_code=True).table("limit_states")
    assert row["beta"] == pytest.approx(3, abs=0.01)


@pytest.mark.parametrize(("sign", "outcome"), [(">=", "impossible"), ("<=", "certain")])
def test_limit_just_past_the_reach_of_a_search_is_no_failure_to_converge(sign, outcome):
    study = oscillator(f"limit + 0 * displacement {sign} 0.1 * exp(0.3 * 8.4)")
    assert f"failure is {outcome}" in solve(study, "form").warnings[0]
