"""Steps with no unique answer, and hinges that snap, on the hinge solver with no help."""

import numpy as np
import pytest

from seisfrag.structures.frame import Frame
from tests.frame_cases import ONE, arguments, el_centro, portal

NAMES = ("max_drift", "base_shear", "max_hinge_rotation")
HINGE = {"type": "imk_bilinear", "capping_ratio": 1.05, "precapping": 0.002, "residual": 0.3}
FRAMES = {
    # At a roof corner both hinges pass their caps together, and only one can go on.
    "a joint softens": (HINGE | {"postcapping": 0.1}, HINGE | {"postcapping": 0.1}, 150),
    "a beam snaps back": (None, HINGE | {"postcapping": 0.001}, 100),
    "a beam fails": (None, HINGE | {"postcapping": 0.1, "ultimate": 0.004}, 100),
}


@pytest.mark.parametrize("name", FRAMES)
def test_hinge_solver_finishes_as_newton_does(name):
    column, hinge, strength = FRAMES[name]
    beam = {"I": 0.004, "yield_moment": strength, "hinge": hinge}
    frame = Frame.model_validate(portal({"hinge": column} if column else {}, beam))
    job = arguments(9.80665 * el_centro(600), [2], 8)
    fast, newton = (
        solver(ONE).dynamics(frame.damping, tuple(frame.history_responses(ONE.units))).shake(*job)
        for solver in (frame.solver, frame.network)
    )
    assert not np.any([fast.failed, fast.collapsed, newton.failed])
    assert fast.responses["max_hinge_rotation"] > 0.005
    for response in NAMES[:2]:
        assert fast.responses[response] == pytest.approx(newton.responses[response], rel=0.03)
