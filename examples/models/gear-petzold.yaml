# Gear and Petzold's example. Implicit Euler diverges for eta < -1/2.
# At eta = -1 the frozen pencil is singular for every t, yet the solution is unique.
interval: [0, 1]
parameters: {eta: -1}
variables: [x1, x2]
equations:
  - x1 + eta*t*x2 = sin(t)
  - x1' + eta*t*x2' + (1 + eta)*x2 = 0
exact: {x1: sin(t) + eta*t*cos(t), x2: -cos(t)}
