# The conditional spectrum of a made-up site between two faults, at 475 years.
# tools/make_two_faults.py sets the level and the weights for each return period.
type: conditional
measure: sa
period: 1.0
level: 0.56514
return_period: 475
model: BooreStewartSeyhanAtkinson2014
vs30: 350
parameters: {mechanism: SS}
scenarios:
  - {magnitude: 6.6, distance: 12, weight: 0.69768}    # once in 80 years
  - {magnitude: 7.4, distance: 35, weight: 0.30232}    # once in 60 years
