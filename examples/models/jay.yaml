# Jay's index-3 problem, nonlinear in every unknown.
interval: [0, 1]
variables: [y1, y2, z1, z2, u]
equations:
  - y1' = 2*y1*y2*z1*z2
  - y2' = -y1*y2*z2^2
  - z1' = (y1*y2 + z1*z2)*u
  - z2' = -y1*y2^2*z2^2*u
  - 0 = y1*y2^2 - 1
conditions:
  - y1(0) = 1
  - z1(0) = 1
guess: {y1: 1, y2: 1, z1: 1, z2: 1, u: 1}
exact: {y1: exp(2*t), y2: exp(-t), z1: exp(2*t), z2: exp(-t), u: exp(t)}
