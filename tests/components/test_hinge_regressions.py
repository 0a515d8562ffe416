"""Steel sections, and hinges from regressions, against the formulas worked by hand."""

import numpy as np
import pytest
import yaml

from seisfrag.base.errors import InputError
from seisfrag.base.quantities import Inputs
from seisfrag.base.units import Units
from seisfrag.components.sections.steel import SteelSection
from tests.collapse_cases import KIP_INCH
from tests.support import STUDIES, run_study

ELKADY = yaml.safe_load((STUDIES / "steel_frame_p695.yaml").read_text("utf-8"))["structure"]
KEYS = ("stiffness", "yield_moment", "precapping", "postcapping", "deterioration")
IPE = {"depth": 0.4, "flange_width": 0.18, "flange_thickness": 0.0135, "web_thickness": 0.0086}
HEB = {"depth": 0.3, "flange_width": 0.3, "flange_thickness": 0.019, "web_thickness": 0.011}
CONCRETE = {"type": "concrete", "cover": 0.04, "fc": 30e3, "fy": 420e3, "hinge": {}}


def bars(count, diameter):
    return {"count": count, "diameter": diameter}


def portal(column, beam, **storey):
    storey = {"height": 3.5, "mass": 60, "column": "C", "beam": "B", **storey}
    return {"type": "frame", "bays": [6], "sections": {"C": column, "B": beam}, "storeys": [storey]}


def steel(column=None, beam=None, **storey):
    shared = {"type": "steel", "fy": 355e3}
    return portal(shared | HEB | (column or {}), shared | IPE | (beam or {}), **storey)


def concrete(**keys):
    column = CONCRETE | {"width": 0.5, "depth": 0.5}
    column["bars"] = {"top": bars(4, 0.025), "bottom": bars(4, 0.025), "side": bars(2, 0.025)}
    column["stirrups"] = {"diameter": 0.01, "spacing": 0.15, "legs": 3}
    beam = CONCRETE | {"width": 0.35, "depth": 0.6, "stirrups": {"diameter": 0.01, "spacing": 0.12}}
    beam["bars"] = {"top": bars(4, 0.025), "bottom": bars(3, 0.02)}
    return portal(column | keys, beam | keys, beam_load=30, column_load=1700)


def hinge(results, member, node=None, direction="positive"):
    where = {"member": member, "direction": direction} | ({"node": node} if node else {})
    return results.table("hinge_properties", **where)[0]


def beam_of(frame):
    return hinge(run_study({"structure": frame}), "beam 1 of floor 1")


def test_plates_give_the_properties_of_the_tables_but_for_the_fillets():
    section = SteelSection.model_validate({"type": "steel", "fy": 355e3, **IPE})
    rigidities = section.rigidities(Inputs(1, units=Units()))
    assert rigidities.axial == pytest.approx(2e8 * 84.5e-4, rel=0.06)
    assert rigidities.flexural == pytest.approx(2e8 * 23130e-8, rel=0.06)
    assert beam_of(steel())["yield_moment"] == pytest.approx(1.1 * 355e3 * 1307e-6, rel=0.06)


def test_cut_beams_and_spliced_columns():
    results = run_study({"structure": ELKADY, "units": KIP_INCH})
    assert not results.findings.warnings
    for member, node, expected in [
        ("beam 1 of floor 1", None, (14566e3, 6477.6, 0.026831, 0.20582, 1.1965)),
        ("beam 2 of floor 4", None, (10482e3, 5039.3, 0.024816, 0.20609, 1.0536)),
        ("column 2 of storey 1", None, (33896e3, 16856, 0.021787, 0.11149, 0.57167)),
        (
            "column 1 of storey 3",
            "joint 1 of floor 3",
            (22142e3, 9486.1, 0.014193, 0.092695, 0.40302),
        ),
    ]:
        row = hinge(results, member, node)
        assert [row[key] for key in KEYS] == pytest.approx(expected, rel=0.001)
    column = hinge(results, "column 2 of storey 1")
    assert (column["axial_load"], column["residual"]) == pytest.approx((160.81, 0.4614), rel=0.001)


@pytest.mark.parametrize(
    ("depth", "plastic", "falling", "capacity"),
    [
        (0.4, 0.0865 * 40**-0.365 * 6**-0.14 * 7.5**0.34 * (400 / 533) ** -0.721,
         5.63 * 40**-0.565 * 6**-0.8 * (400 / 533) ** -0.28, 495 * 40**-1.34 * 6**-0.595),
        (0.6, 0.318 * 40**-0.55 * 6**-0.345 * 50**-0.023 * 5**0.09 * (600 / 533) ** -0.33,
         7.5 * 40**-0.61 * 6**-0.71 * 50**-0.11 * (600 / 533) ** -0.161,
         536 * 40**-1.26 * 6**-0.525 * 50**-0.13),
    ],
)  # fmt: skip
def test_uncut_beams(depth, plastic, falling, capacity):
    shape = {"depth": depth, "flange_thickness": 0.015, "web_slenderness": 40, "ry": 0.06}
    row = beam_of(steel(beam=shape | {"I": 4e-4, "yield_moment": 800}))
    elastic = 800 * 6 / (6 * 2e8 * 4e-4)
    expected = plastic - 0.1 * elastic, falling + 1.1 * elastic, capacity
    assert [row[key] for key in KEYS[2:]] == pytest.approx(expected)


