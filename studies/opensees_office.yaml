# An OpenSees model, taken to fragility curves. Its `structure` is what `seisfrag import` makes of
# opensees_office.py, with a random factor put on each strength. The rest was added to it.
title: Three-storey office, from an OpenSees script
units: {force: kN, length: m}

structure:
  type: shear_building
  storeys:
    - {height: 4, mass: 150, stiffness: 90000,
       hysteresis: {type: bilinear, yield_force: 1300 * strength, hardening: 0.03}}
    - {height: 3.2, mass: 150, stiffness: 75000,
       hysteresis: {type: bilinear, yield_force: 1050 * strength, hardening: 0.03}}
    - {height: 3.2, mass: 120, stiffness: 50000,
       hysteresis: {type: bilinear, yield_force: 650 * strength, hardening: 0.03}}
  damping: {type: rayleigh, mass: 0.8, stiffness: 0.0025}

variables:
  strength: {dist: lognormal, mean: 1, cov: 0.15}
records: ../records/p695_far_field/*.AT2.gz
intensity: {measure: sa, levels: [0.3, 0.5, 0.8, 1.2, 1.7, 2.4]}
limit_states:
  moderate: max_drift >= 0.01
  severe: max_drift >= 0.025
method: {type: mc, samples: 8, sampling: lhs, seed: 1}

expect:
  - {table: modes, where: {mode: 1}, column: period, value: 0.582185, rtol: 1e-5,
     source: &peer "the script, in OpenSeesPy"}
  - {table: modes, where: {mode: 3}, column: period, value: 0.160430, rtol: 1e-5, source: *peer}
