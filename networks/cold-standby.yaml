format: 1
description: The bridge of rrap-bridge with cold spares behind a switch
network:
  subsystems: [1, 2, 3, 4, 5]
  paths:
    - [1, 2]
    - [3, 4]
    - [1, 4, 5]
    - [2, 3, 5]
components:
  - {alpha: 2.33e-5, beta: 1.5, volume: 1, weight: 7, redundancy: cold, switch: 0.99}
  - {alpha: 1.45e-5, beta: 1.5, volume: 2, weight: 8, redundancy: cold, switch: 0.99}
  - {alpha: 0.541e-5, beta: 1.5, volume: 3, weight: 8, redundancy: cold, switch: 0.99}
  - {alpha: 8.05e-5, beta: 1.5, volume: 4, weight: 6, redundancy: cold, switch: 0.99}
  - {alpha: 1.95e-5, beta: 1.5, volume: 2, weight: 9, redundancy: cold, switch: 0.99}
limits: {volume: 110, cost: 175, weight: 200}
checks:
  - {p: 0.9, reliability: 0.97848}
