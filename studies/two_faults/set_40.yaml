level: 0.087123
return_period: 40.0
measure: sa
period: 1.0
combine: rotd50
records:
- {file: ../../records/p695_far_field/14a_LOMAP_G03000.AT2.gz, across: ../../records/p695_far_field/14b_LOMAP_G03090.AT2.gz, scale: 0.276051}
- {file: ../../records/p695_far_field/17a_SUPERST_B-POE270.AT2.gz, across: ../../records/p695_far_field/17b_SUPERST_B-POE360.AT2.gz, scale: 0.260909}
- {file: ../../records/p695_far_field/21a_SFERN_PEL090.AT2.gz, across: ../../records/p695_far_field/21b_SFERN_PEL180.AT2.gz, scale: 0.496706}
- {file: ../../records/p695_far_field/10a_KOCAELI_ARC000.AT2.gz, across: ../../records/p695_far_field/10b_KOCAELI_ARC090.AT2.gz, scale: 0.782244}
- {file: ../../records/p695_far_field/15a_MANJIL_ABBAR--L.AT2.gz, across: ../../records/p695_far_field/15b_MANJIL_ABBAR--T.AT2.gz, scale: 0.218133}
- {file: ../../records/p695_far_field/06a_IMPVALL_H-E11140.AT2.gz, across: ../../records/p695_far_field/06b_IMPVALL_H-E11230.AT2.gz, scale: 0.372292}
- {file: ../../records/p695_far_field/16a_SUPERST_B-ICC000.AT2.gz, across: ../../records/p695_far_field/16b_SUPERST_B-ICC090.AT2.gz, scale: 0.300161}
- {file: ../../records/p695_far_field/07a_KOBE_NIS000.AT2.gz, across: ../../records/p695_far_field/07b_KOBE_NIS090.AT2.gz, scale: 0.298962}
- {file: ../../records/p695_far_field/18a_CAPEMEND_RIO270.AT2.gz, across: ../../records/p695_far_field/18b_CAPEMEND_RIO360.AT2.gz, scale: 0.185411}
- {file: ../../records/p695_far_field/19a_CHICHI_CHY101-E.AT2.gz, across: ../../records/p695_far_field/19b_CHICHI_CHY101-N.AT2.gz, scale: 0.116639}
- {file: ../../records/p695_far_field/22a_FRIULI_A-TMZ000.AT2.gz, across: ../../records/p695_far_field/22b_FRIULI_A-TMZ270.AT2.gz, scale: 0.302092}
target:
  periods: [0.3, 0.3296, 0.362, 0.3977, 0.4369, 0.48, 0.5273, 0.5792, 0.6363, 0.699, 0.7679, 0.8435, 0.9267, 1.018, 1.118, 1.228, 1.35, 1.483, 1.629, 1.789, 1.965, 2.159, 2.372, 2.606, 2.862, 3.0]
  psa: [0.2693, 0.2567, 0.242, 0.2264, 0.2116, 0.1961, 0.1806, 0.1653, 0.1495, 0.1334, 0.1191, 0.1066, 0.09521, 0.08607, 0.08058, 0.07484, 0.06921, 0.06374, 0.05858, 0.05383, 0.04943, 0.04555, 0.04214, 0.03913, 0.03661, 0.03542]
  dispersion: [0.513, 0.5002, 0.4866, 0.4698, 0.4525, 0.4378, 0.4177, 0.3926, 0.3642, 0.3338, 0.2923, 0.2386, 0.1621, 0.07894, 0.1963, 0.2642, 0.3159, 0.3587, 0.396, 0.4292, 0.4594, 0.4866, 0.5111, 0.5352, 0.5554, 0.5653]
