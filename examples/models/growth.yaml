# Unweighted least squares gives up the initial value here and returns nearly zero.
interval: [0, 50]
variables: [x, y, z]
equations:
  - x' = x
  - y = 2*x
  - y' = z
conditions:
  - x(0) = 1
exact: {x: exp(t), y: 2*exp(t), z: 2*exp(t)}
