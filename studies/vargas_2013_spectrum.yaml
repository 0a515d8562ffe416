# Vargas, Pujades, Barbat and Hurtado (2013): from a capacity spectrum to fragility and damage.
#
# The paper gives no sections, so its 10,000 pushovers cannot be repeated. This study starts from
# their published outcome, the yield and ultimate displacements, and repeats every later step.
# The spectrum's accelerations are only drawn in the paper: `ay` follows here from the published
# period of 1.444 s, and the curve is taken to have no hardening.
# docs/validation/vargas-2013.md sets each figure beside the published one.
title: Capacity spectrum of an eight-storey concrete frame (Vargas et al., 2013)

variables:
  Dy: {dist: normal, mean: 0.132, std: 0.0022}   # Table 4, second threshold
  Du: {dist: normal, mean: 0.227, std: 0.016, min: 0.145}   # fourth; cut 5σ down, to stay above Dy
  Ay: Dy * (2 * pi / 1.444)^2 / 9.80665
correlation: [[Dy, Du, 0.028]]                   # Table 3

structure: {type: capacity_curve, dy: Dy, ay: Ay, du: Du, au: Ay}

analysis:
  type: capacity_spectrum
  demand: {type: ec8, spectrum: 1, ground: A}
  performance_point: equal_displacement

intensity: {measure: pga, levels: [0.1, 0.2, 0.3, 0.4, 0.5]}

method: {type: deterministic}

cases:
  materials:
    variables.fc: {dist: normal, mean: 30000, std: 1500}
    variables.fy: {dist: normal, mean: 420000, std: 21000}
    derived: {concrete: fc, steel: fy}
    intensity.levels: [0.1]
    method: {type: deterministic, fractiles: {fc: 0.05, fy: 0.05}}
  # The frame with characteristic strengths, sections 3.3 to 3.7.
  characteristic: {variables.Dy: 0.127, variables.Du: 0.212, correlation: []}
  # The paper names no behaviour type. C is calibrated: of the three, it alone meets its displacement.
  procedure_a:
    variables.Dy: 0.127
    variables.Du: 0.212
    correlation: []
    analysis.performance_point: atc40
    analysis.behaviour: C
  sampled:
    method: [{type: deterministic}, {type: mc, samples: 10000, seed: 1}]
    # Table 5: how often a threshold is below that of the frame with characteristic strengths.
    intensity.levels: [0.1]
    limit_states:
      below_1: threshold_1 < 0.088
      below_2: threshold_2 < 0.127
      below_3: threshold_3 < 0.148
      below_4: threshold_4 < 0.212

