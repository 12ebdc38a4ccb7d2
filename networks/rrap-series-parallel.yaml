format: 1
description: The series-parallel system
network:
  subsystems: [1, 2, 3, 4, 5]
  paths:
    - [1, 2]
    - [3, 5]
    - [4, 5]
components:
  - {alpha: 2.5e-5, beta: 1.5, volume: 2, weight: 3.5}
  - {alpha: 1.45e-5, beta: 1.5, volume: 4, weight: 4}
  - {alpha: 0.541e-5, beta: 1.5, volume: 5, weight: 4}
  - {alpha: 0.541e-5, beta: 1.5, volume: 8, weight: 3.5}
  - {alpha: 2.1e-5, beta: 1.5, volume: 4, weight: 4.5}
limits: {volume: 180, cost: 175, weight: 100}
checks:
  - formula: 1 - (1 - R1*R2) * (1 - (R3 + R4 - R3*R4) * R5)
