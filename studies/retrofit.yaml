# A building with a weak ground storey, beside two ways of strengthening it: what earthquakes cost in
# a year, and whether the work pays. The building, its prices and the hazard curve are made up.
title: Does it pay to brace a weak ground storey?
units: {force: kN, length: m}

variables:
  strength: {dist: lognormal, mean: 1, cov: 0.15}     # a factor on every storey's
  ground_stiffness: 70e3
  ground_strength: 1500
  upper_strength: 2600

structure:
  type: shear_building
  damping: {type: rayleigh, ratio: 0.05, modes: [1, 3]}
  p_delta: true
  storeys:
    - height: 4.2
      mass: 420
      stiffness: ground_stiffness
      hysteresis: {type: bilinear, yield_force: ground_strength * strength, hardening: 0.04}
    - height: 3.2
      mass: 420
      stiffness: 130e3
      hysteresis: {type: bilinear, yield_force: upper_strength * strength, hardening: 0.04}
    - height: 3.2
      mass: 360
      stiffness: 110e3
      hysteresis: {type: bilinear, yield_force: 0.7 * upper_strength * strength, hardening: 0.04}

records:
  - ../records/p695_far_field/*.AT2.gz
analysis: {type: time_history, collapse_drift: 0.08}
intensity:
  measure: sa
  period: 1.0       # the hazard curve's, and the same in every case
  levels: [0.03, 0.05, 0.08, 0.12, 0.18, 0.27, 0.4, 0.6, 0.9, 1.35, 2.0]
method: {type: mc, samples: 8, sampling: lhs, seed: 1}

hazard:
  file: example_hazard.csv
  years: 50
  demands: {max_drift: [0.005, 0.01, 0.02, 0.04]}

loss:
  hazus: {building_type: S1, code: low, occupancy: COM4}
  demolition: {median: 0.015, dispersion: 0.3, cost: 1.1}
  replacement_cost: 2.4e6
  benefit_cost: {baseline: as_built, discount_rate: 0.03}

cases:
  as_built: {}
  ground_braced:
    variables.ground_stiffness: 130e3
    variables.ground_strength: 3000
    loss.investment: 60e3
  all_strengthened:
    variables.ground_stiffness: 130e3
    variables.ground_strength: 4500
    variables.upper_strength: 4000
    loss.investment: 220e3

expect:
  - {table: annual_loss, where: {case: as_built}, column: total, value: 0.002664, rtol: 0.01,
     source: &separate "benchmarks/references/retrofit.py, which prices the runs' peaks apart"}
  - {table: annual_loss, where: {case: ground_braced}, column: total, value: 0.00149, rtol: 0.01,
     source: *separate}
  - {table: benefit_cost, where: {case: ground_braced}, column: ratio, value: 1.216, rtol: 0.02,
     source: *separate}
  - {table: benefit_cost, where: {case: all_strengthened}, column: ratio, value: 0.3335, rtol: 0.02,
     source: *separate}
