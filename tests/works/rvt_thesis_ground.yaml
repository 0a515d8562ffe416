# The building of the random-vibration thesis, on a recorded seed that the project cannot ship.
#
# The thesis's seed is SCT's record of 25 April 1989, which was not found. This one is of the same
# earthquake, on the same lake bed; its units and step are inferred.
title: The variance of a summed lake-zone motion (the random-vibration thesis)
units: {force: tf, length: m}

structure:
  type: sdof
  mass: 44.34
  stiffness: 2311.31
  hysteresis: {type: bilinear, yield_force: 71.21, hardening: 627.76 / 2311.31}

records:
  - synthetic: greens_function
    file: ../../../shared/data/records/mexico/1989-04-25/94_AL250489EW.csv
    units: cm/s2
    dt: 0.005
    seed_magnitude: 6.8986   # 2.5e26 dyne·cm
    magnitude: 8.0841        # 1.5e28 dyne·cm
    stress_drop: 1529.6      # 150 bar

limit_states:
  drift: displacement >= 0.3086

method: {type: rvt, check_samples: 0}

expect:
  # √0.4005 m/s², in g. Five per cent here is ten in the variance.
  - {table: responses, where: {response: ground_std}, column: mean,
     value: 0.064533, rtol: 0.05,
     source: &variance "The random-vibration thesis, largest variance of the ground; on a stand-in seed"}
  - {table: responses, where: {response: ground_std}, column: mean,
     value: 0.063198, rtol: 0.015, source: &apart "the covariance of the sum, computed apart"}
