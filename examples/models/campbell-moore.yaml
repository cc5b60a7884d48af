# Hanke and März, example exa:LinCaMo: the linearised Campbell-Moore problem.
interval: [0, T]
parameters: {rho: 5, T: 5}
variables: [x1, x2, x3, x4, x5, x6, x7]
let:
  s: sin(t)
  c: cos(t)
equations:
  - x1' - x4 = 0
  - x2' - x5 = 0
  - x3' - x6 = 0
  - x4' + s*x3 + x5 - c*x6 - 2*rho*c^2*x7 = -2*s + 8*s*c^2
  - x5' - c*x3 - x4 - s*x6 - 2*rho*s*c*x7 = -2*c - 2*c^3 + 6*s^2*c
  - x6' + x3 + 2*rho*s*x7 = -2*cos(2*t)
  - 2*rho*(c^2*x1 + s*c*x2 - s*x3) = 0
conditions:
  - x2(0) = 1
  - x3(0) = 2
  - x5(0) = 0
  - x6(0) = 0
exact: {x1: s, x2: c, x3: 2*c^2, x4: c, x5: -s, x6: -2*sin(2*t), x7: -s/rho}
