# Hanke and März, example exa:DAE1. The paper gives no eta; -2 is chosen here.
interval: [0, 1]
parameters: {eta: -2}
variables: [x1, x2, x3]
let:
  a: exp(-t)*sin(t)
  b: exp(-2*t)*sin(t)
  c: exp(-t)*cos(t)
  db: exp(-2*t)*(cos(t) - 2*sin(t))
equations:
  - x2' + x1 = db + a
  - eta*t*x2' + x3' + (eta + 1)*x2 = eta*t*db - a - c + (eta + 1)*b
  - eta*t*x2 + x3 = eta*t*b + c
exact: {x1: a, x2: b, x3: c}
