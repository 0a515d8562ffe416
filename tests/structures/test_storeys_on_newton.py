"""Storeys give the same responses on Newton's method, which takes the runs that fail."""

import numpy as np
import pytest

from seisfrag.base.quantities import Inputs
from tests.structures.storey_cases import building, el_centro, oscillator, prepared, storeys
from tests.support import EL_CENTRO, run_study

RATED = {"hardening": 0.05, "ultimate_ductility": 8}


@pytest.mark.parametrize(
    "structure",
    [
        oscillator(rule="takeda", **RATED),
        building(storeys("bilinear", 0.7, **RATED), p_delta=True),
    ],
    ids=["oscillator", "building"],
)
def test_both_solvers_give_the_same_responses(structure):
    fast, *job = prepared(structure, el_centro()[:1200], 0.01, 1.5, 4, None, np.inf)
    own, newton = (one.shake(*job).responses for one in (fast, structure.on_newton(Inputs(1))))
    assert own["ductility"] > 2
    for name, value in own.items():
        assert newton[name] == pytest.approx(value, rel=0.01, abs=2e-4 * ("residual" in name)), name


def test_descent_too_steep_for_any_step_is_followed_by_newton():
    """It drops at once to its residual strength, which then holds."""
    capping = {"ductility": 1.5, "softening": 1e7, "residual": 0.8}
    hysteresis = {"type": "bilinear", "yield_force": 1.5, "capping": capping}

    def ductility(softening):
        spring = hysteresis | {"capping": capping | {"softening": softening}}
        structure = {"type": "sdof", "period": 0.5, "hysteresis": spring}
        runs = run_study({"structure": structure, "records": [EL_CENTRO]}).runs()
        assert runs.column("status").tolist() == [0]
        return runs["ductility"][0]

    assert ductility(1e7) == pytest.approx(ductility(30), rel=0.03)
