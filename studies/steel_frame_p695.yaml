# The four-storey steel special moment frame of Elkady and Lignos (2014), judged by FEMA P-695.
# Its sizes, cuts, doublers, masses and loads are those of Elkady's bare-frame model SMF4B
# (github.com/amaelkady/OpenSEES_Models_SMF). Its hinges come from seisfrag's regressions.
# These are ours, and not the paper's: the period, Cu·Ta = 1.4 × 0.028 × 54^0.8 of ASCE 7; the design
# shear, from that period with R = 8; and the ratings.
title: Four-storey steel moment frame, by FEMA P-695 (Elkady and Lignos, 2014)
units: {force: kip, length: in}

structure:
  type: frame
  bays: [240, 240, 240]
  sections:
    W24x103: {type: steel, depth: 24.5, flange_width: 9.0, flange_thickness: 0.98,
              web_thickness: 0.55, fy: 55, E: 29000, A: 30.3, I: 3000, Z: 280, ry: 1.99,
              web_slenderness: 39.2}
    W24x62: {type: steel, depth: 23.7, flange_width: 7.04, flange_thickness: 0.59,
             web_thickness: 0.43, fy: 55, E: 29000, A: 18.3, I: 1560, Z: 154, ry: 1.37,
             web_slenderness: 49.7}
    # The beams' I is 90% of the tables', for their cuts.
    W21x73: {type: steel, depth: 21.2, flange_width: 8.3, flange_thickness: 0.74,
             web_thickness: 0.455, fy: 55, E: 29000, A: 21.5, I: 1440, ry: 1.81,
             web_slenderness: 41.2, rbs: {start: 5.19, length: 15.9, cut: 2.075}}
    W21x57: {type: steel, depth: 21.1, flange_width: 6.56, flange_thickness: 0.65,
             web_thickness: 0.405, fy: 55, E: 29000, A: 16.7, I: 1053, ry: 1.35,
             web_slenderness: 46.3, rbs: {start: 4.1, length: 15.825, cut: 1.64}}
  storeys:
    - {height: 180, mass: 1.8647, column: W24x103, beam: W21x73, doubler: [0, 0.31, 0.31, 0],
       column_load: [28.75, 43.125, 43.125, 28.75], leaning_load: 693.45}
    - {height: 156, mass: 1.8338, column: W24x103, beam: W21x73, doubler: [0, 0.31, 0.31, 0],
       column_load: [28.225, 42.338, 42.338, 28.225], leaning_load: 689.775}
    - {height: 156, mass: 1.8338, column: W24x103, beam: W21x57, doubler: [0, 0.31, 0.31, 0],
       column_load: [28.225, 42.338, 42.338, 28.225], leaning_load: 689.775,
       splice: {height: 78, column: W24x62}}
    - {height: 156, mass: 1.7325, column: W24x62, beam: W21x57, doubler: [0, 0.31, 0.31, 0],
       column_load: [23.313, 34.969, 34.969, 23.313], leaning_load: 620.888}
  joints: panel_zone
  hinges: {stiffness_ratio: 11}
  damping: {type: rayleigh, ratio: 0.02, modes: [1, 3], basis: members}
  p_delta: true

records:
  - ../records/p695_far_field/*.AT2.gz
analysis: {type: time_history, collapse_drift: 0.1}
intensity: {measure: sa, search: {up_to: 5}}
limit_states:
  collapse: max_drift >= 0.1

p695:
  period: 0.95
  category: dmax
  design_shear: 0.6 / (0.95 * 8) * 7.2648 * g
  quality: {design: A, tests: B, model: B}

expect:
  - {table: p695, column: period_1, value: 1.5503, rtol: 0.003, source: &peer OpenSeesPy 3.7.1}
  - {table: p695, column: max_shear, value: 432.38, rtol: 0.005, source: *peer}
  - {table: p695, column: ultimate_displacement, value: 22.449, rtol: 0.015, source: *peer}
  - {table: p695_records, where: {record: 01a_NORTHR_MUL009}, column: scale_factor,
     value: 2.5734, rtol: 0.04, source: *peer}
  - {table: p695_records, where: {record: 02b_NORTHR_LOS270}, column: scale_factor,
     value: 4.5201, rtol: 0.04, source: *peer}
  - {table: p695_records, where: {record: 07a_KOBE_NIS000}, column: scale_factor,
     value: 2.4867, rtol: 0.04, source: *peer}
  - {table: p695_records, where: {record: 14b_LOMAP_G03090}, column: scale_factor,
     value: 2.774, rtol: 0.04, source: *peer}
  - {table: p695_records, where: {record: 16a_SUPERST_B-ICC000}, column: scale_factor,
     value: 3.0251, rtol: 0.04, source: *peer}
  - {table: p695_records, where: {record: 18a_CAPEMEND_RIO270}, column: scale_factor,
     value: 4.1475, rtol: 0.04, source: *peer}
  - {table: p695_records, where: {record: 21a_SFERN_PEL090}, column: scale_factor,
     value: 5.2552, rtol: 0.04, source: *peer}
  - {table: p695_records, where: {record: 22b_FRIULI_A-TMZ270}, column: scale_factor,
     value: 3.8796, rtol: 0.04, source: *peer}
