format: 1
description: Overspeed protection of a gas turbine
network:
  subsystems: [1, 2, 3, 4]
  paths:
    - [1, 2, 3, 4]
components:
  - {alpha: 1e-5, beta: 1.5, volume: 1, weight: 6}
  - {alpha: 2.3e-5, beta: 1.5, volume: 2, weight: 6}
  - {alpha: 0.3e-5, beta: 1.5, volume: 3, weight: 8}
  - {alpha: 2.3e-5, beta: 1.5, volume: 2, weight: 7}
limits: {volume: 250, cost: 400, weight: 500}
checks:
  - formula: R1*R2*R3*R4
