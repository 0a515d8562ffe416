"""Joints, leaning loads, damping on members and IMK hinges, against closed forms and OpenSeesPy."""

import numpy as np
import pytest

from seisfrag.base.errors import InputError
from seisfrag.base.quantities import Inputs
from seisfrag.base.units import Units
from seisfrag.results.figures import mechanism
from seisfrag.structures.frame import Frame
from tests.buildings import cycles, responses
from tests.collapse_cases import KIP_INCH, NORTHRIDGE, eads
from tests.frame_cases import ONE, arguments, cantilever, el_centro, portal, push
from tests.support import run_study

IN_INCHES = Inputs(1, units=Units(**KIP_INCH))
HAIR = [{"bay": 1, "area": 1e-9, "steel": {"E": 1}}]
DEEP = {"column": {"depth": 0.5}, "beam": {"depth": 0.8}}
EI = 2e7 * 0.002


def stiffness(frame):
    return Frame.model_validate(frame).linear_system(ONE).stiffness[0, 0, 0]


def test_rigid_joints_leave_columns_their_clear_height():
    frame = portal(**DEEP, joints="rigid")
    assert stiffness(frame) == pytest.approx(2 * 12 * EI / 2.6**3, rel=1e-4)
    assert push(frame).ultimate_shear == pytest.approx(4 * 150 / 2.6, rel=1e-4)


def test_offset_hinges_turn_further_than_their_joints():
    strong = {"yield_moment": 1e5, "I": 0.02}
    frame = portal(strong, {"I": 0.002, "yield_moment": 100, "hinge_offset": 0.5})
    frame["sections"]["P"] = frame["sections"]["C"] | {"yield_moment": 1e-3}
    frame["storeys"][0] |= {"column": "P", "splice": {"height": 1, "column": "C"}}
    assert push(frame).ultimate_shear == pytest.approx(2 * 100 * 6 / 5 / 3, rel=1e-3)


def test_offsets_and_a_splice_to_the_same_section_change_no_elastic_force():
    plain = portal(beam={"I": 0.003, "shear_area": 0.1}, storey={"beam_load": 20}, p_delta=True)
    changed = portal(
        beam={"I": 0.003, "shear_area": 0.1, "hinge_offset": 0.7},
        storey={"beam_load": 20, "splice": {"height": 1, "column": "C"}},
        p_delta=True,
    )
    assert stiffness(changed) == pytest.approx(stiffness(plain), rel=1e-10)
    one, other = (Frame.model_validate(f).solver(ONE).under_gravity()[0] for f in (plain, changed))
    assert other == pytest.approx(one, rel=1e-9)


def test_a_loaded_beam_has_the_moment_of_its_hinges_places():
    beam = {"I": 0.003, "yield_moment": 500, "hinge_offset": 0.75, "depth": 0.8}
    frame = portal({"I": 1e4, "depth": 0.5}, beam, {"beam_load": 24}, joints="rigid")
    solver = Frame.model_validate(frame).solver(ONE)
    fixed = -24 * 5.5**2 / 12 + 24 * 0.75 * (5.5 - 0.75) / 2
    assert solver.under_gravity()[0][0, -2:] == pytest.approx([fixed, fixed], rel=1e-4)
    assert solver.compression[0, :2] == pytest.approx([72, 72])


def test_a_spliced_column_is_two_members_end_to_end():
    frame = portal(storey={"splice": {"height": 1.2, "column": "U"}})
    frame["sections"]["U"] = frame["sections"]["C"] | {"I": 0.0007}
    nodes = {"A": [0, 0], "M": [0, 1.2], "B": {"at": [0, 3], "mass": 1}}
    column = cantilever(nodes=nodes, sections=frame["sections"])
    column["members"] = [
        {"nodes": ["A", "M"], "section": "C"},
        {"nodes": ["M", "B"], "section": "U"},
    ]
    column["supports"]["B"] = ["rotation"]
    assert stiffness(frame) == pytest.approx(2 * stiffness(column), rel=1e-4)


