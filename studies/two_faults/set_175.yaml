level: 0.36147
return_period: 175.0
measure: sa
period: 1.0
combine: rotd50
records:
- {file: ../../records/p695_far_field/09a_KOCAELI_DZC180.AT2.gz, across: ../../records/p695_far_field/09b_KOCAELI_DZC270.AT2.gz, scale: 0.70333}
- {file: ../../records/p695_far_field/05a_IMPVALL_H-DLT262.AT2.gz, across: ../../records/p695_far_field/05b_IMPVALL_H-DLT352.AT2.gz, scale: 1.0166}
- {file: ../../records/p695_far_field/11a_LANDERS_YER270.AT2.gz, across: ../../records/p695_far_field/11b_LANDERS_YER360.AT2.gz, scale: 0.85855}
- {file: ../../records/p695_far_field/03a_DUZCE_BOL000.AT2.gz, across: ../../records/p695_far_field/03b_DUZCE_BOL090.AT2.gz, scale: 0.367708}
- {file: ../../records/p695_far_field/04a_HECTOR_HEC000.AT2.gz, across: ../../records/p695_far_field/04b_HECTOR_HEC090.AT2.gz, scale: 0.994744}
- {file: ../../records/p695_far_field/10a_KOCAELI_ARC000.AT2.gz, across: ../../records/p695_far_field/10b_KOCAELI_ARC090.AT2.gz, scale: 3.2455}
- {file: ../../records/p695_far_field/01a_NORTHR_MUL009.AT2.gz, across: ../../records/p695_far_field/01b_NORTHR_MUL279.AT2.gz, scale: 0.369983}
- {file: ../../records/p695_far_field/19a_CHICHI_CHY101-E.AT2.gz, across: ../../records/p695_far_field/19b_CHICHI_CHY101-N.AT2.gz, scale: 0.483929}
- {file: ../../records/p695_far_field/18a_CAPEMEND_RIO270.AT2.gz, across: ../../records/p695_far_field/18b_CAPEMEND_RIO360.AT2.gz, scale: 0.769263}
- {file: ../../records/p695_far_field/22a_FRIULI_A-TMZ000.AT2.gz, across: ../../records/p695_far_field/22b_FRIULI_A-TMZ270.AT2.gz, scale: 1.25337}
- {file: ../../records/p695_far_field/06a_IMPVALL_H-E11140.AT2.gz, across: ../../records/p695_far_field/06b_IMPVALL_H-E11230.AT2.gz, scale: 1.54462}
target:
  periods: [0.3, 0.3296, 0.362, 0.3977, 0.4369, 0.48, 0.5273, 0.5792, 0.6363, 0.699, 0.7679, 0.8435, 0.9267, 1.018, 1.118, 1.228, 1.35, 1.483, 1.629, 1.789, 1.965, 2.159, 2.372, 2.606, 2.862, 3.0]
  psa: [0.6124, 0.6056, 0.5932, 0.5758, 0.56, 0.5463, 0.5281, 0.5061, 0.4809, 0.4569, 0.4302, 0.4054, 0.381, 0.354, 0.3164, 0.2797, 0.2455, 0.2144, 0.1871, 0.1636, 0.1432, 0.1259, 0.1108, 0.09788, 0.08665, 0.08155]
  dispersion: [0.5186, 0.5053, 0.4911, 0.4737, 0.4558, 0.4404, 0.4198, 0.3943, 0.3655, 0.3346, 0.2928, 0.2389, 0.1622, 0.07894, 0.1963, 0.2642, 0.3159, 0.3588, 0.3961, 0.4294, 0.4596, 0.4869, 0.5115, 0.5359, 0.5564, 0.5665]
