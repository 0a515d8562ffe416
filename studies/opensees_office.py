"""A made-up three-storey office as OpenSeesPy users write it, in kN, m and s."""

import openseespy.opensees as ops

ops.wipe()
ops.model("basic", "-ndm", 1, "-ndf", 1)
ops.node(0, 0.0)
ops.fix(0, 1)
storeys = [(150.0, 90e3, 1300.0), (150.0, 75e3, 1050.0), (120.0, 50e3, 650.0)]
for floor, (mass, stiffness, strength) in enumerate(storeys, start=1):
    ops.node(floor, 0.0, "-mass", mass)
    ops.uniaxialMaterial("Steel01", floor, strength, stiffness, 0.03)
    ops.element("zeroLength", floor, floor - 1, floor, "-mat", floor, "-dir", 1, "-doRayleigh", 1)
ops.rayleigh(0.8, 0.0, 0.0025, 0.0)
