# Roldán Islas (2016): from the peak roof displacements of its five-storey frame to slight damage.
#
# The worksheet holds the entries of the thesis's Tables 5.5 and 5.6, for the eight cases of its
# Table 5.4. No structure is analysed, so this checks the point estimates alone.
title: From published peaks to slight damage (Roldán Islas, 2016)
units: {force: kgf, length: cm}

variables:
  fc: {dist: normal, mean: 250, cov: 0.15}
  fy: {dist: normal, mean: 4200, cov: 0.10}
  inertia: {dist: normal, mean: 1, cov: 0.10}

structure: {type: worksheet, file: roldan_2016_tables.csv, responses: {positive: cm, negative: cm}}

intensity:
  measure: pga
  levels: [0.025, 0.05, 0.075, 0.1, 0.125, 0.15, 0.175, 0.2, 0.225, 0.25]

limit_states:
  slight: positive >= 6.992

method: {type: pem}

expect:
  - {table: responses, where: {level: 0.025, response: positive}, column: mean,
     value: 1.7639, atol: 0.0001,
     source: &positive "Roldán Islas (2016), Table 5.5: means, from its entries"}
  - {table: responses, where: {level: 0.05, response: positive}, column: mean,
     value: 3.5259, atol: 0.0001, source: *positive}
  - {table: responses, where: {level: 0.075, response: positive}, column: mean,
     value: 5.2544, atol: 0.0001, source: *positive}
  - {table: responses, where: {level: 0.1, response: positive}, column: mean,
     value: 6.9947, atol: 0.0001, source: *positive}
  - {table: responses, where: {level: 0.125, response: positive}, column: mean,
     value: 8.3651, atol: 0.0001, source: *positive}
  - {table: responses, where: {level: 0.15, response: positive}, column: mean,
     value: 9.2561, atol: 0.0001, source: *positive}
  - {table: responses, where: {level: 0.175, response: positive}, column: mean,
     value: 9.9430, atol: 0.0001, source: *positive}
  - {table: responses, where: {level: 0.2, response: positive}, column: mean,
     value: 10.9870, atol: 0.0001, source: *positive}
  - {table: responses, where: {level: 0.225, response: positive}, column: mean,
     value: 11.8773, atol: 0.0001, source: *positive}
  - {table: responses, where: {level: 0.25, response: positive}, column: mean,
     value: 12.5471, atol: 0.0001, source: *positive}
  - {table: responses, where: {level: 0.025, response: negative}, column: mean,
     value: 1.723, atol: 0.001,
     source: &negative "Roldán Islas (2016), Table 5.6: means, from its entries"}
  - {table: responses, where: {level: 0.05, response: negative}, column: mean,
     value: 3.445, atol: 0.001, source: *negative}
  - {table: responses, where: {level: 0.075, response: negative}, column: mean,
     value: 5.156, atol: 0.001, source: *negative}
  - {table: responses, where: {level: 0.1, response: negative}, column: mean,
     value: 6.791, atol: 0.001, source: *negative}
  - {table: responses, where: {level: 0.125, response: negative}, column: mean,
     value: 8.331, atol: 0.001, source: *negative}
  - {table: responses, where: {level: 0.15, response: negative}, column: mean,
     value: 10.001, atol: 0.001, source: *negative}
  - {table: responses, where: {level: 0.175, response: negative}, column: mean,
     value: 11.529, atol: 0.001, source: *negative}
  - {table: responses, where: {level: 0.2, response: negative}, column: mean,
     value: 12.841, atol: 0.001, source: *negative}
  - {table: responses, where: {level: 0.225, response: negative}, column: mean,
     value: 14.468, atol: 0.001, source: *negative}
  - {table: responses, where: {level: 0.25, response: negative}, column: mean,
     value: 15.277, atol: 0.001, source: *negative}
  # The thesis's index has the opposite sign. Its rows at 0.15 and 0.2 g have changed places, and
  # are put back here.
  - {table: limit_states, where: {level: 0.025}, column: beta,
     value: 29.63, atol: 0.005,
     source: &figure "Roldán Islas (2016), Figure 5.30: indices and probabilities"}
  - {table: limit_states, where: {level: 0.025}, column: pf,
     value: 0, atol: 0.00001, source: *figure}
  - {table: limit_states, where: {level: 0.05}, column: beta,
     value: 9.87, atol: 0.005, source: *figure}
  - {table: limit_states, where: {level: 0.05}, column: pf,
     value: 0, atol: 0.00001, source: *figure}
  - {table: limit_states, where: {level: 0.075}, column: beta,
     value: 3.46, atol: 0.005, source: *figure}
  - {table: limit_states, where: {level: 0.075}, column: pf,
     value: 0.00027, atol: 0.00001, source: *figure}
  - {table: limit_states, where: {level: 0.1}, column: beta,
     value: 0, atol: 0.005, source: *figure}
  - {table: limit_states, where: {level: 0.1}, column: pf,
     value: 0.50153, atol: 0.00001, source: *figure}
  - {table: limit_states, where: {level: 0.125}, column: beta,
     value: -1.24, atol: 0.005, source: *figure}
  - {table: limit_states, where: {level: 0.125}, column: pf,
     value: 0.892, atol: 0.00001, source: *figure}
  - {table: limit_states, where: {level: 0.15}, column: beta,
     value: -1.45, atol: 0.005, source: *figure}
  # A misprint: the entries of Table 5.5 give 0.92603.
  - {table: limit_states, where: {level: 0.15}, column: pf,
     value: 0.92647, atol: 0.0005, source: *figure}
  - {table: limit_states, where: {level: 0.175}, column: beta,
     value: -1.38, atol: 0.005, source: *figure}
  - {table: limit_states, where: {level: 0.175}, column: pf,
     value: 0.91597, atol: 0.00001, source: *figure}
  - {table: limit_states, where: {level: 0.2}, column: beta,
     value: -1.3, atol: 0.005, source: *figure}
  - {table: limit_states, where: {level: 0.2}, column: pf,
     value: 0.9028, atol: 0.00001, source: *figure}
  - {table: limit_states, where: {level: 0.225}, column: beta,
     value: -1.55, atol: 0.005, source: *figure}
  - {table: limit_states, where: {level: 0.225}, column: pf,
     value: 0.9396, atol: 0.00001, source: *figure}
  - {table: limit_states, where: {level: 0.25}, column: beta,
     value: -1.86, atol: 0.005, source: *figure}
  - {table: limit_states, where: {level: 0.25}, column: pf,
     value: 0.96837, atol: 0.00001, source: *figure}
