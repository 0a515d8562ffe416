"""Each rule along paths worked by hand, with a stiffness and a yield force of 1."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pydantic import TypeAdapter

from seisfrag.base.quantities import Inputs
from seisfrag.components.hysteresis import Hysteresis, Springs
from seisfrag.solvers.springs.rules import advance, force_of
from seisfrag.solvers.springs.spring import at_rest, spring_at

CAP = {"ductility": 3, "softening": 0.2, "residual": 0.4}
RULES = ("bilinear", "clough", "takeda", "bouc_wen")


def made(rule, **keys):
    block = TypeAdapter(Hysteresis).validate_python({"type": rule, "yield_force": 1, **keys})
    springs = Springs.of([block], np.ones((1, 1)), Inputs(1))
    return int(springs.rules[0]), spring_at(springs.table[0], 0)


def drive(code, spring, path, steps=1):
    """The state at each point of ``path``, and the work done on the way."""
    state, states, work = at_rest(spring), [], 0.0
    for target in path:
        for deformation in np.linspace(state.deformation, target, steps + 1)[1:]:
            step = deformation - state.deformation
            force = force_of(code, spring, state, step, 0.0)
            work += 0.5 * (state.force + force) * step
            state = advance(code, spring, state, step, force)
        states.append(state)
    return states, work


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
    states, _ = drive(*made(keys["type"], **keys), deformations, steps)
    assert [state.force for state in states] == pytest.approx(forces, abs=1e-9)


@pytest.mark.pitfall("Every hysteresis rule is driven through every corner")
def test_bouc_wen_follows_its_closed_forms():
    top = 1 - np.exp(-2)
    states, _ = drive(*made("bouc_wen"), [2, 2 - top, 1 - top], steps=100)
    assert [state.force for state in states] == pytest.approx([top, 0, np.exp(-1) - 1], abs=1e-4)
    (state,), _ = drive(*made("bouc_wen", exponent=2, hardening=0.1), [1.5], steps=100)
    assert state.force == pytest.approx(0.15 + 0.9 * np.tanh(1.5), abs=1e-4)
    (state,), _ = drive(*made("bouc_wen", exponent=8), [50])
    assert state.force == pytest.approx(1)
    states, _ = drive(*made("bouc_wen", exponent=8, capping=CAP), [4, 9], steps=50)
    assert [state.force for state in states] == pytest.approx([0.8, 0.4])


paths = st.lists(st.floats(-12, 12), min_size=1, max_size=8)


@given(st.sampled_from(RULES), st.sampled_from([None, CAP]), st.floats(0, 0.3), paths)
def test_no_path_draws_energy_from_a_spring(rule, capping, hardening, path):
    _, work = drive(*made(rule, hardening=hardening, capping=capping), path, steps=40)
    assert work > -1e-9


@given(st.sampled_from(RULES[:3]), st.sampled_from([None, CAP]), paths, st.floats(-5, 5))
def test_closed_form_meets_both_the_rule_and_the_load_line(rule, capping, path, free):
    code, spring = made(rule, hardening=0.05, capping=capping)
    state = drive(code, spring, path)[0][-1]
    force = force_of(code, spring, state, free, 0.4)
    assert force_of(code, spring, state, free - 0.4 * force, 0.0) == pytest.approx(force, abs=1e-9)
