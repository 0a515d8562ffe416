"""Every rule, found by discovery, in every place that takes one, and on each solver."""

import io
import os
import subprocess
import sys

import numpy as np
import pytest
from pydantic import TypeAdapter

from seisfrag.base.quantities import Inputs
from seisfrag.components.hysteresis.rule import RULES, Hysteresis, Setting
from seisfrag.mechanics.networks.statics import drive
from seisfrag.mechanics.pushing import Loading
from seisfrag.solvers.rules.paths import forces_along
from seisfrag.structures.diaphragm_building import DiaphragmBuilding
from seisfrag.structures.frame import Frame
from seisfrag.structures.sdof import Sdof
from tests.frame_cases import portal
from tests.structures.storey_cases import building, el_centro, shake
from tests.support import ROOT

ONE, STIFFNESS, STRENGTH, MASS = Inputs(1), 16e3, 160.0, 100.0
GROUND = el_centro()[:900]

every_rule = pytest.mark.parametrize("name", sorted(RULES.members()))


def keys(name, strength=STRENGTH, reach=STRENGTH / STIFFNESS, span=0.04):
    """A block that yields at ``strength`` and ``reach``, and hardens for about ``span``.

    A new key without a default goes here.
    """
    values = {
        "yield_force": strength,
        "hardening": 0.03,
        "capping": {"ductility": 3, "softening": 0.03, "residual": 0.5},
        "backbone": [[reach, strength], [span, 1.15 * strength], [6 * span, 0.8 * strength]],
        "capping_ratio": 1.15,
        "precapping": span,
        "postcapping": 10 * span,
        "pinch_force": 0.5,
        "pinch_displacement": 0.5,
        "reload_displacement": 0.4,
        "reload_force": 0.4,
        "unload_force": 0.05,
        "dissipation": 0.7,
    }
    if name == "parallel":
        parts = (keys(rule, strength / 2, reach, span) for rule in ("clough", "multilinear"))
        values["springs"] = [{"stiffness": strength / 2 / reach, "hysteresis": x} for x in parts]
    if name.startswith("imk"):
        values["deterioration"] = 100 * span
    fields = RULES.find(name).model_fields
    return {"type": name} | {key: value for key, value in values.items() if key in fields}


def oscillator(name):
    own = {"mass": MASS, "stiffness": STIFFNESS, "height": 3, "hysteresis": keys(name)}
    return Sdof(type="sdof", **own)


def on_a_bar(name):
    """The oscillator, as a mass on a pinned post that a level bar holds."""
    return Frame(
        type="frame",
        sections={"post": {"E": 2e8, "A": 1, "I": 1}},
        nodes={"foot": [0, 0], "top": {"at": [0, 3], "mass": MASS}, "anchor": [-2, 3]},
        members=[{"nodes": ["foot", "top"], "section": "post"}],
        bars=[{"nodes": ["anchor", "top"], "area": 2, "E": STIFFNESS, "hysteresis": keys(name)}],
        supports={"foot": "pinned", "anchor": "fixed"},
    )


def rows(name):
    return [
        {"height": 3, "mass": MASS, "stiffness": share * STIFFNESS}
        | {"hysteresis": keys(name, share * STRENGTH)}
        for share in (3, 2.5, 1.5)
    ]


def hinged(name, bars=False):
    """A portal whose hinges have the rule. A negligible bar takes it to Newton's method."""
    hinge = keys(name, 150, 150 / 8e5, 0.01)
    hinge.pop("yield_force", None)
    column = {"yield_moment": [150, 120], "hinge": hinge | _rotations(hinge)}
    bar = {"bay": 1, "area": 1e-12, "steel": {"E": 2e8}}
    return Frame.model_validate(portal(column, storey={"beam_load": 10}, bars=[bar] * bars))


def _rotations(hinge):
    """A hinge is stiff, so goes far past the yield rotation of its spring."""
    fall = {"ductility": 20, "softening": 0.002, "residual": 0.5}
    return {k: v for k, v in {"hardening": 0.003, "capping": fall}.items() if k in hinge}


