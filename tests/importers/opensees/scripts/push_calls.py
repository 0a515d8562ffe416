"""Builds a model from a JSON file of calls, pushes it in OpenSeesPy, and prints the base shears."""

import json
import sys
from pathlib import Path

import openseespy.opensees as ops

calls, forces, target = json.loads(Path(sys.argv[1]).read_text())
for name, words in calls:
    getattr(ops, name)(*words)
ops.constraints("Plain")
ops.numberer("RCM")
ops.system("UmfPack")
ops.test("NormDispIncr", 1e-7, 60)
ops.algorithm("KrylovNewton")
ops.integrator("LoadControl", 0.25)
ops.analysis("Static")
assert ops.analyze(4) == 0
ops.loadConst("-time", 0.0)
ops.pattern("Plain", 2, 1)
for node, force in forces:
    ops.load(node, force, 0.0, 0.0)
ops.integrator("DisplacementControl", forces[-1][0], 1, target / 100)
shears = []
while len(shears) < 100 and ops.analyze(1) == 0:
    shears.append(abs(ops.getTime()))
sys.stdout.write(json.dumps(shears))
