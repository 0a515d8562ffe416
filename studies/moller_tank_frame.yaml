# Möller's water tank as the paper models it: a column of bars under a mass with rotary inertia.
#
# moller_tank.yaml folds that inertia into the mass of one oscillator, and so has no second mode.
# The height, the damping and the record are assumed, since the paper gives none of them.
title: Elevated water tank as a column with rotary inertia (Möller)
units: {force: tf, length: m}

variables:
  X4: {dist: normal, mean: 0, std: 0.075}   # the paper's Table I
  X6: {dist: normal, mean: 0, std: 0.075}
  E: 914190 * (1 + X6) / 1.5186
  H: 15                                     # assumed
  third: 0.369 * H / 3                      # the mass of a third of the column

structure:
  type: frame
  sections:
    foot: {E: E, A: 1.511, I: 1.5186, yield_moment: 1140 * (1 + X4)}
    shaft: {E: E, A: 1.511, I: 1.5186}
  nodes:
    base: [0, 0]
    lower: {at: [0, H / 3], mass: third}
    upper: {at: [0, 2 * H / 3], mass: third}
    tank: {at: [0, H], mass: 17.533 + third / 2, inertia: 96.483}
  supports: {base: fixed}
  members:
    - {nodes: [base, lower], section: foot}
    - {nodes: [lower, upper], section: shaft}
    - {nodes: [upper, tank], section: shaft}
  damping: {type: rayleigh, ratio: 0.05, modes: [1, 2]}   # assumed

records:
  - ../records/elcentro_1940_180.AT2        # assumed

intensity: {measure: pga, levels: [0.15, 0.2, 0.225, 0.25, 0.275, 0.3]}

limit_states:
  service: max_hinge_rotation > 0

method: {type: mc, samples: 200, seed: 1}

expect:
  - {table: modes, where: {mode: 1}, column: period, value: 0.984892, rtol: 0.002,
     source: &peer OpenSeesPy}
  - {table: modes, where: {mode: 2}, column: period, value: 0.131323, rtol: 0.002, source: *peer}
