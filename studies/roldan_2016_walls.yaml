# A STAND-IN for the six-storey wall building of Roldán Islas (2016), chapter 5, taken by eight
# point estimates at eight levels to its damage matrix.
#
# From the thesis: six storeys of 2.5 m, walls as struts and ties, f'c and fy with the scatter of
# its frame, the vertical steel ratios, P-Δ and the RISK-UE thresholds.
# Made up, because the thesis does not give them:
# - the plan, the walls' sizes, their horizontal steel and confinement, and the masses;
# - a strain of 0.004 in a strut, or 0.03 in a tie, as failure;
# - the record: the strong part of El Centro, where the thesis has a lake-bed record of 1989;
# - the levels, which go past its 0.2 g so that every state is reached.
# Its damage matrix therefore cannot be compared with the published one.
title: Six-storey wall building (a stand-in, after Roldán Islas, 2016)
units: {force: tf, length: m}

variables:
  fc: {dist: normal, mean: 2800, cov: 0.15}
  fy: {dist: normal, mean: 42000, cov: 0.10}
  size: {dist: normal, mean: 1, cov: 0.10}      # of the walls' thickness
  m: 130 / g

structure:
  type: diaphragm_building
  floors:     # 16 by 10 m
    - &floor {height: 2.5, mass: m, inertia: m * (16^2 + 10^2) / 12}
    - *floor
    - *floor
    - *floor
    - *floor
    - *floor
  planes:
    - name: south
      at: [-2, -5]
      structure: &wall
        type: wall
        length: 3.5
        thickness: 0.2 * size
        panels: 2
        concrete: {fc: fc, confinement: 0.1, ultimate_strain: 0.004}
        steel: {fy: fy, ultimate_strain: 0.03}
        reinforcement: {vertical: 0.014, horizontal: 0.005}
        storeys:
          - {load: 15, reinforcement: {vertical: 0.02, horizontal: 0.005}}
          - &storey {load: 15}
          - *storey
          - *storey
          - *storey
          - *storey
    - {name: north, at: [3, 2], structure: *wall}     # set in from the edge, so the building twists
    - {name: west, at: [-8, 0], angle: 90, structure: *wall}
    - {name: east, at: [8, 0], angle: 90, structure: *wall}
  damping: {type: rayleigh, ratio: 0.05, modes: [1, 4]}
  p_delta: true

records:
  - {file: ../records/elcentro_1940_180.AT2, trim: [0.001, 0.6]}

intensity:
  measure: pga
  levels: [0.05, 0.065, 0.08, 0.3, 0.4, 0.8, 1.3, 1.5]

# Two steps to each of the record's are enough for the roof. Leave `substeps` out for forces.
analysis: {type: time_history, thresholds: mean, substeps: 2}

limit_states:
  slight: roof_displacement >= roof_threshold_1
  moderate: roof_displacement >= roof_threshold_2
  severe: roof_displacement >= roof_threshold_3
  collapse: roof_displacement >= roof_threshold_4

damage: {states: [slight, moderate, severe, collapse]}

method: {type: pem}

expect:
  - {table: modes, where: {mode: 1}, column: period, value: 0.426812, rtol: 0.0001,
     source: &peer "OpenSeesPy, benchmarks/references/wall_building.py"}
  - {table: modes, where: {mode: 2}, column: period, value: 0.417091, rtol: 0.0001, source: *peer}
  - {table: modes, where: {mode: 3}, column: period, value: 0.253936, rtol: 0.0001, source: *peer}
  - {table: responses, where: {level: 0.3, response: roof_threshold_2}, column: mean,
     value: 0.018534, rtol: 0.01, source: *peer}
  - {table: responses, where: {level: 0.3, response: roof_threshold_4}, column: mean,
     value: 0.4055, rtol: 0.01, source: *peer}
  - {table: responses, where: {level: 0.3, response: roof_displacement}, column: runs, value: 8,
     atol: 0, source: "Roldán Islas (2016), Table 5.4"}
