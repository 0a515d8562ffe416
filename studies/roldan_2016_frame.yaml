# Roldán Islas (2016), chapter 5 and Appendix C: a five-storey concrete frame, from its pushover to
# its damage matrix by eight point estimates at ten levels, with Monte Carlo beside them.
#
# From the thesis: the frame, its loads and damping (the DRAIN-2DX deck), the three variables, the
# RISK-UE thresholds and the use of positive peaks.
# Stand-ins, because the thesis's own are not available:
# - El Centro replaces its processed record of 25 April 1989, from the Mexico City lake bed;
# - ten levels up to 0.9 g replace its ten up to 0.25 g, at which El Centro causes no collapse;
# - the deck's hinges, with the Takeda rule, replace those that ETABS derived from the sections;
# - E = 14000 √f'c, which the deck satisfies, and strengths in proportion to fy;
# - a triangular pattern, and a rotation capacity of 0.02 rad to end the push.
# Its displacements, curves and damage matrix therefore cannot be compared with the published ones.
# It meets the means of Tables 5.5 and 5.6 only when calibrated: docs/validation/roldan-2016.md.
title: Five-storey concrete frame (Roldán Islas, 2016)
units: {force: kgf, length: cm}

variables:
  fc: {dist: normal, mean: 250, cov: 0.15}
  fy: {dist: normal, mean: 4200, cov: 0.10}
  inertia: {dist: normal, mean: 1, cov: 0.10}   # the four inertias move together
  E: 14000 * sqrt(fc)
  steel: fy / 4200

structure:
  type: frame
  bays: [600, 600, 600]
  sections:
    C1: {E: E, A: 3600, I: 1080000 * inertia, shear_area: 3000,
         yield_moment: 9759621 * steel, rotation_capacity: 0.02}
    C2: {E: E, A: 3025, I: 762552.1 * inertia, shear_area: 2520.8,
         yield_moment: 6989853 * steel, rotation_capacity: 0.02}
    B1: {E: E, A: 1250, I: 260416.7 * inertia, shear_area: 1041.7,
         yield_moment: 6297812 * steel, rotation_capacity: 0.02}
    B2: {E: E, A: 1250, I: 260416.7 * inertia, shear_area: 1041.7,
         yield_moment: 5500000 * steel, rotation_capacity: 0.02}
  storeys:
    - {height: 440, mass: 45.87156, column: C1, beam: B1, beam_load: 25}
    - {height: 350, mass: 45.87156, column: C2, beam: B1, beam_load: 25}
    - {height: 350, mass: 45.87156, column: C2, beam: B2, beam_load: 25}
    - {height: 350, mass: 45.87156, column: C2, beam: B2, beam_load: 25}
    - {height: 350, mass: 45.87156, column: C2, beam: B2, beam_load: 25}
  hinges: takeda
  # The deck has no mass term, which leaves the first mode only 0.6% of critical.
  damping: {type: rayleigh, stiffness: 0.001567}
  p_delta: true

records:
  - ../records/elcentro_1940_180.AT2

intensity:
  measure: pga
  levels: [0.1, 0.15, 0.2, 0.25, 0.35, 0.5, 0.75, 0.8, 0.85, 0.9]

analysis: {type: time_history, thresholds: mean}

# The thesis ignores negative peaks. Write roof_displacement to count both.
limit_states:
  slight: roof_displacement_positive >= roof_threshold_1
  moderate: roof_displacement_positive >= roof_threshold_2
  severe: roof_displacement_positive >= roof_threshold_3
  collapse: roof_displacement_positive >= roof_threshold_4

damage: {states: [slight, moderate, severe, collapse]}

method:
  - {type: pem}
  - {type: mc, samples: 40, seed: 1}

expect:
  - {table: modes, where: {mode: 1}, column: period, value: 0.86, atol: 0.005,
     source: "Roldán Islas (2016), first period"}
  - {table: responses, where: {method: pem, level: 0.25, response: period_1}, column: runs,
     value: 8, atol: 0, source: "Roldán Islas (2016), Table 5.4"}
  - {table: modes, where: {mode: 2}, column: period, value: 0.256549, rtol: 0.001,
     source: &peer "OpenSeesPy 3.7.1"}
  - {table: hinges, where: {member: column 2 of storey 1, node: joint 2 of floor 0},
     column: roof_displacement, value: 12.418, rtol: 0.005, source: *peer}
  - {table: hinges, where: {member: column 2 of storey 1, node: joint 2 of floor 0},
     column: base_shear, value: 98206, rtol: 0.005, source: *peer}
