"""Shakes oscillators and shear buildings directly, with no study around them."""

from functools import cache
from pathlib import Path

import numpy as np

from seisfrag.base.quantities import Inputs
from seisfrag.mechanics.dynamics import Stepping
from seisfrag.solvers.excitation import Excitation
from seisfrag.structures.sdof import Sdof
from seisfrag.structures.shear_building import ShearBuilding
from tests.support import EL_CENTRO

G = 9.80665
RULES = ("bilinear", "clough", "takeda", "bouc_wen")


@cache
def el_centro():
    """In m/s², at steps of 0.01 s."""
    lines = Path(EL_CENTRO).read_text().splitlines()
    return G * np.array(" ".join(lines[4:]).split(), dtype=float)


def oscillator(period=0.5, rule=None, strength=1.5, damping=0.05, **keys):
    """Of unit mass. Keys that the oscillator does not have go to its hysteresis."""
    own = {key: keys.pop(key) for key in ("height", "p_delta") if key in keys}
    hysteresis = rule and {"type": rule, "yield_force": strength, **keys}
    return Sdof(type="sdof", period=period, damping=damping, hysteresis=hysteresis, **own)


def storeys(rule=None, strength=1.0, **keys):
    rows = zip((200, 200, 150), (180e3, 150e3, 100e3), (1350, 1100, 650), strict=True)
    return [
        {"height": 3, "mass": mass, "stiffness": stiffness}
        | ({"hysteresis": {"type": rule, "yield_force": strength * fy, **keys}} if rule else {})
        for mass, stiffness, fy in rows
    ]


def building(rows, **keys):
    return ShearBuilding(type="shear_building", storeys=rows, **keys)


def prepared(structure, ground, dt, scales, substeps, integrator, collapse_drift):
    dynamics = structure.assemble(Inputs(1))
    ground = el_centro() if ground is None else ground
    ground, scales = ground.reshape(len(ground), -1), np.atleast_1d(scales).astype(float)
    runs = np.arange(len(scales))
    excitation = Excitation(dt, ground, runs % ground.shape[1], scales, np.zeros_like(runs))
    integrator = integrator or dynamics.integrators[0]
    substeps = substeps or int(np.ceil(dt / dynamics.longest_step(integrator)[0]))
    return dynamics, excitation, Stepping(integrator, substeps, np.array([collapse_drift]))


def shake(
    structure, ground=None, dt=0.01, scales=1, substeps=None, integrator=None, collapse_drift=np.inf
):
    """Responses, `collapsed` and `failed`: numbers for one scale, and arrays for several."""
    dynamics, *job = prepared(structure, ground, dt, scales, substeps, integrator, collapse_drift)
    peaks = dynamics.shake(*job)
    found = {**peaks.responses, "collapsed": peaks.collapsed, "failed": peaks.failed}
    return found if np.ndim(scales) else {name: values[0] for name, values in found.items()}


def trace(
    structure, ground=None, dt=0.01, scales=1, substeps=None, integrator=None, collapse_drift=np.inf
):
    dynamics, *job = prepared(structure, ground, dt, scales, substeps, integrator, collapse_drift)
    return {name: values for name, (values, _) in dynamics.trace(*job).items()}
