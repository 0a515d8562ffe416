# From a site's scenarios to an annual rate, by way of records that match its hazard.
# Each stripe is 11 of the 22 FEMA P-695 pairs, selected to the conditional spectrum of its return
# period (two_faults/target.yaml). The site is made up, and the building is that of p695_risk.yaml.
# So small a pool cannot follow the rarest targets, and overstates Sa(0.4 s) there; the report's
# figures show by how much. Real work selects from thousands of records.
title: Three-storey steel frame between two faults, under hazard-consistent records
units: {force: kN, length: m}

variables:
  strength: {dist: lognormal, mean: 1, cov: 0.15}     # factors on every storey's nominal value
  stiffness: {dist: lognormal, mean: 1, cov: 0.15}
  hardening: {dist: lognormal, mean: 0.02, cov: 0.40}
  damping: {dist: lognormal, mean: 0.04, cov: 0.30}
correlation: [[strength, stiffness, 0.5]]

structure:
  type: shear_building
  damping: {type: rayleigh, ratio: damping, modes: [1, 3]}
  p_delta: true     # it outweighs the hardening, so strong motions topple the frame
  storeys:
    - height: 4.2
      mass: 480
      stiffness: 115e3 * stiffness
      hysteresis: {type: bilinear, yield_force: 3600 * strength, hardening: hardening}
    - height: 3.8
      mass: 480
      stiffness: 100e3 * stiffness
      hysteresis: {type: bilinear, yield_force: 3000 * strength, hardening: hardening}
    - height: 3.8
      mass: 500
      stiffness: 70e3 * stiffness
      hysteresis: {type: bilinear, yield_force: 2000 * strength, hardening: hardening}

analysis: {type: time_history, collapse_drift: 0.10}
intensity:
  measure: sa
  period: 1.0
  combine: rotd50   # what the ground-motion model predicts; the frame feels each first component
  stripes:
    - two_faults/set_40.yaml
    - two_faults/set_75.yaml
    - two_faults/set_175.yaml
    - two_faults/set_475.yaml
    - two_faults/set_1200.yaml
    - two_faults/set_2475.yaml
    - two_faults/set_7500.yaml
    - two_faults/set_25000.yaml

limit_states:
  moderate: max_drift >= 0.012
  extensive: max_drift >= 0.03
  collapse: collapsed >= 1

method: {type: mc, samples: 32, sampling: lhs, seed: 1}

hazard: {file: two_faults/hazard_sa_1.0.csv}
consistency:        # do the same records give back the hazard at other periods?
  - {file: two_faults/hazard_sa_0.4.csv}
  - {file: two_faults/hazard_sa_2.0.csv}
measures:
  response: max_drift
  compare: [{measure: pga}, {measure: sa, period: 1.0}, {measure: sa_avg, period: 1.0}]

expect:
  - {table: fragility, where: {limit_state: moderate}, column: median, value: 0.3777,
     rtol: 0.01, source: &separate "benchmarks/references/two_faults.py, a separate program"}
  - {table: risk, where: {limit_state: moderate}, column: annual_rate, value: 0.005794,
     rtol: 0.02, source: *separate}
  - {table: fragility, where: {limit_state: extensive}, column: median, value: 0.8934,
     rtol: 0.01, source: *separate}
  - {table: risk, where: {limit_state: extensive}, column: annual_rate, value: 0.0007995,
     rtol: 0.02, source: *separate}
  - {table: fragility, where: {limit_state: collapse}, column: median, value: 1.631,
     rtol: 0.01, source: *separate}
  - {table: fragility, where: {limit_state: collapse}, column: dispersion, value: 0.3774,
     rtol: 0.02, source: *separate}
  - {table: risk, where: {limit_state: collapse}, column: annual_rate, value: 0.0001427,
     rtol: 0.02, source: *separate}
