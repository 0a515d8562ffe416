level: 0.78319
return_period: 1200.0
measure: sa
period: 1.0
combine: rotd50
records:
- {file: ../../records/p695_far_field/11a_LANDERS_YER270.AT2.gz, across: ../../records/p695_far_field/11b_LANDERS_YER360.AT2.gz, scale: 1.8602}
- {file: ../../records/p695_far_field/03a_DUZCE_BOL000.AT2.gz, across: ../../records/p695_far_field/03b_DUZCE_BOL090.AT2.gz, scale: 0.796705}
- {file: ../../records/p695_far_field/01a_NORTHR_MUL009.AT2.gz, across: ../../records/p695_far_field/01b_NORTHR_MUL279.AT2.gz, scale: 0.801636}
- {file: ../../records/p695_far_field/19a_CHICHI_CHY101-E.AT2.gz, across: ../../records/p695_far_field/19b_CHICHI_CHY101-N.AT2.gz, scale: 1.04852}
- {file: ../../records/p695_far_field/09a_KOCAELI_DZC180.AT2.gz, across: ../../records/p695_far_field/09b_KOCAELI_DZC270.AT2.gz, scale: 1.52389}
- {file: ../../records/p695_far_field/04a_HECTOR_HEC000.AT2.gz, across: ../../records/p695_far_field/04b_HECTOR_HEC090.AT2.gz, scale: 2.15529}
- {file: ../../records/p695_far_field/05a_IMPVALL_H-DLT262.AT2.gz, across: ../../records/p695_far_field/05b_IMPVALL_H-DLT352.AT2.gz, scale: 2.20264}
- {file: ../../records/p695_far_field/18a_CAPEMEND_RIO270.AT2.gz, across: ../../records/p695_far_field/18b_CAPEMEND_RIO360.AT2.gz, scale: 1.66675}
- {file: ../../records/p695_far_field/10a_KOCAELI_ARC000.AT2.gz, across: ../../records/p695_far_field/10b_KOCAELI_ARC090.AT2.gz, scale: 7.03196}
- {file: ../../records/p695_far_field/22a_FRIULI_A-TMZ000.AT2.gz, across: ../../records/p695_far_field/22b_FRIULI_A-TMZ270.AT2.gz, scale: 2.71565}
- {file: ../../records/p695_far_field/12a_LANDERS_CLW-LN.AT2.gz, across: ../../records/p695_far_field/12b_LANDERS_CLW-TR.AT2.gz, scale: 2.25512}
target:
  periods: [0.3, 0.3296, 0.362, 0.3977, 0.4369, 0.48, 0.5273, 0.5792, 0.6363, 0.699, 0.7679, 0.8435, 0.9267, 1.018, 1.118, 1.228, 1.35, 1.483, 1.629, 1.789, 1.965, 2.159, 2.372, 2.606, 2.862, 3.0]
  psa: [0.9531, 0.9619, 0.9623, 0.953, 0.9476, 0.9509, 0.9439, 0.9278, 0.9058, 0.8907, 0.8636, 0.8374, 0.8092, 0.7634, 0.6652, 0.5726, 0.4884, 0.4146, 0.3518, 0.2994, 0.2555, 0.2189, 0.1876, 0.1613, 0.1386, 0.1286]
  dispersion: [0.5129, 0.5001, 0.4865, 0.4698, 0.4525, 0.4378, 0.4177, 0.3926, 0.3642, 0.3338, 0.2923, 0.2386, 0.1621, 0.07894, 0.1963, 0.2642, 0.3159, 0.3587, 0.396, 0.4292, 0.4594, 0.4866, 0.5111, 0.5352, 0.5554, 0.5653]
