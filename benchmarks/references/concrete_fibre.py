"""Concrete sections and frames against OpenSeesPy fibre models with the same materials.

It prints the figures that tests/components/test_concrete_section.py and
studies/vargas_2013_frame.yaml hold, beside seisfrag's. Units are kN and m.
"""

import itertools
import math
import os
from pathlib import Path

import numpy as np
import openseespy.opensees as ops
import yaml

import seisfrag
from seisfrag.base.quantities import Inputs
from seisfrag.components.sections.concrete import ConcreteSection

STUDY = Path(__file__).resolve().parents[2] / "studies" / "vargas_2013_frame.yaml"
FC, FY, ES = 30_000.0, 420_000.0, 200e6
FIBRES = 100
ELASTIC = 100  # added to the tag of a fibre section for that of its elastic twin


def bar_area(bars):
    return np.pi / 4 * bars["diameter"] ** 2


def concrete(tag, strength, peak, residual, end, unloads):
    """Concrete01, or its loading curve followed both ways."""
    if unloads:
        ops.uniaxialMaterial("Concrete01", tag, -strength, -peak, -residual, -end)
        return
    # The parabola runs a trace into tension, so that the first tangent is not zero.
    shares = np.append(np.linspace(1, 0, 41), -1e-6)
    strains = -1.0, -end, *(-peak * shares), 1.0
    stresses = -residual, -residual, *(-strength * shares * (2 - shares)), 2e-6 * strength
    ops.uniaxialMaterial("ElasticMultiLinear", tag, 0.0, "-strain", *strains, "-stress", *stresses)


