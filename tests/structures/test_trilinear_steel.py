"""Trilinear steel, against its definition as two elastic-plastic parts beside an elastic one."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import seisfrag
from seisfrag.base.errors import InputError
from tests.buildings import cycles

E, FY, CORNER, AREA = 200e6, 400e3, 0.008, 0.001


def tie(**steel):
    """A bar of unit length along x, whose end a stiff pinned post holds up."""
    keys = {"type": "trilinear", "fy": FY, "corner_strain": CORNER, "final_hardening": 0.03}
    return {
        "type": "frame",
        "nodes": {"A": [0, 1], "B": {"at": [1, 1], "mass": 1}, "C": [1, 0]},
        "supports": {"A": "pinned", "C": "pinned"},
        "bars": [
            {"nodes": ["A", "B"], "area": AREA, "steel": keys | steel},
            {"nodes": ["C", "B"], "area": 1, "steel": {"E": E}},
        ],
    }


@settings(max_examples=12)
@given(
    st.lists(st.integers(-30, 30).filter(bool), min_size=3, max_size=8, unique=True),
    st.sampled_from([(0.15, 0.01), (0.005, 0.03)]),
)
def test_cycles_follow_masings_rule(turns, slopes):
    strains, (first, last) = np.array(turns) / 1000, slopes
    parts, expected = np.zeros(2), []
    for strain, step in zip(strains, np.diff(strains, prepend=0), strict=True):
        parts = np.clip(parts + step, [-FY / E, -CORNER], [FY / E, CORNER])
        expected.append(E * AREA * (parts @ [1 - first, first - last] + last * strain))
    found, _ = cycles(tie(hardening=first, final_hardening=last), strains.tolist(), steps=3)
    assert found == pytest.approx(expected, abs=1e-3)


@pytest.mark.parametrize(
    ("steel", "words"),
    [
        ({"corner_strain": 0.001}, "must exceed the yield strain, 0.002"),
        ({"corner_strain": None}, "needs 'corner_strain'"),
        ({"type": "bilinear"}, "only trilinear steel has"),
    ],
)
def test_a_second_corner_that_cannot_be_is_refused(steel, words):
    with pytest.raises(InputError, match=words):
        seisfrag.run({"structure": tie(**steel), "analysis": {"type": "pushover"}}, workers=1)
