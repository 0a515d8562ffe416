"""A frame gives the same answers, and is refused for the same faults, on either solver."""

from dataclasses import replace

import numpy as np
import pytest

from seisfrag.base.errors import InputError
from seisfrag.base.quantities import Inputs
from seisfrag.mechanics.frames.condensed import CondensedFrame
from seisfrag.mechanics.frames.dynamics import FrameDynamics
from seisfrag.mechanics.pushing import Loading, Stop
from seisfrag.structures.frame import Frame
from tests.frame_cases import ONE, ONE_IN_CM, arguments, el_centro, five_storeys, push
from tests.support import run_study

HAIR = [{"bay": 1, "storeys": [1], "diagonal": "rising", "area": 1e-12, "steel": {"fy": 250e3}}]
ELASTIC_HAIR = [{"bay": 1, "area": 1e-12, "steel": {"E": 1}}]
RECORD = 9.81 * el_centro(1200)
BARS = {"count": 3, "diameter": 0.016}
CONCRETE = {
    "type": "concrete",
    **{"width": 0.35, "depth": 0.35, "cover": 0.03, "fc": 25e3, "fy": 420e3},
    "bars": {"top": BARS, "bottom": BARS},
    "stirrups": {"diameter": 0.01, "spacing": 0.1},
}


def two_storeys(load=30, column=None, beam=None, first=None, **keys):
    shared = {"E": 25e6, "depth": 0.4, "hardening": 0.02, "rotation_capacity": [0.04, 0.03]}
    storey = {"column": "C", "beam": "B"}
    return {
        "type": "frame",
        "bays": [6, 5],
        "sections": {
            "C": column or {**shared, "A": 0.16, "I": 0.0012, "yield_moment": 190},
            "B": {**shared, "A": 0.15, "I": 0.0016, "yield_moment": [110, 140], **(beam or {})},
            "U": {**shared, "A": 0.12, "I": 0.0008, "yield_moment": 140},
        },
        "storeys": [
            {"height": 4, "mass": 40, "beam_load": load, **storey, **(first or {})},
            {"height": 3, "mass": 30, "beam_load": 20, **storey},
        ],
        **keys,
    }


FRAMES = {
    "plain": two_storeys(),
    "takeda": two_storeys(hinges="takeda", p_delta=True),
    "yielding under gravity": two_storeys(load=50),
    "joints, offsets, a splice and a leaning load": two_storeys(
        beam={"hinge_offset": 0.3},
        first={"splice": {"height": 2.5, "column": "U"}, "leaning_load": 900, "column_load": 80},
        joints="rigid",
        p_delta=True,
    ),
    "damped on its members": two_storeys(
        damping={"type": "rayleigh", "ratio": 0.05, "basis": "members"}, p_delta=True
    ),
}


def shaken(frame, scales=(2.0,), inputs=ONE):
    return Frame.model_validate(frame).assemble(inputs).shake(*arguments(RECORD, scales, 4))


@pytest.mark.parametrize("frame", FRAMES.values(), ids=FRAMES)
def test_a_negligible_bar_changes_no_history(frame):
    alone, braced = shaken(frame), shaken(frame | {"bars": HAIR})
    assert alone.responses["hysteretic_energy"] > 20
    assert not (alone.collapsed | braced.collapsed | alone.failed | braced.failed).any()
    for name, value in alone.responses.items():
        loose = name.startswith(("residual", "acceleration"))
        assert braced.responses[name] == pytest.approx(value, rel=0.04 if loose else 0.01), name


def test_a_frame_that_never_yields_is_left_undamaged():
    responses = shaken(two_storeys(hinges="takeda", bars=HAIR), [0.05]).responses
    for name in ("residual_drift", "residual_displacement", "hysteretic_energy"):
        assert responses[name] == 0


@pytest.mark.parametrize("direction", ["positive", "negative"])
@pytest.mark.parametrize(
    "frame",
    [*FRAMES.values(), two_storeys(column=CONCRETE, first={"column_load": 500}, hinges="takeda")],
    ids=[*FRAMES, "on its P–M diagrams"],
)
def test_a_negligible_bar_changes_no_pushover(frame, direction):
    alone, braced = (
        push(frame | bars, direction=direction).curves for bars in ({}, {"bars": HAIR})
    )
    assert braced.stop == alone.stop
    roof, shear = braced.roof_displacement[0], braced.base_shear[0]
    assert roof[-1] == pytest.approx(alone.roof_displacement[0, -1], rel=0.005)
    expected = np.interp(roof, alone.roof_displacement[0], alone.base_shear[0])
    assert shear == pytest.approx(expected, rel=0.005)
    for name, value in alone.responses.items():
        assert braced.responses[name] == pytest.approx(value, rel=0.01, abs=1e-5), name


