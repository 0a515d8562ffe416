# Möller (c. 2000), "Superficies de respuesta para cálculo de la probabilidad de falla de estructuras
# sismorresistentes": a 110 m³ elevated water tank in Mendoza, by four response surfaces and by
# direct sampling.
#
# The paper leaves out every input marked "assumed". They are customary values, not tuned to its
# indices, so those can only be compared for plausibility. The check that counts is the surfaces
# against direct sampling of the same model. The paper's column is made of bar elements; here it is
# one oscillator with a plastic hinge at its foot.
title: Elevated water tank in Mendoza (Möller)
units: {force: tf, length: m}

variables:
  # The paper's Table I. Its X7, the scatter between motions, is added by rsm itself.
  X1: {dist: lognormal, mean: 94, std: 130}    # peak ground acceleration of an event, cm/s²
  X2: {dist: normal, mean: 0, std: 0.25}       # its relative scatter
  X3: {dist: normal, mean: 2.5, std: 0.375}    # frequency of the soil, Hz
  X4: {dist: normal, mean: 0, std: 0.075}
  X5: {dist: normal, mean: 0, std: 0.10}
  X6: {dist: normal, mean: 0, std: 0.075}
  X8: {dist: normal, mean: 0, std: 1}          # model uncertainty
  aG: max(0, X1 * (1 + X2)) / 980.665          # in g; 1 + X2 is negative once in 30,000 events
  My: 1140 * (1 + X4)
  phi_u: 0.02494 * (1 + X5)                    # the table says yield curvature, the text ultimate
  EI: 914190 * (1 + X6)

  H: 15                  # assumed: height, m
  Lp: 1.4                # assumed: length of the plastic hinge, m
  hardening: 0.02        # assumed
  beta_pa: 0.10          # assumed: weight of energy in the Park-Ang index
  model: 1 + 0.10 * X8   # assumed: the limits' coefficient of variation, COVRL

  # Curvature gained past yield for each unit of displacement ductility, over the yield curvature.
  hinge_gain: hardening + (1 - hardening) * H^2 / (3 * Lp * (H - Lp / 2))

structure:
  type: sdof
  mass: 17.533 + 33 / 140 * 0.369 * H + 96.483 * (1.5 / H)^2   # tank, column, rotary inertia
  stiffness: 3 * EI / H^3
  damping: 0.05          # assumed
  hysteresis: {type: bilinear, yield_force: My / H, hardening: hardening}   # assumed rule

records:
  - synthetic: clough_penzien
    pga: aG
    omega_g: 2 * pi * X3
    zeta_g: 0.6              # assumed
    omega_f: 2 * pi * 0.25   # assumed
    zeta_f: 0.6              # assumed
    cutoff: 15               # assumed, Hz
    envelope: {type: jennings, rise: 2, hold_until: 10, decay: 0.3}   # assumed
    duration: 20             # assumed
    dt: 0.01

derived:
  curvature_ratio: min(ductility, 1) + hinge_gain * max(ductility - 1, 0)
  damage_index: curvature_ratio * My / EI / phi_u + beta_pa * hysteretic_energy / (My * phi_u * Lp)

limit_states:
  service: curvature_ratio >= 1.0 * model
  damage_control: damage_index >= 0.4 * model
  collapse: damage_index >= 1.0 * model

hazard: {rate: 0.2, years: 1}

method:
  - {type: rsm, name: RS1, surface: quadratic, dispersion: cov}
  - {type: rsm, name: RS2, surface: quadratic, dispersion: surface}
  - {type: rsm, name: RS3, surface: through_origin, dispersion: cov}
  - {type: rsm, name: RS4, surface: through_origin, dispersion: surface}
  # The paper's own design for these two sweeps the site's whole range of accelerations.
  - {type: rsm, name: RS3_wide, surface: through_origin, dispersion: cov, design: wide}
  - {type: rsm, name: RS4_wide, surface: through_origin, dispersion: surface, design: wide}
  - {type: importance_sampling, name: direct, samples: 2000, target_cov: 0.025}

