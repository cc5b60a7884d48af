# Ascher and Petzold's example: stable, but Gauss collocation without projection is not.
interval: [0, 1]
parameters: {nu: 50}
variables: [x1, x2, y]
equations:
  - x1' = (nu - 1/(2 - t))*x1 + (2 - t)*nu*y + (3 - t)/(2 - t)*exp(t)
  - x2' = (nu - 1)/(2 - t)*x1 - x2 + (nu - 1)*y + 2*exp(t)
  - 0 = (t + 2)*x1 + (t^2 - 4)*x2 - (t^2 + t - 2)*exp(t)
conditions:
  - x1(0) = 1
exact: {x1: exp(t), x2: exp(t), y: -exp(t)/(2 - t)}
