"""Shear failure and the table of members, against statics by hand and on both solvers."""

import math

import numpy as np
import pytest

import seisfrag
from seisfrag.base.errors import InputError
from tests.buildings import STRONG_PART, box, perimeter, portal, responses
from tests.support import run_study

EI, HEIGHT, MASS, WEIGHT = 25e6 * 0.002, 3, 40, 300
STIFFNESS = 3 * EI / HEIGHT**3
PUSH = {"type": "pushover", "max_roof_displacement": 0.1}
N2 = {"type": "capacity_spectrum", "performance_point": "n2"}
SOLVERS = pytest.mark.parametrize("newton", [False, True], ids=["hinges", "newton"])


def column(newton=False, keys=None, **section):
    """A cantilever. A bar of no account puts it on Newton's solver."""
    bar = {"bars": [{"nodes": ["A", "B"], "area": 1e-12, "steel": {"E": 2e8}}]} if newton else {}
    return {
        "type": "frame",
        "sections": {
            "C": section if "type" in section else {"E": 25e6, "A": 0.16, "I": 0.002} | section
        },
        "nodes": {"A": [0, 0], "B": {"at": [0, HEIGHT], "mass": MASS, "load": [0, -WEIGHT, 0]}},
        "supports": {"A": "fixed"},
        "members": [{"nodes": ["A", "B"], "section": "C"}],
        **bar,
        **(keys or {}),
    }


def checked_portal(newton=False, shear=(400, 400), **keys):
    frame = portal(**keys)
    for section, strength in zip(frame["sections"].values(), shear, strict=True):
        section |= {"shear_strength": strength, "rotation_capacity": 0.08}
    return frame | ({"bars": [{"bay": 1, "area": 1e-12, "steel": {"E": 2e8}}]} if newton else {})


def numbers(row):
    return {name: cell for name, cell in row.items() if isinstance(cell, float)}


def members(structure, analysis, **rest):
    return run_study({"structure": structure, "analysis": analysis, **rest}).table("members")


@SOLVERS
@pytest.mark.parametrize("strength", [{}, {"yield_moment": 900}], ids=["elastic", "hinged"])
def test_a_push_that_breaks_before_it_yields_ends_exactly_there(newton, strength):
    found = responses(column(newton, shear_strength=100, **strength), PUSH)
    expected = {
        **{"base_shear": 100, "ultimate_displacement": 100 / STIFFNESS, "ductility": 1},
        **{"shear_ratio": 1, "stopped_by_shear_failure": 1},
    }
    assert {name: found[name] for name in expected} == pytest.approx(expected, rel=1e-5)


@SOLVERS
def test_a_hardening_hinge_carries_its_member_on_to_shear_failure(newton):
    frame = column(
        newton, yield_moment=240, hardening=0.1, shear_strength=100, rotation_capacity=0.5
    )
    (row,) = members(frame, PUSH)
    # Past yield, a fixed tenth of EI and a pinned nine tenths share the top's sway and rotation.
    turn = 3.3 / 3.1
    sway = 80 / STIFFNESS + 20 / ((3.9 - 3.3 * turn) / 3 * STIFFNESS)
    assert responses(frame, PUSH)["ultimate_displacement"] == pytest.approx(sway, rel=1e-3)
    expected = {"shear": 100, "moment": 300, "compression_min": WEIGHT, "compression_max": WEIGHT}
    expected |= {
        "rotation": (1.5 - turn / 2) * (sway - 80 / STIFFNESS) / HEIGHT,
        "rotation_capacity": 0.5,
    }
    assert {name: row[name] for name in expected} == pytest.approx(expected, rel=1e-3)


@SOLVERS
def test_a_beam_mechanism_has_the_shear_of_its_plastic_moments_and_its_load(newton):
    rows = members(checked_portal(newton), PUSH | {"max_roof_displacement": 0.25})
    beam = next(row for row in rows if row["member"] == "beam 1 of floor 1")
    assert (beam["shear"], beam["moment"]) == pytest.approx((320 / 6 + 30 * 3, 200), rel=1e-3)
    assert beam["rotation_ratio"] == pytest.approx(beam["rotation"] / 0.08)