expect:
  - {table: capacity_parameters, where: {case: characteristic, parameter: threshold_1},
     column: mean, value: 0.088, atol: 0.001, source: &thresholds "Vargas et al. (2013), Table 4: deterministic row"}
  - {table: capacity_parameters, where: {case: characteristic, parameter: threshold_2},
     column: mean, value: 0.127, atol: 0.001, source: *thresholds}
  - {table: capacity_parameters, where: {case: characteristic, parameter: threshold_3},
     column: mean, value: 0.148, atol: 0.001, source: *thresholds}
  - {table: capacity_parameters, where: {case: characteristic, parameter: threshold_4},
     column: mean, value: 0.212, atol: 0.001, source: *thresholds}
  - {table: responses, where: {case: characteristic, level: 0.5, response: sd},
     column: mean, value: 0.1765, rtol: 0.02, source: "Vargas et al. (2013), Figure 7: equal displacement"}
  - {table: responses, where: {case: procedure_a, level: 0.5, response: sd},
     column: mean, value: 0.1685, rtol: 0.02, source: "Vargas et al. (2013), Figure 7: procedure A; calibrated"}
  - {table: capacity_parameters, where: {case: sampled, method: deterministic, parameter: median_1},
     column: mean, value: 0.092, atol: 0.0005, source: &table7 "Vargas et al. (2013), Table 7: medians and dispersions"}
  - {table: capacity_parameters, where: {case: sampled, method: deterministic, parameter: dispersion_1},
     column: mean, value: 0.267, atol: 0.01, source: *table7}
  - {table: capacity_parameters, where: {case: sampled, method: deterministic, parameter: median_2},
     column: mean, value: 0.128, atol: 0.0005, source: *table7}
  - {table: capacity_parameters, where: {case: sampled, method: deterministic, parameter: dispersion_2},
     column: mean, value: 0.218, atol: 0.01, source: *table7}
  - {table: capacity_parameters, where: {case: sampled, method: deterministic, parameter: median_3},
     column: mean, value: 0.161, atol: 0.0005, source: *table7}
  - {table: capacity_parameters, where: {case: sampled, method: deterministic, parameter: dispersion_3},
     column: mean, value: 0.231, atol: 0.01, source: *table7}
  - {table: capacity_parameters, where: {case: sampled, method: deterministic, parameter: median_4},
     column: mean, value: 0.227, atol: 0.0005, source: *table7}
  - {table: capacity_parameters, where: {case: sampled, method: deterministic, parameter: dispersion_4},
     column: mean, value: 0.28, atol: 0.01, source: *table7}
  - {table: capacity_parameters, where: {case: sampled, method: mc, parameter: median_1},
     column: std, value: 0.002, atol: 0.0006, source: *table7}
  - {table: capacity_parameters, where: {case: sampled, method: mc, parameter: median_2},
     column: std, value: 0.002, atol: 0.0006, source: *table7}
  - {table: capacity_parameters, where: {case: sampled, method: mc, parameter: median_3},
     column: std, value: 0.005, atol: 0.0006, source: *table7}
  - {table: capacity_parameters, where: {case: sampled, method: mc, parameter: median_4},
     column: std, value: 0.016, atol: 0.0006, source: *table7}
  # The second dispersion's published deviation, 0.015, is not reproduced.
  - {table: capacity_parameters, where: {case: sampled, method: mc, parameter: dispersion_1},
     column: std, value: 0.004, atol: 0.003, source: *table7}
  - {table: capacity_parameters, where: {case: sampled, method: mc, parameter: dispersion_3},
     column: std, value: 0.03, atol: 0.003, source: *table7}
  - {table: capacity_parameters, where: {case: sampled, method: mc, parameter: dispersion_4},
     column: std, value: 0.035, atol: 0.003, source: *table7}
  # Table 6 pairs each dispersion with ds_i, the threshold of the paper's equation 3.
  - {table: capacity_correlation, where: {case: sampled, first: threshold_1},
     column: correlation, value: -0.1967, atol: 0.08, source: &table6 "Vargas et al. (2013), Table 6"}
  - {table: capacity_correlation, where: {case: sampled, first: threshold_2},
     column: correlation, value: -0.2007, atol: 0.08, source: *table6}
  - {table: capacity_correlation, where: {case: sampled, first: threshold_3},
     column: correlation, value: 0.8171, atol: 0.08, source: *table6}
  - {table: capacity_correlation, where: {case: sampled, first: threshold_4},
     column: correlation, value: 0.972, atol: 0.08, source: *table6}
  - {table: capacity_correlation, where: {case: sampled, first: du, second: ductility_capacity},
     column: correlation, value: 0.973, atol: 0.005, source: &table3 "Vargas et al. (2013), Table 3: ductility with Dy and Du"}
  # The first two are one event, since the first threshold is 0.7 of the second. With Table 4's
  # rounding, its chance lies between 0.3% and 3.5%. The third's 2% does not follow from Table 4.
  - {table: limit_states, where: {case: sampled, method: mc, limit_state: below_1},
     column: pf, value: 0.004, atol: 0.01, source: &table5 "Vargas et al. (2013), Table 5: three states"}
  - {table: limit_states, where: {case: sampled, method: mc, limit_state: below_2},
     column: pf, value: 0.004, atol: 0.01, source: *table5}
  - {table: limit_states, where: {case: sampled, method: mc, limit_state: below_4},
     column: pf, value: 0.175, atol: 0.01, source: *table5}
  # Three standard errors of the difference between two sets of 10,000 samples.
  - {table: capacity_correlation, where: {case: sampled, first: dy, second: ductility_capacity}, column: correlation,
     value: -0.203, atol: 0.04, source: *table3}
  # The paper rounds the 5% fractile's 1.645 to 1.65.
  - {table: responses, where: {case: materials, response: concrete}, column: mean,
     value: 27525, rtol: 0.0005, source: &table1 "Vargas et al. (2013), Table 1"}
  - {table: responses, where: {case: materials, response: steel}, column: mean,
     value: 385350, rtol: 0.0005, source: *table1}
  - {table: damage_distribution, where: {case: characteristic, threshold: 1, state: 1}, column: exceedance,
     value: 0.5, atol: 0.001, source: &table2 "Vargas et al. (2013), Table 2"}
  - {table: damage_distribution, where: {case: characteristic, threshold: 1, state: 2}, column: exceedance,
     value: 0.119, atol: 0.001, source: *table2}
  - {table: damage_distribution, where: {case: characteristic, threshold: 1, state: 3}, column: exceedance,
     value: 0.012, atol: 0.001, source: *table2}
  - {table: damage_distribution, where: {case: characteristic, threshold: 1, state: 4}, column: exceedance,
     value: 0, atol: 0.001, source: *table2}
  - {table: damage_distribution, where: {case: characteristic, threshold: 2, state: 1}, column: exceedance,
     value: 0.896, atol: 0.001, source: *table2}
  - {table: damage_distribution, where: {case: characteristic, threshold: 2, state: 2}, column: exceedance,
     value: 0.5, atol: 0.001, source: *table2}
  - {table: damage_distribution, where: {case: characteristic, threshold: 2, state: 3}, column: exceedance,
     value: 0.135, atol: 0.001, source: *table2}
  - {table: damage_distribution, where: {case: characteristic, threshold: 2, state: 4}, column: exceedance,
     value: 0.008, atol: 0.001, source: *table2}
  - {table: damage_distribution, where: {case: characteristic, threshold: 3, state: 1}, column: exceedance,
     value: 0.992, atol: 0.001, source: *table2}
  - {table: damage_distribution, where: {case: characteristic, threshold: 3, state: 2}, column: exceedance,
     value: 0.866, atol: 0.001, source: *table2}
  - {table: damage_distribution, where: {case: characteristic, threshold: 3, state: 3}, column: exceedance,
     value: 0.5, atol: 0.001, source: *table2}
  - {table: damage_distribution, where: {case: characteristic, threshold: 3, state: 4}, column: exceedance,
     value: 0.104, atol: 0.001, source: *table2}
  - {table: damage_distribution, where: {case: characteristic, threshold: 4, state: 1}, column: exceedance,
     value: 1, atol: 0.001, source: *table2}
  - {table: damage_distribution, where: {case: characteristic, threshold: 4, state: 2}, column: exceedance,
     value: 0.988, atol: 0.001, source: *table2}
  - {table: damage_distribution, where: {case: characteristic, threshold: 4, state: 3}, column: exceedance,
     value: 0.881, atol: 0.001, source: *table2}
  - {table: damage_distribution, where: {case: characteristic, threshold: 4, state: 4}, column: exceedance,
     value: 0.5, atol: 0.001, source: *table2}
  # To the last printed digit, which the inputs' own rounding can move. The third threshold's
  # deviation, 0.51 cm, does not follow from those of Dy and Du.
  - {table: capacity_parameters, where: {case: sampled, method: mc, parameter: threshold_1}, column: mean,
     value: 0.092, atol: 0.001,
     source: &table4 "Vargas et al. (2013), Table 4: sampled thresholds"}
  - {table: capacity_parameters, where: {case: sampled, method: mc, parameter: threshold_3}, column: mean,
     value: 0.156, atol: 0.001, source: *table4}
  - {table: capacity_parameters, where: {case: sampled, method: mc, parameter: threshold_1}, column: std,
     value: 0.0016, atol: 0.0001, source: *table4}
