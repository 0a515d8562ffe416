"""OpenSeesPy's figures come from benchmarks/references/concrete_fibre.py."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import seisfrag
from seisfrag.base.errors import InputError
from seisfrag.base.quantities import Inputs
from seisfrag.base.units import Units
from seisfrag.components.sections.concrete import ConcreteSection
from seisfrag.components.sections.section import Placing
from seisfrag.study.yaml_reader import read_yaml
from tests.support import STUDIES, cell, run_study

FRAME = read_yaml((STUDIES / "vargas_2013_frame.yaml").read_text("utf-8"))[0]["structure"]
STRENGTHS = {"fc": 30_000, "fy": 420_000}
ONE = Inputs(1)


def section(name, **changes):
    return ConcreteSection(**{**FRAME["sections"][name], **STRENGTHS, **changes})


def hinges(concrete, axial, inputs=ONE, length=3.0):
    shape = inputs.count, 1
    lengths = np.full(shape, length)
    return concrete.strength(
        inputs, Placing(np.full(shape, float(axial)), lengths, lengths, np.full(shape, True))
    )


@pytest.mark.parametrize(
    ("name", "axial", "negative", "moment", "ultimate_curvature"),
    [
        ("C1", -600, False, 213.3, 0.1501),
        ("C1", 0, False, 334.3, 0.1610),
        ("C1", 1000, False, 493.0, 0.0713),
        ("C1", 2500, False, 623.7, 0.0372),
        ("C1", 4000, False, 600.6, 0.0193),
        ("C7", 0, False, 97.1, 0.2402),
        ("C7", 800, False, 176.8, 0.0740),
        ("C7", 2000, False, 192.9, 0.0209),
        ("B", 0, False, 128.7, 0.2334),
        ("B", 0, True, 195.5, 0.2377),
    ],
)
def test_sections_agree_with_opensees_fibres(name, axial, negative, moment, ultimate_curvature):
    concrete = section(name)
    found = concrete.key_points(ONE, np.full((1, 1), float(axial)))[negative][:, 0, 0]
    assert found[0] == pytest.approx(moment, rel=0.01)
    assert found[2] == pytest.approx(ultimate_curvature, rel=0.02)
    on_diagram = hinges(concrete, axial)
    assert (on_diagram.negative if negative else on_diagram.positive) == pytest.approx(
        moment, rel=0.02
    )


@pytest.mark.parametrize(("axial", "moment"), [(5250, 520.8), (6000, 445.4), (6750, 345.1)])
def test_heavily_loaded_sections_agree_with_fibres_on_their_loading_curve(axial, moment):
    found = section("C1").key_points(ONE, np.full((1, 1), float(axial)))[0][0, 0, 0]
    assert found == pytest.approx(moment, rel=0.01)


def test_the_moment_curvature_curve_peaks_as_opensees_fibres_do():
    moments = section("C1").moment_curvature(ONE, 2500, np.linspace(0, 0.037, 300))
    assert moments.max() == pytest.approx(623.7, rel=0.005)


def test_a_frame_is_as_strong_as_an_opensees_fibre_frame():
    study = {"variables": STRENGTHS, "structure": FRAME, "analysis": {"type": "pushover"}}
    results = run_study(study)
    assert cell(results, "responses", "mean", response="base_shear") == pytest.approx(813.6, 0.05)
    assert any("Shear is not checked" in note for note in results.findings.notes)


def test_the_stress_block_gives_the_textbook_strengths():
    bars = {"top": {"count": 2, "diameter": 1e-6}, "bottom": {"count": 4, "diameter": 0.02}}
    beam = section("C1", width=0.3, bars=bars, strength_rule="stress_block")
    area = 4 * np.pi * 0.01**2
    pull = area * 420_000
    lever = (0.5 - 0.03 - 0.008 - 0.01) - pull / (0.85 * 30_000 * 0.3) / 2
    found = hinges(beam, 0)
    assert found.positive == pytest.approx(pull * lever)
    squash = 0.85 * 30_000 * (0.15 - area) + pull
    assert found.interaction.axial[0, [0, -1]] == pytest.approx([-pull, squash])


def test_rotation_capacity_is_plastic_curvature_times_the_hinge_length():
    beam = section("B")
    _, yielding, ultimate = beam.key_points(ONE, np.zeros((1, 1)))[0]
    length = 0.08 * 3 + 0.022 * 0.016 * 420
    assert hinges(beam, 0, length=6.0).positive_rotation == pytest.approx(
        (ultimate - yielding) * length
    )


def test_yield_curvature_is_near_the_usual_estimate():
    # About 2.1 times the yield strain over the depth, for rectangular columns.
    _, yielding, _ = section("C1").key_points(ONE, np.array([[0.0, 750, 1500]]))[0]
    assert yielding[0] == pytest.approx(2.1 * 0.0021 / 0.5, rel=0.1)


def test_stirrups_add_rotation_capacity_and_compression_takes_it_away():
    close = section("C1", stirrups={"diameter": 0.012, "spacing": 0.08, "legs": 4})
    cases = [(close, 2000), (section("C1"), 2000), (section("C1", stirrups=None), 2000)]
    cases += [(section("C1", stirrups=None), 5000)]
    rotations = [hinges(*case).positive_rotation.item() for case in cases]
    assert rotations == sorted(rotations, reverse=True)
    assert rotations[-1] > 0


@pytest.mark.pitfall("One model in N–m and in kN–mm gives one result")
def test_a_section_in_kgf_and_cm_is_the_same_section():
    stress = 1000 / 9.80665 / 1e4
    layer = {"count": 4, "diameter": 2}
    other = ConcreteSection(
        type="concrete",
        width=50,
        depth=50,
        cover=3,
        bars={"top": layer, "bottom": layer, "side": {"count": 2, "diameter": 2}},
        stirrups={"diameter": 0.8, "spacing": 15, "legs": 3},
        fc=30_000 * stress,
        fy=420_000 * stress,
    )
    inputs = Inputs(1, units=Units(force="kgf", length="cm"))
    theirs, ours = hinges(other, 1e6 / 9.80665, inputs, 300.0), hinges(section("C1"), 1000)
    assert theirs.positive * 9.80665e-5 == pytest.approx(ours.positive)
    assert theirs.positive_rotation == pytest.approx(ours.positive_rotation)


def test_each_modulus_rule_keeps_its_own_units():
    assert section("C1").rigidities(ONE).axial == pytest.approx(4700e3 * 30**0.5 * 0.25)
    layer = {"count": 2, "diameter": 2}
    keys = {"width": 25, "depth": 50, "cover": 3, "bars": {"top": layer, "bottom": layer}}
    beam = section("B", **keys, stirrups=None, fc=250, fy=4200, modulus_rule="ntc", cracking=1)
    found = beam.rigidities(Inputs(1, units=Units(force="kgf", length="cm")))
    assert found.flexural == pytest.approx(221359.43 * 260416.7)  # Roldán Islas (2016), Appendix C


def test_a_sample_does_not_depend_on_its_batch():
    column = section("C7", fc="fc")
    inputs = Inputs(5, {"fc": np.linspace(15_000, 90_000, 5)})
    together, alone = hinges(column, 700, inputs), hinges(column, 700, inputs.take(np.array([3])))
    assert together.positive[3] == alone.positive[0]
    assert together.negative_rotation[3] == alone.negative_rotation[0]


def crowded(face, count, diameter):
    layer = {"count": 2, "diameter": 0.02}
    return {"bars": {"top": layer, "bottom": layer, face: {"count": count, "diameter": diameter}}}


@pytest.mark.parametrize(
    ("changes", "axial", "words"),
    [
        (crowded("top", 30, 0.02), 0, "do not fit the section: 30 across the width"),
        (crowded("bottom", 3, 20), 0, "do not fit.*all in m"),
        (crowded("side", 25, 0.02), 0, "25 down a side"),
        ({"cover": 0.3}, 0, "do not fit"),
        ({"stirrups": {"diameter": 0.01, "spacing": 0.005}}, 0, "overlap"),
        ({"stirrups": {"diameter": 0.01, "spacing": 150}}, 0, "5 times the section's size"),
        ({"width": 50, "depth": 50}, 0, "only 0.00015% of the section's area.*sizes are in m"),
        ({"E": 25_000}, 0, "25 MPa.*1 MPa is 1000"),
        ({"fc": 30}, 0, "0.03 MPa.*1 MPa is 1000"),
        ({}, 20_000, "axial force of 20000 kN"),
    ],
)
def test_impossible_sections_are_named(changes, axial, words):
    with pytest.raises(InputError, match=words):
        concrete = section("C1", **changes)
        concrete.rigidities(ONE)
        hinges(concrete, axial)


def test_a_drawing_without_its_type_is_told_to_add_it():
    with pytest.raises(InputError, match="Add 'type: concrete'"):
        seisfrag.load(STUDIES / "vargas_2013_frame.yaml", {"structure.sections.B": {"fc": 1}})


@given(
    fc=st.floats(2e3, 1.9e5),
    fy=st.floats(1e5, 1.5e6),
    top=st.floats(0.002, 0.05),
    bottom=st.floats(0.002, 0.05),
    spacing=st.floats(0.02, 1),
    rule=st.sampled_from(["fibre", "stress_block"]),
    hardening=st.sampled_from([0, 0.02]),
)
def test_any_section_has_a_finite_diagram(fc, fy, top, bottom, spacing, rule, hardening):
    bars = {"top": {"count": 4, "diameter": top}, "bottom": {"count": 4, "diameter": bottom}}
    hoops = {"diameter": 0.012, "spacing": spacing}
    keys = {"bars": bars, "stirrups": hoops, "strength_rule": rule, "steel_hardening": hardening}
    concrete = section("C1", fc=fc, fy=fy, **keys)
    forces = hinges(concrete, 0).interaction.axial
    assert (np.diff(forces) > 0).all()
    for moment, yielding, ultimate in concrete.key_points(ONE, forces[:, 1:-1]):
        assert ((moment >= 0) & (moment < np.ptp(forces) * 0.5)).all()
        assert ((yielding >= 0) & (ultimate >= yielding) & (ultimate < 10)).all()
        assert moment[0, 1] > 0  # with no axial force
