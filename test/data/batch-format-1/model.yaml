interval: [0, 1]
parameters: {k: 1}
variables: [x]
equations:
  - x' = -k*x
conditions:
  - x(0) = 1