def alone(name, path):
    spring = TypeAdapter(Hysteresis).validate_python(keys(name))
    return forces_along(spring.spring(Setting(ONE, np.full((1, 1), STIFFNESS))), path[:, None])[
        :, 0
    ]


@every_rule
@pytest.mark.parametrize("place", [oscillator, on_a_bar])
def test_cycles_give_the_rules_own_loop(name, place):
    turns = [0, 0.025, -0.015, 0.05, 0.03, 0.06, -0.07, 0.01]
    path = np.interp(np.arange(701) / 100, range(8), turns)
    driven = drive(place(name).model(ONE), Loading("uniform"), path[:, None], ONE.units)
    assert driven.base_shear[0] == pytest.approx(alone(name, path), abs=1e-3 * STRENGTH)


@every_rule
def test_pushover_follows_the_backbone(name):
    pushed = oscillator(name).push(ONE, Loading("uniform", np.array([0.08])))
    path = np.linspace(0, 0.08, 801)
    found = np.interp(path, pushed.roof_displacement[0], pushed.base_shear[0])
    assert found == pytest.approx(alone(name, path), abs=5e-3 * STRENGTH)


@every_rule
def test_oscillator_and_bar_shake_alike(name):
    fast, newton = (shake(place(name), GROUND, substeps=2) for place in (oscillator, on_a_bar))
    assert fast["ductility"] > 2
    assert newton["bar_ductility"] == pytest.approx(fast["ductility"], rel=5e-3)
    assert newton["base_shear"] == pytest.approx(fast["base_shear"], rel=5e-3)


@every_rule
def test_storeys_and_planes_shake_alike(name):
    """Two like planes either side of the centre, with twice the mass, do not twist."""
    plane = {"type": "shear_building", "storeys": rows(name)}
    twins = DiaphragmBuilding(
        type="diaphragm_building",
        floors=[{"height": 3, "mass": 2 * MASS, "inertia": 40 * MASS, "centre": [0, 0]}] * 3,
        planes=[
            *({"at": [0, y], "structure": plane} for y in (-5, 5)),
            {"at": [0, 0], "angle": 90, "structure": plane},
        ],
    )
    fast, newton = (shake(one, GROUND, substeps=2) for one in (building(rows(name)), twins))
    assert fast["ductility"] > 2
    assert newton["ductility"] == pytest.approx(fast["ductility"], rel=0.01)


@every_rule
def test_hinges_agree_across_solvers(name):
    fast, newton = (
        shake(hinged(name, bars), GROUND, scales=2.5, substeps=2) for bars in (False, True)
    )
    assert not fast["failed"] and fast["max_hinge_rotation"] > 0.004
    for response in ("max_drift", "base_shear", "max_hinge_rotation"):
        assert newton[response] == pytest.approx(fast[response], rel=0.01)
    loading = Loading("uniform", np.array([0.06]))
    events, steps = (hinged(name, bars).push(ONE, loading) for bars in (False, True))
    found = np.interp(steps.roof_displacement[0], events.roof_displacement[0], events.base_shear[0])
    assert steps.base_shear[0] == pytest.approx(found, abs=0.01 * found.max())


def test_rules_run_as_plain_python():
    script = (
        "import numpy as np, sys; from tests.structures import test_every_rule as t\n"
        "path = 0.04 * np.sin(np.linspace(0, 9, 90))\n"
        "np.save(sys.stdout.buffer, [t.alone(name, path) for name in sorted(t.RULES.members())])"
    )
    settings = {"env": os.environ | {"NUMBA_DISABLE_JIT": "1"}, "cwd": ROOT, "check": True}
    done = subprocess.run([sys.executable, "-c", script], stdout=subprocess.PIPE, **settings)
    path = 0.04 * np.sin(np.linspace(0, 9, 90))
    compiled = [alone(name, path) for name in sorted(RULES.members())]
    assert np.load(io.BytesIO(done.stdout)) == pytest.approx(np.array(compiled), abs=1e-6)
