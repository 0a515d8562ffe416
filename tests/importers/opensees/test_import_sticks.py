"""Oscillators and sticks, against closed forms. They are recorded in this process, for speed."""

import contextlib
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from seisfrag.base.errors import InputError
from seisfrag.importers.opensees import importing
from seisfrag.importers.opensees.recording.recorder import Recorder
from seisfrag.importers.opensees.recording.words import CommandError, from_text
from seisfrag.importers.opensees.remarks import Place
from tests.importers.opensees.support import SCRIPTS, imported


def recorded(text):
    """A recorder that has been given commands, with semicolons or lines between them."""
    recorder = Recorder(lambda: Place("s.tcl", 1), None)
    for name, *words in filter(None, map(str.split, text.replace(";", "\n").splitlines())):
        recorder.call(name, tuple(map(from_text, words)))
    return recorder


@pytest.fixture
def stick(monkeypatch):
    def convert(text, **options):
        monkeypatch.setattr(importing, "record", lambda *_: recorded(text).model)
        study, found = imported(SCRIPTS / "s.tcl", **options)
        return study["structure"], " ".join(note for note, _ in found.notes)

    return convert


ONE = "model basic -ndm 1; node 1 0; node 2 2 -mass 10; fix 1 1\n"
PLANE = "model basic -ndm 2; node 1 0 0; fix 1 1 1 1; node 2 0 3 -mass 10 0 0\n"
UNEVEN = "uniaxialMaterial Hysteretic 1 100 0.01 120 0.05 -80 -0.008 -90 -0.04 1 1 0 0\n"
STRONG, WEAK = [[0.01, 100], [0.05, 120]], [[0.008, 80], [0.04, 90]]


@pytest.mark.parametrize(
    ("model", "ahead"),
    [
        (ONE + UNEVEN + "element zeroLength 1 1 2 -mat 1 -dir 1", STRONG),
        (ONE + UNEVEN + "element zeroLength 1 2 1 -mat 1 -dir 1", WEAK),
        (ONE + UNEVEN + "element zeroLength 1 1 2 -mat 1 -dir 1 -orient -1 0 0 0 1 0", WEAK),
        (ONE + UNEVEN + "element Truss 1 2 1 3 1", [[2 * d, 3 * f] for d, f in STRONG]),
        # Direction 1 is along a link, and direction 2 of an upright one points to -x.
        (PLANE + UNEVEN + "fix 2 0 1 1; element twoNodeLink 1 1 2 -mat 1 -dir 2", WEAK),
        (
            PLANE
            + UNEVEN
            + "uniaxialMaterial Elastic 2 1e20; element twoNodeLink 1 1 2 -mat 2 1 2 -dir 1 2 3",
            WEAK,
        ),
        (
            ONE + UNEVEN + "node 3 0; uniaxialMaterial Elastic 2 1e20;"
            "element zeroLength 1 1 3 -mat 1 -dir 1;"
            "element zeroLength 2 3 2 -mat 2 -dir 1",
            STRONG,
        ),
    ],
)
def test_a_spring_keeps_its_size_and_its_sides(stick, model, ahead):
    structure, _ = stick(model)
    assert (structure["type"], structure["mass"]) == ("sdof", 10)
    assert np.array(structure["hysteresis"]["backbone"]) == pytest.approx(np.array(ahead))


def two_storeys(more, damped=""):
    return (
        "model basic -ndm 1; node 7 0 -mass 10; node 5 0; node 3 0 -mass 10; fix 5 1\n"
        "uniaxialMaterial Steel01 1 100 4000 0.02; uniaxialMaterial ENT 9 4000\n"
        f"element zeroLength 1 7 3 -mat 1 -dir 1 {damped}\n"
        f"element zeroLength 2 5 7 -mat 1 -dir 1 {damped}\n{more}"
    )


def test_eigen_is_the_closed_form():
    recorder, golden = recorded(two_storeys("")), (1 + 5**0.5) / 2
    assert recorder.call("eigen", ("-fullGenLapack", 2)) == pytest.approx(
        [400 / golden**2, 400 * golden**2]
    )
    upper, lower = (recorder.call("nodeEigenvector", (node, 1, 1)) for node in (3, 7))
    assert (upper / lower, 10 * (upper**2 + lower**2)) == pytest.approx((golden, 1))


