# Five differentiations. Rounding errors grow like h^-5, so a finer mesh makes it worse.
interval: [0, 1]
variables: [x1, x2, x3, x4, x5, x6]
equations:
  - x1 = sin(2*t)
  - x1' = x2
  - x2' = x3
  - x3' = x4
  - x4' = x5
  - x5' = x6
exact: {x1: sin(2*t), x2: 2*cos(2*t), x3: -4*sin(2*t), x4: -8*cos(2*t), x5: 16*sin(2*t), x6: 32*cos(2*t)}
