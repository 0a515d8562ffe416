"""An irregular frame: a pinned base, a brace, a setback, and hinges whose ends differ. kN, m."""

import openseespy.opensees as ops

E = 2.0e8


def hinge(joint, tag, *law):
    """Always from the joint to the member, so that its sign differs at a member's two ends."""
    ops.node(tag, *ops.nodeCoord(joint))
    ops.equalDOF(joint, tag, 1, 2)
    ops.uniaxialMaterial(law[0], tag, *law[1:])
    ops.element("zeroLength", tag, joint, tag, "-mat", tag, "-dir", 3)
    return tag


def build(weak=150.0):
    ops.model("basic", "-ndm", 2)
    ops.geomTransf("PDelta", 1)
    ops.geomTransf("Linear", 2)
    places = [(0, 0), (6, 0), (11, 0), (0, 4), (6, 4), (11, 4), (0, 7), (6, 7)]
    for tag, (x, y) in enumerate(places, start=1):
        ops.node(tag, float(x), float(y))
    ops.fixY(0.0, 1, 1, 0)
    ops.fix(1, 0, 0, 1)
    ops.fix(2, 0, 0, 1)
    for tag, mass in ((4, 30.0), (6, 25.0), (8, 22.0)):
        ops.mass(tag, mass, 0.0, 0.0)
    feet = [hinge(foot, 10 + foot, "Steel01", 380.0, 9e5, 0.004) for foot in (1, 2)]
    for tag, ends in enumerate([(feet[0], 4), (5, feet[1]), (3, 6), (4, 7), (5, 8)], start=101):
        ops.element("elasticBeamColumn", tag, *ends, 0.015, E, 3e-4, 1)
    for tag, ends in enumerate([(4, 5), (6, 5), (7, 8)], start=201):
        law = "ElasticPP", 6e5, 260.0 / 6e5, -weak / 6e5
        inner = [hinge(joint, 10 * tag + n, *law) for n, joint in enumerate(ends)]
        ops.element("elasticBeamColumn", tag, *inner, 0.05, E, 2.5e-4, 2)
    ops.uniaxialMaterial("Steel01", 300, 2.5e5, E, 0.02)
    ops.element("Truss", 300, 2, 6, 4e-4, 300)

    ops.timeSeries("Constant", 1)
    ops.pattern("Plain", 1, 1)
    ops.eleLoad("-ele", 201, 203, "-type", "-beamUniform", -18.0)
    ops.eleLoad("-ele", 202, "-type", "-beamPoint", 60.0, 0.3)
    ops.load(7, 0.0, -120.0, 0.0)
    ops.constraints("Plain")
    ops.numberer("RCM")
    ops.system("BandGeneral")
    ops.test("NormDispIncr", 1e-9, 40)
    ops.algorithm("KrylovNewton")
    ops.integrator("LoadControl", 1.0)
    ops.analysis("Static")
    ops.analyze(1)
    ops.loadConst("-time", 0.0)
