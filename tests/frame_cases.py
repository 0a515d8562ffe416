"""Frames that several test files use."""

import numpy as np

from seisfrag.analyses.capacity import Pushing
from seisfrag.base.quantities import Inputs
from seisfrag.base.units import Units
from seisfrag.mechanics.dynamics import Stepping
from seisfrag.solvers.excitation import Excitation
from seisfrag.structures.frame import Frame
from tests.support import EL_CENTRO

ONE = Inputs(1)
ONE_IN_CM = Inputs(1, units=Units(force="kgf", length="cm"))
HEIGHTS = np.array([440, 350, 350, 350, 350])


def five_storeys(hardening=0.0, negative=1.0, gravity=True, **keys):
    """The frame of Roldán Islas (2016), Appendix C, in kgf and cm."""

    def section(area, inertia, shear_area, *moments):
        shape = {"A": area, "I": inertia, "shear_area": shear_area}
        return {"E": 221359.43, **shape, "yield_moment": list(moments), "hardening": hardening}

    members = [("C1", "B1"), ("C2", "B1"), *[("C2", "B2")] * 3]
    return {
        "type": "frame",
        "bays": [600, 600, 600],
        "sections": {
            "C1": section(3600, 1080000, 3000, 9759621),
            "C2": section(3025, 762552.1, 2520.8, 6989853),
            "B1": section(1250, 260416.7, 1041.7, 6297812, negative * 6297812),
            "B2": section(1250, 260416.7, 1041.7, 5500000, negative * 5500000),
        },
        "storeys": [
            {"height": int(height), "mass": 45.87156, "column": column, "beam": beam}
            | {"beam_load": 25 * gravity}
            for height, (column, beam) in zip(HEIGHTS, members, strict=True)
        ],
        "p_delta": gravity,
        **keys,
    }


def portal(column=None, beam=None, storey=None, **keys):
    """One bay of 6 m and one storey of 3 m, in kN. Its beam is elastic and all but rigid."""
    return {
        "type": "frame",
        "bays": [6],
        "sections": {
            "C": {"E": 2e7, "A": 1e3, "I": 0.002, "yield_moment": 150, **(column or {})},
            "B": {"E": 2e7, "A": 1e3, "I": 1e3, **(beam or {})},
        },
        "storeys": [{"height": 3, "mass": 50, "column": "C", "beam": "B", **(storey or {})}],
        **keys,
    }


def cantilever(section=None, top=None, **keys):
    """A column of 3 m in general form, in kN."""
    return {
        "type": "frame",
        "sections": {"C": {"E": 2e7, "A": 0.2, "I": 0.002, "yield_moment": 150, **(section or {})}},
        "nodes": {"A": [0, 0], "B": {"at": [0, 3], "mass": 10, **(top or {})}},
        "members": [{"nodes": ["A", "B"], "section": "C"}],
        "supports": {"A": "fixed"},
        **keys,
    }


def push(frame, inputs=ONE, **settings):
    return Pushing(**settings).capacity(Frame.model_validate(frame), inputs)


def el_centro(points=None):
    """The shipped record, in g at 0.01 s."""
    with open(EL_CENTRO, encoding="ascii") as stream:  # noqa: PTH123
        return np.array(" ".join(stream.readlines()[4:]).split(), dtype=float)[:points]


def arguments(record, scales, substeps, dt=0.01, integrator="average_acceleration"):
    """What `shake` and `trace` take, for one sample at some scales of a record."""
    scales, zeros = np.atleast_1d(scales).astype(float), np.zeros(np.size(scales), int)
    excitation = Excitation(dt, record[:, None].copy(), zeros, scales, zeros)
    return excitation, Stepping(integrator, substeps, np.full(1, np.inf))
