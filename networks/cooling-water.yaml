# Illustrative: the plant and all its figures are made up. Replace them with your own.
format: 1
description: Cooling water for a reactor jacket, for one year between overhauls (illustrative)
mission_time: 8760  # hours, the unit of every mtbf below
objective: {minimize: cost, reliability: 0.997}
limits: {power: 170, space: 40}  # kW installed, square metres
network:
  source: Basin
  sink: Reactor
  arcs:
    - {name: pumps A, from: Basin, to: Header A, component: running pump}
    - {name: pumps B, from: Basin, to: Header B, component: standby pump}
    - {name: cross-tie, from: Header A, to: Header B, component: tie valve}
    - {name: cooler A, from: Header A, to: Manifold, component: cooler}
    - {name: cooler B, from: Header B, to: Manifold, component: cooler}
    - {name: flow trip, from: Manifold, to: Riser, component: flow sensor}
    - {name: supply pipe, from: Riser, to: Reactor, reliability: 0.9995}
components:
  - name: running pump  # all run, and one is enough
    units: [1, 3]
    mixing: true
    parts:
      - {name: standard, mtbf: 40000, use: {cost: 9000, power: 37, space: 3}}
      - {name: heavy duty, mtbf: 110000, use: {cost: 21000, power: 45, space: 4}}
  - name: standby pump  # one runs, and the others are cold spares
    units: [1, 3]
    redundancy: cold
    switch: 0.98
    parts:
      - {name: standard, mtbf: 40000, use: {cost: 9000, power: 37, space: 3}}
      - {name: heavy duty, mtbf: 110000, use: {cost: 21000, power: 45, space: 4}}
  - name: tie valve  # optional
    units: [0, 1]
    parts:
      - {name: motor valve, mtbf: 250000, use: {cost: 3500, power: 1, space: 1}}
  - name: cooler
    units: [1, 2]
    parts:
      - {name: plate, mtbf: 90000, use: {cost: 12000, space: 3}}
      - {name: shell and tube, mtbf: 300000, use: {cost: 19000, space: 9}}
  - name: flow sensor  # two of the three must work
    units: 3
    required: 2
    mixing: true
    parts:
      - {name: paddle, mtbf: 120000, use: {cost: 600}}
      - {name: magnetic, mtbf: 500000, use: {cost: 2400}}
