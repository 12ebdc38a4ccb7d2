format: 1
description: Twenty subsystems in series
network:
  subsystems: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20]
  paths:
    - [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20]
components:
  - {alpha: 0.6e-5, beta: 1.5, volume: 2, weight: 8}
  - {alpha: 0.1e-5, beta: 1.5, volume: 5, weight: 9}
  - {alpha: 1.2e-5, beta: 1.5, volume: 5, weight: 6}
  - {alpha: 0.3e-5, beta: 1.5, volume: 4, weight: 10}
  - {alpha: 2.9e-5, beta: 1.5, volume: 4, weight: 8}
  - {alpha: 1.7e-5, beta: 1.5, volume: 1, weight: 9}
  - {alpha: 2.6e-5, beta: 1.5, volume: 1, weight: 9}
  - {alpha: 2.5e-5, beta: 1.5, volume: 4, weight: 7}
  - {alpha: 1.3e-5, beta: 1.5, volume: 4, weight: 9}
  - {alpha: 1.8e-5, beta: 1.5, volume: 3, weight: 8}
  - {alpha: 2.4e-5, beta: 1.5, volume: 3, weight: 9}
  - {alpha: 1.3e-5, beta: 1.5, volume: 1, weight: 8}
  - {alpha: 1.2e-5, beta: 1.5, volume: 1, weight: 7}
  - {alpha: 2.1e-5, beta: 1.5, volume: 3, weight: 10}
  - {alpha: 0.9e-5, beta: 1.5, volume: 4, weight: 6}
  - {alpha: 1.3e-5, beta: 1.5, volume: 5, weight: 7}
  - {alpha: 1.9e-5, beta: 1.5, volume: 1, weight: 7}
  - {alpha: 2.7e-5, beta: 1.5, volume: 4, weight: 8}
  - {alpha: 2.8e-5, beta: 1.5, volume: 2, weight: 9}
  - {alpha: 1.5e-5, beta: 1.5, volume: 1, weight: 9}
limits: {volume: 600, cost: 700, weight: 900}
checks:
  - formula: R1*R2*R3*R4*R5*R6*R7*R8*R9*R10*R11*R12*R13*R14*R15*R16*R17*R18*R19*R20