def test_a_heavily_loaded_column():
    frame = steel({"A": 0.015, "Z": 0.0019, "ry": 0.07, "web_slenderness": 24}, column_load=2662.5)
    row = hinge(run_study({"structure": frame}), "column 1 of storey 1")
    assert row["yield_moment"] == pytest.approx(1.15 * 0.0019 * 355e3 * 9 / 8 * 0.5)
    assert row["deterioration"] == pytest.approx(268e3 * 24**-2.3 * 50**-1.3 * 0.5**1.19)
    assert row["capping_ratio"] == pytest.approx(12.5 * 24**-0.2 * 50**-0.4 * 0.5**0.4)


def test_given_keys_are_kept_and_factors_multiply_the_others():
    usual = beam_of(steel())
    row = beam_of(steel(beam={"hinge": {"precapping": 0.03, "factors": {"deterioration": 2}}}))
    assert (row["precapping"], row["postcapping"]) == (0.03, usual["postcapping"])
    assert row["deterioration"] == pytest.approx(2 * usual["deterioration"])


def test_a_regressions_scatter_is_sampled():
    results = run_study(
        {
            "variables": {"k": {"dist": "lognormal", "mean": 1, "cov": 0.3}},
            "structure": steel(beam={"hinge": {"factors": {"precapping": "k"}}}),
            "analysis": {"type": "pushover", "max_roof_displacement": 0.3},
            "method": {"type": "mc", "samples": 16},
        }
    )
    runs = results.runs()
    assert np.corrcoef(runs["k"], runs["ultimate_shear"])[0, 1] > 0.9


def test_concrete_members():
    results = run_study({"structure": concrete()})
    assert not results.findings.warnings
    column, beam = (hinge(results, name) for name in ("column 1 of storey 1", "beam 1 of floor 1"))
    assert [column[key] for key in KEYS[2:]] == pytest.approx(
        [0.032621, 0.046491, 0.73422], rel=1e-3
    )
    assert [beam[key] for key in KEYS[2:]] == pytest.approx([0.057887, 0.1, 1.4722], rel=1e-3)
    hogging = hinge(results, "beam 1 of floor 1", direction="negative")
    assert (hogging["precapping"], hogging["ultimate"]) == (pytest.approx(0.041604, rel=1e-3), None)
    held = beam_of(concrete(bond_slip=False))
    assert held["precapping"] == pytest.approx(0.057887 / 1.55, rel=1e-3)


def test_haseltons_stiffness_follows_the_load_and_the_length():
    results = run_study({"structure": concrete(cracking="haselton")})
    share = 0.77 * (0.1 + 1790 / (0.25 * 30e3)) ** 0.8 * 3.5**0.43
    modulus = 4700e3 * 30**0.5
    springs = [
        hinge(results, name)["stiffness"] for name in ("column 1 of storey 1", "beam 1 of floor 1")
    ]
    expected = share * 0.5**4 / 12 / 3.5, 0.35 * 0.35 * 0.6**3 / 12 / 6
    assert springs == pytest.approx(60 * modulus * np.array(expected))


def test_a_section_beyond_the_tests_is_warned_of_once():
    results = run_study({"structure": steel(beam={"web_slenderness": 70, "depth": 0.45})})
    (warning,) = results.findings.warnings
    assert "Section B" in warning
    assert "h/tw is 70, against 20 to 55" in warning


FAULTS = [
    (steel(beam={"fy": 355}), "must be from 50 to 2500 MPa"),
    (steel(beam={"flange_thickness": 13.5}), "leaves no web"),
    (steel(beam={"rbs": {"start": 0.1, "length": 0.3, "cut": 0.09}}), "leaves no flange"),
    (
        steel(beam={"rbs": {"start": 0.1, "length": 0.3, "cut": 0.02}, "hinge_offset": 1}),
        "both place",
    ),
    (steel(beam={"hinge": {"capping_ratio": 9}}), "'precapping' from the regression is -"),
    (steel(beam={"hinge": {"type": "imk_pinching"}}), "needs 'pinch_force'"),
    (
        steel(beam={"hinge": {"precapping": 0.02, "factors": {"precapping": 2}}}),
        "no regression's value",
    ),
    (steel(beam={"hinge": {"deterioration": {"reloading": 1}}}), "no 'reloading' mode"),
    (steel(column_load=6000), "column 1 of storey 1 fails under gravity alone"),
    (portal(HEB, IPE), "needs its type.*type: steel"),
    (concrete(stirrups=None), "needs 'stirrups'"),
    (concrete(hinge=None, bond_slip=False), "only an IMK hinge's regression uses 'bond_slip'"),
]


@pytest.mark.parametrize(("frame", "message"), FAULTS, ids=[words[:30] for _, words in FAULTS])
def test_a_fault_is_named(frame, message):
    with pytest.raises(InputError, match=message):
        run_study({"structure": frame})
