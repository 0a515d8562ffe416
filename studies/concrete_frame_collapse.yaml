# The three-storey concrete special moment frame of Kenawy, McCallen and Pitarka (2021), pushed and
# shaken to collapse. Its sizes, loads and hinge properties are those of Kenawy's model "3st"
# (github.com/mmkenawy/Regional_RC_Simulations). The records are ours: four of the FEMA P-695
# far-field set, each scaled as a whole.
title: Three-storey concrete moment frame, to collapse (Kenawy et al., 2021)
units: {force: kip, length: in}

structure:
  type: frame
  bays: [288, 288, 288, 288]
  sections:
    C1_outer:
      {E: 4030.5, A: 784, I: 21671.2, yield_moment: 10754.8,
       hinge: {type: imk_peak_oriented, capping_ratio: 1.13, precapping: 0.06409, postcapping: 0.1,
               ultimate: 0.337, residual: 0.1, deterioration: {strength: 1.794, postcapping: 1.794}}}
    C1_inner:
      {E: 4030.5, A: 784, I: 26673.4, yield_moment: 12584.5,
       hinge: {type: imk_peak_oriented, capping_ratio: 1.13, precapping: 0.05883, postcapping: 0.1,
               ultimate: 0.326, residual: 0.1, deterioration: {strength: 1.556, postcapping: 1.556}}}
    C2_outer:
      {E: 4030.5, A: 784, I: 17927.5, yield_moment: 9913.0,
       hinge: {type: imk_peak_oriented, capping_ratio: 1.13, precapping: 0.0665, postcapping: 0.1,
               ultimate: 0.34, residual: 0.1, deterioration: {strength: 1.906, postcapping: 1.906}}}
    C2_inner:
      {E: 4030.5, A: 784, I: 19893.4, yield_moment: 11206.9,
       hinge: {type: imk_peak_oriented, capping_ratio: 1.13, precapping: 0.0628, postcapping: 0.1,
               ultimate: 0.333, residual: 0.1, deterioration: {strength: 1.734, postcapping: 1.734}}}
    C3_outer:
      {E: 4030.5, A: 784, I: 17927.5, yield_moment: 9102.3,
       hinge: {type: imk_peak_oriented, capping_ratio: 1.13, precapping: 0.06883, postcapping: 0.1,
               ultimate: 0.344, residual: 0.1, deterioration: {strength: 2.019, postcapping: 2.019}}}
    C3_inner:
      {E: 4030.5, A: 784, I: 17927.5, yield_moment: 9774.7,
       hinge: {type: imk_peak_oriented, capping_ratio: 1.13, precapping: 0.06689, postcapping: 0.1,
               ultimate: 0.341, residual: 0.1, deterioration: {strength: 1.925, postcapping: 1.925}}}
    beam:
      {E: 4030.5, A: 704, I: 21026.1, yield_moment: 4931.0,
       hinge: {type: imk_peak_oriented, capping_ratio: 1.13, precapping: 0.06537, postcapping: 0.1,
               ultimate: 0.336, residual: 0.1, deterioration: {strength: 1.961, postcapping: 1.961}}}
  storeys:
    - {height: 216, mass: 1.0947, beam: beam, beam_load: 0.4243, column_load: 15.19,
       column: [C1_outer, C1_inner, C1_inner, C1_inner, C1_outer]}
    - {height: 156, mass: 1.0682, beam: beam, beam_load: 0.4243, column_load: 12.74,
       column: [C2_outer, C2_inner, C2_inner, C2_inner, C2_outer]}
    - {height: 156, mass: 0.9995, beam: beam, beam_load: 0.4243, column_load: 6.37,
       column: [C3_outer, C3_inner, C3_inner, C3_inner, C3_outer]}
  hinges: {stiffness_ratio: 11}
  damping: {type: rayleigh, ratio: 0.05, modes: [1, 3], basis: members}
  p_delta: true

records:
  - ../records/p695_far_field/01a_NORTHR_MUL009.AT2.gz
  - ../records/p695_far_field/02b_NORTHR_LOS270.AT2.gz
  - ../records/p695_far_field/14b_LOMAP_G03090.AT2.gz
  - ../records/p695_far_field/21a_SFERN_PEL090.AT2.gz
analysis:
  type: time_history
  collapse_drift: 0.1
  pushover: {pattern: modal, max_roof_displacement: 40}
intensity: {measure: scale, search: {up_to: 16}}
limit_states:
  collapse: max_drift >= 0.1

expect:
  - {table: modes, where: {mode: 1}, column: period, value: 0.74983, rtol: 0.003,
     source: &peer OpenSeesPy 3.7.1}
  - {table: ida, where: {record: 01a_NORTHR_MUL009}, column: capacity, value: 4.0444, rtol: 0.04,
     source: *peer}
  - {table: ida, where: {record: 02b_NORTHR_LOS270}, column: capacity, value: 10.5172, rtol: 0.04,
     source: *peer}
  - {table: ida, where: {record: 14b_LOMAP_G03090}, column: capacity, value: 4.6784, rtol: 0.04,
     source: *peer}
  - {table: ida, where: {record: 21a_SFERN_PEL090}, column: capacity, value: 9.6042, rtol: 0.04,
     source: *peer}
