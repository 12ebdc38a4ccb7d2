format: 1
stages:
- {cg: 0.4, cp: 0.65, cw: 0.95}
- {cg: 0.4, cp: 0.65, cw: 0.65}
- {cg: 0.4, cp: 0.75, cw: 0.75}
- {cg: 0.4, cp: 0.75, cw: 0.75}
