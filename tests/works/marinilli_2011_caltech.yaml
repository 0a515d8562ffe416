# studies/marinilli_2011.yaml under the paper's own record: Caltech's processing of El Centro 1940,
# component S00E, which the project cannot ship.
title: Two-storey shear building under Caltech's El Centro (Marinilli, 2011)
units: {force: tf, length: cm}

variables:
  m1: {dist: normal, mean: 0.2, cov: 0.10}
  m2: {dist: normal, mean: 0.1, cov: 0.10}
  k1: {dist: normal, mean: 200, cov: 0.10}
  k2: {dist: normal, mean: 100, cov: 0.10}

structure:
  type: shear_building
  damping: 0.05
  storeys:
    - {height: 300, mass: m1, stiffness: k1}
    - {height: 300, mass: m2, stiffness: k2}

records:
  - {file: ../../../shared/data/records/elcentro_1940_s00e.txt, units: g}

analysis: {type: time_history, integrator: linear_acceleration, substeps: 1}

limit_states:
  storey_1: drift_1 >= 0.004
  storey_2: drift_2 >= 0.004

cases:
  points:
    analysis.histories: [drift_1, drift_2]
    method: [{type: deterministic}, {type: pem, variance: sample}]
  sampled:   # so many that the sampling error is the paper's alone
    method: {type: mc, samples: 32768, sampling: sobol, assume: normal}

expect:
  - {table: responses, where: {case: points, method: deterministic, response: drift_1}, column: mean,
     value: 0.003051, atol: 0.0000005, source: &drifts "Marinilli (2011), Table 2: drifts"}
  - {table: responses, where: {case: points, method: pem, response: drift_1}, column: mean,
     value: 0.003244, atol: 0.0000005, source: *drifts}
  - {table: responses, where: {case: points, method: pem, response: drift_1}, column: cov,
     value: 0.12, atol: 0.005, source: *drifts}
  - {table: responses, where: {case: points, method: deterministic, response: drift_2}, column: mean,
     value: 0.003609, atol: 0.0000005, source: *drifts}
  - {table: responses, where: {case: points, method: pem, response: drift_2}, column: mean,
     value: 0.00365, atol: 0.0000005, source: *drifts}
  - {table: responses, where: {case: points, method: pem, response: drift_2}, column: cov,
     value: 0.11, atol: 0.005, source: *drifts}
  - {table: limit_states, where: {case: points, method: pem, limit_state: storey_1}, column: pf,
     value: 0.026405, atol: 0.0002, source: &points "Marinilli (2011), Table 4: point estimates"}
  - {table: limit_states, where: {case: points, method: pem, limit_state: storey_2}, column: pf,
     value: 0.198370, atol: 0.0002, source: *points}
  # The paper drew n = 1,000 samples, of unknown seed. Each tolerance is three of its standard
  # errors, and half of the last printed digit. For a normal response those errors are σ/√n in the
  # mean, cov/√(2n) in the cov, and φ(β)·√((1 + β²/2)/n) in the probability.
  - {table: responses, where: {case: sampled, response: eigenvalue_1}, column: mean,
     value: 502, atol: 5.7, source: &sampled "Marinilli (2011), Table 2: Monte Carlo"}
  - {table: responses, where: {case: sampled, response: eigenvalue_1}, column: cov,
     value: 0.11, atol: 0.012, source: *sampled}
  - {table: responses, where: {case: sampled, response: eigenvalue_2}, column: mean,
     value: 2033, atol: 22, source: *sampled}
  - {table: responses, where: {case: sampled, response: eigenvalue_2}, column: cov,
     value: 0.11, atol: 0.012, source: *sampled}
  - {table: responses, where: {case: sampled, response: shape_1_1}, column: mean,
     value: 0.4467, atol: 0.0034, source: *sampled}
  - {table: responses, where: {case: sampled, response: shape_1_1}, column: cov,
     value: 0.08, atol: 0.01, source: *sampled}
  - {table: responses, where: {case: sampled, response: shape_2_1}, column: mean,
     value: 0.8935, atol: 0.0017, source: *sampled}
  - {table: responses, where: {case: sampled, response: shape_2_1}, column: cov,
     value: 0.02, atol: 0.0063, source: *sampled}
  - {table: responses, where: {case: sampled, response: shape_1_2}, column: mean,
     value: 0.7025, atol: 0.0067, source: *sampled}
  - {table: responses, where: {case: sampled, response: shape_1_2}, column: cov,
     value: 0.1, atol: 0.012, source: *sampled}
  - {table: responses, where: {case: sampled, response: shape_2_2}, column: mean,
     value: -0.7041, atol: 0.0067, source: *sampled}
  - {table: responses, where: {case: sampled, response: shape_2_2}, column: cov,
     value: 0.1, atol: 0.012, source: *sampled}
  - {table: responses, where: {case: sampled, response: drift_1}, column: mean,
     value: 0.003194, atol: 0.000043, source: *sampled}
  # This one is at the edge, with 0.126.
  - {table: responses, where: {case: sampled, response: drift_1}, column: cov,
     value: 0.14, atol: 0.0144, source: *sampled}
  - {table: responses, where: {case: sampled, response: drift_2}, column: mean,
     value: 0.003635, atol: 0.000038, source: *sampled}
  - {table: responses, where: {case: sampled, response: drift_2}, column: cov,
     value: 0.11, atol: 0.012, source: *sampled}
  - {table: limit_states, where: {case: sampled, limit_state: storey_1}, column: pf,
     value: 0.03318, atol: 0.011, source: &counted "Marinilli (2011), Table 4: Monte Carlo"}
  - {table: limit_states, where: {case: sampled, limit_state: storey_2}, column: pf,
     value: 0.183732, atol: 0.03, source: *counted}
  # The paper only draws its histories, so these values are not its own.
  - {table: histories, where: {method: pem, response: drift_1, time: 2.6}, column: min,
     value: 0.00129282, atol: 0.00002,
     source: &drawn "Marinilli (2011), Figures 3 to 6; values of a separate Newmark program"}
  - {table: histories, where: {method: pem, response: drift_1, time: 2.6}, column: mean,
     value: 0.0028426, atol: 0.00002, source: *drawn}
  - {table: histories, where: {method: pem, response: drift_1, time: 2.6}, column: max,
     value: 0.00388786, atol: 0.00002, source: *drawn}
  - {table: histories, where: {method: pem, response: drift_2, time: 2.56}, column: min,
     value: 0.00212945, atol: 0.00002, source: *drawn}
  - {table: histories, where: {method: pem, response: drift_2, time: 2.56}, column: mean,
     value: 0.00319828, atol: 0.00002, source: *drawn}
  - {table: histories, where: {method: pem, response: drift_2, time: 2.56}, column: max,
     value: 0.00429203, atol: 0.00002, source: *drawn}
