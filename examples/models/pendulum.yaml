# The planar pendulum with its position constraint.
interval: [0, T]
parameters: {g: 9.81, T: 100}
variables: [x, y, u, v, lam]
equations:
  - x' = u
  - y' = v
  - u' = -lam*x
  - v' = -lam*y - g
  - x^2 + y^2 = 1
conditions:
  - y(0) = 0
  - v(0) = 0
guess: {x: 1}
