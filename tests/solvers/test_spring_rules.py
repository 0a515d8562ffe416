"""Each rule along paths worked by hand, with a stiffness and a yield force of 1."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pydantic import TypeAdapter

from seisfrag.base.quantities import Inputs
from seisfrag.components.hysteresis.rule import Hysteresis, Setting
from seisfrag.solvers.rules.paths import forces_along

CAP = {"ductility": 3, "softening": 0.2, "residual": 0.4}
RULES = ("bilinear", "clough", "takeda", "bouc_wen")


def made(rule, **keys):
    block = TypeAdapter(Hysteresis).validate_python({"type": rule, "yield_force": 1, **keys})
    return block.spring(Setting(Inputs(1), np.ones((1, 1))))


def drive(spring, path, steps=1):
    """The force at each point of ``path``, and the work done on the way."""
    fine = np.interp(np.arange(len(path) * steps + 1) / steps, range(len(path) + 1), [0, *path])
    forces = forces_along(spring, fine[:, None])[:, 0]
    return forces[steps::steps], np.trapezoid(forces, fine)


# Each path is a list of (deformation, force).
PATHS = {
    "bilinear": (
        {"type": "bilinear", "hardening": 0.1},
        [(0.5, 0.5), (3, 1.2), (2, 0.2), (1, -0.8), (-2, -1.1), (-1, -0.1), (0, 0.9), (4, 1.3)],
    ),
    "falling bilinear": ({"type": "bilinear", "hardening": -0.1}, [(3, 0.8), (2, -0.2), (0, -1.1)]),
    "clough, rejoining its reloading line": (
        {"type": "clough"},
        [(3, 1), (2.5, 0.5), (2, 0), (0.5, -0.5), (0.7, -0.3), (0.6, -0.4), (-0.4, -0.8), (-2, -1)],
    ),
    "clough, in an inner loop": (
        {"type": "clough"},
        [(3, 1), (-2, -1), (-1, 0), (1, 0.5), (0.25, -0.1), (2, 1.65 / 2.65), (5, 1)],
    ),
    # It unloads with 4^-0.5, and still with 1 on the side that has not yielded.
    "takeda": (
        {"type": "takeda", "unloading_exponent": 0.5},
        [(4, 1), (3, 0.5), (3.5, 0.75), (2, 0), (0.5, -0.5), (0.75, -0.25), (2.5, 0.5), (2, 0.25)],
    ),
    "takeda, no softer than its secant": (
        {"type": "takeda", "unloading_exponent": 1, "hardening": 0.5},
        [(3, 2), (1.5, 1), (-0.5, -0.5)],
    ),
    "capped bilinear, regaining no strength": (
        {"type": "bilinear", "hardening": 0.1, "capping": CAP},
        [(3, 1.2), (5, 0.8), (4, -0.2), (2, -0.7), (4.5, 0.8), (6, 0.6), (9, 0.4)],
    ),
    "capped bilinear, both ways": (
        {"type": "bilinear", "hardening": 0.1, "capping": CAP},
        [(9, 0.4), (-3, -1.2), (-8, -0.4), (0, 0.4)],
    ),
    "capped clough": (
        {"type": "clough", "hardening": 0.1, "capping": CAP},
        [(3, 1.2), (5, 0.8), (1.6, -0.5), (2.1, 0), (3.55, 0.4), (6, 0.6), (9, 0.4), (-4, -1)],
    ),
}


@pytest.mark.pitfall("Every hysteresis rule is driven through every corner")
@pytest.mark.parametrize("name", PATHS)
@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("steps", [1, 7])
def test_rule_passes_through_its_corners_at_any_step(name, sign, steps):
    keys, path = PATHS[name]
    deformations, forces = sign * np.array(path).T
    found, _ = drive(made(keys["type"], **keys), deformations, steps)
    assert found == pytest.approx(forces, abs=1e-9)


@pytest.mark.pitfall("Every hysteresis rule is driven through every corner")
def test_bouc_wen_follows_its_closed_forms():
    top = 1 - np.exp(-2)
    found, _ = drive(made("bouc_wen"), [2, 2 - top, 1 - top], steps=100)
    assert found == pytest.approx([top, 0, np.exp(-1) - 1], abs=1e-4)
    (force,), _ = drive(made("bouc_wen", exponent=2, hardening=0.1), [1.5], steps=100)
    assert force == pytest.approx(0.15 + 0.9 * np.tanh(1.5), abs=1e-4)
    (force,), _ = drive(made("bouc_wen", exponent=8), [50])
    assert force == pytest.approx(1)
    found, _ = drive(made("bouc_wen", exponent=8, capping=CAP), [4, 9], steps=50)
    assert found == pytest.approx([0.8, 0.4])


paths = st.lists(st.floats(-12, 12), min_size=1, max_size=8)


@given(st.sampled_from(RULES), st.sampled_from([None, CAP]), st.floats(0, 0.3), paths)
def test_no_path_draws_energy_from_a_spring(rule, capping, hardening, path):
    _, work = drive(made(rule, hardening=hardening, capping=capping), path, steps=40)
    assert work > -1e-9


@given(st.sampled_from(RULES[:3]), st.sampled_from([None, CAP]), paths)
def test_straight_rule_gives_one_loop_at_any_step(rule, capping, path):
    spring = made(rule, hardening=0.05, capping=capping)
    assert drive(spring, path, steps=9)[0] == pytest.approx(drive(spring, path)[0], abs=1e-7)
