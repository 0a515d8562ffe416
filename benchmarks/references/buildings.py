"""An eccentric building and a truss wall in OpenSeesPy, built from the same blocks as a study.

Run as a script, it writes what tests/structures/test_buildings_against_opensees.py compares with.
"""

import gzip
import itertools
import json
import math
import tempfile
import time
from pathlib import Path

import numpy as np
import openseespy.opensees as ops

ROOT = Path(__file__).resolve().parents[2]
GRAVITY = 9.80665  # m/s²
DT = 0.01  # s, of the records
KOBE = [
    ROOT / "records" / "p695_far_field" / name
    for name in ("07a_KOBE_NIS000.AT2.gz", "07b_KOBE_NIS090.AT2.gz")
]
CYCLES = [way * peak for peak in (0.005, 0.01, 0.02, 0.04, 0.06, 0.09) for way in (1, -1)] + [0]


def kobe():
    """Both components at Nishi-Akashi, in g."""
    texts = [gzip.decompress(path.read_bytes()).decode().splitlines()[4:] for path in KOBE]
    return [np.array(" ".join(lines).split(), dtype=float) for lines in texts]


def eccentric_building(rule="bilinear", angle=0):
    """Four storeys on five planes, one of them skew, in kN and m. T1 is 0.63 s."""
    planes = [((0, -6), 0, 1.0), ((0, 6), 0, 0.6), ((-9, 0), 90, 1.2), ((9, 0), 90, 0.5)]
    planes.append(((4, 3), 35, 0.3))
    storeys = [(160e3, 1500), (140e3, 1350), (110e3, 1050), (80e3, 600)]
    return {
        "type": "diaphragm_building",
        "angle": angle,
        "damping": {"type": "rayleigh", "mass": 0.7, "stiffness": 0.002},
        "floors": [
            {"height": 3.2, "mass": mass, "inertia": 39 * mass, "centre": centre}
            for mass, centre in ((240, [0, 0]), (240, [0.5, 0]), (220, [1, 0.5]), (180, [1, 1]))
        ],
        "planes": [
            {
                "at": list(at),
                "angle": direction,
                "structure": {
                    "type": "shear_building",
                    "storeys": [
                        {
                            "stiffness": share * stiffness,
                            "hysteresis": {
                                "type": rule,
                                "yield_force": share * strength,
                                "hardening": 0.03,
                            },
                        }
                        for stiffness, strength in storeys
                    ],
                },
            }
            for at, direction, share in planes
        ],
    }


def truss_wall(steel="bilinear", ft=0, confinement=0, storeys=3):
    """A wall 5 m long, in kN and m."""
    return {
        "type": "wall",
        "length": 5,
        "thickness": 0.2,
        "concrete": {"fc": 28e3, "ft": ft, "confinement": confinement},
        "steel": {"type": steel, "fy": 420e3, "hardening": 0.01},
        "reinforcement": {"vertical": 0.006, "horizontal": 0.005},
        "storeys": [{"height": 2.5, "mass": 70, "load": 300}] * storeys,
        "damping": {"type": "rayleigh", "mass": 1.2},
    }


def build_building(building):
    """In plan: each floor is a node with rigid arms to its planes. Returns the roof's nodes."""
    ops.wipe()
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    tags = itertools.count(1)
    floors = [next(tags) for _ in building["floors"]]
    for node, floor in zip(floors, building["floors"], strict=True):
        ops.node(node, *map(float, floor["centre"]))
        ops.mass(node, floor["mass"], floor["mass"], floor["inertia"])
    tops = []
    for plane in building["planes"]:
        cos, sin = math.cos(math.radians(plane["angle"])), math.sin(math.radians(plane["angle"]))
        ops.node(below := next(tags), *map(float, plane["at"]))
        ops.fix(below, 1, 1, 1)
        for floor, storey in zip(floors, plane["structure"]["storeys"], strict=True):
            ops.node(above := next(tags), *map(float, plane["at"]))
            ops.rigidLink("beam", floor, above)
            _storey_material(above, storey["stiffness"], storey["hysteresis"])
            axes = ("-orient", cos, sin, 0, -sin, cos, 0, "-doRayleigh", 1)
            ops.element("zeroLength", above, below, above, "-mat", above, "-dir", 1, *axes)
            below = above
        tops.append((above, cos, sin))
    ops.rayleigh(building["damping"]["mass"], 0, building["damping"]["stiffness"], 0)
    return floors[-1], tops


def _storey_material(tag, stiffness, rule):
    strength, hardening = rule["yield_force"], rule["hardening"]
    if rule["type"] == "bilinear":
        ops.uniaxialMaterial("Steel01", tag, strength, stiffness, hardening)
        return
    reach = strength / stiffness
    points = [strength, reach, strength * (1 + 199 * hardening), 200 * reach]
    ops.uniaxialMaterial("Hysteretic", tag, *points, *(-x for x in points), 1, 1, 0, 0, 0.4)


