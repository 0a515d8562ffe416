"""Grid frames with plastic hinges in OpenSeesPy, built from a study's `structure` block.

Each hinge is a rotational spring, whose flexibility is taken out of its member. Hardening is an
elastic member in parallel. Run as a script, it writes the figures that
tests/structures/test_frames_against_opensees.py compares with.
"""

import itertools
import json
import os
import tempfile
import time
from pathlib import Path

import numpy as np
import openseespy.opensees as ops

ROOT = Path(__file__).resolve().parents[2]
SPRING_RATIO = 10  # of 6EI/L
EXPONENTS = {"clough": 0.0, "takeda": 0.4}
RESIDUAL = 1e-7  # of a spring's stiffness, after yield
LINEAR, P_DELTA = 1, 2


def five_storeys(hinges="bilinear", hardening=0.0, negative=1.0):
    """The frame of Roldán Islas (2016) in kgf and cm, with 5% mass-proportional damping.

    ``negative`` is the beams' negative strength over their positive one.
    """

    def section(area, inertia, shear_area, *moments):
        shape = {"A": area, "I": inertia, "shear_area": shear_area}
        return {"E": 221359.43, **shape, "yield_moment": list(moments), "hardening": hardening}

    def storey(height, column, beam):
        return {"height": height, "mass": 45.87156, "column": column, "beam": beam, "beam_load": 25}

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
            storey(440, "C1", "B1"),
            storey(350, "C2", "B1"),
            *[storey(350, "C2", "B2")] * 3,
        ],
        "hinges": hinges,
        "damping": {"type": "rayleigh", "mass": 0.7355},
        "p_delta": True,
    }


