# Which retrofit buys more? A soft-storey building as built, with its ground storey braced, and with
# every storey strengthened. The building and the hazard curve are made up, with plausible values.
title: Two retrofits of a soft-storey building
project: {name: Example retrofit, reference: A-001, author: (your name), checked_by: (the checker)}
units: {force: kN, length: m}

variables:
  quality: {dist: lognormal, mean: 1, cov: 0.15}   # a factor on every storey's strength
  ground: 1                                        # factors on strength and stiffness, by case
  upper: 1

structure:
  type: shear_building
  damping: {type: rayleigh, ratio: 0.05, modes: [1, 3]}
  p_delta: true
  storeys:
    - height: 4.2
      mass: 480
      stiffness: 65e3 * ground
      hysteresis: {type: bilinear, yield_force: 1900 * ground * quality, hardening: 0.02}
    - height: 3.8
      mass: 480
      stiffness: 115e3 * upper
      hysteresis: {type: bilinear, yield_force: 2700 * upper * quality, hardening: 0.02}
    - height: 3.8
      mass: 500
      stiffness: 85e3 * upper
      hysteresis: {type: bilinear, yield_force: 1800 * upper * quality, hardening: 0.02}

records: ../records/p695_far_field/*.AT2.gz
analysis: {type: time_history, collapse_drift: 0.10}
intensity:
  measure: sa
  period: 1.0       # the hazard curve's. One period for all cases, so that their medians compare
  levels: [0.1, 0.15, 0.22, 0.32, 0.45, 0.65, 0.9, 1.25, 1.7, 2.3]

limit_states:
  damage: max_drift >= 0.015
  collapse: collapsed >= 1

method: {type: mc, samples: 8, sampling: lhs, seed: 1}
hazard: {file: example_hazard.csv, years: 50}

cases:
  as_built: {}
  ground_braced: {variables.ground: 1.5}
  all_braced: {variables.ground: 1.9, variables.upper: 1.2}

expect:
  - {table: comparison, where: {case: as_built, limit_state: collapse, quantity: annual_rate},
     column: value, value: 0.0008801, rtol: 0.02,
     source: &separate "benchmarks/references/two_retrofits.py, a separate program"}
  - {table: comparison, where: {case: ground_braced, limit_state: collapse, quantity: median},
     column: ratio, value: 1.615, rtol: 0.02, source: *separate}
  - {table: comparison, where: {case: all_braced, limit_state: collapse, quantity: annual_rate},
     column: ratio, value: 0.1527, rtol: 0.03, source: *separate}
