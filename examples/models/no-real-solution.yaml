# The residual shrinks as x and y run to minus infinity, but there is no solution.
interval: [0, 1]
variables: [x, y]
equations:
  - x' = y
  - 0 = exp(x) + exp(y)
conditions:
  - x(0) = 0
guess: {y: 1}
