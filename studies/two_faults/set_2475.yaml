level: 0.9757
return_period: 2475.0
measure: sa
period: 1.0
combine: rotd50
records:
- {file: ../../records/p695_far_field/01a_NORTHR_MUL009.AT2.gz, across: ../../records/p695_far_field/01b_NORTHR_MUL279.AT2.gz, scale: 0.99868}
- {file: ../../records/p695_far_field/11a_LANDERS_YER270.AT2.gz, across: ../../records/p695_far_field/11b_LANDERS_YER360.AT2.gz, scale: 2.31744}
- {file: ../../records/p695_far_field/03a_DUZCE_BOL000.AT2.gz, across: ../../records/p695_far_field/03b_DUZCE_BOL090.AT2.gz, scale: 0.992537}
- {file: ../../records/p695_far_field/19a_CHICHI_CHY101-E.AT2.gz, across: ../../records/p695_far_field/19b_CHICHI_CHY101-N.AT2.gz, scale: 1.30625}
- {file: ../../records/p695_far_field/09a_KOCAELI_DZC180.AT2.gz, across: ../../records/p695_far_field/09b_KOCAELI_DZC270.AT2.gz, scale: 1.89847}
- {file: ../../records/p695_far_field/04a_HECTOR_HEC000.AT2.gz, across: ../../records/p695_far_field/04b_HECTOR_HEC090.AT2.gz, scale: 2.68507}
- {file: ../../records/p695_far_field/05a_IMPVALL_H-DLT262.AT2.gz, across: ../../records/p695_far_field/05b_IMPVALL_H-DLT352.AT2.gz, scale: 2.74406}
- {file: ../../records/p695_far_field/18a_CAPEMEND_RIO270.AT2.gz, across: ../../records/p695_far_field/18b_CAPEMEND_RIO360.AT2.gz, scale: 2.07644}
- {file: ../../records/p695_far_field/10a_KOCAELI_ARC000.AT2.gz, across: ../../records/p695_far_field/10b_KOCAELI_ARC090.AT2.gz, scale: 8.76043}
- {file: ../../records/p695_far_field/22a_FRIULI_A-TMZ000.AT2.gz, across: ../../records/p695_far_field/22b_FRIULI_A-TMZ270.AT2.gz, scale: 3.38316}
- {file: ../../records/p695_far_field/12a_LANDERS_CLW-LN.AT2.gz, across: ../../records/p695_far_field/12b_LANDERS_CLW-TR.AT2.gz, scale: 2.80944}
target:
  periods: [0.3, 0.3296, 0.362, 0.3977, 0.4369, 0.48, 0.5273, 0.5792, 0.6363, 0.699, 0.7679, 0.8435, 0.9267, 1.018, 1.118, 1.228, 1.35, 1.483, 1.629, 1.789, 1.965, 2.159, 2.372, 2.606, 2.862, 3.0]
  psa: [1.077, 1.094, 1.101, 1.097, 1.098, 1.111, 1.111, 1.1, 1.083, 1.076, 1.052, 1.029, 1.002, 0.9497, 0.8217, 0.7019, 0.594, 0.5002, 0.4212, 0.3558, 0.3014, 0.2564, 0.2181, 0.1861, 0.1587, 0.1466]
  dispersion: [0.5108, 0.4982, 0.4849, 0.4683, 0.4513, 0.4368, 0.4169, 0.392, 0.3637, 0.3335, 0.2921, 0.2385, 0.1621, 0.07894, 0.1963, 0.2642, 0.3159, 0.3587, 0.3959, 0.4291, 0.4593, 0.4865, 0.511, 0.535, 0.555, 0.5649]
