level: 1.7412
return_period: 25000.0
measure: sa
period: 1.0
combine: rotd50
records:
- {file: ../../records/p695_far_field/01a_NORTHR_MUL009.AT2.gz, across: ../../records/p695_far_field/01b_NORTHR_MUL279.AT2.gz, scale: 1.78221}
- {file: ../../records/p695_far_field/11a_LANDERS_YER270.AT2.gz, across: ../../records/p695_far_field/11b_LANDERS_YER360.AT2.gz, scale: 4.13563}
- {file: ../../records/p695_far_field/03a_DUZCE_BOL000.AT2.gz, across: ../../records/p695_far_field/03b_DUZCE_BOL090.AT2.gz, scale: 1.77125}
- {file: ../../records/p695_far_field/19a_CHICHI_CHY101-E.AT2.gz, across: ../../records/p695_far_field/19b_CHICHI_CHY101-N.AT2.gz, scale: 2.33109}
- {file: ../../records/p695_far_field/09a_KOCAELI_DZC180.AT2.gz, across: ../../records/p695_far_field/09b_KOCAELI_DZC270.AT2.gz, scale: 3.38794}
- {file: ../../records/p695_far_field/04a_HECTOR_HEC000.AT2.gz, across: ../../records/p695_far_field/04b_HECTOR_HEC090.AT2.gz, scale: 4.79168}
- {file: ../../records/p695_far_field/05a_IMPVALL_H-DLT262.AT2.gz, across: ../../records/p695_far_field/05b_IMPVALL_H-DLT352.AT2.gz, scale: 4.89695}
- {file: ../../records/p695_far_field/02a_NORTHR_LOS000.AT2.gz, across: ../../records/p695_far_field/02b_NORTHR_LOS270.AT2.gz, scale: 3.51178}
- {file: ../../records/p695_far_field/18a_CAPEMEND_RIO270.AT2.gz, across: ../../records/p695_far_field/18b_CAPEMEND_RIO360.AT2.gz, scale: 3.70554}
- {file: ../../records/p695_far_field/22a_FRIULI_A-TMZ000.AT2.gz, across: ../../records/p695_far_field/22b_FRIULI_A-TMZ270.AT2.gz, scale: 6.03746}
- {file: ../../records/p695_far_field/12a_LANDERS_CLW-LN.AT2.gz, across: ../../records/p695_far_field/12b_LANDERS_CLW-TR.AT2.gz, scale: 5.01363}
target:
  periods: [0.3, 0.3296, 0.362, 0.3977, 0.4369, 0.48, 0.5273, 0.5792, 0.6363, 0.699, 0.7679, 0.8435, 0.9267, 1.018, 1.118, 1.228, 1.35, 1.483, 1.629, 1.789, 1.965, 2.159, 2.372, 2.606, 2.862, 3.0]
  psa: [1.476, 1.523, 1.559, 1.579, 1.609, 1.665, 1.702, 1.719, 1.729, 1.765, 1.766, 1.767, 1.76, 1.689, 1.433, 1.201, 0.9953, 0.8209, 0.6775, 0.5613, 0.4665, 0.3896, 0.325, 0.2722, 0.2272, 0.2077]
  dispersion: [0.5058, 0.4937, 0.4809, 0.4648, 0.4484, 0.4345, 0.4151, 0.3905, 0.3626, 0.3327, 0.2916, 0.2383, 0.162, 0.07894, 0.1963, 0.2642, 0.3159, 0.3587, 0.3958, 0.429, 0.459, 0.4862, 0.5106, 0.5344, 0.5541, 0.5638]
