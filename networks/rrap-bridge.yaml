format: 1
description: The bridge, numbered as in Eq. 6
network:
  subsystems: [1, 2, 3, 4, 5]
  paths:
    - [1, 2]
    - [3, 4]
    - [1, 4, 5]
    - [2, 3, 5]
components:
  - {alpha: 2.33e-5, beta: 1.5, volume: 1, weight: 7}
  - {alpha: 1.45e-5, beta: 1.5, volume: 2, weight: 8}
  - {alpha: 0.541e-5, beta: 1.5, volume: 3, weight: 8}
  - {alpha: 8.05e-5, beta: 1.5, volume: 4, weight: 6}
  - {alpha: 1.95e-5, beta: 1.5, volume: 2, weight: 9}
limits: {volume: 110, cost: 175, weight: 200}
checks:
  # Eq. 6, with Ri = 1 - (1 - ri)^ni
  - formula: >-
      R1*R2 + R3*R4 + R1*R4*R5 + R2*R3*R5
      - R1*R2*R3*R4 - R1*R2*R3*R5 - R1*R2*R4*R5 - R1*R3*R4*R5 - R2*R3*R4*R5
      + 2*R1*R2*R3*R4*R5
