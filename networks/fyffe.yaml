# Fyffe, Hines and Lee (1968). The other weight limits of the literature: --limit weight=159 to 190.
format: 1
description: Fourteen subsystems in series, each from a catalog of parts
network:
  subsystems: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14]
  paths:
    - [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14]
components:
  - units: [1, 8]
    mixing: true
    parts:
      - {name: A, reliability: 0.9, use: {cost: 1, weight: 3}}
      - {name: B, reliability: 0.93, use: {cost: 1, weight: 4}}
      - {name: C, reliability: 0.91, use: {cost: 2, weight: 2}}
      - {name: D, reliability: 0.95, use: {cost: 2, weight: 5}}
  - units: [1, 8]
    mixing: true
    parts:
      - {name: A, reliability: 0.95, use: {cost: 2, weight: 8}}
      - {name: B, reliability: 0.94, use: {cost: 1, weight: 10}}
      - {name: C, reliability: 0.93, use: {cost: 1, weight: 9}}
  - units: [1, 8]
    mixing: true
    parts:
      - {name: A, reliability: 0.85, use: {cost: 2, weight: 7}}
      - {name: B, reliability: 0.9, use: {cost: 3, weight: 5}}
      - {name: C, reliability: 0.87, use: {cost: 1, weight: 6}}
      - {name: D, reliability: 0.92, use: {cost: 4, weight: 4}}
  - units: [1, 8]
    mixing: true
    parts:
      - {name: A, reliability: 0.83, use: {cost: 3, weight: 5}}
      - {name: B, reliability: 0.87, use: {cost: 4, weight: 6}}
      - {name: C, reliability: 0.85, use: {cost: 5, weight: 4}}
  - units: [1, 8]
    mixing: true
    parts:
      - {name: A, reliability: 0.94, use: {cost: 2, weight: 4}}
      - {name: B, reliability: 0.93, use: {cost: 2, weight: 3}}
      - {name: C, reliability: 0.95, use: {cost: 3, weight: 5}}
  - units: [1, 8]
    mixing: true
    parts:
      - {name: A, reliability: 0.99, use: {cost: 3, weight: 5}}
      - {name: B, reliability: 0.98, use: {cost: 3, weight: 4}}
      - {name: C, reliability: 0.97, use: {cost: 2, weight: 5}}
      - {name: D, reliability: 0.96, use: {cost: 2, weight: 4}}
  - units: [1, 8]
    mixing: true
    parts:
      - {name: A, reliability: 0.91, use: {cost: 4, weight: 7}}
      - {name: B, reliability: 0.92, use: {cost: 4, weight: 8}}
      - {name: C, reliability: 0.94, use: {cost: 5, weight: 9}}
  - units: [1, 8]
    mixing: true
    parts:
      - {name: A, reliability: 0.81, use: {cost: 3, weight: 4}}
      - {name: B, reliability: 0.9, use: {cost: 5, weight: 7}}
      - {name: C, reliability: 0.91, use: {cost: 6, weight: 6}}
  - units: [1, 8]
    mixing: true
    parts:
      - {name: A, reliability: 0.97, use: {cost: 2, weight: 8}}
      - {name: B, reliability: 0.99, use: {cost: 3, weight: 9}}
      - {name: C, reliability: 0.96, use: {cost: 4, weight: 7}}
      - {name: D, reliability: 0.91, use: {cost: 3, weight: 8}}
  - units: [1, 8]
    mixing: true
    parts:
      - {name: A, reliability: 0.83, use: {cost: 4, weight: 6}}
      - {name: B, reliability: 0.85, use: {cost: 4, weight: 5}}
      - {name: C, reliability: 0.9, use: {cost: 5, weight: 6}}
  - units: [1, 8]
    mixing: true
    parts:
      - {name: A, reliability: 0.94, use: {cost: 3, weight: 5}}
      - {name: B, reliability: 0.95, use: {cost: 4, weight: 6}}
      - {name: C, reliability: 0.96, use: {cost: 5, weight: 6}}
  - units: [1, 8]
    mixing: true
    parts:
      - {name: A, reliability: 0.79, use: {cost: 2, weight: 4}}
      - {name: B, reliability: 0.82, use: {cost: 3, weight: 5}}
      - {name: C, reliability: 0.85, use: {cost: 4, weight: 6}}
      - {name: D, reliability: 0.9, use: {cost: 5, weight: 7}}
  - units: [1, 8]
    mixing: true
    parts:
      - {name: A, reliability: 0.98, use: {cost: 2, weight: 5}}
      - {name: B, reliability: 0.99, use: {cost: 3, weight: 5}}
      - {name: C, reliability: 0.97, use: {cost: 2, weight: 6}}
  - units: [1, 8]
    mixing: true
    parts:
      - {name: A, reliability: 0.9, use: {cost: 4, weight: 6}}
      - {name: B, reliability: 0.92, use: {cost: 4, weight: 7}}
      - {name: C, reliability: 0.95, use: {cost: 5, weight: 6}}
      - {name: D, reliability: 0.99, use: {cost: 6, weight: 9}}
limits: {cost: 130, weight: 191}
checks:
  - formula: R1*R2*R3*R4*R5*R6*R7*R8*R9*R10*R11*R12*R13*R14
