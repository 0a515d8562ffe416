# A weak concrete building as it stands, with viscous dampers on braces, and on lead-rubber bearings.
# Its storeys deteriorate with every cycle. All figures are made up, with plausible values.
title: A building, with dampers, and on isolators
units: {force: kN, length: m}

structure:
  type: shear_building
  damping: {type: rayleigh, stiffness: 0.006}   # 3.5% in the first mode
  storeys:
    - &first
      height: 3.2
      mass: 200
      stiffness: 140e3
      hysteresis: &concrete
        {type: imk_peak_oriented, yield_force: 1700, capping_ratio: 1.15, precapping: 0.05,
         postcapping: 0.25, ultimate: 0.5, residual: 0.2, deterioration: 1.5}
    - &second {height: 3.2, mass: 200, stiffness: 120e3, hysteresis: {<<: *concrete, yield_force: 1450}}
    - &third {height: 3.2, mass: 150, stiffness: 80e3, hysteresis: {<<: *concrete, yield_force: 900}}

records: ../records/p695_far_field/*a_*.AT2.gz
analysis: {type: time_history, collapse_drift: 0.08}
intensity: {measure: pga, levels: [0.15, 0.25, 0.4, 0.6, 0.8, 1.1, 1.5, 2.0]}

limit_states:
  damage: max_drift >= 0.01
  collapse: collapsed >= 1

cases:
  existing: {}
  damped:
    structure.storeys.0.dampers: {coefficient: 1600, exponent: 0.4, stiffness: 200e3}
    structure.storeys.1.dampers: {coefficient: 1300, exponent: 0.4, stiffness: 160e3}
    structure.storeys.2.dampers: {coefficient: 700, exponent: 0.4, stiffness: 100e3}
  isolated:    # 2.7 s after yield
    structure.storeys:
      - {height: 0.5, mass: 200, isolator: true, stiffness: 40e3,
         hysteresis: {type: bilinear, yield_force: 500, hardening: 0.1}}
      - *first
      - *second
      - *third

expect:
  - {table: responses, where: {case: existing, response: max_drift, level: 0.4}, column: mean,
     value: 0.012825, rtol: 0.01, source: &peer "OpenSeesPy 3.7, benchmarks/references/dampers_or_isolators.py"}
  - {table: responses, where: {case: damped, response: max_drift, level: 0.4}, column: mean,
     value: 0.0047499, rtol: 0.01, source: *peer}
  - {table: responses, where: {case: isolated, response: max_drift, level: 0.4}, column: mean,
     value: 0.0018493, rtol: 0.01, source: *peer}
