"""Frames in the habits of public scripts, against those same models in OpenSeesPy."""

import json
import math

import pytest

from seisfrag.base.errors import InputError
from seisfrag.importers.opensees.recording.replay import loaded_model, replay
from seisfrag.importers.opensees.recording.running import record
from tests.importers.opensees.support import SCRIPTS, imported, in_opensees, need_opensees
from tests.support import run_study


@pytest.mark.parametrize(
    ("file", "units", "call", "target"),
    [
        ("mall.tcl", ("kip", "in"), "", 14.0),
        *(("shed.py", ("kN", "m"), "build()", t) for t in (0.2, -0.2)),
    ],
)
def test_periods_and_a_push_are_those_of_opensees(file, units, call, target, tmp_path):
    need_opensees()
    study, found = imported(SCRIPTS / file, units, call=call)
    model = record(SCRIPTS / file, None, call, 60)
    assert found.script_periods == pytest.approx(replay(model, 2), rel=1e-3)

    floors = {node.at[1]: node.tag for node in reversed(model.nodes.values()) if node.mass[0]}
    forces = list(zip((floors[y] for y in sorted(floors)), (0.4, 0.6), strict=True))
    (tmp_path / "calls").write_text(json.dumps([loaded_model(model), forces, target]))
    shears = in_opensees(SCRIPTS / "push_calls.py", tmp_path / "calls")
    push = {"type": "pushover", "pattern": [0.4, 0.6], "max_roof_displacement": abs(target)}
    push["direction"] = "positive" if target > 0 else "negative"
    runs = run_study(study | {"analysis": push}).runs()
    assert len(shears) == 100
    assert runs["base_shear"] == pytest.approx(max(shears), rel=0.01)
    assert runs["ultimate_shear"] == pytest.approx(shears[-1], rel=0.02)


def test_a_steel_frame_is_written_as_its_author_thought_of_it():
    study, found = imported(SCRIPTS / "mall.tcl", ("kip", "in"))
    frame = study["structure"]
    lower, upper = frame["storeys"]
    beam = frame["sections"][lower["beam"]]
    assert (frame["bays"], frame["joints"], frame["p_delta"]) == ([288, 288], "panel_zone", True)
    assert (beam["I"], beam["depth"], beam["hinge_offset"]) == (2100, 24, 14)
    assert beam["yield_moment"] == [9000, 7800]
    assert (frame["hinges"], upper["splice"]["height"]) == ({"stiffness_ratio": 11}, 58)
    assert (lower["leaning_load"], lower["mass"]) == pytest.approx((0.8 * 900, 900 / 386.089))
    assert [panel[0][1] for panel in lower["panels"]] == [9500, 15000, 9500]
    assert frame["damping"]["basis"] == "members"
    assert "pattern: [0.4, 0.6], max_roof_displacement: 12" in found.text


PORTAL = """
model basic -ndm 2 -ndf 3
geomTransf Linear 1
foreach {n x y} {1 0 0  2 6 0  3 0 4  4 6 4  13 0 4  14 6 4} {node $n $x $y}
fix 1 1 1 1; fix 2 1 1 1
mass 3 20 0 0; mass 4 20 0 0
equalDOF 3 4 1; equalDOF 3 13 1 2; equalDOF 4 14 1 2
uniaxialMaterial Steel01 1 200 [expr 10*6*2e8*2.2e-4/6] 0.002
element elasticBeamColumn 1 1 3 0.02 2e8 3e-4 1
element elasticBeamColumn 2 2 4 0.02 2e8 3e-4 1
element elasticBeamColumn 3 13 14 0.02 2e8 2.2e-4 1
element zeroLength 4 3 13 -mat 1 -dir 6
element zeroLength 5 4 14 -mat 1 -dir 6
"""


def portal(tmp_path, more):
    (tmp_path / "p.tcl").write_text(PORTAL + more)
    study, found = imported(tmp_path / "p.tcl")
    return study["structure"], " ".join(text for text, _ in found.notes)


def test_the_stiffening_of_a_member_and_of_its_damping_are_undone(tmp_path):
    frame, notes = portal(
        tmp_path, "region 1 -ele 3 -rayleigh 0 0 0.0011 0\nregion 2 -ele 1 2 -rayleigh 0 0 0.001 0"
    )
    assert frame["sections"]["B1"]["I"] == pytest.approx(2e-4)
    assert frame["damping"] == pytest.approx(
        {"type": "rayleigh", "stiffness": 0.001, "basis": "members"}
    )
    assert "tied. The chain is followed" in notes


def test_a_region_of_elements_ends_the_mass_damping_of_their_nodes(tmp_path):
    words = "rayleigh 0.5 0 0 0\nregion 1 {} 1 2 3 -rayleigh 0 0 0.001 0"
    assert portal(tmp_path, words.format("-eleOnly"))[0]["damping"]["mass"] == 0.5
    frame, notes = portal(tmp_path, words.format("-ele"))
    assert "mass" not in frame["damping"]
    assert "ends their mass damping" in notes


