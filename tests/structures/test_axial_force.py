"""Hinges that follow their axial force through a history, against statics and on both solvers."""

import json

import numpy as np
import pytest
from scipy.optimize import brentq

import seisfrag
from seisfrag.base.errors import InputError
from tests.buildings import STRONG_PART, box, perimeter, responses
from tests.support import cli, run_study

DIAGRAM = [[-300, 0], [500, 210], [1500, 0]]
VARYING = {"type": "time_history", "axial_force": "varying"}
BAY, HEIGHT = 3, 4
BAR = [{"nodes": ["A", "B"], "area": 1e-12, "steel": {"E": 2e8}}]


def portal(weight=500, diagram=DIAGRAM, column=None, **keys):
    """Its beam stays elastic, so it sways on four hinges in its columns."""
    top = {"mass": 25, "load": [0, -weight, 0]}
    return {
        "type": "frame",
        "sections": {
            "C": {"E": 25e6, "A": 0.16, "I": 0.002, "diagram": diagram} | (column or {}),
            "B": {"E": 25e6, "A": 0.18, "I": 0.005},
        },
        "nodes": {
            "A": [0, 0],
            "B": {"at": [0, HEIGHT], **top},
            "C": {"at": [BAY, HEIGHT], **top},
            "D": [BAY, 0],
        },
        "supports": {"A": "fixed", "D": "fixed"},
        "members": [
            {"nodes": list(pair), "section": section}
            for pair, section in (("AB", "C"), ("DC", "C"), ("BC", "B"))
        ],
        **keys,
    }


def shaken(frame, analysis=VARYING, scale=3):
    return responses(frame, analysis, records=[STRONG_PART | {"scale": scale}])


@pytest.mark.parametrize("keys", [{}, {"hinges": "takeda"}, {"bars": BAR}], ids=str)
@pytest.mark.parametrize("weight", [100, 500])
def test_the_peak_shear_is_that_of_the_mechanism_under_its_own_axial_forces(weight, keys):
    def moments(change):
        return np.interp([weight - change, weight + change], *np.transpose(DIAGRAM)).sum()

    change = brentq(lambda change: moments(change) / BAY - change, 0, 400)
    study = {"structure": portal(weight, **keys), "analysis": VARYING}
    results = run_study(study | {"records": [STRONG_PART | {"scale": 3}]})
    assert results.runs()["base_shear"] == pytest.approx(2 * moments(change) / HEIGHT, rel=0.02)
    left = results.table("members")[0]
    assert left["compression_max"] - weight == pytest.approx(change, rel=0.02)
    if weight + change < 500:  # below the balanced point, the strongest moment comes last
        strongest = np.interp(weight + change, *np.transpose(DIAGRAM))
        assert left["moment"] == pytest.approx(strongest, rel=0.02)


def test_both_solvers_agree_where_strength_more_than_doubles():
    diagram, names = [[-40, 0], [200, 200], [1500, 0]], ("roof_displacement", "hysteretic_energy")
    fine = VARYING | {"substeps": 20}
    fast, newton = (shaken(portal(20, diagram, **keys), fine, 1) for keys in ({}, {"bars": BAR}))
    assert fast["max_hinge_rotation"] > 0.005
    assert [fast[name] for name in names] == pytest.approx(
        [newton[name] for name in names], rel=0.02
    )


@pytest.mark.parametrize(
    "keys",
    [
        {"hinges": "clough"},
        {"damping": {"type": "rayleigh", "stiffness": 0.004, "basis": "members"}},
    ],
    ids=str,
)
def test_a_level_diagram_is_a_constant_strength(keys):
    frame = portal(diagram=[[-2000, 0], [-1000, 150], [2000, 150], [3000, 0]], **keys)
    assert shaken(frame) == pytest.approx(shaken(frame, {"type": "time_history"}), rel=1e-6)


def test_passing_an_end_of_the_diagram_is_a_collapse():
    frame = portal(0, [[-50, 0], [-49, 200], [1400, 200], [1500, 0]])
    frame["sections"]["E"] = {"E": 25e6, "A": 0.16, "I": 0.002}
    frame["members"][1]["section"] = "E"  # so that overturning goes on growing
    assert [
        shaken(frame, VARYING | {"axial_force": way})["collapsed"] for way in ("gravity", "varying")
    ] == [0, 1]


def test_the_planes_of_a_building_follow_their_axial_force_too():
    building = box(perimeter(portal(), portal(), 5e3, 5e3))
    building["floors"] = [{"height": HEIGHT, "mass": 100, "inertia": 1700}]
    assert shaken(building)["base_shear"] == pytest.approx(
        2 * shaken(portal())["base_shear"], rel=0.02
    )


def test_a_run_does_not_depend_on_its_batch():
    study = {"structure": portal(), "analysis": VARYING, "records": [STRONG_PART]}
    alone, among = (
        run_study(study | {"intensity": {"measure": "pga", "levels": levels}}).runs()
        for levels in ([0.9], [0.5, 0.7, 0.9])
    )
    assert alone["hysteretic_energy"][0] == among["hysteretic_energy"][-1]


def test_without_a_diagram_the_key_is_warned_of():
    study = {
        "structure": {"type": "sdof", "period": 1},
        "analysis": VARYING,
        "records": [STRONG_PART],
    }
    assert "no effect" in run_study(study).warnings[0]


@pytest.mark.parametrize(
    ("frame", "words"),
    [
        (portal(diagram=DIAGRAM[::-1]), r"diagram\.1\.0.*no more than the compression before"),
        (portal(diagram=[[-300, 5], *DIAGRAM[1:]]), r"diagram\.0\.1.*moment at an end"),
        (portal(diagram=[[-300, 0], [0, 20], *DIAGRAM[1:]]), "not convex"),
        (portal(diagram=[[-300, 0], [500, 210, -180], [1500, 0]]), r"diagram\.1\.2.*magnitudes"),
        (portal(diagram=DIAGRAM[:2]), "from 3 to 100 rows"),
        (portal(column={"yield_moment": 100}), "both set the strength"),
        (portal(1600), "fails under gravity alone"),
        (portal(column={"hinge": {"type": "takeda"}}), "cannot follow its axial force"),
        (portal(hinges="takeda", bars=BAR), "only bilinear hinges"),
    ],
)
def test_a_diagram_that_cannot_be_followed_is_refused(frame, words):
    with pytest.raises(InputError, match=words):
        seisfrag.load({"structure": frame, "analysis": VARYING, "records": [STRONG_PART]})


def test_a_script_for_opensees_is_not_written_with_constant_strengths_instead(tmp_path):
    study = {"structure": portal(), "analysis": VARYING, "records": [STRONG_PART]}
    (tmp_path / "a.yaml").write_text(json.dumps(study))
    done = cli("export", tmp_path / "a.yaml", "--format", "opensees", "--out", tmp_path / "a.py")
    assert (done.exit_code, "follow their axial force" in done.stderr) == (2, True)
