"""Walls and axial bars, against closed forms and against the frame's own solver."""

import numpy as np
import pytest

from seisfrag.base.errors import InputError
from tests.buildings import STRONG_PART, cycles, portal, responses, truss_wall
from tests.support import run_study

SHAKEN = {"records": [STRONG_PART | {"scale": 2.5}]}
STEEL = {"fy": 400, "E": 2e5, "hardening": 0.02}


def bar(**materials):
    """A horizontal bar of unit length and area, so that its loops are stress against strain."""
    column = {"E": 1e-9, "A": 1e9, "I": 1}
    return {
        "type": "frame",
        "sections": {"post": column},
        "nodes": {"foot": [1, -1e3], "held": [0, 0], "free": [1, 0]},
        "members": [{"nodes": ["foot", "free"], "section": "post"}],
        "bars": [{"nodes": ["held", "free"], "area": 1, **materials}],
        "supports": {"foot": "fixed", "held": "pinned"},
        "floors": [["free"]],
    }


def test_bilinear_steel_hardens_kinematically():
    stresses, _ = cycles(bar(steel=STEEL), [0.001, 0.01, 0.007, 0.005, -0.01])
    assert stresses == pytest.approx([200, 432, -168, -372, -432])


def test_buckled_bar_recovers_its_length():
    steel = STEEL | {"hardening": 0, "fy_compression": 50, "buckles": True}
    stresses, _ = cycles(bar(steel=steel), [-0.01, -0.005, 0.001, 0.004, 0.003])
    assert stresses == pytest.approx([-50, -50, 200, 400, 200])


def test_menegotto_pinto_follows_its_formula():
    def curve(strain, exponent):
        return 0.02 * strain + 0.98 * strain / (1 + strain**exponent) ** (1 / exponent)

    stresses, _ = cycles(bar(steel=STEEL | {"type": "menegotto_pinto"}), [0.002, 0.01, 0.004])
    # The way back aims at the lower line, two yield strains away; ξ is the 4 travelled past yield.
    back = 400 * curve(5, 20) - 800 * curve(1.5, 20 - 18.5 * 4 / 4.15)
    assert stresses == pytest.approx([400 * curve(1, 20), 400 * curve(5, 20), back], rel=1e-6)


def test_concrete_rises_falls_and_takes_no_tension():
    stresses, _ = cycles(bar(concrete={"fc": 30}), [0.001, -0.001, -0.002, -0.003, -0.01, 0, -0.01])
    assert stresses == pytest.approx([0, -22.5, -30, -18, -6, 0, -6], abs=1e-6)


def test_confinement_raises_the_strength_and_its_strain():
    stresses, _ = cycles(bar(concrete={"fc": 30, "confinement": 0.2}), [-0.0024, -0.0248, -0.03])
    assert stresses == pytest.approx([-36, -7.2, -7.2])


def test_concrete_cracks_softens_and_unloads_to_the_origin():
    stresses, _ = cycles(bar(concrete={"fc": 30, "ft": 3}), [1e-4, 6e-4, 3e-4, 2e-3, -0.001])
    assert stresses == pytest.approx([3, 1.5, 0.75, 0, -22.5], abs=1e-6)


def test_reinforced_strut_adds_its_materials():
    both = bar(concrete={"fc": 30}, steel=STEEL, reinforcement=0.02)
    assert cycles(both, [-0.001, 0.001])[0] == pytest.approx([-22.5 - 4, 4])


def test_bar_that_reaches_its_ultimate_strain_collapses():
    breaking = bar(steel=STEEL | {"ultimate_strain": 0.01})
    analysis = {"type": "cyclic_pushover", "history": [0.02]}
    runs = run_study({"structure": breaking, "analysis": analysis}).runs()
    assert runs["collapsed"] == [1]
    assert runs["steel_strain"][0] == pytest.approx(0.01, rel=0.011)


