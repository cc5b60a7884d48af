# Van der Pol's stiff oscillator, as in Hairer and Wanner.
interval: [0, 2]
parameters: {eps: 1e-6}
variables: [y, z]
equations:
  - y' = z
  - eps*z' = (1 - y^2)*z - y
conditions:
  - y(0) = 2
  - z(0) = 0