def test_queries_under_gravity_are_those_of_a_cantilever():
    recorder = recorded(
        "model basic -ndm 2; node 1 0 0; node 2 4 0; fix 1 1 1 1; geomTransf Linear 1\n"
        "element elasticBeamColumn 1 1 2 1 1000 2 1; pattern Plain 1 Linear\n"
        "eleLoad -ele 1 -type -beamUniform -3; integrator LoadControl 0.25; analyze 2"
    )
    assert recorder.call("getTime", ()) == 0.5
    assert recorder.call("nodeDisp", (2, 2)) == pytest.approx(-1.5 * 4**4 / (8 * 2000))
    assert recorder.call("nodeReaction", (1,)) == pytest.approx([0, 6, 12])
    assert recorder.call("eleForce", (1,)) == pytest.approx([0, 6, 12, 0, 0, 0], abs=1e-6)


@pytest.mark.parametrize(
    ("more", "damped", "damping", "said"),
    [
        ("", "", 0, "no damping"),
        ("rayleigh 0.5 0 0.002 0", "", {"mass": 0.5}, "Without -doRayleigh"),
        ("rayleigh 0.5 0 0.002 0", "-doRayleigh 1", {"mass": 0.5, "stiffness": 0.002}, ""),
        ("rayleigh 0 0.002 0 0", "-doRayleigh 1", {"stiffness": 0.002, "basis": "tangent"}, ""),
        ("region 1 -nodeOnly 3 -rayleigh 0.6 0 0 0", "", {"mass": 0.3}, "averaged by mass"),
        (
            "region 1 -node 3 7 -rayleigh 1 0 0 0; rayleigh 0.2 0 0 0",
            "",
            {"mass": 0.2},
            "overwrites",
        ),
        ("rayleigh 0.2 0 0 0; region 1 -node 3 -rayleigh 0 0 0 0", "", {"mass": 0.2}, ""),
        ("region 1 -node 3 7 rayleigh 0.5 0 0 0", "", 0, "Without its dash"),
        ("eigen 1; modalDamping 0.03", "", 0.03, "only on the 1 modes"),
    ],
)
def test_damping_is_what_opensees_would_apply(stick, more, damped, damping, said):
    structure, notes = stick(two_storeys(more, damped), heights=[4, 3])
    assert structure["damping"] == (
        {"type": "rayleigh"} | damping if isinstance(damping, dict) else damping
    )
    assert said in notes if said else not notes
    assert [storey["height"] for storey in structure["storeys"]] == [4, 3]


def test_links_side_by_side_add_up(stick):
    more = (
        "uniaxialMaterial Elastic 2 1000; element zeroLength 3 5 7 -mat 2 -dir 1\n"
        "uniaxialMaterial ViscousDamper 3 9000 50 0.5; element zeroLength 4 7 5 -mat 3 -dir 1\n"
        "uniaxialMaterial Steel02 4 30 2000 0.01; uniaxialMaterial Parallel 5 4 -factors 2\n"
        "element zeroLength 5 7 3 -mat 5 -dir 1"
    )
    lower, upper = stick(two_storeys(more), heights=[3])[0]["storeys"]
    assert lower["stiffness"] == 5000
    assert lower["hysteresis"] == {"type": "bilinear", "yield_force": 125, "hardening": 1080 / 5000}
    assert lower["dampers"] == [{"coefficient": 50, "exponent": 0.5, "stiffness": 9000}]
    assert [spring["hysteresis"]["yield_force"] for spring in upper["hysteresis"]["springs"]] == [
        100,
        60,
    ]


def test_a_loaded_bar_is_p_delta(stick):
    structure, _ = stick(
        PLANE + UNEVEN + "fix 2 0 0 1; element zeroLength 1 1 2 -mat 1 -dir 1\n"
        "uniaxialMaterial Elastic 2 1e9; element corotTruss 2 1 2 1 2\n"
        "pattern Plain 1 Constant; load 2 0 -98.0665 0"
    )
    assert (structure["p_delta"], structure["height"]) == (True, 3)


OLD = "4000 0.03 0.02 100 -90 1.5 0 1.2 1.1 1 1 1 1 0.05 0.04 0.3 0.2 0.4 0.3 0.5 0.6"


def test_the_old_imk_material_keeps_its_backbone(stick):
    link = "; element zeroLength 1 1 2 -mat 1 -dir 1"
    structure, notes = stick(f"{ONE}uniaxialMaterial Bilin 1 {OLD} 1 1{link}")
    assert structure["hysteresis"] == {
        "type": "imk_bilinear",
        "yield_force": [100, 90],
        "capping_ratio": pytest.approx([1 + 120 * 0.05 / 100, 1 + 80 * 0.04 / 90]),
        "precapping": [0.05, 0.04],
        "postcapping": [0.3, 0.2],
        "ultimate": [0.5, 0.6],
        "residual": [0.4, 0.3],
        "deterioration": {"strength": 1.5, "unloading": 1.1},
    }
    assert "Bilin is imported as imk_bilinear" in notes