@SOLVERS
def test_a_pinned_beam_under_gravity_has_the_shears_of_a_propped_cantilever(newton):
    frame = column(newton, A=1e3, I=1e3, yield_moment=400, shear_strength=1e4)
    frame["sections"]["B"] = {"E": 25e6, "A": 1e-9, "I": 0.001, "shear_strength": 70}
    frame["nodes"]["C"], frame["supports"]["C"] = [4, HEIGHT], "roller"
    frame["members"] += [{"nodes": ["B", "C"], "section": "B", "load": 20, "pins": ["C"]}]
    weak = {"records": [STRONG_PART | {"scale": 1e-6}]}
    _, beam = members(frame, {"type": "time_history", "substeps": 1}, **weak)
    assert (beam["shear"], beam["moment"]) == pytest.approx((5 / 8 * 80, 40), rel=1e-3)
    assert (beam["rotation"], beam["rotation_capacity"]) == (0, None)
    frame["sections"]["B"]["shear_strength"] = 40
    with pytest.raises(
        InputError, match=r"B–C fails under gravity alone: its shear is 1\.25 times"
    ):
        seisfrag.load({"structure": frame, **weak})


@pytest.mark.parametrize(("load", "gain"), [(600, 1 + 3.75 / 14), (-140, 1 - 0.875 / 3.5)])
def test_the_aci_strength_is_that_of_the_code(load, gain):
    bars = {"top": {"count": 3, "diameter": 0.025}, "bottom": {"count": 3, "diameter": 0.02}}
    drawing = {"width": 0.4, "depth": 0.4, "cover": 0.03, "bars": bars, "fc": 25e3, "fy": 420e3}
    hoops = {"diameter": 0.008, "spacing": 0.2, "legs": 3, "fy": 280e3}
    frame = column(type="concrete", **drawing, stirrups=hoops, shear_strength="aci")
    frame["nodes"]["B"]["load"] = [0, -load, 0]
    depth = 400 - 30 - 8 - 12.5
    newtons = 0.17 * gain * 5 * 400 * depth + 3 * math.pi * 16 * 280 * depth / 200
    assert members(frame, PUSH)[0]["shear_strength"] == pytest.approx(newtons / 1000)


@SOLVERS
def test_a_history_collapses_if_the_elastic_shear_passes_the_strength(newton):
    shaken = {"records": [STRONG_PART | {"trim": [0.001, 0.9]}]}
    peak = responses(column(), **shaken)["base_shear"]
    study = {
        "variables": {"V": {"dist": "uniform", "min": 0.5 * peak, "max": 2.5 * peak}},
        "method": {"type": "mc", "samples": 16, "sampling": "lhs"},
        **shaken,
    }
    runs = run_study(study | {"structure": column(newton, shear_strength="V")}).runs()
    clear = np.abs(runs["V"] / peak - 1) > 0.01  # of the error that the default step allows
    assert np.array_equal(runs["collapsed_by_shear"][clear], runs["V"][clear] < peak)
    assert np.array_equal(runs["collapsed"], runs["collapsed_by_shear"])
    held = column(newton, {"shear_failure": "report"}, shear_strength="V")
    runs = run_study(study | {"structure": held}).runs()
    assert not runs["collapsed"].any()
    assert runs["shear_ratio"] == pytest.approx(peak / runs["V"], rel=0.01)


@SOLVERS
def test_the_free_vibration_after_a_record_can_shear_a_member(newton):
    shaken = {"records": [STRONG_PART]}  # which is cut off in the middle of a growing swing
    frame = column(newton, shear_strength=1.05 * responses(column(), **shaken)["base_shear"])
    assert responses(frame, **shaken)["collapsed_by_shear"] == 1


@pytest.mark.parametrize(
    "keys",
    [
        {"p_delta": True},
        {"hinges": "takeda"},
        {"damping": {"type": "rayleigh", "ratio": 0.05, "basis": "members"}},
    ],
    ids=str,
)
def test_both_solvers_list_the_same_members_in_a_history(keys):
    analysis, shaken = {"type": "time_history"}, {"records": [STRONG_PART | {"scale": 2}]}
    fast, newton = (
        members(checked_portal(way, **keys), analysis, **shaken) for way in (False, True)
    )
    assert max(row["rotation"] for row in fast) > 0.003
    for one, other in zip(fast, newton, strict=True):
        assert numbers(one) == pytest.approx(numbers(other), rel=0.02, abs=2e-3)


