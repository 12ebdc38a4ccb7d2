format: 1
description: Five subsystems in series
network:
  subsystems: [1, 2, 3, 4, 5]
  paths:
    - [1, 2, 3, 4, 5]
components:
  - {alpha: 2.33e-5, beta: 1.5, volume: 1, weight: 7}
  - {alpha: 1.45e-5, beta: 1.5, volume: 2, weight: 8}
  - {alpha: 0.541e-5, beta: 1.5, volume: 3, weight: 8}
  - {alpha: 8.05e-5, beta: 1.5, volume: 4, weight: 6}
  - {alpha: 1.95e-5, beta: 1.5, volume: 2, weight: 9}
limits: {volume: 110, cost: 175, weight: 200}
checks:
  - formula: R1*R2*R3*R4*R5
  # Example 1
  - n: [3, 2, 2, 3, 3]
    r: [0.77946645, 0.87173278, 0.90284951, 0.71148780, 0.78781644]
    reliability: 0.93168229721527
    tolerance: 1e-13
