# Which force on the second mass makes the first follow g? After Altmann and Heiland (2017).
interval: [0, 4]
variables: [x1, x2, F]
let:
  s: tanh(2*(t - 2))
  g: 3/2 + s
  g2: -8*s*(1 - s^2)
  g4: 128*s*(1 - s^2)*(2 - 3*s^2)
equations:
  - x1'' = -(x1 - x2 - 1/2)
  - 2*x2'' = (x1 - x2 - 1/2) + F
  - x1 = g
exact: {x1: g, x2: g + g2 - 1/2, F: 2*g4 + 3*g2}
