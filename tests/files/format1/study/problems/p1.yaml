format: 1
name: p1
description: Test problem 1, the bridge (not reconstructed)
network:
  source: '1'
  sink: '4'
  arcs:
  - {from: '1', to: '2'}
  - {from: '1', to: '3'}
  - {from: '2', to: '3'}
  - {from: '2', to: '4'}
  - {from: '3', to: '4'}
components:
- {name: c1, alpha: 2.33e-05, beta: 1.5, volume: 1.0, weight: 7.0}
- {name: c2, alpha: 1.45e-05, beta: 1.5, volume: 2.0, weight: 8.0}
- {name: c3, alpha: 5.41e-06, beta: 1.5, volume: 3.0, weight: 8.0}
- {name: c4, alpha: 8.05e-05, beta: 1.5, volume: 4.0, weight: 6.0}
- {name: c5, alpha: 1.95e-05, beta: 1.5, volume: 2.0, weight: 9.0}
limits: {volume: 110.0, cost: 175.0, weight: 200.0}
limits_per_subsystems: 5
checks:
- {connected: 16}
- p: [0.9]
  reliability: 0.97848
