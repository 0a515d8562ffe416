# The frame of studies/roldan_2016_frame.yaml, CALIBRATED on the means of the thesis's Tables 5.5 and
# 5.6. It guards against regressions and validates nothing.
#
# The thesis's record, Cibeles EW of 25 April 1989, was not found. Three things were chosen so as to
# meet those means: this record, among 27 components of the same earthquake; the damping; and the
# hinges' strength. Another record with other values does as well. The record's units and step are
# inferred, and the project cannot ship it.
title: Five-storey concrete frame, calibrated on Roldán Islas (2016)
units: {force: kgf, length: cm}

variables:
  fc: {dist: normal, mean: 250, cov: 0.15}
  fy: {dist: normal, mean: 4200, cov: 0.10}
  inertia: {dist: normal, mean: 1, cov: 0.10}
  E: 14000 * sqrt(fc)
  steel: 0.8 * fy / 4200   # calibrated

structure:
  type: frame
  bays: [600, 600, 600]
  sections:
    C1: {E: E, A: 3600, I: 1080000 * inertia, shear_area: 3000, yield_moment: 9759621 * steel}
    C2: {E: E, A: 3025, I: 762552.1 * inertia, shear_area: 2520.8, yield_moment: 6989853 * steel}
    B1: {E: E, A: 1250, I: 260416.7 * inertia, shear_area: 1041.7, yield_moment: 6297812 * steel}
    B2: {E: E, A: 1250, I: 260416.7 * inertia, shear_area: 1041.7, yield_moment: 5500000 * steel}
  storeys:
    - {height: 440, mass: 45.87156, column: C1, beam: B1, beam_load: 25}
    - {height: 350, mass: 45.87156, column: C2, beam: B1, beam_load: 25}
    - {height: 350, mass: 45.87156, column: C2, beam: B2, beam_load: 25}
    - {height: 350, mass: 45.87156, column: C2, beam: B2, beam_load: 25}
    - {height: 350, mass: 45.87156, column: C2, beam: B2, beam_load: 25}
  hinges: takeda
  damping: {type: rayleigh, ratio: 0.015, modes: [1, 2]}   # calibrated
  p_delta: true

records:   # calibrated
  - {file: ../../../shared/data/records/mexico/1989-04-25/95_CJ250489EW.csv, units: cm/s2, dt: 0.005}

intensity:
  measure: pga
  levels: [0.025, 0.05, 0.075, 0.1, 0.125, 0.15, 0.175, 0.2, 0.225, 0.25]

limit_states:
  slight: roof_displacement_positive >= 6.992

method: {type: pem}

expect:
  - {table: modes, where: {mode: 1}, column: period,
     value: 0.86, atol: 0.005, source: &period "Roldán Islas (2016), first period"}
  - {table: responses, where: {level: 0.025, response: roof_displacement_positive}, column: mean,
     value: 1.7639, rtol: 0.1,
     source: &means "Roldán Islas (2016), Tables 5.5 and 5.6: means, from the frame; calibrated"}
  - {table: responses, where: {level: 0.05, response: roof_displacement_positive}, column: mean,
     value: 3.5259, rtol: 0.1, source: *means}
  - {table: responses, where: {level: 0.075, response: roof_displacement_positive}, column: mean,
     value: 5.2544, rtol: 0.1, source: *means}
  - {table: responses, where: {level: 0.1, response: roof_displacement_positive}, column: mean,
     value: 6.9947, rtol: 0.1, source: *means}
  - {table: responses, where: {level: 0.125, response: roof_displacement_positive}, column: mean,
     value: 8.3651, rtol: 0.1, source: *means}
  - {table: responses, where: {level: 0.15, response: roof_displacement_positive}, column: mean,
     value: 9.2561, rtol: 0.1, source: *means}
  - {table: responses, where: {level: 0.175, response: roof_displacement_positive}, column: mean,
     value: 9.9430, rtol: 0.1, source: *means}
  - {table: responses, where: {level: 0.2, response: roof_displacement_positive}, column: mean,
     value: 10.9870, rtol: 0.1, source: *means}
  - {table: responses, where: {level: 0.225, response: roof_displacement_positive}, column: mean,
     value: 11.8773, rtol: 0.1, source: *means}
  - {table: responses, where: {level: 0.25, response: roof_displacement_positive}, column: mean,
     value: 12.5471, rtol: 0.1, source: *means}
  - {table: responses, where: {level: 0.025, response: roof_displacement_negative}, column: mean,
     value: -1.723, rtol: 0.1, source: *means}
  - {table: responses, where: {level: 0.05, response: roof_displacement_negative}, column: mean,
     value: -3.445, rtol: 0.1, source: *means}
  - {table: responses, where: {level: 0.075, response: roof_displacement_negative}, column: mean,
     value: -5.156, rtol: 0.1, source: *means}
  - {table: responses, where: {level: 0.1, response: roof_displacement_negative}, column: mean,
     value: -6.791, rtol: 0.1, source: *means}
  - {table: responses, where: {level: 0.125, response: roof_displacement_negative}, column: mean,
     value: -8.331, rtol: 0.1, source: *means}
  - {table: responses, where: {level: 0.15, response: roof_displacement_negative}, column: mean,
     value: -10.001, rtol: 0.1, source: *means}
  - {table: responses, where: {level: 0.175, response: roof_displacement_negative}, column: mean,
     value: -11.529, rtol: 0.1, source: *means}
  - {table: responses, where: {level: 0.2, response: roof_displacement_negative}, column: mean,
     value: -12.841, rtol: 0.1, source: *means}
  - {table: responses, where: {level: 0.225, response: roof_displacement_negative}, column: mean,
     value: -14.468, rtol: 0.1, source: *means}
  - {table: responses, where: {level: 0.25, response: roof_displacement_negative}, column: mean,
     value: -15.277, rtol: 0.1, source: *means}
  - {table: fragility, where: {limit_state: slight}, column: median,
     value: 0.1, rtol: 0.1,
     source: &median "Roldán Islas (2016), Figure 5.30: median, from the frame; calibrated"}
