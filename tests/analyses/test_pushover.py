"""Pushovers against plastic theory and closed forms."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from seisfrag.analyses.capacity import Pushing, risk_ue_thresholds, yield_displacement
from seisfrag.base.errors import InputError
from seisfrag.base.quantities import Inputs
from seisfrag.mechanics.pushing import Stop
from seisfrag.structures.frame import Frame
from tests import buildings
from tests.frame_cases import ONE, ONE_IN_CM, cantilever, five_storeys, portal, push
from tests.support import EL_CENTRO, cell, run_study

STIFFNESS = 24 * 4e4 / 27  # of `portal`, whose plastic shear is 200


def pushed(structure, **analysis):
    return run_study({"structure": structure, "analysis": {"type": "pushover", **analysis}})


def test_bilinear_form_keeps_slope_area_and_end():
    roof, shear = np.array([[0, 1, 3, 5, 5.0]]), np.array([[0, 10, 16, 16, 16.0]])
    (corner,) = yield_displacement(roof, shear)
    assert np.trapezoid([0, 10 * corner, 16], [0, corner, 5]) == pytest.approx(5 + 26 + 32)


def test_thresholds_are_those_of_vargas():
    found = risk_ue_thresholds(np.array(12.7), np.array(21.2))
    assert found == pytest.approx([8.8, 12.7, 14.8, 21.2], abs=0.1)  # Vargas et al. (2013)


def test_hardening_is_the_ratio_of_the_slopes_of_a_shear_frame():
    capacity = push(portal({"hardening": 0.05}), max_roof_displacement=0.05)
    assert capacity.yield_shear == pytest.approx(200, rel=1e-4)
    beyond = 0.05 * STIFFNESS * (0.05 - 200 / STIFFNESS)
    assert capacity.ultimate_shear == pytest.approx(200 + beyond, rel=1e-4)


def test_rotation_capacity_ends_the_push():
    results = pushed(cantilever({"rotation_capacity": 0.02}))
    runs, yielding = results.runs(), 50 * 27 / 12e4
    assert runs["stopped_by_rotation_capacity"] == runs["rotation_ratio"].round(9) == 1
    assert runs["roof_threshold_2"] == pytest.approx(yielding, rel=1e-4)
    assert runs["roof_threshold_4"] == pytest.approx(yielding + 0.06, rel=1e-4)
    assert [row["base_shear"] for row in results.table("capacity")] == pytest.approx(
        [0, 50, 50], 1e-4
    )
    assert not results.warnings


def test_p_delta_ends_the_push_at_four_fifths_of_the_peak():
    frame, geometric = portal(storey={"beam_load": 300}, p_delta=True), 1800 / 3
    capacity = push(frame)
    peak = 200 * (1 - geometric / STIFFNESS)
    assert capacity.curves.stop == Stop.STRENGTH_LOSS
    assert capacity.ultimate_displacement == pytest.approx((200 - 0.8 * peak) / geometric, 1e-3)
    further = push(frame, max_roof_displacement=1)
    assert further.ultimate_displacement == pytest.approx(200 / geometric, rel=1e-3)


def test_thresholds_that_rest_on_the_default_limit_are_doubted():
    results = pushed(portal())
    assert results.runs()["ultimate_displacement"] == pytest.approx(0.04 * 3)
    assert any("That is a default" in warning for warning in results.warnings)


def two_storeys(weak=100):
    """Rigid beams; the storeys yield at 200 and at four thirds of ``weak``."""
    frame = portal()
    frame["sections"]["U"] = frame["sections"]["C"] | {"yield_moment": weak}
    frame["storeys"].append(frame["storeys"][0] | {"column": "U"})
    return frame


GOLDEN = (1 + 5**0.5) / 2  # the first mode of two equal storeys is (1, GOLDEN)


@pytest.mark.parametrize(
    ("pattern", "on_top"),
    [("triangular", 2 / 3), ("uniform", 1 / 2), ("modal", 1 / GOLDEN), ([1, 3], 3 / 4)],
)
def test_pattern_sets_the_share_of_the_upper_storey(pattern, on_top):
    capacity = push(two_storeys(weak=60), pattern=pattern)
    assert capacity.ultimate_shear == pytest.approx(80 / on_top, rel=1e-3)


def test_modal_factors_of_two_equal_storeys():
    capacity = push(two_storeys())
    assert capacity.participation == pytest.approx(GOLDEN * (1 + GOLDEN) / (1 + GOLDEN**2), 1e-4)
    assert capacity.modal_mass == pytest.approx(50 * (1 + GOLDEN) ** 2 / (1 + GOLDEN**2), 1e-4)


def test_adaptive_increments_follow_the_tangent_mode():
    frame = two_storeys(weak=60)
    frame["sections"]["U"]["hardening"] = 0.25
    curves = push(frame, pattern="adaptive").curves
    _, shapes = np.linalg.eigh([[1.25, -0.25], [-0.25, 0.25]])
    moves = np.diff(curves.displacements[0], axis=0)
    large = moves[moves[:, 1] > 1e-4]
    assert large[:, 1] / large[:, 0] == pytest.approx([GOLDEN, shapes[1, 0] / shapes[0, 0]], 1e-3)
    assert curves.stop == Stop.FREQUENCY_RATIO
    assert curves.base_shear[0, -1] == pytest.approx(200, rel=1e-3)


def test_srss_of_two_modes():
    shapes = np.array([[1, GOLDEN], [1, 1 - GOLDEN]])
    forces = np.hypot(*(shape * shape.sum() / (shape @ shape) for shape in shapes))
    frame = two_storeys(weak=60)
    frame["sections"]["U"]["hardening"] = 0.25
    curves = push(frame, pattern="adaptive", modes=2).curves
    assert curves.base_shear[0, 1] == pytest.approx(80 * forces.sum() / forces[1], rel=1e-3)


def test_lower_stopping_ratio_pushes_further():
    frame = five_storeys(gravity=False)
    ends = [push(frame, ONE_IN_CM, pattern="adaptive", stopping_ratio=r) for r in (0.7, 0.4, 0.1)]
    assert np.all(np.diff([end.ultimate_displacement[0] for end in ends]) > 0)
    assert {end.curves.stop[0] for end in ends} == {Stop.FREQUENCY_RATIO}


def with_diamond(frame):
    """Strength falls in straight lines, from its peak at 300 kN to nothing at -700 and 1300."""
    column = dict(frame["sections"]["C"])
    column["diagram"] = [[-700, 0], [300, column.pop("yield_moment")], [1300, 0]]
    return frame | {"sections": frame["sections"] | {"C": column}}


@pytest.mark.parametrize("weight", [300, 280, 100])
def test_column_strength_follows_the_overturning_force(weight):
    frame = with_diamond(portal(storey={"beam_load": weight / 3}, bays=[6]))
    shear = 200.0
    for _ in range(50):  # the beam's shear, from equal moments at the two ends of each column
        axial = weight + np.array([-1, 1]) * shear * 3 / 2 / 6
        shear = 2 * np.interp(axial, [-700, 300, 1300], [0, 150, 0]).sum() / 3
    assert push(frame).ultimate_shear == pytest.approx(shear, rel=1e-4)


def test_column_that_runs_out_of_axial_strength_ends_the_push():
    frame = portal({"hardening": 0.5}, storey={"beam_load": 400})
    capacity = push(with_diamond(frame))
    assert capacity.curves.stop == Stop.AXIAL_CAPACITY
    assert capacity.ultimate_shear == pytest.approx(100 * 6 / 1.5, rel=1e-3)
    with pytest.raises(InputError, match="column 1 of storey 1 fails under gravity alone"):
        push(with_diamond(portal(storey={"beam_load": 500})))


@given(
    columns=st.lists(st.sampled_from([80, 100, 200, 400]), min_size=3, max_size=3),
    beams=st.lists(st.sampled_from([80, 100, 200]), min_size=3, max_size=3),
)
def test_plateau_is_the_collapse_load_of_limit_analysis(columns, beams):
    from scipy.optimize import linprog

    shape = {"E": 2e8, "A": 1, "I": 0.002}
    sections = {f"C{n}": shape | {"yield_moment": m} for n, m in enumerate(columns)}
    sections |= {f"B{n}": shape | {"yield_moment": m} for n, m in enumerate(beams)}
    storeys = [{"height": 3, "column": f"C{n}", "beam": f"B{n}", "beam_load": 15} for n in range(3)]
    found = push({"bays": [5], "sections": sections, "storeys": storeys}, max_roof_displacement=0.1)
    # By antisymmetry, the unknowns are each storey's column moments (foot, head), its beam's end
    # moment, and the base shear.
    rows = np.zeros((6, 10))
    for n, share in enumerate([1, 5 / 6, 1 / 2]):
        rows[n, [3 * n, 3 * n + 1, 9]] = 2, 2, -3 * share
        rows[3 + n, [3 * n + 1, 3 * n + 2]] = 1, -1
        rows[3 + n, 3 * n + 3] += n < 2
    bounds = [(-m, m) for c, b in zip(columns, beams, strict=True) for m in (c, c, b)]
    best = linprog(-np.eye(10)[9], A_eq=rows, b_eq=np.zeros(6), bounds=[*bounds, (0, None)])
    assert found.ultimate_shear == pytest.approx(best.x[9], rel=2e-3)


def test_tall_frames_go_on_softening_when_their_mechanism_changes():
    # Under P-Δ a shorter mechanism takes over, and dozens of hinges must unload at once. Taken one
    # at a time they go round in a circle, which looks like a snap back.
    rng, shape = np.random.default_rng(1), {"E": 2e7, "A": 0.2, "I": 0.005}
    strengths = {f"M{n}": rng.uniform(100, 400, 100) for n in range(4)}
    storeys = [
        {"height": 3, "column": f"M{n % 3}", "beam": f"M{n % 4}", "beam_load": 25} for n in range(9)
    ]
    frame = {"bays": [5, 5], "storeys": storeys, "p_delta": True}
    frame["sections"] = {name: shape | {"yield_moment": name} for name in strengths}
    stops = push(frame, Inputs(100, strengths), max_roof_displacement=1.5).curves.stop
    assert set(stops) <= {Stop.STRENGTH_LOSS, Stop.DISPLACEMENT_LIMIT}


def storey(strength, **keys):
    hysteresis = {"type": "bilinear", "yield_force": strength, **keys}
    return {"height": 3, "mass": 10, "stiffness": 1e4, "hysteresis": hysteresis}


def test_shear_building_yields_storey_by_storey():
    building = {"type": "shear_building", "storeys": [storey(100, hardening=0.1), storey(80)]}
    curve = pushed(building, max_roof_displacement=0.1).table("capacity")
    assert [row["base_shear"] for row in curve] == pytest.approx([0, 100, 120, 120], rel=1e-4)
    assert curve[2]["roof_displacement"] == pytest.approx(0.01 + 0.02 + 0.008, rel=1e-4)


def test_oscillator_is_pushed_to_its_ultimate_ductility():
    runs = pushed({"type": "sdof", **storey(100, ultimate_ductility=4)}).runs()
    assert (runs["roof_threshold_2"][0], runs["ductility"][0]) == pytest.approx((0.01, 4), 1e-4)


def test_softening_storey_that_would_snap_back_is_unstable():
    storeys = [storey(100, hardening=-0.8), storey(1e3), storey(30, hardening=0.5)]
    runs = pushed({"type": "shear_building", "storeys": storeys}).runs()
    assert runs["stopped_by_instability"] == 1
    assert runs["ultimate_shear"] == pytest.approx(100)


@pytest.mark.parametrize(
    ("structure", "analysis", "message"),
    [
        (portal(), {"max_roof_displacement": 0.001}, "never yields.*Raise 'max_roof"),
        (portal({"yield_moment": []}), {}, "one value, or two"),
        (portal(sections={n: {"E": 1, "A": 1, "I": 1} for n in "CB"}), {}, "frame is elastic"),
        (portal(), {"pattern": "triangle"}, "Did you mean 'triangular'"),
        (portal(), {"pattern": [1, 2]}, "lists 2 forces, but the structure has 1"),
        (portal(), {"pattern": []}, "lists 0 forces"),
        (portal(), {"pattern": [-1]}, "direction: negative"),
        (two_storeys(), {"pattern": [3, -2]}, "move the roof against the base shear"),
        (portal(), {"stopping_ratio": 0.2}, "only an adaptive pushover"),
        (portal(), {"pattern": "adaptive", "modes": 3}, "combines 3 modes"),
        (cantilever(), {"pattern": "adaptive"}, "frequency ratio.*before it yields enough"),
        ({"type": "sdof", "period": 1}, {}, "structure is elastic"),
        ({"type": "sdof", **storey(1), "height": None}, {}, "no height"),
    ],
)
def test_push_that_cannot_work_says_why(structure, analysis, message):
    with pytest.raises(InputError, match=message):
        pushed(structure, **analysis)


def test_results_say_why_each_run_stopped():
    study = {
        "variables": {"turn": {"dist": "uniform", "min": 0.01, "max": 0.03}},
        "structure": cantilever({"rotation_capacity": "turn"}),
        "analysis": {"type": "pushover", "max_roof_displacement": 0.01125 + 3 * 0.025},
        "method": {"type": "mc", "samples": 200, "sampling": "lhs"},
    }
    results = run_study(study)
    runs = results.runs()
    assert np.array_equal(runs["stopped_by_rotation_capacity"], runs["turn"] < 0.025)
    assert any("150 because a hinge reached" in note for note in results.findings.notes)


@pytest.mark.parametrize(("whose", "spread"), [("mean", 0), ("sample", 0.1)])
def test_thresholds_of_a_time_history(whose, spread):
    study = {
        "variables": {"My": {"dist": "normal", "mean": 150, "cov": 0.1}},
        "structure": portal({"yield_moment": "My"}),
        "records": [EL_CENTRO],
        "analysis": {"type": "time_history", "thresholds": whose},
        "method": {"type": "pem"},
    }
    results, where = run_study(study), {"response": "roof_threshold_1"}
    assert cell(results, "responses", "mean", **where) == pytest.approx(140 / STIFFNESS, 1e-3)
    assert cell(results, "responses", "cov", **where) == pytest.approx(spread, abs=1e-6)


def test_thresholds_of_an_elastic_frame_ask_for_its_strength():
    study = {
        "structure": portal(sections={n: {"E": 2e7, "A": 1, "I": 0.002} for n in "CB"}),
        "records": [EL_CENTRO],
        "limit_states": {"slight": "roof_displacement >= roof_threshold_1"},
    }
    with pytest.raises(InputError, match=r"thresholds come from a pushover.*'yield_moment'"):
        run_study(study)


def test_push_in_the_wrong_unit_is_doubted():
    (warning,) = pushed(portal(), max_roof_displacement=12).warnings
    assert "drift ratio of 4 in storey 1" in warning


def test_equal_hinges_at_a_node_share_its_rotation():
    def rotation(beam_strength):
        frame = portal(beam={"I": 0.004, "yield_moment": beam_strength})
        return pushed(frame).runs()["beam_rotation"][0]

    assert rotation(150) == pytest.approx(rotation(149.99) / 2, rel=0.01)


def test_building_pushed_in_one_plane_reports_its_spatial_modes():
    building = buildings.box(buildings.perimeter(*[buildings.storeys(3e4, 200)] * 4), 2)
    found, modal = pushed(building).runs(), run_study({"structure": building}).runs()
    for name in ("period_1", "period_2", "period_3"):
        assert found[name] == pytest.approx(modal[name])


def test_massless_frame_can_be_pushed():
    frame = Frame.model_validate(portal(storey={"mass": None}))
    assert Pushing().capacity(frame, ONE).yield_shear == pytest.approx(200, rel=1e-4)


def test_report_draws_the_frame_its_curve_and_its_drifts(tmp_path):
    study = {
        "variables": {"My": {"dist": "normal", "mean": 100, "cov": 0.1}},
        "structure": two_storeys(weak="My"),
        "analysis": {"type": "pushover"},
        "method": {"type": "pem"},
    }
    run_study(study, out=tmp_path)
    page = (tmp_path / "report.html").read_text("utf-8")
    assert "could not be drawn" not in page
    for title in ("Frame and plastic hinges", "Capacity curve", "Drift profiles", "moderate"):
        assert title in page