@pytest.mark.parametrize("direction", ["positive", "negative"])
@pytest.mark.parametrize(
    "frame",
    [five_storeys(gravity=False), five_storeys(), five_storeys(0.03)],
    ids=["plain", "with P-Δ", "hardening"],
)
def test_a_negligible_bar_changes_no_adaptive_pushover(frame, direction):
    settings = {"pattern": "adaptive", "direction": direction}
    alone, braced = (
        push(frame | bars, ONE_IN_CM, **settings).curves for bars in ({}, {"bars": ELASTIC_HAIR})
    )
    assert braced.stop == alone.stop
    assert braced.displacements[0, -1] == pytest.approx(alone.displacements[0, -1], rel=0.02)
    assert braced.base_shear[0, -1] == pytest.approx(alone.base_shear[0, -1], rel=0.005)


def test_both_solvers_list_the_same_hinges_and_warn_alike():
    frame = two_storeys(load=50)
    alone, braced = (
        run_study({"structure": frame | bars, "analysis": {"type": "pushover"}})
        for bars in ({}, {"bars": HAIR})
    )
    assert "yield under gravity" in alone.findings.warnings[0]
    assert braced.findings.warnings == alone.findings.warnings
    for expected, row in zip(alone.table("hinges"), braced.table("hinges"), strict=True):
        for key, value in expected.items():
            assert row[key] == (pytest.approx(value, rel=0.02) if type(value) is float else value)


@pytest.mark.parametrize(
    ("frame", "message"),
    [
        (two_storeys(load=80), "beam 1 of floor 1 fails under gravity alone: its load makes wL²/8"),
        (two_storeys(load=54, beam={"rotation_capacity": 1e-4}), "passes its rotation capacity"),
    ],
)
@pytest.mark.parametrize("bars", [[], HAIR], ids=["hinges", "newton"])
def test_both_solvers_refuse_what_gravity_breaks(frame, message, bars):
    with pytest.raises(InputError, match=message):
        push(frame | {"bars": bars})


SAMPLES = Inputs(3, {"w": np.array([10.0, 20.0, 30.0])})


def test_a_run_that_the_hinge_solver_fails_is_made_again_by_newton(monkeypatch):
    excitation, stepping = arguments(RECORD, [2.0] * 3, 4)
    excitation = replace(excitation, samples=np.arange(3))
    stepping = replace(stepping, collapse_drift=np.full(3, np.inf))
    frame, shake = Frame.model_validate(two_storeys(load="w")), FrameDynamics.shake
    expected = frame.assemble(SAMPLES).shake(excitation, stepping).responses

    def failing(*given):
        peaks = shake(*given)
        for values in peaks.responses.values():
            values[1] = np.nan
        return replace(peaks, failed=np.array([False, True, False]))

    monkeypatch.setattr(FrameDynamics, "shake", failing)
    peaks = frame.assemble(SAMPLES).shake(excitation, stepping)
    assert not peaks.failed.any()
    for name, values in expected.items():
        assert peaks.responses[name] == pytest.approx(values, rel=0.04), name


def test_a_push_that_the_hinge_solver_fails_is_made_again_by_newton(monkeypatch):
    frame, real = Frame.model_validate(two_storeys(load="w")), CondensedFrame.push
    expected = frame.push(SAMPLES, Loading("modal"))

    def failing(*given):
        pushed, yielded = real(*given)
        pushed.stop[2], pushed.base_shear[2] = Stop.FAILED, 0
        return pushed, yielded

    monkeypatch.setattr(CondensedFrame, "push", failing)
    pushed = frame.push(SAMPLES, Loading("modal"))
    assert (pushed.stop == expected.stop).all()
    assert pushed.base_shear[:, -1] == pytest.approx(expected.base_shear[:, -1], rel=1e-3)
