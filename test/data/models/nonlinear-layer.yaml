# Problem 21 of Cash's test set for boundary-value solvers: a layer of width sqrt(eps) at the left end.
interval: [0, 1]
parameters: {eps: 1e-6}
variables: [y]
equations:
  - eps*y'' = y + y^2 - exp(-2*t/sqrt(eps))
conditions:
  - y(0) = 1
  - y(1) = exp(-1/sqrt(eps))
exact: {y: exp(-t/sqrt(eps))}
