# Problem 20 of Cash's test set: a corner in the middle of the interval.
interval: [0, 1]
parameters: {eps: 0.01}
variables: [y]
equations:
  - eps*y'' + y'^2 = 1
conditions:
  - y(0) = 1 + eps*log(cosh(0.745/eps))
  - y(1) = 1 + eps*log(cosh(0.255/eps))
exact: {y: 1 + eps*log(cosh((t - 0.745)/eps))}