def wall_materials(concrete, steel, ratios, slack):
    """Defines concrete as material 1, with each ratio of steel from 10, and that of struts as 6."""
    gain, modulus = 1 + concrete["confinement"], 1000 * concrete["fc"]
    strength, peak = gain * concrete["fc"], gain * 0.002
    envelope = (-strength, -peak, -0.2 * strength, -2 * peak - 0.1 * concrete["confinement"])
    ops.uniaxialMaterial("Concrete02", 1, *envelope, 0.1, concrete["ft"], modulus / 10)
    name, curve = ("Steel01", ()) if steel["type"] == "bilinear" else ("Steel02", (20, 0.925, 0.15))
    ops.uniaxialMaterial(name, 2, steel["fy"], steel.get("E", 200e6), steel["hardening"], *curve)
    for tag, ratio in enumerate(ratios, start=10):
        ops.uniaxialMaterial("Parallel", tag, 1, 2, "-factors", 1.0, ratio)
    if slack:  # a row whose struts are all slack would otherwise leave the matrix singular
        ops.uniaxialMaterial("Elastic", 5, 1e-5 * modulus)
        ops.uniaxialMaterial("Parallel", 6, 1, 5)


def truss_bars(nodes, wide, high, rows):
    """The kind, level, nodes and tributary width of each bar, for a grid of nodes."""
    for level, (below, above) in enumerate(itertools.pairwise(nodes), start=1):
        for line, pair in enumerate(zip(below, above, strict=True)):
            yield "vertical", level, pair, wide / 2 if line in (0, len(below) - 1) else wide
        for line in range(len(below) - 1):
            for pair in ((below[line], above[line + 1]), (below[line + 1], above[line])):
                yield "strut", level, pair, wide * high / math.hypot(wide, high)
            if level % rows:
                yield "horizontal", level, above[line : line + 2], high


def build_wall(wall, slack=False, panels=4, rows=2):
    """The truss, standing under gravity. Returns a node of each floor."""
    ops.wipe()
    ops.model("basic", "-ndm", 2, "-ndf", 2)
    ratios = [wall["reinforcement"][way] for way in ("vertical", "horizontal")]
    wall_materials(wall["concrete"], wall["steel"], ratios, slack)
    materials = {"vertical": 10, "horizontal": 11, "strut": 6 if slack else 1}
    wide, high = wall["length"] / panels, wall["storeys"][0]["height"] / rows
    levels = len(wall["storeys"]) * rows
    nodes = np.arange(1, (levels + 1) * (panels + 1) + 1).reshape(levels + 1, -1).tolist()
    shares = [0.5, *[1] * (panels - 1), 0.5]
    for level, row in enumerate(nodes):
        for line, node in enumerate(row):
            ops.node(node, line * wide, level * high)
    for tag, (kind, _, pair, width) in enumerate(truss_bars(nodes, wide, high, rows), start=1):
        ops.element("Truss", tag, *pair, width * wall["thickness"], materials[kind])
    for node in nodes[0]:
        ops.fix(node, 1, 1)
    ops.timeSeries("Constant", 9)
    ops.pattern("Plain", 9, 9)
    for row, storey in zip(nodes[rows::rows], wall["storeys"], strict=True):
        ops.mass(row[0], storey["mass"], 0)
        for node, share in zip(row, shares, strict=True):
            ops.load(node, 0, -storey["load"] * share / panels)
            if node != row[0]:
                ops.equalDOF(row[0], node, 1)
    set_solver("Plain")
    ops.integrator("LoadControl", 0)
    ops.analysis("Static")
    assert ops.analyze(1) == 0
    ops.wipeAnalysis()
    ops.rayleigh(wall["damping"]["mass"], 0, 0, 0)
    return [row[0] for row in nodes[rows::rows]]


def set_solver(constraints, system="ProfileSPD"):
    ops.constraints(constraints)
    ops.numberer("RCM")
    ops.system(system)
    ops.test("NormDispIncr", 1e-6, 30)
    ops.algorithm("Newton")


def persevere(*step):
    """One step that Newton's method could not make."""
    for algorithm in (("KrylovNewton",), ("NewtonLineSearch",), ("ModifiedNewton", "-initial")):
        ops.test("NormDispIncr", 1e-7, 5000 if "-initial" in algorithm else 100)
        ops.algorithm(*algorithm)
        if ops.analyze(1, *step) == 0:
            ops.test("NormDispIncr", 1e-6, 30)
            ops.algorithm("Newton")
            return
    raise SystemExit("OpenSees found no equilibrium")


def _carefully(steps, dt):
    while (left := steps - round(ops.getTime() / dt)) and ops.analyze(left, dt):
        persevere(dt)


