"""What the tests of collapse studies share. Their figures from OpenSeesPy are of version 3.7.1."""

from tests.support import ROOT

KIP_INCH = {"force": "kip", "length": "in"}
FAR_FIELD = ROOT / "records" / "p695_far_field"
NORTHRIDGE = str(FAR_FIELD / "01a_NORTHR_MUL009.AT2.gz")


def eads(**keys):
    """The two-storey steel frame with panel zones of Eads (2010), in kip and in."""
    hinge = {"type": "imk_bilinear", "capping_ratio": 1.05, "ultimate": 0.4, "residual": 0.4}
    hinge |= {"deterioration": 1000}
    plates = {"depth": 24.5, "flange_width": 12.9, "flange_thickness": 0.96, "web_thickness": 0.605}
    column = {"type": "steel", **plates, "fy": 50, "E": 29000, "A": 38.5, "I": 4020}
    beam = {"E": 29000, "A": 30.0, "I": 3620, "depth": 27.1, "hinge_offset": 18.75}
    floors = (180, 1.3853, 68.49, 398.02), (144, 1.3594, 66.845, 391.31)
    names = "height", "mass", "column_load", "leaning_load"
    return {
        "type": "frame",
        "bays": [360],
        "sections": {
            "C": column
            | {"yield_moment": 20350, "hinge": hinge | {"precapping": 0.025, "postcapping": 0.3}},
            "B": beam
            | {"yield_moment": 10938, "hinge": hinge | {"precapping": 0.02, "postcapping": 0.16}},
        },
        "storeys": [dict(zip(names, row, strict=True), column="C", beam="B") for row in floors],
        "joints": "panel_zone",
        "hinges": {"stiffness_ratio": 11},
        "damping": {"type": "rayleigh", "ratio": 0.02, "modes": [1, 2], "basis": "members"},
        "p_delta": True,
        **keys,
    }
