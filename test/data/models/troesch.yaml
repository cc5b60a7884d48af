# Troesch's problem.
interval: [0, 1]
parameters: {mu: 15}
variables: [y]
equations:
  - y'' = mu*sinh(mu*y)
conditions:
  - y(0) = 0
  - y(1) = 1
