# Reconstructed from the size, path count and reliability of a standard benchmark network, not
# read from the paper's Fig. 5. The order of the arcs, which decides their constants, may differ.
format: 1
description: Test problem 6, directed (reconstructed)
network:
  source: 1
  sink: 7
  directed: true
  arcs:
    - [1, 2]
    - [1, 3]
    - [1, 4]
    - [2, 3]
    - [2, 5]
    - [3, 7]
    - [4, 2]
    - [4, 5]
    - [4, 7]
    - [5, 6]
    - [5, 7]
    - [6, 2]
    - [6, 3]
    - [6, 7]
components:  # Table 1, taken in turn (Eq. 10)
  - {name: c1, alpha: 2.330e-5, beta: 1.5, volume: 1, weight: 7}
  - {name: c2, alpha: 1.450e-5, beta: 1.5, volume: 2, weight: 8}
  - {name: c3, alpha: 0.541e-5, beta: 1.5, volume: 3, weight: 8}
  - {name: c4, alpha: 8.050e-5, beta: 1.5, volume: 4, weight: 6}
  - {name: c5, alpha: 1.950e-5, beta: 1.5, volume: 2, weight: 9}
limits: {volume: 110, cost: 175, weight: 200}
limits_per_subsystems: 5  # Eq. 11
checks:
  - {connected: 10048}
  - {p: 0.9, reliability: 0.996664404031}
