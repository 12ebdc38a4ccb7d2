format: 1
description: A pharmaceutical plant, ten subsystems in series
network:
  subsystems: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10]
  paths:
    - [1, 2, 3, 4, 5, 6, 7, 8, 9, 10]
components:
  - {alpha: 0.61136e-5, beta: 1.5, volume: 4, weight: 9}
  - {alpha: 4.032464e-5, beta: 1.5, volume: 5, weight: 7}
  - {alpha: 3.578225e-5, beta: 1.5, volume: 3, weight: 5}
  - {alpha: 3.654303e-5, beta: 1.5, volume: 2, weight: 9}
  - {alpha: 1.163718e-5, beta: 1.5, volume: 3, weight: 9}
  - {alpha: 2.966955e-5, beta: 1.5, volume: 4, weight: 10}
  - {alpha: 2.045865e-5, beta: 1.5, volume: 1, weight: 6}
  - {alpha: 2.649522e-5, beta: 1.5, volume: 1, weight: 5}
  - {alpha: 1.982908e-5, beta: 1.5, volume: 4, weight: 8}
  - {alpha: 3.516724e-5, beta: 1.5, volume: 4, weight: 6}
limits: {volume: 289, cost: 553, weight: 483}
checks:
  - formula: R1*R2*R3*R4*R5*R6*R7*R8*R9*R10
