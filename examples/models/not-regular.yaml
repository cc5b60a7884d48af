# After Kunkel and Mehrmann: the pencil is regular for every t, yet x = (t, 1) c(t) solves it for any c.
interval: [0, 1]
variables: [x1, x2]
equations:
  - -t*x1' + t^2*x2' + x1 = 0
  - -x1' + t*x2' + x2 = 0
conditions:
  - x2(0) = 0