def test_a_member_of_a_plane_breaks_its_building():
    plane = column(shear_strength=100)
    building = box(perimeter(plane, plane, 5e3, 5e3))
    found = responses(building, PUSH)
    assert (found["base_shear"], found["stopped_by_shear_failure"]) == pytest.approx((200, 1))
    assert responses(building, records=[STRONG_PART | {"scale": 2}])["collapsed_by_shear"] == 1


@SOLVERS
def test_the_performance_point_has_the_state_of_a_push_that_ends_there(newton):
    frame = checked_portal(newton)
    demand = {"type": "ec8", "spectrum": 1, "ground": "C", "ag": 0.45}
    point = run_study({"structure": frame, "analysis": N2 | {"demand": demand}})
    found = {row["response"]: row["mean"] for row in point.table("responses")}
    push = PUSH | {"max_roof_displacement": found["roof_displacement"]}
    names = "drift_1", "max_drift", "hinge_rotation_2", "rotation_ratio", "shear_ratio"
    pushed = responses(frame, push)
    assert found["beam_rotation"] > 0.002
    assert [found[name] for name in names] == pytest.approx(
        [pushed[name] for name in names], rel=1e-3
    )
    for one, other in zip(point.table("members"), members(frame, push), strict=True):
        assert numbers(one) == pytest.approx(numbers(other), rel=1e-3, abs=1e-4)


@pytest.mark.parametrize("rule", [{}, {"performance_point": "atc40", "behaviour": "B"}], ids=str)
def test_a_brittle_frame_has_a_capacity_spectrum(rule):
    study = {
        "structure": column(yield_moment=900, shear_strength=100),
        "analysis": N2 | rule | {"demand": {"type": "ec8", "spectrum": 1, "ground": "A"}},
        "intensity": {"measure": "pga", "levels": [0.05, 0.5]},
    }
    results = run_study(study)
    runs, sa = results.runs(), 0.05 * 2.5 * 0.4 / (2 * math.pi * math.sqrt(MASS / STIFFNESS))
    assert runs["ductility_capacity"] == pytest.approx([1, 1])
    assert runs["capacity_exceeded"].tolist() == [0, 1]
    assert 0 < runs["damage_index"][0] < runs["damage_index"][1] == 1
    shears = [row["shear"] for row in results.table("members")]
    assert shears == pytest.approx([sa * MASS * 9.80665, 100], rel=0.01)


def test_a_study_keeps_its_own_names_beside_those_of_the_performance_point():
    demand = {"type": "ec8", "spectrum": 1, "ground": "C", "ag": 0.2}
    found = responses(portal(), N2 | {"demand": demand}, derived={"max_drift": "sd * 2"})
    assert found["max_drift"] == pytest.approx(2 * found["sd"])


def test_the_report_lists_the_ten_worst_members(tmp_path):
    study = {"structure": checked_portal(), "records": [STRONG_PART]}
    results = run_study(
        study | {"intensity": {"measure": "pga", "levels": [0.2, 0.5]}}, out=tmp_path
    )
    assert len(results.table("members")) == 20
    assert "10 worst of the 20 rows" in (tmp_path / "report.html").read_text("utf-8")


def test_random_vibration_refuses_what_it_cannot_check():
    study = {
        "structure": column(yield_moment=240, shear_strength=100),
        "records": [{"synthetic": "white_noise", "s0": 0.01, "duration": 5, "dt": 0.02}],
        "limit_states": {"sways": "max_drift >= 0.02"},
    }
    with pytest.raises(InputError, match="cannot check its members in shear"):
        seisfrag.load(study | {"method": {"type": "rvt"}})


@pytest.mark.parametrize(
    ("frame", "words"),
    [
        (column(shear_strength="aci"), "only 'aci' in a concrete section"),
        (column(keys={"shear_failure": "report"}, yield_moment=1), "no member can fail in shear"),
    ],
)
def test_a_check_that_cannot_be_made_is_refused(frame, words):
    with pytest.raises(InputError, match=words):
        seisfrag.load({"structure": frame})