def test_a_leaning_load_softens_the_storey_and_presses_no_column():
    frame = portal(storey={"leaning_load": 600, "column_load": [100, 50]}, p_delta=True)
    assert stiffness(frame) == pytest.approx(stiffness(portal()) - 750 / 3)
    compression = Frame.model_validate(frame).solver(ONE).compression[0, :2]
    assert compression == pytest.approx([100, 50], rel=1e-4)
    general = cantilever(leaning_loads=[600], p_delta=True)
    assert stiffness(general) == pytest.approx(3 * EI / 27 - 200)


def test_a_leaning_load_without_p_delta_is_warned_of():
    results = run_study({"structure": portal(storey={"leaning_load": 600})})
    assert any("leaning load has no effect" in text for text in results.findings.warnings)


def test_the_frame_of_eads_has_its_published_periods():
    periods = Frame.model_validate(eads(p_delta=False)).linear_system(IN_INCHES).modes.periods[0]
    assert periods == pytest.approx([0.81, 0.18], abs=0.005)


@pytest.mark.parametrize("bars", [[], HAIR], ids=["hinges", "newton"])
def test_it_is_pushed_down_its_falling_branch_as_in_opensees(bars):
    settings = {"pattern": [16.255, 31.636], "max_roof_displacement": 32.4}
    capacity = push(eads(bars=bars), IN_INCHES, **settings)
    assert capacity.curves.base_shear.max() == pytest.approx(331.1, rel=0.002)
    assert capacity.ultimate_shear == pytest.approx(104.9, rel=0.005)
    assert capacity.curves.final_drifts[0, 0] == pytest.approx(0.098749, rel=0.005)


def test_it_is_shaken_as_in_opensees_by_either_solver():
    records = [{"file": NORTHRIDGE, "scale": 1.5}]
    alone, braced = (
        responses(eads(bars=bars), {"substeps": 2}, units=KIP_INCH, records=records)
        for bars in ([], HAIR)
    )
    for found in (alone, braced):
        peaks = [found[name] for name in ("roof_displacement", "drift_1", "drift_2")]
        assert peaks == pytest.approx([10.647, 0.033765, 0.032524], rel=0.02)
    for name in ("panel_distortion", "hysteretic_energy", "beam_rotation", "column_rotation"):
        assert braced[name] == pytest.approx(alone[name], rel=0.02), name


@pytest.mark.parametrize("scale", [0.15, 2.5], ids=["elastic", "yielding"])
def test_both_solvers_find_the_same_distortion_of_the_panels(scale):
    frame = eads(damping=0.05)
    frame["sections"]["C"]["web_thickness"] = 0.3
    frame["storeys"][0]["doubler"] = 0.1
    both = [frame | {"bars": bars} for bars in ([], HAIR)]
    shaking = arguments(386.09 * el_centro(600), scale, 2)
    alone, braced = (
        Frame.model_validate(one).assemble(IN_INCHES).shake(*shaking).responses for one in both
    )
    assert braced["panel_distortion"] == pytest.approx(alone["panel_distortion"], rel=0.01)
    assert (alone["panel_distortion"] > 0.55 * 50 * 2.6 / (0.95 * 29000)) == (scale > 1)
    alone, braced = (push(one, IN_INCHES, direction="negative").curves.responses for one in both)
    assert braced["panel_distortion"] == pytest.approx(alone["panel_distortion"], rel=0.01)


def test_a_panel_from_its_plates_has_the_backbone_of_gupta_and_krawinkler():
    frame, typed, shear = eads(), eads(), 0.95 * 29000 / 2.6
    frame["sections"]["C"]["web_thickness"] = 0.3
    first, turn = shear * 24.5 * 0.3 * 27.1, 0.55 * 50 / shear
    slopes = first, shear * 12.9 * 0.96**2, 0.03 * first
    points = np.column_stack([[1, 4, 10], np.cumsum(np.multiply(slopes, [1, 3, 6]))]) * turn
    for storey in typed["storeys"]:
        storey["panels"] = points.tolist()
    found, expected = (push(one, IN_INCHES).curves for one in (frame, typed))
    assert found.responses["panel_distortion"] > 4 * turn
    assert found.base_shear == pytest.approx(expected.base_shear)


