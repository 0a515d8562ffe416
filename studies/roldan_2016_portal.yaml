# Roldán Islas (2016), Appendix D: a steel portal, pushed after gravity.
#
# The thesis gives its capacity curve only as a figure, and its hand calculation has the hinges in
# an order that its own input deck does not give. So the one published number checked here is the
# mechanism load of 20 kip; the hinge events are checked against OpenSeesPy.
title: Steel portal (Roldán Islas, 2016)
units: {force: kip, length: in}

variables:
  hardening: 0.01

structure:
  type: frame
  sections:
    beam: {E: 29000, A: 0.1, I: 77.5862, yield_moment: 800, hardening: hardening}
    column: {E: 29000, A: 0.1, I: 51.7241, yield_moment: 500, hardening: hardening}
  nodes: {A: [0, 0], B: [0, 100], C: [200, 100], D: [200, 0]}
  supports: {A: fixed, D: fixed}
  members:
    - {nodes: [A, B], section: column}
    # As the deck gives them: they match neither a uniform load nor one at midspan.
    - {nodes: [B, C], section: beam, fixed_end_forces: [0, 20, 500, 0, 20, -500]}
    - {nodes: [D, C], section: column}

analysis: {type: pushover, max_roof_displacement: 4}

cases:
  deck: {}
  plastic: {variables.hardening: 0}
  p_delta: {structure.p_delta: true}

expect:
  - {table: responses, where: {case: plastic, response: base_shear}, column: mean,
     value: 20, rtol: 0.0001, source: "Roldán Islas (2016), Appendix D: mechanism load; also 4 Mp / h"}
  - {table: responses, where: {case: deck, response: initial_stiffness}, column: mean,
     value: 21.883, rtol: 0.0001, source: &peer "OpenSeesPy 3.7.1"}
  - {table: responses, where: {case: p_delta, response: ultimate_shear}, column: mean,
     value: 19.467, rtol: 0.001, source: *peer}
  # OpenSeesPy took steps of 0.0005 in, which is how closely it places an event.
  - {table: hinges, where: {case: deck, order: 1, member: member D–C, node: node C},
     column: roof_displacement, value: 0.318, atol: 0.0006, source: *peer}
  - {table: hinges, where: {case: deck, order: 2, member: member D–C, node: node D},
     column: roof_displacement, value: 0.556, atol: 0.0006, source: *peer}
  - {table: hinges, where: {case: deck, order: 3, member: member A–B, node: node A},
     column: roof_displacement, value: 1.0925, atol: 0.0006, source: *peer}
  - {table: hinges, where: {case: deck, order: 4, member: member A–B, node: node B},
     column: roof_displacement, value: 3.6745, atol: 0.0006, source: *peer}
  - {table: hinges, where: {case: deck, order: 4}, column: base_shear,
     value: 20.951, rtol: 0.001, source: *peer}
