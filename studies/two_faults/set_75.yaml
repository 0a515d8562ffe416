level: 0.20742
return_period: 75.0
measure: sa
period: 1.0
combine: rotd50
records:
- {file: ../../records/p695_far_field/21a_SFERN_PEL090.AT2.gz, across: ../../records/p695_far_field/21b_SFERN_PEL180.AT2.gz, scale: 1.18254}
- {file: ../../records/p695_far_field/09a_KOCAELI_DZC180.AT2.gz, across: ../../records/p695_far_field/09b_KOCAELI_DZC270.AT2.gz, scale: 0.403587}
- {file: ../../records/p695_far_field/10a_KOCAELI_ARC000.AT2.gz, across: ../../records/p695_far_field/10b_KOCAELI_ARC090.AT2.gz, scale: 1.86234}
- {file: ../../records/p695_far_field/15a_MANJIL_ABBAR--L.AT2.gz, across: ../../records/p695_far_field/15b_MANJIL_ABBAR--T.AT2.gz, scale: 0.519324}
- {file: ../../records/p695_far_field/11a_LANDERS_YER270.AT2.gz, across: ../../records/p695_far_field/11b_LANDERS_YER360.AT2.gz, scale: 0.492656}
- {file: ../../records/p695_far_field/03a_DUZCE_BOL000.AT2.gz, across: ../../records/p695_far_field/03b_DUZCE_BOL090.AT2.gz, scale: 0.210999}
- {file: ../../records/p695_far_field/19a_CHICHI_CHY101-E.AT2.gz, across: ../../records/p695_far_field/19b_CHICHI_CHY101-N.AT2.gz, scale: 0.27769}
- {file: ../../records/p695_far_field/01a_NORTHR_MUL009.AT2.gz, across: ../../records/p695_far_field/01b_NORTHR_MUL279.AT2.gz, scale: 0.212305}
- {file: ../../records/p695_far_field/06a_IMPVALL_H-E11140.AT2.gz, across: ../../records/p695_far_field/06b_IMPVALL_H-E11230.AT2.gz, scale: 0.886341}
- {file: ../../records/p695_far_field/22a_FRIULI_A-TMZ000.AT2.gz, across: ../../records/p695_far_field/22b_FRIULI_A-TMZ270.AT2.gz, scale: 0.719211}
- {file: ../../records/p695_far_field/07a_KOBE_NIS000.AT2.gz, across: ../../records/p695_far_field/07b_KOBE_NIS090.AT2.gz, scale: 0.711759}
target:
  periods: [0.3, 0.3296, 0.362, 0.3977, 0.4369, 0.48, 0.5273, 0.5792, 0.6363, 0.699, 0.7679, 0.8435, 0.9267, 1.018, 1.118, 1.228, 1.35, 1.483, 1.629, 1.789, 1.965, 2.159, 2.372, 2.606, 2.862, 3.0]
  psa: [0.4429, 0.4319, 0.4168, 0.3989, 0.3821, 0.3654, 0.3468, 0.3265, 0.3044, 0.2823, 0.2604, 0.2405, 0.2217, 0.2038, 0.1855, 0.1672, 0.1498, 0.1336, 0.119, 0.1061, 0.0946, 0.08472, 0.07605, 0.06851, 0.06199, 0.05898]
  dispersion: [0.5189, 0.5056, 0.4914, 0.474, 0.456, 0.4406, 0.4199, 0.3944, 0.3655, 0.3347, 0.2928, 0.2389, 0.1622, 0.07894, 0.1963, 0.2642, 0.3159, 0.3588, 0.3961, 0.4294, 0.4597, 0.4869, 0.5116, 0.5359, 0.5564, 0.5666]
