# GEM's recipe (Martins and Silva, 2021), from a table of capacity curves to vulnerability curves.
# The classes are made up for this example, with plausible values. They are not GEM's.
# The recipe puts one straight line through each cloud. Some clouds bend, and the run warns of those.
title: Sixteen building classes under the FEMA P-695 far-field records
units: {force: kN, length: m}

variables: {dy: 0.02, du: 0.1}    # spectral displacements at yield and at the curve's end
structure:
  type: stick
  capacity: [[dy, 0.2], [du, 0.22]]
  hysteresis: {type: pinching4}
cases: {file: building_classes.csv, ignore: [remark]}

records:
  - {file: ../records/p695_far_field/*.AT2.gz, scale: 0.5}
  - {file: ../records/p695_far_field/*.AT2.gz}
  - {file: ../records/p695_far_field/*.AT2.gz, scale: 2}
  - {file: ../records/p695_far_field/*.AT2.gz, scale: 4}
intensity:
  measure: sa
  period: 0.6
  also: [{measure: sa, period: 0.3}, {measure: sa, period: 1.0}]

limit_states:
  slight: sd >= 0.75 * dy
  moderate: sd >= 0.5 * dy + 0.33 * du
  extensive: sd >= 0.25 * dy + 0.67 * du
  complete: sd >= du
fragility: {fit: censored, censor_at: du, threshold_dispersion: 0.3}
damage:
  states: [slight, moderate, extensive, complete]
  factors: [0.05, 0.2, 0.6, 1.0]
vulnerability: {uncertainty: silva}

expect:
  - {table: fragility, where: {case: "MUR/LWAL+DNO/H:3", period: 0.6, limit_state: slight},
     column: median, value: 0.1995, rtol: 0.02,
     source: &peer "OpenSeesPy, in benchmarks/references/building_classes.py"}
  - {table: fragility, where: {case: "MUR/LWAL+DNO/H:3", period: 0.6, limit_state: complete},
     column: median, value: 0.7493, rtol: 0.02, source: *peer}
  - {table: fragility, where: {case: "MUR/LWAL+DNO/H:3", period: 0.6, limit_state: complete},
     column: dispersion, value: 0.3391, rtol: 0.02, source: *peer}
  - {table: fragility, where: {case: "CR/LFINF+DUL/H:6", period: 0.6, limit_state: slight},
     column: median, value: 0.2228, rtol: 0.02, source: *peer}
  - {table: fragility, where: {case: "CR/LFINF+DUL/H:6", period: 0.6, limit_state: complete},
     column: median, value: 1.3698, rtol: 0.02, source: *peer}
  - {table: fragility, where: {case: "CR/LFINF+DUL/H:6", period: 0.6, limit_state: complete},
     column: dispersion, value: 0.5087, rtol: 0.02, source: *peer}
  - {table: fragility, where: {case: "S/LFM+DUM/H:3", period: 0.6, limit_state: slight},
     column: median, value: 0.2771, rtol: 0.02, source: *peer}
  - {table: fragility, where: {case: "S/LFM+DUM/H:3", period: 0.6, limit_state: complete},
     column: median, value: 2.1723, rtol: 0.02, source: *peer}
  - {table: fragility, where: {case: "S/LFM+DUM/H:3", period: 0.6, limit_state: complete},
     column: dispersion, value: 0.4858, rtol: 0.02, source: *peer}
