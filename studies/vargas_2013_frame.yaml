# A STAND-IN for the frame of Vargas, Pujades, Barbat and Hurtado (2013), not a reproduction.
#
# From the paper: eight storeys, six bays, the overall size, seven groups of columns and one of
# beams, the strengths drawn for each group, the damping, the four spectra and the levels.
# Invented here, because the paper gives none: sections, reinforcement, loads, the stopping ratio
# and the records. Its figures therefore cannot be compared with the published ones.
#
# It takes few samples, to be quick. For the paper's 10,000 pushovers a spectrum and its 12,000
# time histories, add: --set method.mc.samples=10000 --set cases.dynamic.method.samples=100
title: Stand-in for the eight-storey, six-bay frame of Vargas et al. (2013)

variables:
  fc: {dist: normal, mean: 30000, std: 1500, each: true}
  fy: {dist: normal, mean: 420000, std: 21000, each: true}

structure:
  type: frame
  bays: [4, 4, 4, 4, 4, 4]
  sections:
    C1: {type: concrete, width: 0.50, depth: 0.50, cover: 0.03, fc: fc, fy: fy,
         bars: &heavy {top: {count: 4, diameter: 0.02}, bottom: {count: 4, diameter: 0.02},
                       side: {count: 2, diameter: 0.02}},
         stirrups: &hoops {diameter: 0.008, spacing: 0.15, legs: 3}}
    C2: {type: concrete, width: 0.45, depth: 0.45, cover: 0.03, fc: fc, fy: fy,
         bars: *heavy, stirrups: *hoops}
    C3: {type: concrete, width: 0.45, depth: 0.45, cover: 0.03, fc: fc, fy: fy,
         bars: &medium {top: {count: 3, diameter: 0.02}, bottom: {count: 3, diameter: 0.02},
                        side: {count: 1, diameter: 0.02}},
         stirrups: *hoops}
    C4: {type: concrete, width: 0.40, depth: 0.40, cover: 0.03, fc: fc, fy: fy,
         bars: *medium, stirrups: *hoops}
    C5: {type: concrete, width: 0.40, depth: 0.40, cover: 0.03, fc: fc, fy: fy,
         bars: &light {top: {count: 3, diameter: 0.016}, bottom: {count: 3, diameter: 0.016},
                       side: {count: 1, diameter: 0.016}},
         stirrups: *hoops}
    C6: {type: concrete, width: 0.35, depth: 0.35, cover: 0.03, fc: fc, fy: fy,
         bars: *medium, stirrups: *hoops}
    C7: {type: concrete, width: 0.35, depth: 0.35, cover: 0.03, fc: fc, fy: fy,
         bars: *light, stirrups: *hoops}
    # A strip of waffle slab, as a wide, shallow beam.
    B: {type: concrete, width: 0.80, depth: 0.35, cover: 0.03, fc: fc, fy: fy,
        bars: {top: {count: 8, diameter: 0.016}, bottom: {count: 5, diameter: 0.016}},
        stirrups: {diameter: 0.008, spacing: 0.15, legs: 4}}
  storeys:
    - {height: 4.65, mass: 73.4, beam: B, beam_load: 30, column: &base [C2, C1, C1, C1, C1, C1, C2]}
    - {height: 3, mass: 73.4, beam: B, beam_load: 30, column: *base}
    - {height: 3, mass: 73.4, beam: B, beam_load: 30, column: &low [C4, C3, C3, C3, C3, C3, C4]}
    - {height: 3, mass: 73.4, beam: B, beam_load: 30, column: *low}
    - {height: 3, mass: 73.4, beam: B, beam_load: 30, column: &high [C5, C4, C4, C4, C4, C4, C5]}
    - {height: 3, mass: 73.4, beam: B, beam_load: 30, column: *high}
    - {height: 3, mass: 73.4, beam: B, beam_load: 30, column: &top [C7, C6, C6, C6, C6, C6, C7]}
    - {height: 3, mass: 58.7, beam: B, beam_load: 24, column: *top}
  damping: {type: rayleigh, ratio: 0.05, modes: [1, 8]}

analysis:
  type: capacity_spectrum
  pattern: adaptive
  stopping_ratio: 0.1
  demand: {type: ec8, spectrum: 1, ground: A}

# With a Eurocode 8 spectrum a level is the acceleration on rock; with a record, its own peak.
intensity: {measure: pga, levels: [0.06, 0.12, 0.18, 0.24, 0.30, 0.36]}

method:
  - {type: deterministic, name: characteristic, fractiles: {fc: 0.05, fy: 0.05}}
  - {type: mc, samples: 60, seed: 1}

cases:
  ec8_1a: {}
  ec8_1d: {analysis.demand.ground: D}
  ec8_2a: {analysis.demand.spectrum: 2}
  ec8_2d: {analysis.demand.spectrum: 2, analysis.demand.ground: D}
  # Of the FEMA P-695 far-field set, the twenty nearest to spectrum 1D from 0.2 to 2 periods, by
  #   seisfrag record select '../records/p695_far_field/*.gz' --periods 0.284,2.84 --count 20
  #     --scaling pga --target '{type: ec8, spectrum: 1, ground: D, ag: 1}'
  static:
    analysis.demand: records
    method: {type: mc, samples: 60, seed: 1}
    records: &twenty
      - ../records/p695_far_field/0[1589][ab]_*
      - ../records/p695_far_field/1[169][ab]_*
      - ../records/p695_far_field/02a_*
      - ../records/p695_far_field/04b_*
      - ../records/p695_far_field/1[457]b_*
      - ../records/p695_far_field/18a_*
  dynamic:
    analysis.demand: records
    analysis.performance_point: time_history
    analysis.time_history: {axial_force: varying}
    method: {type: mc, samples: 2, seed: 1}
    records: *twenty
  # One motion matched to the spectrum that 5% of such records exceed, on the frame with
  # characteristic strengths. Its records have a peak of 1 g, so a level scales as it does above.
  matched:
    analysis.demand: records
    analysis.performance_point: time_history
    analysis.time_history: {axial_force: varying}
    intensity.measure: scale
    method: {type: deterministic, name: characteristic, fractiles: {fc: 0.05, fy: 0.05}}
    records:
      - synthetic: spectrum_compatible
        target: {type: record_set, records: *twenty, pga: 1, deviations: 1.645}
        duration: 20
        dt: 0.01
        count: 1

expect:
  # OpenSeesPy gives 1.42411 s with mean strengths; the period goes as f'c to the power -1/4.
  - {table: capacity_parameters, column: mean, value: 1.45500, rtol: 0.0002,
     where: {case: ec8_1a, method: characteristic, parameter: elastic_period},
     source: "OpenSeesPy, by benchmarks/references/concrete_fibre.py"}
  # Between TC and TD, Sd = ag·S·2.5·TC·g·T/4π², at that period.
  - {table: responses, where: {case: ec8_1a, method: characteristic, level: 0.12, response: sd},
     column: mean, value: 0.04337, rtol: 0.001, source: &code "EN 1998-1, expressions 3.4 and 3.5"}
  - {table: responses, where: {case: ec8_1d, method: characteristic, level: 0.12, response: sd},
     column: mean, value: 0.1171, rtol: 0.001, source: *code}
  # Beyond TD, it takes TD for T.
  - {table: responses, where: {case: ec8_2a, method: characteristic, level: 0.12, response: sd},
     column: mean, value: 0.02236, rtol: 0.001, source: *code}
  - {table: responses, where: {case: ec8_2d, method: characteristic, level: 0.12, response: sd},
     column: mean, value: 0.04829, rtol: 0.001, source: *code}
