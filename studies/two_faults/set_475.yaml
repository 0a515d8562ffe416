level: 0.56514
return_period: 475.0
measure: sa
period: 1.0
combine: rotd50
records:
- {file: ../../records/p695_far_field/11a_LANDERS_YER270.AT2.gz, across: ../../records/p695_far_field/11b_LANDERS_YER360.AT2.gz, scale: 1.3423}
- {file: ../../records/p695_far_field/03a_DUZCE_BOL000.AT2.gz, across: ../../records/p695_far_field/03b_DUZCE_BOL090.AT2.gz, scale: 0.574892}
- {file: ../../records/p695_far_field/01a_NORTHR_MUL009.AT2.gz, across: ../../records/p695_far_field/01b_NORTHR_MUL279.AT2.gz, scale: 0.57845}
- {file: ../../records/p695_far_field/09a_KOCAELI_DZC180.AT2.gz, across: ../../records/p695_far_field/09b_KOCAELI_DZC270.AT2.gz, scale: 1.09962}
- {file: ../../records/p695_far_field/05a_IMPVALL_H-DLT262.AT2.gz, across: ../../records/p695_far_field/05b_IMPVALL_H-DLT352.AT2.gz, scale: 1.5894}
- {file: ../../records/p695_far_field/04a_HECTOR_HEC000.AT2.gz, across: ../../records/p695_far_field/04b_HECTOR_HEC090.AT2.gz, scale: 1.55523}
- {file: ../../records/p695_far_field/19a_CHICHI_CHY101-E.AT2.gz, across: ../../records/p695_far_field/19b_CHICHI_CHY101-N.AT2.gz, scale: 0.756599}
- {file: ../../records/p695_far_field/10a_KOCAELI_ARC000.AT2.gz, across: ../../records/p695_far_field/10b_KOCAELI_ARC090.AT2.gz, scale: 5.07417}
- {file: ../../records/p695_far_field/18a_CAPEMEND_RIO270.AT2.gz, across: ../../records/p695_far_field/18b_CAPEMEND_RIO360.AT2.gz, scale: 1.2027}
- {file: ../../records/p695_far_field/12a_LANDERS_CLW-LN.AT2.gz, across: ../../records/p695_far_field/12b_LANDERS_CLW-TR.AT2.gz, scale: 1.62727}
- {file: ../../records/p695_far_field/22a_FRIULI_A-TMZ000.AT2.gz, across: ../../records/p695_far_field/22b_FRIULI_A-TMZ270.AT2.gz, scale: 1.95958}
target:
  periods: [0.3, 0.3296, 0.362, 0.3977, 0.4369, 0.48, 0.5273, 0.5792, 0.6363, 0.699, 0.7679, 0.8435, 0.9267, 1.018, 1.118, 1.228, 1.35, 1.483, 1.629, 1.789, 1.965, 2.159, 2.372, 2.606, 2.862, 3.0]
  psa: [0.7924, 0.7928, 0.7859, 0.7717, 0.7601, 0.7535, 0.7396, 0.7191, 0.694, 0.6724, 0.6439, 0.6168, 0.5889, 0.5519, 0.4861, 0.4232, 0.3653, 0.3138, 0.2695, 0.2319, 0.2, 0.1733, 0.1502, 0.1305, 0.1136, 0.106]
  dispersion: [0.5158, 0.5027, 0.4889, 0.4718, 0.4542, 0.4391, 0.4187, 0.3934, 0.3648, 0.3342, 0.2925, 0.2388, 0.1622, 0.07894, 0.1963, 0.2642, 0.3159, 0.3588, 0.396, 0.4293, 0.4595, 0.4868, 0.5113, 0.5355, 0.5559, 0.5659]