# The references are a separate implementation's, of this same model. Its direct indices have a
# standard error of 0.001. benchmarks/references/moller.py computes them all again.
expect:
  # Sampling against sampling, and the surfaces against it where they should agree.
  - {table: limit_states, where: {method: direct, limit_state: service}, column: beta,
     value: 1.589, atol: 0.05, source: &direct "a separate simulation"}
  - {table: limit_states, where: {method: direct, limit_state: damage_control}, column: beta,
     value: 2.481, atol: 0.05, source: *direct}
  - {table: limit_states, where: {method: RS1, limit_state: damage_control}, column: beta,
     value: 2.481, atol: 0.15, source: *direct}
  - {table: limit_states, where: {method: RS2, limit_state: damage_control}, column: beta,
     value: 2.481, atol: 0.15, source: *direct}
  - {table: limit_states, where: {method: RS3, limit_state: damage_control}, column: beta,
     value: 2.481, atol: 0.15, source: *direct}
  - {table: limit_states, where: {method: RS4, limit_state: damage_control}, column: beta,
     value: 2.481, atol: 0.15, source: *direct}
  - {table: limit_states, where: {method: direct, limit_state: collapse}, column: beta,
     value: 2.979, atol: 0.05, source: *direct}
  - {table: limit_states, where: {method: RS1, limit_state: collapse}, column: beta,
     value: 2.979, atol: 0.15, source: *direct}
  - {table: limit_states, where: {method: RS2, limit_state: collapse}, column: beta,
     value: 2.979, atol: 0.15, source: *direct}
  - {table: limit_states, where: {method: RS3, limit_state: collapse}, column: beta,
     value: 2.979, atol: 0.15, source: *direct}
  - {table: limit_states, where: {method: RS4, limit_state: collapse}, column: beta,
     value: 2.979, atol: 0.15, source: *direct}
  # Surfaces smooth over yielding, and so understate the service index. They are compared with
  # separately fitted ones: the mean of 40 sets of 50 sequences, to three deviations between sets.
  - {table: limit_states, where: {method: RS1, limit_state: service}, column: beta,
     value: 1.486, atol: 0.12, source: &fitted "separately fitted surfaces"}
  - {table: limit_states, where: {method: RS2, limit_state: service}, column: beta,
     value: 1.485, atol: 0.12, source: *fitted}
  - {table: limit_states, where: {method: RS3, limit_state: service}, column: beta,
     value: 1.444, atol: 0.12, source: *fitted}
  - {table: limit_states, where: {method: RS4, limit_state: service}, column: beta,
     value: 1.438, atol: 0.12, source: *fitted}
  - {table: limit_states, where: {method: RS3_wide, limit_state: service}, column: beta,
     value: 1.048, atol: 0.22, source: *fitted}
  - {table: limit_states, where: {method: RS4_wide, limit_state: service}, column: beta,
     value: 1.035, atol: 0.22, source: *fitted}
  # The paper's. Its service indices of RS3 and RS4, 1.397 and 1.606, are not reproduced.
  - {table: limit_states, where: {method: direct, limit_state: damage_control}, column: beta,
     value: 2.250, atol: 0.35, source: &sampled "Möller, adaptive sampling; for plausibility only"}
  - {table: limit_states, where: {method: RS1, limit_state: service}, column: beta,
     value: 1.654, atol: 0.35,
     source: &paper "Möller, Table II: indices per event; for plausibility only"}
  - {table: limit_states, where: {method: RS1, limit_state: damage_control}, column: beta,
     value: 2.160, atol: 0.35, source: *paper}
  - {table: limit_states, where: {method: RS1, limit_state: collapse}, column: beta,
     value: 2.669, atol: 0.35, source: *paper}
  - {table: limit_states, where: {method: RS2, limit_state: service}, column: beta,
     value: 1.779, atol: 0.35, source: *paper}
  - {table: limit_states, where: {method: RS2, limit_state: damage_control}, column: beta,
     value: 2.184, atol: 0.35, source: *paper}
  - {table: limit_states, where: {method: RS2, limit_state: collapse}, column: beta,
     value: 2.726, atol: 0.35, source: *paper}
  - {table: limit_states, where: {method: RS3_wide, limit_state: damage_control}, column: beta,
     value: 2.281, atol: 0.35, source: *paper}
  - {table: limit_states, where: {method: RS3_wide, limit_state: collapse}, column: beta,
     value: 2.745, atol: 0.35, source: *paper}
  - {table: limit_states, where: {method: RS4_wide, limit_state: damage_control}, column: beta,
     value: 2.349, atol: 0.35, source: *paper}
  - {table: limit_states, where: {method: RS4_wide, limit_state: collapse}, column: beta,
     value: 2.820, atol: 0.35, source: *paper}
