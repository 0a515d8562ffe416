# Roldán Islas (2016), Appendix B and Table 5.2: one storey on five frames, two of them with a
# wall, under the unreduced spectrum of zone IIIb of Mexico City's norms of 2004.
#
# - The stiffness of the wall frames, KD3, is an input. The thesis adds the wall's bending and
#   shear stiffnesses, which act in series; the case `series` has the true stiffness.
# - The thesis shakes x, y and the twist at once, which spins the ground. Here x and y are cases,
#   and the symmetric building does not twist. Its torque and frame shears are not reproduced.
title: One-storey building with a rigid floor (Roldán Islas, 2016)
units: {force: tf, length: cm}

variables:
  m: 50 / 981         # the thesis takes g as 981 cm/s²
  KD3: 1115.028

structure:
  type: diaphragm_building
  floors:
    - {height: 400, mass: m, inertia: m * (400^2 + 1200^2) / 12}
  planes:
    - name: x_north
      at: [0, 200]
      structure: &two_bays
        type: frame
        bays: [600, 600]
        sections: &sections     # the large areas make members axially rigid
          strong: {E: 126, A: 1e9, I: 720000}
          weak: {E: 126, A: 1e9, I: 320000}
        storeys: [{height: 400, column: strong, beam: strong}]
    - {name: x_south, at: [0, -200], structure: *two_bays}
    - name: y_middle
      at: [0, 0]
      angle: 90
      structure:
        type: frame
        bays: [400]
        sections: *sections
        storeys: [{height: 400, column: weak, beam: strong}]
    - {name: y_east, at: [600, 0], angle: 90, stiffness: [[KD3]]}
    - {name: y_west, at: [-600, 0], angle: 90, stiffness: [[KD3]]}

analysis:
  type: response_spectrum
  combination: srss
  demand: {type: ntc2004, zone: IIIb, importance: 981 / g}   # so that forces have the thesis's g

cases:
  x: {}
  y: {structure.angle: 90}
  series: {structure.angle: 90, variables.KD3: 12.528 + 1 / (1 / 472.5 + 1 / 630)}
  static: {analysis: {type: equivalent_static, coefficient: 0.45 * 981 / 980.665}}

expect:
  - {table: planes, where: {case: x, plane: x_north}, column: stiffness, value: 33.633,
     atol: 0.0005, source: &appendix "Roldán Islas (2016), Appendix B: stiffnesses, modes and forces"}
  - {table: planes, where: {case: x, plane: y_middle}, column: stiffness, value: 12.528,
     atol: 0.0005, source: *appendix}
  - {table: responses, where: {case: x, response: eigenvalue_1}, column: mean, value: 1319.76,
     rtol: 0.000015, source: *appendix}   # the thesis first rounds KD1 to five digits
  - {table: responses, where: {case: x, response: eigenvalue_2}, column: mean, value: 43999.5,
     atol: 0.05, source: *appendix}
  - {table: responses, where: {case: x, response: eigenvalue_3}, column: mean, value: 118530.9,
     atol: 0.05, source: *appendix}
  - {table: modes, where: {case: x, mode: 1}, column: period, value: 0.17, atol: 0.005,
     source: *appendix}
  - {table: modes, where: {case: x, mode: 2}, column: period, value: 0.03, atol: 0.005,
     source: *appendix}
  - {table: modes, where: {case: x, mode: 3}, column: period, value: 0.02, atol: 0.005,
     source: *appendix}
  - {table: responses, where: {case: x, response: sa_1}, column: mean, value: 0.179,
     atol: 0.0005, source: *appendix}
  - {table: responses, where: {case: x, response: sa_2}, column: mean, value: 0.122,
     atol: 0.0005, source: *appendix}
  - {table: responses, where: {case: x, response: sa_3}, column: mean, value: 0.117,
     atol: 0.0005, source: *appendix}
  - {table: responses, where: {case: x, response: roof_displacement}, column: mean,
     value: 0.13319, atol: 0.000005, source: *appendix}
  - {table: responses, where: {case: y, response: roof_displacement}, column: mean,
     value: 0.00272, atol: 0.000005, source: *appendix}
  - {table: responses, where: {case: x, response: base_shear}, column: mean, value: 8.959,
     atol: 0.0005, source: *appendix}
  - {table: responses, where: {case: y, response: base_shear}, column: mean, value: 6.099,
     atol: 0.0005, source: *appendix}
  - {table: responses, where: {case: y, response: plane_y_middle_shear}, column: mean,
     value: 0.034, atol: 0.0005, source: *appendix}
  - {table: responses, where: {case: y, response: twist_1}, column: mean, value: 0, atol: 1e-15,
     source: symmetry}
  - {table: responses, where: {case: x, response: plane_x_north_shear}, column: mean,
     value: 4.480, atol: 0.0005, source: "half of the published force along x"}
  - {table: modes, where: {case: series, mode: 2}, column: period, value: 0.05902, atol: 0.000005,
     source: "2π √(m / 577.584)"}
  - {table: responses, where: {case: static, response: base_shear}, column: mean, value: 22.5,
     atol: 0.05, source: &static "Roldán Islas (2016), Table 5.2: along x"}
  - {table: responses, where: {case: static, response: rayleigh_period}, column: mean,
     value: 0.173, atol: 0.0005, source: *static}
