level: 1.3123
return_period: 7500.0
measure: sa
period: 1.0
combine: rotd50
records:
- {file: ../../records/p695_far_field/01a_NORTHR_MUL009.AT2.gz, across: ../../records/p695_far_field/01b_NORTHR_MUL279.AT2.gz, scale: 1.34321}
- {file: ../../records/p695_far_field/11a_LANDERS_YER270.AT2.gz, across: ../../records/p695_far_field/11b_LANDERS_YER360.AT2.gz, scale: 3.11692}
- {file: ../../records/p695_far_field/03a_DUZCE_BOL000.AT2.gz, across: ../../records/p695_far_field/03b_DUZCE_BOL090.AT2.gz, scale: 1.33495}
- {file: ../../records/p695_far_field/19a_CHICHI_CHY101-E.AT2.gz, across: ../../records/p695_far_field/19b_CHICHI_CHY101-N.AT2.gz, scale: 1.75688}
- {file: ../../records/p695_far_field/09a_KOCAELI_DZC180.AT2.gz, across: ../../records/p695_far_field/09b_KOCAELI_DZC270.AT2.gz, scale: 2.55341}
- {file: ../../records/p695_far_field/04a_HECTOR_HEC000.AT2.gz, across: ../../records/p695_far_field/04b_HECTOR_HEC090.AT2.gz, scale: 3.61137}
- {file: ../../records/p695_far_field/05a_IMPVALL_H-DLT262.AT2.gz, across: ../../records/p695_far_field/05b_IMPVALL_H-DLT352.AT2.gz, scale: 3.69071}
- {file: ../../records/p695_far_field/18a_CAPEMEND_RIO270.AT2.gz, across: ../../records/p695_far_field/18b_CAPEMEND_RIO360.AT2.gz, scale: 2.79277}
- {file: ../../records/p695_far_field/22a_FRIULI_A-TMZ000.AT2.gz, across: ../../records/p695_far_field/22b_FRIULI_A-TMZ270.AT2.gz, scale: 4.55029}
- {file: ../../records/p695_far_field/10a_KOCAELI_ARC000.AT2.gz, across: ../../records/p695_far_field/10b_KOCAELI_ARC090.AT2.gz, scale: 11.7826}
- {file: ../../records/p695_far_field/12a_LANDERS_CLW-LN.AT2.gz, across: ../../records/p695_far_field/12b_LANDERS_CLW-TR.AT2.gz, scale: 3.77865}
target:
  periods: [0.3, 0.3296, 0.362, 0.3977, 0.4369, 0.48, 0.5273, 0.5792, 0.6363, 0.699, 0.7679, 0.8435, 0.9267, 1.018, 1.118, 1.228, 1.35, 1.483, 1.629, 1.789, 1.965, 2.159, 2.372, 2.606, 2.862, 3.0]
  psa: [1.267, 1.297, 1.317, 1.323, 1.336, 1.368, 1.383, 1.384, 1.377, 1.386, 1.372, 1.357, 1.337, 1.275, 1.092, 0.9238, 0.7736, 0.6444, 0.5371, 0.4492, 0.3768, 0.3175, 0.2674, 0.226, 0.1905, 0.1751]
  dispersion: [0.5081, 0.4958, 0.4827, 0.4665, 0.4497, 0.4356, 0.4159, 0.3912, 0.3631, 0.3331, 0.2918, 0.2384, 0.1621, 0.07894, 0.1963, 0.2642, 0.3159, 0.3587, 0.3958, 0.429, 0.4591, 0.4863, 0.5108, 0.5346, 0.5545, 0.5643]
