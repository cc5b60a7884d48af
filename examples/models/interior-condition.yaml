# A condition inside the interval, and one on a derivative.
interval: [0, 10]
variables: [p, q]
let:
  A: -(1 - cos(1/2)/4 + sin(1/2)/2)/cos(1/2)
  P: 1 + A*cos(t) + (sin(t) - t*cos(t))/2
equations:
  - p'' - q = sin(t)
  - p + q = 1
conditions:
  - p'(0) = 0
  - p(1/2) = 0
exact: {p: P, q: 1 - P}