class Model:
    """The frame in OpenSees, standing under gravity."""

    def __init__(self, frame):
        ops.wipe()
        ops.logFile(os.devnull, "-noEcho")  # it reports each step that `_rescue` then takes
        ops.model("basic", "-ndm", 2, "-ndf", 3)
        ops.geomTransf("Linear", LINEAR)
        ops.geomTransf("PDelta", P_DELTA)
        ops.timeSeries("Linear", 1)
        ops.pattern("Plain", 1, 1)
        self._frame, self._tags, self._sways_with = frame, itertools.count(2), {}
        self.heights = np.array([storey["height"] for storey in frame["storeys"]])
        self.masses = np.array([storey["mass"] for storey in frame["storeys"]])
        lines = np.cumsum([0.0, *frame["bays"]])
        below, self.floors = self._floor(lines, 0.0), []
        self.base = below[0]
        for storey, level in zip(frame["storeys"], np.cumsum(self.heights), strict=True):
            joints = self._floor(lines, float(level))
            ops.mass(joints[0], storey["mass"], 0, 0)
            columns, beams = (np.resize(storey[key], len(lines)) for key in ("column", "beam"))
            for bottom, top, name in zip(below, joints, columns, strict=True):
                self._member(bottom, top, frame["sections"][name], 0.0)
            for left, right, name in zip(joints, joints[1:], beams, strict=False):
                self._member(left, right, frame["sections"][name], storey.get("beam_load", 0.0))
            below = joints
            self.floors.append(joints[0])
        self._set_up("LoadControl", 1.0)
        if ops.analyze(1):
            raise RuntimeError("the frame does not carry its gravity load")
        ops.loadConst("-time", 0.0)

    def _floor(self, lines, level):
        joints = [next(self._tags) for _ in lines]
        for joint, x in zip(joints, lines, strict=True):
            ops.node(joint, float(x), level)
            self._sways_with[joint] = joints[0] if level else None
            if not level:
                ops.fix(joint, 1, 1, 1)
            elif joint != joints[0]:
                ops.equalDOF(joints[0], joint, 1)
        return joints

    def _member(self, start, end, section, load):
        span = np.subtract(ops.nodeCoord(end), ops.nodeCoord(start))
        length, modulus = float(np.hypot(*span)), section["E"]
        bending, hardening = modulus * section["I"] / length, section.get("hardening", 0.0)
        shear = 2.4 / (modulus * section.get("shear_area", np.inf) * length)
        flexibility = np.array([[2, -1], [-1, 2]]) / (6 * bending) + shear
        spring = (1 - hardening) * SPRING_RATIO * 6 * bending

        def elastic(first, second, area, flexibility, transformation, load):
            tag, terms = next(self._tags), np.linalg.inv(flexibility) / bending
            shape = (area, modulus, section["I"], terms[0, 0], terms[1, 1], terms[0, 1])
            ops.element("ModElasticBeam2d", tag, first, second, *shape, transformation)
            if load:
                ops.eleLoad("-ele", tag, "-type", "-beamUniform", -load)

        strengths = (1 - hardening) * np.resize(section["yield_moment"], 2)
        # A counter-clockwise turn of the member's start against its joint is a sagging one.
        inner = self._hinge(start, spring, *strengths), self._hinge(end, spring, *strengths[::-1])
        # The stiffened member needs more load to bring the same fixed-end moments to the joints.
        inner_load = (1 - hardening) * load / (1 - 1 / (3 * SPRING_RATIO))
        sway = P_DELTA if span[1] and self._frame.get("p_delta") else LINEAR
        stiffened = flexibility / (1 - hardening) - np.eye(2) / spring
        elastic(*inner, section["A"], stiffened, sway, inner_load)
        if hardening:
            elastic(start, end, 0.0, flexibility / hardening, LINEAR, hardening * load)
        for joint in (start, end) if load else ():
            ops.load(joint, 0.0, (inner_load - (1 - hardening) * load) * length / 2, 0.0)

    def _hinge(self, joint, spring, positive, negative):
        tag, rule = next(self._tags), self._frame.get("hinges", "bilinear")
        ops.node(tag, *ops.nodeCoord(joint))
        if self._sways_with[joint] is None:
            ops.fix(tag, 1, 1, 0)
        else:
            ops.equalDOF(self._sways_with[joint], tag, 1)
            ops.equalDOF(joint, tag, 2)
        if rule != "bilinear":
            points = np.array([1, 1 / spring, 1 + 1e4 * RESIDUAL, 1e4 / spring])
            backbone = (*positive * points, *-negative * points)
            ops.uniaxialMaterial("Hysteretic", tag, *backbone, 1.0, 1.0, 0.0, 0.0, EXPONENTS[rule])
        elif positive == negative:
            ops.uniaxialMaterial("Steel01", tag, positive, spring, RESIDUAL)
        else:
            ops.uniaxialMaterial("ElasticPP", tag, spring, positive / spring, -negative / spring)
        ops.element("zeroLength", tag, joint, tag, "-mat", tag, "-dir", 3)
        return tag

    def _set_up(self, *integrator, kind="Static"):
        ops.wipeAnalysis()
        ops.constraints("Plain")
        ops.numberer("RCM")
        ops.system("ProfileSPD")
        ops.test("NormDispIncr", 1e-7 * self.heights.sum(), 12)
        ops.algorithm("Newton")
        ops.integrator(*integrator)
        ops.analysis(kind)

    def shake(self, acceleration, dt, substeps, settings=None):
        """The peak roof displacement and drift ratios, and the CPU time (ns) of a step."""
        series = next(self._tags)
        ops.timeSeries("Path", series, "-dt", dt, "-values", *acceleration)
        ops.pattern("UniformExcitation", series, 1, "-accel", series)
        ops.rayleigh(self._frame["damping"]["mass"], 0.0, 0.0, 0.0)
        self._set_up("Newmark", 0.5, 0.25, kind="Transient")
        steps, step = (len(acceleration) - 1) * substeps, dt / substeps
        return timed_peaks(self.floors, self.heights, settings or _carefully, steps, step)

    def push_adaptively(self, increment, stopping_ratio, limit, settings=None):
        """Roof displacements and base shears, each increment of load in the tangent first mode."""
        roof, curve = self.floors[-1], [(0.0, 0.0)]
        self._set_up("DisplacementControl", roof, 1, increment)
        if settings:
            settings.choose()
        initial = eigenvalue = ops.eigen(1)[0]
        while eigenvalue >= stopping_ratio**2 * initial and curve[-1][0] < limit - increment / 2:
            forces = self.masses * [ops.nodeEigenvector(floor, 1, 1) for floor in self.floors]
            ops.pattern("Plain", next(self._tags), 1)
            for floor, force in zip(self.floors, forces / forces.sum(), strict=True):
                ops.load(floor, force, 0.0, 0.0)
            ops.integrator("DisplacementControl", roof, 1, increment)
            if settings:
                settings.push()
            elif ops.analyze(1):
                _rescue()
            curve.append((curve[-1][0] + increment, curve[-1][1] + ops.getTime()))
            ops.loadConst("-time", 0.0)
            eigenvalue = ops.eigen(1)[0]
        return np.array(curve).T


