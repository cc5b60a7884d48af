# A nonlinear index-3 boundary-value problem: throw the bob so that it is level at t = 0.5.
interval: [0, 1.5]
variables: [x, y, u, v, lam]
equations:
  - x' = u
  - y' = v
  - u' = lam*x
  - v' = lam*y - 1
  - x^2 + y^2 = 1
conditions:
  - x(0) = 0.6
  - y(0.5) = 0
guess: {x: cos(1 - 2*t), y: sin(1 - 2*t)}