def test_truss_of_bars_alone_has_its_closed_form_period():
    steel = {"area": 0.001, "steel": {}}
    truss = {
        "type": "frame",
        "nodes": {"A": [0, 0], "B": [6, 0], "C": {"at": [3, 4], "mass": 10}},
        "bars": [{"nodes": ["A", "C"], **steel}, {"nodes": ["B", "C"], **steel}],
        "supports": {"A": "pinned", "B": "pinned"},
    }
    assert responses(truss)["eigenvalue_1"] == pytest.approx(2 * 2e5 / 5 * 0.6**2 / 10)
    truss["bars"][1]["nodes"] = ["A", "B"]
    with pytest.raises(InputError, match=r"mechanism: nothing holds (node C|floor 1)"):
        responses(truss)


def test_braces_add_their_strength_to_a_frames():
    push = {"type": "pushover", "pattern": [0, 1], "max_roof_displacement": 0.2}
    rigid = {"E": 2e8, "A": 1e3, "I": 1e-12}
    frame = portal(sections={"C": rigid, "B": rigid}, p_delta=False)
    frame["storeys"] = [storey | {"beam_load": None} for storey in frame["storeys"]]
    frame["bars"] = [{"bay": 2, "area": 0.001, "steel": {"fy": 25e4, "hardening": 0}}]
    assert responses(frame, push)["base_shear"] == pytest.approx(2 * 250 * 6 / 45**0.5, rel=1e-4)


@pytest.mark.parametrize("hinges", ["bilinear", "takeda"])
def test_frame_with_a_negligible_bar_is_the_frame(hinges):
    """The two solvers share no equations."""
    frame = portal(hinges=hinges, p_delta=True)
    barred = frame | {"bars": [{"bay": 1, "area": 1e-12, "steel": {"E": 1}}]}
    analysis = {"type": "time_history", "substeps": 4}
    expected, found = (responses(one, analysis, **SHAKEN) for one in (frame, barred))
    assert found["max_hinge_rotation"] > 0.005
    assert found == pytest.approx({name: expected[name] for name in found}, rel=5e-3)


def test_elastic_wall_bends_and_shears_in_series():
    """The wall of Roldán Islas (2016), Appendix B: 472.5 in bending and 630 in shear."""
    wall = {"type": "wall", "length": 400, "thickness": 15, "E": 126, "poisson": 0.25}
    found = responses(wall | {"storeys": [{"height": 400, "mass": 1}]})
    assert found["eigenvalue_1"] == pytest.approx(270)


def test_tall_elastic_wall_is_a_timoshenko_cantilever():
    wall = {
        "type": "wall",
        "length": 3,
        "thickness": 0.2,
        "E": 24e6,
        "storeys": [{"height": 3}] * 4,
    }
    (shear,), _ = cycles(wall, [0.01], pattern=[0, 0, 0, 1], steps=1)
    assert 0.01 / shear == pytest.approx(12**3 / (3 * 24e6 * 0.45) + 12 / (1e7 * 0.5))


def test_truss_wall_reaches_the_plastic_moment_of_its_section():
    """The ties at the middle and the far edge yield, about the near edge."""
    wall = truss_wall(steel={"fy": 420e3, "hardening": 0}, storeys=[{"height": 3, "load": 200}] * 2)
    found = responses(wall, {"type": "pushover", "pattern": [0, 1], "max_roof_displacement": 0.06})
    moment = 420e3 * 0.005 * 0.2 * (1.5 * 1.5 + 0.75 * 3) + 400 * 1.5
    assert found["base_shear"] == pytest.approx(moment / 6, rel=1e-3)


def test_wall_in_a_frame_adds_to_it_and_more_so_when_joined():
    def stiffness(structure):
        return cycles(structure, [1e-4], pattern=[0, 1], steps=1)[0][0]

    wall = {"thickness": 0.1, "E": 25e6}
    alone = stiffness({"type": "wall", "length": 6, "storeys": [{"height": 3}] * 2, **wall})
    beside, joined = (stiffness(portal(walls=[wall | at])) for at in ({"length": 6}, {"bay": 1}))
    assert beside == pytest.approx(alone + stiffness(portal()), rel=0.01)
    assert joined > 1.2 * beside


