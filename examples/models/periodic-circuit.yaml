# The periodic steady state of a circuit with a capacitor loop: a condition that joins both ends.
interval: [0, 2*pi]
variables: [e1, e2, j]
equations:
  - e1' - e2' + j = 0
  - 2*e2' - e1' + e2 = 0
  - e1 = sin(t)
conditions:
  - e2(0) = e2(2*pi)
exact: {e1: sin(t), e2: (cos(t) + 2*sin(t))/5, j: -(3*cos(t) + sin(t))/5}