def test_damping_on_members_leaves_an_elastic_frame_its_modes():
    damping, records = {"type": "rayleigh", "stiffness": 0.01}, [{"file": NORTHRIDGE, "scale": 0.1}]
    initial, members = (
        responses(
            eads(p_delta=False, damping=damping | {"basis": basis}), units=KIP_INCH, records=records
        )
        for basis in ("initial", "members")
    )
    assert members["hysteretic_energy"] == 0
    assert members["drift_2"] == pytest.approx(initial["drift_2"], rel=1e-9)


def test_the_pushover_ends_where_a_hinge_fails_and_its_mechanism_is_drawn():
    frame = eads()
    frame["sections"]["B"]["hinge"]["ultimate"] = 0.03
    results = run_study({"structure": frame, "units": KIP_INCH, "analysis": {"type": "pushover"}})
    found = {row["response"]: row["mean"] for row in results.table("responses")}
    assert found["stopped_by_rotation_capacity"] == 1
    assert found["beam_rotation"] == pytest.approx(0.03, rel=0.02)
    (shape,) = (one.arrays for one in results.findings.series if one.kind == "mechanism")
    beams = shape["places"][:, 0] % 3 == 2
    assert (shape["capped"][beams] == (np.abs(shape["rotations"][beams]) > 0.02)).all()
    assert shape["capped"].any()
    assert [plot.name for plot in mechanism.draw(results)] == ["mechanism"]


def test_a_hinge_deteriorates_as_the_same_spring_in_a_storey():
    rule = {"type": "imk_bilinear", "capping_ratio": 1.1, "residual": 0.2}
    hinge = rule | {"precapping": 0.02, "postcapping": 0.1, "deterioration": 0.5}
    column = cantilever({"hinge": hinge, "I": 0.5}, hinges={"stiffness_ratio": 10})
    # The column is all but rigid, so the top moves three times as far as the hinge turns.
    hysteresis = rule | {
        "yield_force": 50,
        "precapping": 0.06,
        "postcapping": 0.3,
        "deterioration": 1.5,
    }
    spring = {"type": "sdof", "mass": 1, "stiffness": 3 * 1e7 / 27, "hysteresis": hysteresis}
    history = [0.05, -0.05, 0.1, -0.1, 0.15, -0.15]
    assert cycles(column, history)[0] == pytest.approx(cycles(spring, history)[0], rel=0.005)


def changed(part, **keys):
    frame = eads()
    (frame["sections"].get(part) or frame["storeys"][part]).update(keys)
    return frame


FAULTS = [
    (changed("B", hardening=0.02), "with 'hinge' has no 'hardening'"),
    (portal(beam={"hinge": {"type": "clough"}}), "'hinge' needs the section's strength"),
    (changed("B", depth=None), "sized by section B, which has no 'depth'"),
    (changed(1, column="B"), "panel zone .* section B has none.*type: steel"),
    (changed("B", hinge_offset=170), "beam 1 of floor 1 has no length between its hinges"),
    (changed(1, splice={"height": 140, "column": "C"}), "outside the clear height.*13.55 and 130"),
    (changed(0, splice={"height": 90, "column": "c"}), "no section 'c'"),
    (changed(0, doubler=[0, 0.3, 0]), "storey 1 has 2 columns, but this lists 3"),
    (changed(0, doubler=0.3) | {"joints": "rigid"}, "no panel for a 'doubler'"),
    (eads(joints={"type": "rigid", "hardening": 0.1}), "rigid joints have no 'hardening'"),
    (eads(leaning_loads=[1, 1]), "a grid frame has no 'leaning_loads'"),
    (cantilever(joints="rigid"), "only a grid's joints have a size"),
    (cantilever({"hinge_offset": 0.1}), "only a grid's beams take 'hinge_offset'"),
    (cantilever(leaning_loads=[1, 1]), "1 floors, but this lists 2"),
]


@pytest.mark.parametrize(("frame", "message"), FAULTS, ids=[words[:30] for _, words in FAULTS])
def test_a_fault_is_named(frame, message):
    with pytest.raises(InputError, match=message):
        run_study({"structure": frame, "units": KIP_INCH})