def _shake(grounds, substeps, constraints, nodes, freedoms, recorder, settings):
    """The recorder's rows, and the cost (ns) of a step."""
    for way, ground in enumerate(grounds, start=1):
        ops.timeSeries("Path", way, "-dt", DT, "-values", *ground, "-factor", GRAVITY)
        ops.pattern("UniformExcitation", way, way, "-accel", way)
    set_solver(constraints)
    ops.integrator("Newmark", 0.5, 0.25)
    ops.analysis("Transient")
    steps, dt = (len(grounds[0]) - 1) * substeps, DT / substeps
    with tempfile.TemporaryDirectory() as folder:
        file = f"{folder}/recorded"
        ops.logFile(f"{folder}/log", "-noEcho")
        ops.recorder(recorder, "-file", file, "-node", *nodes, "-dof", *freedoms, "disp")
        start = time.process_time()
        (settings or _carefully)(steps, dt)
        spent = time.process_time() - start
        ops.wipe()
        return np.loadtxt(file, ndmin=2), spent / steps * 1e9


def shake_building(building, grounds, substeps, planes=False, settings=None):
    """Peak displacements at the roof, by their names in seisfrag, and the cost (ns) of a step."""
    roof, tops = build_building(building)
    cos, sin = math.cos(math.radians(building["angle"])), math.sin(math.radians(building["angle"]))
    grounds = [cos * grounds[0] - sin * grounds[1], sin * grounds[0] + cos * grounds[1]]
    nodes = [roof, *(node for node, _, _ in tops)] if planes else [roof]
    recorder = "Node" if planes else "EnvelopeNode"
    rows, cost = _shake(grounds, substeps, "Transformation", nodes, (1, 2, 3), recorder, settings)
    names = ("roof_displacement_x", "roof_displacement_y", f"twist_{len(building['floors'])}")
    peaks = dict(zip(names, np.abs(rows[:, :3]).max(axis=0), strict=True))
    for number, (_, *direction) in enumerate(tops if planes else (), start=1):
        along = rows[:, 3 * number : 3 * number + 2] @ direction
        peaks[f"plane_{number}_displacement"] = np.abs(along).max()
    return peaks, cost


def shake_wall(wall, ground, substeps, slack=False, settings=None):
    """The roof's peak displacement, and the cost (ns) of a step."""
    roof = build_wall(wall, slack)[-1]
    rows, cost = _shake([ground], substeps, "Plain", [roof], (1,), "EnvelopeNode", settings)
    return np.abs(rows).max(), cost


def cycle_wall(wall, history, steps=400):
    """Under triangular forces: the peak base shear on the way to each turn, and the work done."""
    floors = build_wall(wall, slack=True)
    forces = np.arange(1, len(floors) + 1) / sum(range(len(floors) + 1))
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    for node, force in zip(floors, forces, strict=True):
        ops.load(node, force, 0)
    set_solver("Plain", "BandGeneral")
    shears, sways = [0.0], [0.0]
    with tempfile.TemporaryDirectory() as folder:
        ops.logFile(f"{folder}/log", "-noEcho")
        for leg, (start, end) in enumerate(itertools.pairwise([0, *history])):
            ops.integrator("DisplacementControl", floors[-1], 1, (end - start) / steps)
            if leg == 0:
                ops.analysis("Static")
            for _ in range(steps):
                if ops.analyze(1):
                    persevere()
                shears.append(ops.getLoadFactor(1))
                sways.append(forces @ [ops.nodeDisp(node, 1) for node in floors])
    ways = np.sign(np.diff([0, *history]))
    peaks = ways * (np.reshape(shears[1:], (-1, steps)) * ways[:, None]).max(axis=1)
    return {"peaks": peaks.tolist(), "work": np.trapezoid(shears, sways)}


def main():
    cases = {"buildings": [], "cycles": [], "walls": []}
    for building in (eccentric_building(), eccentric_building("takeda", 25)):
        peaks, _ = shake_building(building, kobe(), 4, planes=True)
        cases["buildings"].append({"structure": building, "peaks": peaks})
    for wall in (
        truss_wall(),
        truss_wall("menegotto_pinto"),
        truss_wall("menegotto_pinto", 1800, 0.15),
    ):
        cases["cycles"].append({"structure": wall, "history": CYCLES, **cycle_wall(wall, CYCLES)})
    wall = truss_wall()
    cases["walls"].append(
        {
            "structure": wall,
            "scale": 1.5,
            "peak": shake_wall(wall, 1.5 * kobe()[0], 4, slack=True)[0],
        }
    )
    lines = (f'"{kind}": {json.dumps(found)}' for kind, found in cases.items())
    path = ROOT / "tests" / "structures" / "buildings_in_opensees.json"
    path.write_text("{\n" + ",\n".join(lines) + "\n}\n")


if __name__ == "__main__":
    main()
