# Written for format 1. Every later release must read it, so it is never edited.
format: 1
name: all keys
description: A problem with each kind of arc, node and component
network:
  source: 1
  sink: 4
  directed: false
  arcs:
    - [1, 2]
    - [1, 3]
    - {from: 2, to: 3, name: tie, directed: true, component: pump}
    - [2, 4]
    - {from: 3, to: 4, reliability: 0.999}
  nodes:
    - {name: 2, component: c1}
components:
  - {name: c1, alpha: 2.33e-5, beta: 1.5, volume: 1, weight: 7, reliability: [0.6, 0.99]}
  - {alpha: 1.45e-5, beta: 1.5, volume: 2, weight: 8, redundancy: warm, dormancy: 0.1, switch: 0.99}
  - name: pump
    units: [0, 4]
    required: 2
    mixing: true
    parts:
      - {name: basic, reliability: 0.92, use: {cost: 4, power: 11}}
      - {name: heavy, mtbf: 90000, use: {cost: 9, power: 15}}
      - {name: light, failure_rate: 1e-4, use: {cost: 3}}
limits: {volume: 110, cost: 175, weight: 200}
limits_per_subsystems: 5
mission_time: 1000
probabilities: [0.95, 0.9, 0.85, 0.8, 0.75, 0.99]
checks:
  - {p: 1, reliability: 1, tolerance: 0}
objective: {minimize: cost, reliability: 0.9999}