def test_every_unsupported_material_is_listed_once(stick):
    materials = [
        f"Bilin {{}} {OLD} 0.8 1",
        f"Bilin {{}} {OLD} 1 1 10",
        f"ModIMKPinching {{}} {OLD}",
    ]
    materials += ["Steel01 {} 1 100 0.1 0.02 1 0.02 1", "Steel01 {} 1", "ENT {} 5", "ENT {} 6"]
    text = "\n".join(
        f"uniaxialMaterial {each.format(n)}; element zeroLength {n} 1 2 -mat {n} -dir 1"
        for n, each in enumerate(materials, start=1)
    )
    with pytest.raises(InputError) as refusal:
        stick(ONE + text)
    for said in (
        "D other than 1",
        "nFactor",
        "ModIMKPinching (1)",
        "isotropic",
        "make no such",
        "ENT (2)",
    ):
        assert str(refusal.value).count(said) == 1


@pytest.mark.parametrize(
    ("more", "heights", "said"),
    [
        ("", [], "--heights 4,3,3"),
        ("", [3, 3, 3], "3 values, and the stick 2 storeys"),
        ("element zeroLength 3 5 3 -mat 1 -dir 1", [3], "one chain"),
        ("uniaxialMaterial Viscous 2 9 1; element zeroLength 3 5 3 -mat 2 -dir 1", [3], "chain"),
        ("mass 7 0", [3], "no mass between them"),
        ("mass 7 0; mass 3 0", [3], "no mass that can move"),
        ("node 8 0 -mass 5", [3], "mechanism"),
        ("uniaxialMaterial Elastic 2 -50; element zeroLength 3 5 7 -mat 2 -dir 1", [3], "P-Delta"),
    ],
)
def test_what_is_no_stick_is_refused(stick, more, heights, said):
    with pytest.raises(InputError, match=said):
        stick(two_storeys(more), heights=heights)


def test_direction_chooses_the_springs_of_a_stick_in_space(stick):
    model = (
        "model basic -ndm 3; node 1 0 0 0; node 2 0 0 3; fix 1 1 1 1 1 1 1; fix 2 0 0 1 1 1 1\n"
        f"mass 2 10 10 0 0 0 0; {UNEVEN} uniaxialMaterial Elastic 2 {40 * math.pi**2}\n"
        "element zeroLength 1 1 2 -mat 1 2 -dir 1 2"
    )
    assert stick(model)[0]["hysteresis"]["backbone"] == STRONG
    across, notes = stick(model, direction="y")
    assert (across["stiffness"], across["height"]) == pytest.approx((40 * math.pi**2, 3))
    assert "--direction" in notes


PORTAL = (
    "model basic -ndm 2 -ndf 3; node 1 0 0; node 2 6 0; node 3 0 4; node 4 6 4; node 5 0 4\n"
    "fix 1 1 1 1; fix 2 1 1 1; mass 3 20 0 0; equalDOF 3 5 1 2; geomTransf PDelta 1\n"
    "uniaxialMaterial Steel01 1 200 4e5 0.002; element zeroLength 4 3 5 -mat 1 -dir 6\n"
    "element elasticBeamColumn 1 1 3 0.02 2e8 3e-4 1; element elasticBeamColumn 2 2 4 1 2e8 1 1\n"
    "element elasticBeamColumn 3 5 4 0.02 2e8 2e-4 1; pattern Plain 1 Linear; load 4 0 -90 0\n"
    "eleLoad -ele 3 -type -beamUniform -5; eigen 1; rayleigh 0.1 0 0.001 0"
)


@settings(max_examples=150)
@given(
    st.sampled_from([PORTAL, two_storeys("eigen 2; rayleigh 0.1 0 0.001 0", "-doRayleigh 1")]),
    st.integers(0, 200),
    st.sampled_from(["", "0", "1", "2", "3", "-1", "1e20", "1e-20", "0.5", "word", "nan", "inf"]),
)
def test_a_slip_in_any_word_gives_a_study_or_a_message(text, place, word):
    words = text.replace("\n", ";").replace(";", " ; ").split()
    words[place % len(words)] = word
    with pytest.MonkeyPatch.context() as patch, contextlib.suppress(InputError, CommandError):
        model = recorded(" ".join(words)).model
        patch.setattr(importing, "record", lambda *_: model)
        _, found = imported(SCRIPTS / "s.tcl", heights=[] if text == PORTAL else [3])
        assert found.study_periods[0] == pytest.approx(found.script_periods[0], rel=0.02)