@pytest.mark.parametrize(
    ("more", "said"),
    [
        ("uniaxialMaterial Viscous 7 100 0.5\nelement truss 7 1 4 1 7", "a damper in a frame"),
        ("node 9 0 0; fix 9 1 1 1\nrigidLink beam 9 3", r"rigidLink \(1\), first at p.tcl:15"),
        (
            "geomTransf Linear 2 -jntOffset 0 1 0 0\nelement elasticBeamColumn 8 1 4 1 1 1 2",
            "jntOffset",
        ),
        ("equalDOF 3 4 2", "a tie in y"),
        (
            "node 9 0 4; fix 9 1 1 1\nuniaxialMaterial Steel01 8 9 900 0\n"
            "element zeroLength 8 9 3 -mat 8 -dir 1",
            "neither rigid nor a bar",
        ),
        ("mass 3 20 0 4000", "its periods are .* and the script's are"),
    ],
)
def test_what_a_frame_cannot_hold_is_refused(more, said, tmp_path):
    with pytest.raises(InputError, match=f"(?s){said}.*'command' structure"):
        portal(tmp_path, more)


def test_typed_panels_are_the_law_of_the_plates():
    """Gupta and Krawinkler's backbone, worked by hand for these plates."""
    plates = {
        "depth": 24,
        "flange_width": 13,
        "flange_thickness": 1,
        "web_thickness": 0.6,
        "fy": 50,
    }
    column = {"E": 29000, "A": 38, "I": 4000, "yield_moment": 30000}
    beam = {"E": 29000, "A": 30, "I": 3600, "depth": 27, "yield_moment": 19000}
    shear = 0.95 * 29000 / 2.6
    first, second, reach = shear * 24 * 0.6 * 27, shear * 13, 0.55 * 50 / shear
    points = [[reach, first * reach], [4 * reach, (first + 3 * second) * reach]]
    points.append([1, points[1][1] + 0.03 * first * (1 - 4 * reach)])

    def pushed(column, **keys):
        storeys = [{"height": 180, "mass": 1, "column": "C", "beam": "B", **keys}]
        frame = {"type": "frame", "bays": [360], "sections": {"C": column, "B": beam}}
        study = {"units": {"force": "kip", "length": "in"}, "analysis": {"type": "pushover"}}
        return run_study(
            study | {"structure": frame | {"storeys": storeys, "joints": "panel_zone"}}
        ).runs()

    plain = column | {"depth": 24}
    typed, found = pushed(plain, panels=points), pushed(column | plates | {"type": "steel"})
    for name in ("period_1", "panel_distortion", "yield_displacement"):
        assert typed[name] == pytest.approx(found[name], rel=0.02 if "period" not in name else 1e-6)
    assert pushed(plain, panels=[points, points])["base_shear"] == typed["base_shear"]
    with pytest.raises(InputError, match=r"panels.*fall or stiffen"):
        pushed(plain, panels=[points[0], [0.1, 100]])
    with pytest.raises(InputError, match="2 columns, but this lists 3"):
        pushed(plain, panels=[points] * 3)


@pytest.mark.parametrize(
    "law",
    [
        "Steel01 1 300 30000 0.05",
        "Hysteretic 1 300 0.01 330 0.03 0 0.14 -300 -0.01 -330 -0.03 0 -0.14 1 1 0 0",
        "IMKBilin 1 30000 0.02 0.11 0.4 300 1.1 0 0.02 0.11 0.4 300 1.1 0 0 0 0 1 1 1 1 1",
    ],
)
def test_a_rigid_column_follows_the_spring_that_it_stands_on(law, tmp_path):
    (tmp_path / "p.tcl").write_text(
        "model basic -ndm 2; node 1 0 0; node 2 0 0; node 3 0 5 -mass 20 0 0; fix 1 1 1 1\n"
        f"geomTransf Linear 1; uniaxialMaterial {law}; equalDOF 1 2 1 2\n"
        "element zeroLength 1 1 2 -mat 1 -dir 6; element elasticBeamColumn 2 2 3 1 2e8 1e4 1"
    )
    push = {"type": "pushover", "max_roof_displacement": 5 * 0.06}
    runs = run_study(imported(tmp_path / "p.tcl")[0] | {"analysis": push}).runs()
    moment = 300 + 1500 * 0.05 if "Steel01" in law else 330 * (1 - 0.03 / 0.11)
    assert runs["initial_stiffness"] == pytest.approx(30000 / 25, rel=1e-4)
    assert runs["ultimate_shear"] == pytest.approx(moment / 5, rel=1e-3)


def test_beams_of_any_rigidity_make_a_shear_frame(tmp_path):
    (tmp_path / "p.tcl").write_text(
        "model basic -ndm 2; geomTransf Linear 1\n"
        "foreach {n x} {1 0 2 6} {\n"
        "  node $n $x 0; node 1$n $x 3 -mass 10 0 0; fix $n 1 1 1\n"
        "  element elasticBeamColumn $n $n 1$n 1e10 2e7 0.002 1\n"
        "}\n"
        "element elasticBeamColumn 3 11 12 1e10 2e7 1e12 1"
    )
    period = 2 * math.pi * (20 / (2 * 12 * 2e7 * 0.002 / 3**3)) ** 0.5
    assert imported(tmp_path / "p.tcl")[1].study_periods == pytest.approx([period], rel=1e-5)
