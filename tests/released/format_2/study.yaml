# As released. Later versions must run this study, and open the results.h5 beside it.
title: A released study
units: {force: kN, length: m}
variables:
  k: {dist: lognormal, mean: 9000, cov: 0.15, each: true}
  Vy: {dist: normal, mean: 60, cov: 0.15, min: 20}
  m: 20
correlation: [[k, Vy, 0.3]]
structure:
  type: shear_building
  damping: 0.05
  storeys:
    - {height: 3, mass: m, stiffness: k, hysteresis: {type: bilinear, yield_force: Vy, hardening: 0.05}}
    - {height: 3, mass: m, stiffness: k}
records:
  - {file: pulse.txt, units: g, dt: 0.02}
  - {synthetic: kanai_tajimi, s0: 0.01, omega_g: 15.6, zeta_g: 0.6, duration: 4, dt: 0.02, count: 3}
intensity: {measure: pga, levels: [0.1, 0.15, 0.2, 0.3]}
derived:
  shear_ratio: base_shear / (2 * m * g)
limit_states:
  slight: max_drift >= 0.004
  severe: max_drift >= 0.006
method:
  - {type: pem}
  - {type: mc, samples: 8, seed: 1}
damage: {states: [slight, severe], factors: [0.05, 0.5]}
hazard: {levels: [0.01, 0.1, 1, 3], annual_rates: [0.5, 0.01, 1e-4, 5e-6], years: 50}
cases: {file: classes.csv}
