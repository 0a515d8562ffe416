# Two oscillators on Mexico City's lake zone, from a doctoral thesis on fragility by random vibration.
# Fragility is against the expected Arias intensity of a magnitude 8.1 earthquake, scaled.
#
# The thesis's seed, SCT's record of 25 April 1989, is not available, so a synthetic one stands in
# and the thesis's own curves cannot be reproduced. The thesis gives 0.06 km/s for the speed of shear
# waves, which is the clay's; the source's, 3.5 km/s, is assumed here.
# docs/validation/random-vibration.md has the details.
title: Lake-zone oscillators by random vibration, against Arias intensity
units: {force: tf, length: m}

variables:
  k: 2311.31          # tf/m: an eight-storey building in its first mode, T = 0.87 s
  alpha: 627.76 / 2311.31

cases:
  building: {}
  two_seconds: {variables.k: 44.34 * pi^2, variables.alpha: 0.285}
  pushed:             # the building again, for its yield force
    analysis: {type: pushover, max_roof_displacement: 0.3086}
    method: {type: deterministic}
    records: null
    intensity: null
    limit_states: null

structure:
  type: sdof
  mass: 44.34
  stiffness: k
  damping: 0.05
  hysteresis: {type: bilinear, yield_force: 0.0308 * k, hardening: alpha}

records:
  - synthetic: greens_function
    file: ../records/synthetic_lake_seed.txt
    seed_magnitude: 6.8986      # 2.5e26 dyne·cm
    magnitude: 8.0841           # 1.5e28 dyne·cm
    stress_drop: 1529.6         # 150 bar

# Unscaled, the process has 2.5285 m/s.
intensity: {measure: arias, levels: [1.138, 1.827, 2.5285, 4, 6.473, 10]}

limit_states:
  drift: displacement >= 0.3086   # where the building's worst storey reaches a drift of 2.5%

method:
  - {type: rvt}                   # its check warns that it is unsafe for the building

expect:
  - {table: responses, where: {case: two_seconds, level: 2.5285, response: displacement_rms},
     column: mean, value: 0.2764, rtol: 0.01,
     source: &reference "A separate implementation; docs/validation/random-vibration.md"}
  - {table: limit_states, where: {case: two_seconds, level: 2.5285}, column: pf,
     value: 0.7742, rtol: 0.03, source: *reference}
  - {table: fragility, where: {case: two_seconds}, column: median,
     value: 1.827, rtol: 0.02, source: *reference}
  - {table: responses, where: {case: building, level: 6.473, response: displacement_rms},
     column: mean, value: 0.0805, rtol: 0.01, source: *reference}
  - {table: limit_states, where: {case: building, level: 6.473}, column: pf,
     value: 0.0374, atol: 0.002, source: *reference}
  # 40,000 simulations there and 1,000 here: three standard errors.
  - {table: rvt, where: {case: two_seconds, level: 2.5285}, column: pf_simulated,
     value: 0.6991, atol: 0.044, source: *reference}
  - {table: rvt, where: {case: building, level: 6.473}, column: pf_simulated,
     value: 0.1210, atol: 0.031, source: *reference}
  - {table: modes, where: {case: building, mode: 1}, column: period,
     value: 0.87, atol: 0.005,
     source: &period "The random-vibration thesis, period and yield force"}
  # The thesis rounds the yield displacement to 0.0308 m.
  - {table: responses, where: {case: pushed, response: yield_shear}, column: mean,
     value: 71.21, rtol: 0.0016, source: *period}
