"""Grid frames with IMK hinges, panel zones and a leaning load, in OpenSeesPy.

The model is the usual one of collapse studies, in a cheap form: springs at the ends of stiffened
members, a Joint2D for each panel zone, and a spring of negative stiffness for each storey's P-Δ.
Damping follows Zareian and Medina (2010). It is built from a study's `structure` block, and from
the table `hinge_properties`, since OpenSees has no regressions.
"""

import itertools
import os

import numpy as np
import openseespy.opensees as ops
from references.frames import timed_peaks

STIFF = 100  # on the beams' area, so that a floor moves as one
_BACKBONE = ("precapping", "postcapping", "ultimate", "yield_moment", "capping_ratio", "residual")


class Model:
    """The frame in OpenSees, standing under gravity."""

    def __init__(self, frame, hinges):
        ops.wipe()
        ops.logFile(os.devnull, "-noEcho")
        ops.model("basic", "-ndm", 2, "-ndf", 3)
        ops.geomTransf("Linear", 1)
        ops.timeSeries("Linear", 1)
        ops.pattern("Plain", 1, 1)
        self._frame, self._tags, self._members, self._stubs = frame, itertools.count(2), [], []
        self._sprung = set()
        self._hinges = {(row["member"], row["node"], row["direction"]): row for row in hinges}
        self.heights = np.array([storey["height"] for storey in frame["storeys"]], float)
        self.masses = np.array([storey["mass"] for storey in frame["storeys"]])
        lines = np.cumsum([0.0, *frame["bays"]])
        below = [dict.fromkeys(("top", "right"), self._node(x, 0.0)) for x in lines]
        for joint in below:
            ops.fix(joint["top"], 1, 1, 1)
        self.base, self.floors, weights = below[0]["top"], [], []
        for floor, storey in enumerate(frame["storeys"], start=1):
            below, weight = self._storey(floor, storey, lines, below)
            self.floors.append(below[-1]["right"])
            ops.mass(self.floors[-1], storey["mass"], 0, 0)
            weights.append(weight)
        leaning = -np.cumsum(weights[::-1])[::-1] / self.heights
        for lower, upper, stiffness in zip([self.base, *self.floors], self.floors, leaning):  # noqa: B905
            tag = next(self._tags)
            ops.uniaxialMaterial("Elastic", tag, stiffness)
            ops.element("zeroLength", tag, lower, upper, "-mat", tag, "-dir", 1)
        self._set_up(("LoadControl", 1.0), "Static")
        if ops.analyze(1):
            raise RuntimeError("the frame does not carry its gravity load")
        ops.loadConst("-time", 0.0)
        self.frequencies = np.sqrt(ops.eigen("-fullGenLapack", len(self.floors)))

    def _node(self, x, y):
        ops.node(tag := next(self._tags), float(x), float(y))
        return tag

    def _storey(self, floor, storey, lines, below):
        """Its joints, and the weight that it adds."""
        sections, level = self._frame["sections"], self.heights[:floor].sum()
        splice, beam = storey.get("splice", {}), sections[storey["beam"]]
        columns = [sections[name] for name in np.resize(storey["column"], len(lines))]
        uppers = [sections[splice["column"]]] * len(lines) if splice else columns
        doublers, loads = (
            np.resize(storey.get(k, 0.0), len(lines)) for k in ("doubler", "column_load")
        )
        joints = []
        for line, x in enumerate(lines):
            joints.append(joint := self._joint(floor, line, x, uppers[line], beam, doublers[line]))
            ops.load(joint["top"], 0.0, -float(loads[line]), 0.0)
            ends = below[line]["top"], joint["bottom"]
            change = (
                level - storey["height"] + splice.get("height", 0.0) - ops.nodeCoord(ends[0], 2)
            )
            nodes = [f"joint {line + 1} of floor {n}" for n in (floor - 1, floor)]
            name = f"column {line + 1} of storey {floor}"
            self._member(ends, name, nodes, columns[line], uppers[line], max(change, 0.0))
        load, cut = storey.get("beam_load", 0.0), beam.get("rbs")
        for bay, (left, right) in enumerate(itertools.pairwise(joints), start=1):
            ends, stiff = [left["right"], right["left"]], beam | {"A": STIFF * beam["A"]}
            offset = cut["start"] + cut["length"] / 2 if cut else beam.get("hinge_offset", 0.0)
            assert not (load and (offset or len(set(left.values())) > 1)), "loads need centre lines"
            for end, way in enumerate((1, -1)) if offset else ():
                hinge = self._node(ops.nodeCoord(ends[end], 1) + way * offset, level)
                self._stubs.append(tag := next(self._tags))
                ops.element(
                    "elasticBeamColumn", tag, ends[end], hinge, stiff["A"], beam["E"], beam["I"], 1
                )
                ends[end] = hinge
            nodes = [f"joint {n} of floor {floor}" for n in (bay, bay + 1)]
            self._member(ends, f"beam {bay} of floor {floor}", nodes, stiff, stiff, 0.0, load)
        return joints, loads.sum() + load * lines[-1] + storey.get("leaning_load", 0.0)

    def _joint(self, floor, line, x, column, beam, doubler):
        faces, y = ("bottom", "right", "top", "left"), self.heights[:floor].sum()
        if self._frame.get("joints") != "panel_zone":
            return dict.fromkeys(faces, self._node(x, y))
        wide, high, shear = column["depth"], beam["depth"], 0.95 * column["E"] / 2.6
        places = (x, y - high / 2), (x + wide / 2, y), (x, y + high / 2), (x - wide / 2, y)
        nodes, tag = [self._node(*place) for place in places], next(self._tags)
        first = shear * wide * (column["web_thickness"] + doubler) * high
        second = shear * column["flange_width"] * column["flange_thickness"] ** 2
        turns = 0.55 * column["fy"] / shear * np.array([1, 4, 1000])
        moments = np.cumsum(np.diff(turns, prepend=0) * [first, second, min(0.03 * first, second)])
        ops.uniaxialMaterial("MultiLinear", tag, *np.column_stack([turns, moments]).ravel())
        # The joint holds the columns' springs, since constraints cannot be chained.
        node = f"joint {line + 1} of floor {floor}"
        under, over = (f"column {line + 1} of storey {n}" for n in (floor, floor + 1))
        top = self._spring(over, node) if floor < len(self.heights) else 0
        springs = self._spring(under, node), 0, top, 0
        ops.element("Joint2D", tag, *nodes, next(self._tags), *springs, tag, 0)
        self._sprung |= {nodes[0], nodes[2]}
        return dict(zip(faces, nodes, strict=True))

    def _member(self, ends, name, nodes, lower, upper, change, load=0.0):
        """``change`` is the distance from its start to where ``upper`` takes over."""
        length = float(np.hypot(*np.subtract(*map(ops.nodeCoord, ends))))
        inner, springs = zip(
            *(self._hinge(ends[n], name, nodes[n], n) for n in (0, 1)), strict=True
        )
        along = (np.arange(2000) + 0.5) / 2000
        bending, area = (np.where(along * length < change, lower[k], upper[k]) for k in "IA")
        moments, modulus = np.array([along - 1, along]), lower["E"]
        flexibility = (moments / bending) @ moments.T * length / modulus / len(along)
        stiffened = np.linalg.inv(flexibility - np.diag(np.reciprocal(springs)))
        terms = stiffened * length / (modulus * lower["I"])
        self._members.append(tag := next(self._tags))
        shape = 1 / np.mean(1 / area), modulus, lower["I"], terms[0, 0], terms[1, 1], terms[0, 1]
        ops.element("ModElasticBeam2d", tag, *inner, *shape, 1)
        if load:  # the stiffened member needs more, to bring the same moments to the joints
            more = load / (1 - 1 / (3 * self._frame["hinges"]["stiffness_ratio"]))
            ops.eleLoad("-ele", tag, "-type", "-beamUniform", -more)
            for joint in ends:
                ops.load(joint, 0.0, (more - load) * length / 2, 0.0)

    def _hinge(self, outer, member, node, end):
        """The member's own node there, and the spring's stiffness."""
        stiffness = self._hinges[member, node, "positive"]["stiffness"]
        if outer in self._sprung:
            return outer, stiffness
        inner, tag = self._node(*ops.nodeCoord(outer)), self._spring(member, node)
        if ops.nodeCoord(outer, 2):
            ops.equalDOF(outer, inner, 1, 2)
        else:
            ops.fix(inner, 1, 1, 0)
        ops.element(
            "zeroLength", tag, *((inner, outer) if end else (outer, inner)), "-mat", tag, "-dir", 3
        )
        return inner, stiffness

    def _spring(self, member, node):
        sides = [self._hinges[member, node, way] for way in ("positive", "negative")]
        row, tag = sides[0], next(self._tags)
        backbone = [1.0 if side[key] is None else side[key] for side in sides for key in _BACKBONE]
        capacity = row["deterioration"]
        if row["type"] == "imk_bilinear":
            given = "hinge" in self._frame["sections"][row["section"]]
            other = 0.9 * capacity if member.startswith("column") and not given else capacity
            rule = "IMKBilin", capacity, other, other, 1, 1, 1, 1, 1
        else:
            rule = "IMKPeakOriented", capacity, capacity, 0, 0, 1, 1, 1, 1, 1, 1
        ops.uniaxialMaterial(rule[0], tag, row["stiffness"], *backbone, *rule[1:])
        return tag

    @staticmethod
    def _set_up(integrator, kind):
        ops.wipeAnalysis()
        ops.constraints("Transformation")  # Joint2D cannot have Plain ones
        ops.numberer("RCM")
        ops.system("BandGeneral")
        ops.test("NormDispIncr", 1e-6, 100)
        ops.algorithm("Newton")
        ops.integrator(*integrator)
        ops.analysis(kind)

    def _damp(self):
        damping, ratio = self._frame["damping"], self._frame["hinges"]["stiffness_ratio"]
        one, other = self.frequencies[np.subtract(damping["modes"], 1)]
        lag = 2 * damping["ratio"] / (one + other)
        ops.region(1, "-eleOnly", *self._members, "-rayleigh", 0, 0, lag * ratio / (ratio - 1), 0)
        if self._stubs:
            ops.region(2, "-eleOnly", *self._stubs, "-rayleigh", 0, 0, lag, 0)
        ops.region(3, "-nodeOnly", *self.floors, "-rayleigh", lag * one * other, 0, 0, 0)

    def shake(self, acceleration, dt, substeps, settings):
        """The peak roof displacement and drift ratios, and the CPU time (ns) of a step."""
        series = next(self._tags)
        ops.timeSeries("Path", series, "-dt", dt, "-values", *acceleration)
        ops.pattern("UniformExcitation", series, 1, "-accel", series)
        self._damp()
        self._set_up(("Newmark", 0.5, 0.25), "Transient")
        steps = (len(acceleration) - 1) * substeps
        return timed_peaks(self.floors, self.heights, settings, steps, dt / substeps)
