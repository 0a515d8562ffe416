# Marinilli (2011): a two-storey shear building with random masses and stiffnesses.
#
# The paper used Caltech's processing of El Centro 1940, which cannot be shipped. This study uses
# PEER's processing of the same recording, so its drifts differ from the paper's by up to 7%.
# docs/validation/marinilli-2011.md shows how to put the Caltech file in its place.
title: Two-storey shear building under El Centro (Marinilli, 2011)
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
  - ../records/elcentro_1940_180.AT2

# The paper's integrator, at the record's own step. Remove this block for converged peaks.
analysis: {type: time_history, integrator: linear_acceleration, substeps: 1}

limit_states:
  storey_1: drift_1 >= 0.004
  storey_2: drift_2 >= 0.004

method:
  - {type: deterministic}
  # The paper's figures need the n - 1 variance, although its equation 8 is the weighted one.
  - {type: pem, variance: sample}
  # The paper takes the peak drift as normal. Leave `assume` out to count exceedances instead.
  - {type: mc, samples: 1000, seed: 1, assume: normal}

expect:
  # Table 2's modal rows, which need no record, to their printed digits.
  - {table: responses, where: {method: deterministic, response: eigenvalue_1}, column: mean,
     value: 500, atol: 0.5, source: &paper "Marinilli (2011), Table 2: modes"}
  - {table: responses, where: {method: pem, response: eigenvalue_1}, column: mean,
     value: 499, atol: 0.5, source: *paper}
  - {table: responses, where: {method: pem, response: eigenvalue_1}, column: cov,
     value: 0.11, atol: 0.005, source: *paper}
  - {table: responses, where: {method: deterministic, response: eigenvalue_2}, column: mean,
     value: 2000, atol: 0.5, source: *paper}
  - {table: responses, where: {method: pem, response: eigenvalue_2}, column: mean,
     value: 2026, atol: 0.5, source: *paper}
  - {table: responses, where: {method: pem, response: eigenvalue_2}, column: cov,
     value: 0.11, atol: 0.005, source: *paper}
  - {table: responses, where: {method: deterministic, response: shape_1_1}, column: mean,
     value: 0.4472, atol: 0.00005, source: *paper}
  - {table: responses, where: {method: pem, response: shape_1_1}, column: mean,
     value: 0.4467, atol: 0.00005, source: *paper}
  - {table: responses, where: {method: pem, response: shape_1_1}, column: cov,
     value: 0.09, atol: 0.005, source: *paper}
  - {table: responses, where: {method: deterministic, response: shape_2_1}, column: mean,
     value: 0.8944, atol: 0.00005, source: *paper}
  - {table: responses, where: {method: pem, response: shape_2_1}, column: mean,
     value: 0.8937, atol: 0.00005, source: *paper}
  - {table: responses, where: {method: pem, response: shape_2_1}, column: cov,
     value: 0.02, atol: 0.005, source: *paper}
  - {table: responses, where: {method: deterministic, response: shape_1_2}, column: mean,
     value: 0.7071, atol: 0.00005, source: *paper}
  - {table: responses, where: {method: pem, response: shape_1_2}, column: mean,
     value: 0.7046, atol: 0.00005, source: *paper}
  - {table: responses, where: {method: pem, response: shape_1_2}, column: cov,
     value: 0.11, atol: 0.005, source: *paper}
  - {table: responses, where: {method: deterministic, response: shape_2_2}, column: mean,
     value: -0.7071, atol: 0.00005, source: *paper}
  - {table: responses, where: {method: pem, response: shape_2_2}, column: mean,
     value: -0.7021, atol: 0.00005, source: *paper}
  - {table: responses, where: {method: pem, response: shape_2_2}, column: cov,
     value: 0.11, atol: 0.005, source: *paper}
  # Drifts under PEER's file, with the paper's settings, from a separate program.
  - {table: responses, where: {method: deterministic, response: drift_1}, column: mean,
     value: 0.002909, atol: 0.0000005, source: &again "independent recomputation"}
  - {table: responses, where: {method: deterministic, response: drift_2}, column: mean,
     value: 0.003599, atol: 0.0000005, source: *again}
  - {table: responses, where: {method: pem, response: drift_1}, column: mean,
     value: 0.003015, atol: 0.0000005, source: *again}
  - {table: responses, where: {method: pem, response: drift_2}, column: mean,
     value: 0.003521, atol: 0.0000005, source: *again}