def timed_peaks(nodes, heights, settings, steps, step):
    """Take the steps. Gives the peaks of the floors at ``nodes``, and the CPU time (ns) of one."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "floors"
        ops.recorder("Node", "-binary", str(path), "-node", *nodes, "-dof", 1, "disp")
        start = time.process_time()
        settings(steps, step)
        cost = (time.process_time() - start) / steps * 1e9
        ops.wipe()
        row = np.dtype([("floors", float, (len(nodes),)), ("newline", "S1")])
        floors = np.fromfile(path, row)["floors"]
    drifts = np.abs(np.diff(floors, prepend=0.0)).max(axis=0) / heights
    peaks = {f"drift_{n}": float(drift) for n, drift in enumerate(drifts, start=1)}
    return {"roof_displacement": float(np.abs(floors[:, -1]).max()), **peaks}, cost


def _carefully(steps, step):
    while (left := steps - round(ops.getTime() / step)) and ops.analyze(left, step):
        _rescue(step)


def _rescue(*step):
    """Take one step at which Newton's method went round in a circle."""
    for algorithm in ("KrylovNewton", "NewtonLineSearch", "BFGS"):
        ops.algorithm(algorithm)
        if not ops.analyze(1, *step):
            ops.algorithm("Newton")
            return
    raise RuntimeError(f"OpenSees does not converge at {ops.getTime()}")


def main():
    from storeys import DT, el_centro

    histories, ground = [], el_centro()[:1500] * 980.665
    for hinges, hardening, negative, scale in [
        ("bilinear", 0.03, 1.0, 2.5),
        ("bilinear", 0.0, 1.3, 3.0),
        ("clough", 0.0, 1.0, 2.5),
        ("takeda", 0.0, 1.0, 2.0),
        ("takeda", 0.0, 1.0, 3.5),
        ("takeda", 0.03, 0.7, 3.0),
    ]:
        case = {"hinges": hinges, "hardening": hardening, "negative": negative}
        peaks, _ = Model(five_storeys(**case)).shake(scale * ground, DT, 5)
        histories.append({"frame": case, "scale": scale, "points": len(ground), "peaks": peaks})
    frame = five_storeys() | {"p_delta": False}
    roof, shear = Model(frame).push_adaptively(0.02, 0.1, 60.0)
    adaptive = {"roof": [*roof[::100], roof[-1]], "shear": [*shear[::100], shear[-1]]}
    found = {
        "software": f"OpenSeesPy {ops.version()}",
        "histories": histories,
        "adaptive": adaptive,
    }
    path = ROOT / "tests" / "structures" / "opensees_frames.json"
    path.write_text(json.dumps(found, indent=1) + "\n")


if __name__ == "__main__":
    main()
