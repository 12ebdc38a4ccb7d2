format: 1
description: The bridge network of Fig. 2
network:
  source: 1
  sink: 4
  arcs:
    - [1, 2]
    - [1, 3]
    - [2, 3]
    - [2, 4]
    - [3, 4]
components:  # Table 1, taken in turn (Eq. 10)
  - {name: c1, alpha: 2.330e-5, beta: 1.5, volume: 1, weight: 7}
  - {name: c2, alpha: 1.450e-5, beta: 1.5, volume: 2, weight: 8}
  - {name: c3, alpha: 0.541e-5, beta: 1.5, volume: 3, weight: 8}
  - {name: c4, alpha: 8.050e-5, beta: 1.5, volume: 4, weight: 6}
  - {name: c5, alpha: 1.950e-5, beta: 1.5, volume: 2, weight: 9}
limits: {volume: 110, cost: 175, weight: 200}
probabilities: [0.95, 0.9, 0.85, 0.8, 0.75]  # Table 2
checks:
  - {connected: 16}
  - {p: [0.95, 0.9, 0.85, 0.8, 0.75], reliability: 0.9417625}
  # Eq. 6, renumbered to the arcs of Fig. 2
  - formula: >-
      R1*R4 + R2*R5 + R1*R3*R5 + R2*R3*R4
      - R1*R2*R4*R5 - R1*R2*R3*R4 - R1*R3*R4*R5 - R1*R2*R3*R5 - R2*R3*R4*R5
      + 2*R1*R2*R3*R4*R5