def fibre_section(tag, section, way=1, unloads=True, spalls=True):
    """Scott, Park and Priestley (1982), worked out here apart from seisfrag's own.

    Returns the heights above mid-depth of the core's top and the lowest bars, and the core's last
    strain. `way` is -1 to turn the section upside down.
    """
    width, depth, cover, hoops = (section[key] for key in ("width", "depth", "cover", "stirrups"))
    across, up = width - 2 * cover, depth - 2 * cover
    hoop = hoops["legs"] * (across + up - 2 * hoops["diameter"]) * bar_area(hoops)
    ratio = hoop / (across * up * hoops["spacing"])
    gain = 1 + ratio * FY / FC
    half = (3 + 0.29 * FC / 1000) / (145 * FC / 1000 - 1000)
    slope = 0.5 / (half + 0.75 * ratio * np.sqrt(min(across, up) / hoops["spacing"]) - 0.002 * gain)
    plain, core, steel = 3 * tag, 3 * tag + 1, 3 * tag + 2
    concrete(plain, FC, 0.002, 0.0 if spalls else FC, 2 * half - 0.002, unloads)
    peak = 0.002 * gain
    concrete(core, gain * FC, peak, 0.2 * gain * FC, peak + 0.8 / slope, unloads)
    # A trace of hardening keeps the tangent from vanishing.
    ops.uniaxialMaterial("Steel01", steel, FY, ES, 1e-5)
    ops.section("Fiber", tag, "-noCentroid")
    ops.patch("rect", core, FIBRES, 1, -up / 2, -across / 2, up / 2, across / 2)
    ops.patch("rect", plain, FIBRES, 1, -up / 2, -cover, up / 2, cover)
    ops.patch("rect", plain, FIBRES // 10, 1, up / 2, -width / 2, depth / 2, width / 2)
    ops.patch("rect", plain, FIBRES // 10, 1, -depth / 2, -width / 2, -up / 2, width / 2)
    top, bottom, side = (section["bars"].get(face) for face in ("top", "bottom", "side"))
    inside = up / 2 - hoops["diameter"]
    between = side["count"] if side else 0
    ends = inside - top["diameter"] / 2, bottom["diameter"] / 2 - inside
    heights = way * np.linspace(*ends, between + 2)
    areas = [top["count"] * bar_area(top), *[2 * bar_area(side) for _ in range(between)]]
    for height, area in zip(heights, [*areas, bottom["count"] * bar_area(bottom)], strict=True):
        ops.fiber(height, 0.0, area, steel)
        ops.fiber(height, 0.0, -area, core)  # the concrete that the bars displace
    return up / 2, heights.min(), 0.004 + 0.9 * ratio * FY / 300_000


def start(integrator):
    ops.system("BandGeneral")
    ops.numberer("RCM")
    ops.constraints("Transformation")
    ops.test("NormDispIncr", 1e-9, 100)
    ops.algorithm("Newton")
    ops.integrator(*integrator)
    ops.analysis("Static")


def apply_gravity():
    start(("LoadControl", 0.1))
    assert ops.analyze(10) == 0
    ops.loadConst("-time", 0.0)
    ops.pattern("Plain", 2, 1)


def new_model():
    ops.wipe()
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)


def bend(section, axial, way, unloads=True):
    """The peak moment and the ultimate curvature: crushing, rupture, or a fifth of it lost."""
    new_model()
    core_top, lowest_bar, crushing = fibre_section(1, section, way, unloads)
    ops.node(1, 0.0, 0.0)
    ops.node(2, 0.0, 0.0)
    ops.fix(1, 1, 1, 1)
    ops.fix(2, 0, 1, 0)
    ops.element("zeroLengthSection", 1, 1, 2, 1)
    ops.load(2, -axial, 0.0, 0.0)
    apply_gravity()
    ops.load(2, 0.0, 0.0, 1.0)
    ops.integrator("DisplacementControl", 2, 3, 5e-5)
    peak = 0.0
    while ops.analyze(1) == 0:
        stretch, _, curvature = ops.nodeDisp(2)
        peak = max(peak, moment := ops.getLoadFactor(2))
        crushed = curvature * core_top - stretch > crushing
        if crushed or stretch - curvature * lowest_bar > 0.06 or moment < 0.8 * peak:
            break
    return peak, curvature


def build_frame(frame, fibres, spalls=True):
    """Each floor's nodes, and its height.

    `fibres` is "throughout", "in hinges" or None; the rest is elastic, with half the gross EI.
    A softening member's answer depends on the length that its end sections stand for, so they are
    given that of a plastic hinge, and there is no mesh to choose.
    """
    new_model()
    ops.geomTransf("Linear", 1)
    tags = {name: tag for tag, name in enumerate(frame["sections"], start=1)}
    for name, tag in tags.items():
        section = frame["sections"][name]
        fibre_section(tag, section, spalls=spalls)
        area, modulus = section["width"] * section["depth"], 4.7e6 * np.sqrt(FC / 1000)
        ops.section(
            "Elastic", ELASTIC + tag, modulus, area, 0.5 * area * section["depth"] ** 2 / 12
        )
    xs = np.cumsum([0, *frame["bays"]])
    ys = np.cumsum([0, *(storey["height"] for storey in frame["storeys"])])
    nodes = 1 + np.arange(len(xs) * len(ys)).reshape(len(ys), -1)
    for (row, column), node in np.ndenumerate(nodes):
        ops.node(int(node), float(xs[column]), float(ys[row]))
    members = itertools.count(1)

    def member(first, second, name):
        tag, ends = next(members), (int(first), int(second))
        length = math.dist(*map(ops.nodeCoord, ends))
        penetration = 0.022 * frame["sections"][name]["bars"]["top"]["diameter"] * FY / 1000
        hinge = max(0.04 * length, penetration) + penetration
        outer = tags[name] + (0 if fibres else ELASTIC)
        inner = tags[name] + (0 if fibres == "throughout" else ELASTIC)
        ops.beamIntegration("HingeRadau", tag, outer, hinge, outer, hinge, inner)
        ops.element("forceBeamColumn", tag, *ends, 1, tag, "-iter", 50, 1e-10)
        return tag

    for node in nodes[0]:
        ops.fix(int(node), 1, 1, 1)
    for below, floor, storey in zip(nodes, nodes[1:], frame["storeys"], strict=False):
        for foot, head, name in zip(below, floor, storey["column"], strict=True):
            member(foot, head, name)
        for left, right in itertools.pairwise(floor):
            beam = member(left, right, storey["beam"])
            ops.eleLoad("-ele", beam, "-type", "-beamUniform", -storey["beam_load"])
            # Fibre beams grow as they crack, so tying their floor would prestress them.
            if not fibres:
                ops.equalDOF(int(floor[0]), int(right), 1)
        ops.mass(int(floor[0]), storey["mass"], 0.0, 0.0)
    return nodes[1:], ys[1:]


def push(frame, reach, fibres, spalls):
    """The peak base shear under a triangular pattern, and how far the roof got."""
    floors, heights = build_frame(frame, fibres, spalls)
    apply_gravity()
    forces = heights * [storey["mass"] for storey in frame["storeys"]]
    for floor, force in zip(floors, forces / forces.sum(), strict=True):
        for node in floor:
            ops.load(int(node), force / len(floor), 0.0, 0.0)
    roof, peak = int(floors[-1, floors.shape[1] // 2]), 0.0
    while ops.nodeDisp(roof, 1) < reach:
        for algorithm, share in (("Newton", 1), ("KrylovNewton", 0.2), ("NewtonLineSearch", 0.05)):
            ops.algorithm(algorithm)
            ops.integrator("DisplacementControl", roof, 1, share * reach / 150)
            if ops.analyze(1) == 0:
                break
        else:
            break
        peak = max(peak, ops.getLoadFactor(2))
    return peak, ops.nodeDisp(roof, 1)


def compare_sections(sections):
    print(
        "section, axial force, bending: strength (Concrete01, its loading curve, seisfrag); "
        "ultimate curvature (Concrete01, seisfrag)"
    )
    cases = [("C1", axial, 1) for axial in (-600, 0, 1000, 2500, 4000, 5250, 6000, 6750)]
    cases += [("C7", 0, 1), ("C7", 800, 1), ("C7", 2000, 1), ("B", 0, 1), ("B", 0, -1)]
    for name, axial, way in cases:
        peak, ultimate = bend(sections[name], float(axial), way)
        loading, _ = bend(sections[name], float(axial), way, unloads=False)
        ours = ConcreteSection(**{**sections[name], "fc": FC, "fy": FY})
        moment, _, curvature = ours.key_points(Inputs(1), np.full((1, 1), float(axial)))[way < 0]
        print(
            f"{name:3}{axial:6}{way:3}: {peak:7.1f} {loading:7.1f} {moment[0, 0]:7.1f} "
            f"({moment[0, 0] / peak - 1:+.1%}, {moment[0, 0] / loading - 1:+.1%}); "
            f"{ultimate:.4f} {curvature[0, 0]:.4f}"
        )


def compare_frame(title, frame):
    study = {
        "variables": {"fc": FC, "fy": FY},
        "structure": frame,
        "analysis": {"type": "pushover"},
    }
    ours = {row["response"]: row["mean"] for row in seisfrag.run(study).table("responses")}
    build_frame(frame, fibres=None)
    period = 2 * np.pi / np.sqrt(ops.eigen("-fullGenLapack", 1)[0])
    shear, reach = ours["base_shear"], ours["ultimate_displacement"]
    print(
        f"{title}: period {period:.5f} s. seisfrag: {ours['period_1']:.5f} s, and a peak shear of "
        f"{shear:.1f} up to {reach:.3f} m"
    )
    for fibres, spalls in (("in hinges", True), ("throughout", True), ("throughout", False)):
        peak, reached = push(frame, reach, fibres, spalls)
        print(
            f"  fibres {fibres}, cover {'lost' if spalls else 'kept'}: {peak:.1f} up to "
            f"{reached:.3f} m (seisfrag {shear / peak - 1:+.1%})"
        )


def main():
    ops.logFile(os.devnull, "-noEcho")
    frame = yaml.safe_load(STUDY.read_text(encoding="utf-8"))["structure"]
    compare_sections(frame["sections"])
    storey = {"height": 3.2, "mass": 40, "beam": "B", "beam_load": 35, "column": ["C7"] * 3}
    small = {
        "type": "frame",
        "bays": [5, 5],
        "sections": frame["sections"],
        "storeys": [storey] * 3,
    }
    compare_frame("3 storeys, 2 bays, weak columns", small)
    compare_frame("8 storeys, 6 bays", frame)


if __name__ == "__main__":
    main()
