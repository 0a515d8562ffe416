# Möller (c. 2000), Table II: from the reliability index in one earthquake to that in one year.
#
# No structure is analysed. Each limit state has the published index per event, as a threshold on a
# standard normal variable. The tank itself is moller_tank.yaml.
title: From reliability per event to reliability per year (Möller)

variables:
  u: {dist: normal, mean: 0, std: 1}

limit_states:
  service_RS1: u >= 1.654
  service_RS2: u >= 1.779
  service_RS3: u >= 1.397
  service_RS4: u >= 1.606
  damage_RS1: u >= 2.160
  damage_RS2: u >= 2.184
  damage_RS3: u >= 2.281
  damage_RS4: u >= 2.349
  collapse_RS1: u >= 2.669
  collapse_RS2: u >= 2.726
  collapse_RS3: u >= 2.745
  collapse_RS4: u >= 2.820

hazard: {rate: 0.2, years: 1}

method: {type: form}

# An index that is rounded to 0.001 fixes its probability to 0.2%, and the annual index to 0.001.
expect:
  - {table: risk, where: {limit_state: service_RS1}, column: probability,
     value: 0.009759, rtol: 0.002,
     source: &paper "Möller, Table II: annual values, from its indices per event"}
  - {table: risk, where: {limit_state: service_RS1}, column: beta,
     value: 2.335, atol: 0.001, source: *paper}
  - {table: risk, where: {limit_state: service_RS2}, column: probability,
     value: 0.007496, rtol: 0.002, source: *paper}
  - {table: risk, where: {limit_state: service_RS2}, column: beta,
     value: 2.433, atol: 0.001, source: *paper}
  - {table: risk, where: {limit_state: service_RS3}, column: probability,
     value: 0.01612, rtol: 0.002, source: *paper}
  - {table: risk, where: {limit_state: service_RS3}, column: beta,
     value: 2.141, atol: 0.001, source: *paper}
  - {table: risk, where: {limit_state: service_RS4}, column: probability,
     value: 0.01076, rtol: 0.002, source: *paper}
  - {table: risk, where: {limit_state: service_RS4}, column: beta,
     value: 2.299, atol: 0.001, source: *paper}
  - {table: risk, where: {limit_state: damage_RS1}, column: probability,
     value: 0.00307, rtol: 0.002, source: *paper}
  - {table: risk, where: {limit_state: damage_RS1}, column: beta,
     value: 2.740, atol: 0.001, source: *paper}
  - {table: risk, where: {limit_state: damage_RS2}, column: probability,
     value: 0.00289, rtol: 0.002, source: *paper}
  - {table: risk, where: {limit_state: damage_RS2}, column: beta,
     value: 2.760, atol: 0.001, source: *paper}
  - {table: risk, where: {limit_state: damage_RS3}, column: probability,
     value: 0.002251, rtol: 0.002, source: *paper}
  - {table: risk, where: {limit_state: damage_RS3}, column: beta,
     value: 2.841, atol: 0.001, source: *paper}
  - {table: risk, where: {limit_state: damage_RS4}, column: probability,
     value: 0.001881, rtol: 0.002, source: *paper}
  - {table: risk, where: {limit_state: damage_RS4}, column: beta,
     value: 2.897, atol: 0.001, source: *paper}
  - {table: risk, where: {limit_state: collapse_RS1}, column: probability,
     value: 0.0007609, rtol: 0.002, source: *paper}
  - {table: risk, where: {limit_state: collapse_RS1}, column: beta,
     value: 3.171, atol: 0.001, source: *paper}
  - {table: risk, where: {limit_state: collapse_RS2}, column: probability,
     value: 0.0006405, rtol: 0.002, source: *paper}
  - {table: risk, where: {limit_state: collapse_RS2}, column: beta,
     value: 3.220, atol: 0.001, source: *paper}
  - {table: risk, where: {limit_state: collapse_RS3}, column: probability,
     value: 0.000604, rtol: 0.002, source: *paper}
  - {table: risk, where: {limit_state: collapse_RS3}, column: beta,
     value: 3.237, atol: 0.001, source: *paper}
  - {table: risk, where: {limit_state: collapse_RS4}, column: probability,
     value: 0.0004802, rtol: 0.002, source: *paper}
  - {table: risk, where: {limit_state: collapse_RS4}, column: beta,
     value: 3.302, atol: 0.001, source: *paper}
