# A code check by the N2 method (Fajfar, 1999; EN 1998-1, Annex B), from a pushover made elsewhere.
# The building and its curve are made up for this example, with plausible values.
title: Three-storey building checked by the N2 method
units: {force: kN, length: m}

structure:
  type: capacity_curve
  file: n2_pushover.csv
  participation: 1.25     # of the first mode, times its ordinate at the roof
  mass_ratio: 0.85        # the share of the mass that moves in it
  weight: 9000

analysis:
  type: capacity_spectrum
  demand: {type: ec8, spectrum: 1, ground: C, ag: 0.25}
  performance_point: n2

limit_states:
  significant_damage: roof_displacement >= 0.75 * 0.12    # of the curve's last displacement

# By hand: T = 0.4396 s, Se = 0.25 × 1.15 × 2.5 g, det = 0.0345 m, qu = 2.156 and TC = 0.6 s.
expect:
  - {table: responses, where: {response: roof_displacement}, column: mean, value: 0.05156,
     rtol: 0.001, source: "EN 1998-1, Annex B, in closed form"}