def test_truss_wall_in_a_frame_runs_and_is_drawn():
    wall = {key: truss_wall()[key] for key in ("thickness", "concrete", "steel", "reinforcement")}
    frame = portal(walls=[wall | {"bay": 2, "storeys": [{"load": 100}]}], p_delta=True)
    results = run_study({"structure": frame, "analysis": {"type": "pushover"}})
    drifts = {row["response"]: row["mean"] for row in results.table("responses")}
    assert drifts["drift_2"] > 20 * drifts["drift_1"]
    (outline,) = (series for series in results.findings.series if series.kind == "frame")
    assert outline.arrays["walls"].tolist() == [[6, 0, 6, 3]]


@pytest.mark.pitfall("One model in N–m and in kN–mm")
def test_wall_gives_one_result_in_any_units():
    def shaken(force, length, newton, metre):
        stress = 1e3 * newton / metre**2
        storey = {"height": 3 * metre, "mass": 5e4 * newton / metre, "load": 2e5 * newton}
        wall = truss_wall(length=3 * metre, thickness=0.2 * metre, storeys=[storey] * 2)
        wall |= {"concrete": {"fc": 28e3 * stress}, "steel": {"fy": 420e3 * stress}}
        return responses(wall, units={"force": force, "length": length}, **SHAKEN)["max_drift"]

    assert shaken("N", "m", 1, 1) == pytest.approx(shaken("kN", "mm", 1e-3, 1e3), rel=1e-3)


def test_flat_struts_are_warned_of():
    assert (
        "struts of the wall lie at 14°"
        in run_study({"structure": truss_wall(length=12)}).warnings[0]
    )


@pytest.mark.parametrize(
    ("structure", "words"),
    [
        (truss_wall(E=25e6), "an elastic wall has no 'concrete'"),
        (truss_wall(steel=None), "the wall has no 'steel'"),
        (truss_wall(reinforcement={"vertical": 1.4, "horizontal": 0.005}), "not a percentage"),
        (truss_wall(storeys=[]), "storeys have no height"),
        (truss_wall(storeys=[{"height": 3}]), "the wall has no mass"),
        (truss_wall(storeys=[{"height": 3, "mass": 1, "load": 1e6}]), "cannot carry its gravity"),
        (truss_wall(concrete={"fc": 28e3, "crushing_strain": 0.001}), "must exceed the strain at"),
        (truss_wall(panels=20, rows=20, storeys=[{"height": 3}] * 9), "the limit is 6,000"),
        (truss_wall(thickness=1e305), "too large to compute with"),
        (portal(bars=[{"bay": 3, "area": 1, "steel": {}}]), "there is no bay 3"),
        (portal(bars=[{"bay": 1, "area": 1}]), "no material"),
        (portal(bars=[{"nodes": ["A", "B"], "area": 1, "steel": {}}]), "placed by 'bay'"),
        (portal(walls=[{"bay": 3, "thickness": 1, "E": 1}]), "floor 1 has no bay 3"),
    ],
)
def test_bad_wall_or_bar_is_named(structure, words):
    with pytest.raises(InputError, match=words):
        responses(structure, **SHAKEN)


def test_wall_samples_do_not_depend_on_their_neighbours():
    study = {
        "variables": {"fc": {"dist": "lognormal", "mean": 28e3, "cov": 0.2}},
        "structure": truss_wall(concrete={"fc": "fc", "ft": "fc / 15"}),
        "analysis": {"type": "cyclic_pushover", "history": [0.03, -0.03], "steps": 40},
        "method": {"type": "mc", "samples": 20},
    }
    many, few = run_study(study).runs(), run_study(study, {"method.samples": 2}).runs()
    assert np.array_equal(many["hysteretic_energy"][:2], few["hysteretic_energy"])
