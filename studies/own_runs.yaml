# Curves, risk and a report from time histories that another program ran. The table holds those of
# a made-up frame under 44 records at 10 levels, by benchmarks/references/own_runs.py.
title: Fragility from a table of runs

structure: {type: run_table, file: own_runs.csv}
intensity: {measure: sa, period: 1.0}     # what the table's levels are

limit_states:
  moderate: max_drift >= 0.012
  collapse: collapsed >= 1

hazard: {file: example_hazard.csv, years: 50}

expect:
  - {table: fragility, where: {limit_state: moderate}, column: median, value: 0.3275,
     rtol: 0.001, source: &separate "benchmarks/references/own_runs.py, by a general minimiser"}
  - {table: fragility, where: {limit_state: collapse}, column: dispersion, value: 0.3595,
     rtol: 0.001, source: *separate}
  - {table: risk, where: {limit_state: collapse}, column: annual_rate, value: 0.0001424,
     rtol: 0.005, source: *separate}
